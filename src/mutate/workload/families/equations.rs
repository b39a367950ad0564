//! Dense integer equations with large coefficients, for divisibility tests, cuts and Diophantine reasoning.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, number};
use crate::smtlib::Op;

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Integers])?;
    sketch.style.equations = sketch.random.pick([0.3, 0.6, 0.9]);
    sketch.style.pairs = 0.0;
    let count = sketch.random.random_range(3..=5) + sketch.size / 2;
    let unknowns = sketch.unknowns(&sort, count)?;
    let largest = sketch.random.pick([6, 12, 25, 25, 100]);
    for _ in 0..sketch.random.random_range(2..=count) {
        let length = sketch.random.random_range(2..=count.min(7));
        let mut sum = sketch.sum(&unknowns, length, largest, &sort)?;
        // A factor that all coefficients but one share leaves that unknown only some remainders.
        if sketch.random.one_in(4) {
            let factor = number(sketch.random.random_range(2..=6), &sort);
            sum = Op::Add.of([Op::Mul.of([factor, sum]), sketch.sum(&unknowns, 1, largest, &sort)?]);
        }
        sketch.subject(sum, &sort);
    }
    for unknown in unknowns {
        if sketch.random.one_in(2) {
            sketch.subject(unknown, &sort);
        }
    }
    Some(())
}
