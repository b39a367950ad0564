//! Says that two terms are equal, in ways that a rewriter does not see through.

use rand::Rng;

use super::terms::{Terms, number};
use crate::smtlib::{Builder, Node, Op, Sort};

/// Formulas that together hold exactly where the terms are equal. They may declare a Boolean, whose value is free.
pub fn equal(terms: &mut Terms, a: &Node, b: &Node, sort: &Sort) -> Vec<Node> {
    let of = |op: Op| op.of([a.clone(), b.clone()]);
    let flipped = |op: Op| op.of([b.clone(), a.clone()]);
    let both_ways = |op: Op| vec![of(op), flipped(op)];
    let neither_way = |op: Op| vec![Op::Not.of([of(op)]), Op::Not.of([flipped(op)])];
    let alike = |op: Op| Op::Eq.of([op.of([a.clone()]), op.of([b.clone()])]);

    match (sort, terms.random.random_range(0..8)) {
        (_, 0) => vec![of(Op::Eq)],
        (Sort::Bool, 1..=5) => both_ways(Op::Implies),
        (Sort::Int, 1..=2) => {
            let beside = |op: Op| op.of([b.clone(), number(1, sort)]);
            vec![Op::Lt.of([beside(Op::Sub), a.clone()]), Op::Lt.of([a.clone(), beside(Op::Add)])]
        }
        (Sort::Int | Sort::Real, 1..=3) => both_ways(Op::Le),
        (Sort::Int | Sort::Real, 4..=5) => neither_way(Op::Lt),
        (Sort::BitVec(_), 1..=2) => both_ways(Op::BvUle),
        (Sort::BitVec(_), 3..=4) => neither_way(Op::BvSlt),
        (Sort::BitVec(_), 5) => vec![Op::Eq.of([of(Op::BvAnd), of(Op::BvOr)])],
        (Sort::Float(..), 1..=5) => [neither_way(Op::FpLt), vec![alike(Op::FpIsNaN), alike(Op::FpIsNegative)]].concat(),
        (Sort::String, 1..=2) => vec![of(Op::StrPrefixOf), flipped(Op::StrSuffixOf)],
        (Sort::String, 3) => vec![Op::StrInRe.of([a.clone(), Op::StrToRe.of([b.clone()])])],
        (Sort::String, 4) if terms.palette.has_sort(&Sort::Int) => vec![flipped(Op::StrContains), alike(Op::StrLen)],
        (Sort::Seq(_), 1..=2) => vec![of(Op::SeqPrefixOf), alike(Op::SeqLen)],
        (Sort::Built(Builder::Set, _), 1..=4) => both_ways(Op::SetSubset),
        (Sort::Built(Builder::Bag, _), 1..=4) => both_ways(Op::BagSubbag),
        (Sort::Char, 1..=4) => both_ways(Op::CharLe),
        (Sort::Seq(_), 3) => both_ways(Op::SeqSuffixOf),
        _ => {
            let switch = terms.symbols.declare_constant(&Sort::Bool);
            vec![Op::Or.of([switch.clone(), of(Op::Eq)]), Op::Implies.of([switch, flipped(Op::Eq)])]
        }
    }
}
