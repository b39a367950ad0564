//! Adds a few random atoms to a formula.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::constants::constant;
use super::formula::{Body, Formula, Parts, declaration};
use super::generator::Generator;
use super::random::Random;
use crate::smtlib::Answer;
use crate::smtlib::{Node, Op, Sort, Symbol};

/// The formula with a few more constants to build atoms from. A closed formula has none of its own.
pub fn with_spare_variables(formula: Formula, random: &mut Random) -> Option<Formula> {
    let body = &formula.body;
    let wanted = if body.variables().len() < 2 { 3 } else { *[0, 0, 1, 2].choose(random)? };
    let (mut parts, mut witness) = (Parts::of(body.script()), formula.witness.clone());
    let declared = parts.declarations.len();
    for number in 0..wanted {
        let mut sorts = (0..10).filter_map(|_| body.analysis.sort(*body.places().choose(random)?));
        let Some(sort) = sorts.find(|sort| !matches!(sort, Sort::Bool | Sort::RegLan | Sort::RoundingMode)) else {
            break;
        };
        let name = Symbol::new(&format!("z_spare{number}"));
        parts.declarations.push(declaration(name.node(), &[], sort));
        if let (Some(model), Some(value)) = (&mut witness, constant(sort, random)) {
            *model = model.with_constant(&name, sort, value);
        }
    }
    Some(if parts.declarations.len() == declared {
        formula
    } else {
        Formula { body: parts.into_body(), witness, ..formula }
    })
}

/// A term over the formula's free symbols.
pub fn closed_term(body: &Body, generator: &Generator, sort: &Sort, depth: u32, random: &mut Random) -> Option<Node> {
    generator.term(sort, depth, body.assertions().last()?, random)
}

pub fn atom(body: &Body, generator: &Generator, random: &mut Random) -> Option<Node> {
    let atom = closed_term(body, generator, &Sort::Bool, *[2, 3, 3].choose(random)?, random)?;
    Some(if random.random_ratio(1, 3) { Op::Not.of([atom]) } else { atom })
}

/// An unsatisfiable formula stays so. Of any other, nothing is known afterwards.
pub fn mutate(formula: &Formula, generator: &Generator, random: &mut Random) -> Option<Formula> {
    let mut parts = Parts::of(formula.body.script());
    for _ in 0..random.random_range(1..=3) {
        parts.formulas.push(atom(&formula.body, generator, random)?);
    }
    let expected = if formula.expected == Answer::Unsat { Answer::Unsat } else { Answer::Unknown };
    Some(Formula { expected, ..Formula::of_unknown_status(parts.into_body()) })
}
