//! The atoms of a system of constraints.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::focus::System;
use super::terms::{Terms, number, sorted_list};
use super::topics::Topic;
use crate::mutate::random::Random;
use crate::smtlib::{Node, Op, Sort, Theory};

const COMPARISONS: [Op; 7] = [Op::Le, Op::Le, Op::Lt, Op::Ge, Op::Gt, Op::Eq, Op::Distinct];

pub fn atoms(system: System, terms: &mut Terms) -> Option<Vec<Node>> {
    let numbers: Vec<&Sort> = terms.palette.sorts.iter().filter(|sort| sort.is_numeric()).collect();
    let sort = if system == System::Counts { Sort::Bool } else { (*numbers.choose(terms.random)?).clone() };
    let count = terms.random.random_range(match system {
        System::Differences => 3..=6,
        System::Sums => 2..=5,
        System::Polynomials => 1..=3,
        System::Counts => 4..=10,
    });
    // An unknown that is a term of another theory makes the two engines talk to each other.
    let is_mixed = terms.palette.topics.iter().filter(|&&topic| topic != Topic::Quantifiers).count() > 1;
    let mut unknown = || match is_mixed && terms.chance(1, 2) {
        true => terms.term(&sort, 1),
        false => Some(terms.symbols.declare_constant(&sort)),
    };
    let unknowns: Vec<Node> = (0..count).map(|_| unknown()).collect::<Option<_>>()?;

    let length = if system == System::Counts { terms.random.random_range(3..=8) } else { 2 * count + 2 };
    let mut atoms: Vec<Node> = (0..length).map(|_| atom(system, &unknowns, &sort, terms)).collect::<Option<_>>()?;
    if terms.palette.is_about(Topic::Quantifiers) {
        for atom in atoms.iter_mut().take(terms.random.random_range(1..=2)) {
            *atom = quantified(system, &unknowns, &sort, terms)?;
        }
    }
    Some(atoms)
}

fn quantified(system: System, unknowns: &[Node], sort: &Sort, terms: &mut Terms) -> Option<Node> {
    let variable = terms.variables(std::slice::from_ref(sort));
    let mut within: Vec<Node> = unknowns.choose_multiple(terms.random, 2).cloned().collect();
    within.push(variable.first()?.0.clone());

    let mut parts: Vec<Node> =
        (0..terms.random.random_range(2..=3)).map(|_| atom(system, &within, sort, terms)).collect::<Option<_>>()?;
    if terms.chance(1, 4) {
        parts[0] = quantified(system, &within, sort, terms)?;
    }
    // The other pairings fall apart into one quantifier for each part.
    let (quantifier, connective) = *[("forall", Op::Or), ("exists", Op::And)].choose(terms.random)?;
    Some(Node::call(quantifier, [sorted_list(&variable), connective.of(parts)]))
}

fn atom(system: System, unknowns: &[Node], sort: &Sort, terms: &mut Terms) -> Option<Node> {
    let random = &mut *terms.random;
    let some = |most: usize, random: &mut Random| -> Vec<Node> {
        let count = random.random_range(2..=most.max(2));
        unknowns.choose_multiple(random, count).cloned().collect()
    };
    let scaled = |term: Node, random: &mut Random| match [1, 1, 1, -1, -1, 2, 2, -2, 3, -3, 5, 6, -7, 10].choose(random)
    {
        Some(&factor) if factor != 1 => Op::Mul.of([number(factor, sort), term]),
        _ => term,
    };
    let left = match system {
        System::Differences if random.random_ratio(1, 6) => unknowns.choose(random)?.clone(),
        System::Differences => Op::Sub.join(some(2, random))?,
        System::Sums => Op::Add.join(some(4, random).into_iter().map(|term| scaled(term, random)))?,
        System::Polynomials => {
            let monomial = |random: &mut Random| {
                let degree = *[1, 1, 2, 2, 2, 3, 4].choose(random)?;
                let product = Op::Mul.join((0..degree).filter_map(|_| unknowns.choose(random).cloned()))?;
                Some(scaled(product, random))
            };
            let sum =
                |random: &mut Random| Op::Add.join((0..random.random_range(1..=3)).filter_map(|_| monomial(random)));
            if random.random_ratio(1, 6) { Op::Mul.of([sum(random)?, sum(random)?]) } else { sum(random)? }
        }
        System::Counts => return count(some(unknowns.len(), random), terms),
    };
    let bound = if random.random_ratio(1, 4) { 0 } else { random.random_range(-6..=9) };
    Some(COMPARISONS.choose(random)?.of([left, number(bound, sort)]))
}

/// A pseudo-Boolean constraint.
fn count(formulas: Vec<Node>, terms: &mut Terms) -> Option<Node> {
    let is_usable = |op: &Op| op.info().theory == Theory::PseudoBooleans && terms.palette.allowance.has_operator(*op);
    let (random, operators) = (&mut *terms.random, Op::all().filter(is_usable).collect::<Vec<_>>());
    let op = *operators.choose(random)?;
    let literals: Vec<Node> =
        formulas.into_iter().map(|it| if random.random() { Op::Not.of([it]) } else { it }).collect();

    let mut indices: Vec<u32> =
        (1..op.info().indices_with(literals.len())?).map(|_| random.random_range(1..=4)).collect();
    let total = indices.iter().sum::<u32>().max(literals.len() as u32);
    indices.insert(0, random.random_range(1..=total));
    Some(op.indexed_of(&indices, literals))
}
