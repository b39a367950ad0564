//! Polynomials that share their monomials, for linearisation, Gröbner bases and cylindrical decomposition.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Node, Op};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Integers, Topic::Reals]).filter(|_| sketch.setting.is_non_linear())?;
    sketch.spread = sketch.spread.min(sketch.random.pick([3, 5, 10]));
    let count = sketch.random.random_range(2..=3) + sketch.size / 4;
    let unknowns = sketch.open_with(&sort, count)?;
    let (mut terms, degree) = (unknowns.clone(), sketch.random.pick([2, 2, 2, 3, 4]));
    for _ in 0..sketch.random.random_range(1..=count + 1) {
        let mut factors: Vec<Node> = Vec::new();
        for _ in 0..sketch.random.random_range(2..=degree) {
            let is_sum = sketch.random.one_in(8);
            factors.push(if is_sum {
                sketch.sum(&unknowns, 2, 2, &sort)?
            } else {
                unknowns.choose(sketch.random)?.clone()
            });
        }
        terms.push(Op::Mul.of(factors));
        if sketch.random.one_in(2) {
            sketch.subject(terms.last()?.clone(), &sort);
        }
    }
    let largest = sketch.random.pick([1, 3, 6]);
    for _ in 0..1 + sketch.size {
        let length = sketch.random.random_range(2..=4);
        let polynomial = sketch.sum(&terms, length, largest, &sort)?;
        sketch.subject(polynomial, &sort);
    }
    Some(())
}
