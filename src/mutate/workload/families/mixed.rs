//! Integers and reals in the same rows, with conversions, for mixed cuts and for strict bounds beside integers.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Op, Sort};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let (int, real) = (sketch.sort_among(&[Topic::Integers])?, sketch.sort_among(&[Topic::Reals])?);
    let mut terms = sketch.open_with(&real, 1 + sketch.size / 3)?;
    terms.extend(sketch.open_with(&int, 2 + sketch.size / 3)?.into_iter().map(|it| Op::ToReal.of([it])));
    let largest = sketch.random.pick([2, 5, 12]);
    for _ in 0..2 + sketch.size {
        let length = sketch.random.random_range(1..=4);
        let sum = sketch.sum(&terms, length, largest, &real)?;
        match sketch.random.random_range(0..10) {
            0 => sketch.subject(Op::IsInt.of([sum]), &Sort::Bool),
            1 => sketch.subject(Op::ToInt.of([sum]), &int),
            2 if sum.count() < 20 => terms.push(Op::ToReal.of([Op::ToInt.of([sum])])),
            _ => sketch.subject(sum, &real),
        }
    }
    Some(())
}
