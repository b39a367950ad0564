//! Puts functions in the place of some terms, and defines them by quantified axioms. The status stays.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::terms::{Sorted, sorted_list};
use crate::mutate::formula::{Formula, Parts, declaration};
use crate::mutate::random::Random;
use crate::smtlib::{Builder, Edit, Id, Node, Op, Sort};

const MOST_NODES: usize = 24;

/// One to three of them. The functions' names start with `prefix`.
pub fn with_axioms(mut formula: Formula, prefix: &str, random: &mut Random) -> Formula {
    for number in 0..random.random_range(1..=3) {
        formula = with_axiom(&formula, prefix, number, random).unwrap_or(formula);
    }
    formula
}

/// The constants of a term that names nothing bound outside it, if there are one to three.
fn constants_of(formula: &Formula, term: Id) -> Option<Vec<Sorted>> {
    let (analysis, mut constants) = (&formula.body.analysis, Vec::new());
    for binding in analysis.free_uses(term).map(|(_, binding)| analysis.binding(binding)) {
        (!binding.kind.is_local()).then_some(())?;
        if binding.is_free_constant() && constants.iter().all(|(name, _)| *name != binding.name.node()) {
            constants.push((binding.name.node(), binding.sort.clone()?));
        }
    }
    (1..=3).contains(&constants.len()).then_some(constants)
}

fn with_axiom(formula: &Formula, prefix: &str, number: u32, random: &mut Random) -> Option<Formula> {
    let (body, analysis) = (&formula.body, &formula.body.analysis);
    let first = body.assertions().next()?;
    let is_plain = |sort: &Sort| !matches!(sort, Sort::RegLan | Sort::Array(_) | Sort::Built(Builder::Function, _));
    let fitting = |&id: &Id| {
        let (term, sort) = (analysis.node(id), analysis.sort(id).filter(|sort| is_plain(sort))?);
        let constants =
            constants_of(formula, id).filter(|_| id >= first && (2..=MOST_NODES).contains(&term.count()))?;
        constants.iter().all(|(_, sort)| is_plain(sort)).then_some((id, term, sort, constants))
    };
    let (id, term, sort, constants) = (0..12).find_map(|_| fitting(body.places().choose(random)?))?;

    let (names, sorts): (Vec<Node>, Vec<Sort>) = constants.into_iter().unzip();
    let variables: Vec<Sorted> = sorts
        .iter()
        .zip(0..)
        .map(|(sort, place)| (Node::atom(&format!("v_a{number}_{place}")), sort.clone()))
        .collect();
    let meaning = term.rewritten(0, |_, part| Some(variables[names.iter().position(|name| name == part)?].0.clone()));
    let function = Node::symbol(&format!("{prefix}a{number}"));
    let applied = |arguments: Vec<Node>| Node::list(std::iter::once(function.clone()).chain(arguments));
    let call = applied(variables.iter().map(|(name, _)| name.clone()).collect());

    let both_ways = |op: Op| vec![op.of([call.clone(), meaning.clone()]), op.of([meaning.clone(), call.clone()])];
    let statements = match (sort, random.random_range(0..4)) {
        (Sort::Bool, 0) => both_ways(Op::Implies),
        (Sort::Int | Sort::Real, 0) => both_ways(Op::Le),
        (_, 1) => vec![Op::Eq.of([meaning.clone(), call.clone()])],
        _ => vec![Op::Eq.of([call.clone(), meaning.clone()])],
    };
    let has_pattern = random.random_ratio(1, 3);
    let axiom = |statement: Node| {
        let pattern = [statement.clone(), Node::atom(":pattern"), Node::list([call.clone()])];
        Node::call("forall", [sorted_list(&variables), if has_pattern { Node::call("!", pattern) } else { statement }])
    };

    let mut parts = Parts::of(&body.script().edited(&[Edit::replace(id, applied(names))]));
    parts.declarations.push(declaration(function.clone(), &sorts, sort));
    parts.formulas.extend(statements.into_iter().map(axiom));
    let definition = Node::call("define-fun", [function, sorted_list(&variables), sort.to_node(), meaning]);
    let witness = formula.witness.as_ref().map(|witness| witness.with_definition(definition));
    Some(Formula { body: parts.into_body(), expected: formula.expected, witness, is_proved: false })
}
