//! Equalities between many constants and their images, for congruence closure and its explanations.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Op, Sort};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.has(Topic::Functions).then_some(())?;
    let sort =
        sketch.plain_or_declared_sort(&[]).or_else(|| sketch.sort_among(&[Topic::Integers, Topic::BitVectors]))?;
    (sketch.spread, sketch.style.equations, sketch.style.pairs) = (2, 1.0, 1.0);
    sketch.open_with(&sort, 3 + sketch.size / 2)?;
    for _ in 0..sketch.random.random_range(1..=3) {
        let arguments = vec![sort.clone(); sketch.random.pick([1, 1, 2, 2, 3])];
        sketch.function(&arguments, &sort)?;
    }
    if sketch.random.one_in(3) {
        sketch.function(&[sort.clone(), sort.clone()], &Sort::Bool)?;
        sketch.offer(Op::Ite.atom(), &[Sort::Bool, sort.clone(), sort.clone()], &sort);
    }
    if sketch.random.one_in(4) {
        sketch.offer_operator(Op::Distinct, 3, &sort, &Sort::Bool);
    }
    let depth = sketch.random.pick([1, 1, 2, 3]);
    sketch.grow(3 + 2 * sketch.size, depth)?;
    if sketch.random.random() {
        sketch.style.threshold = Some(sketch.random.pick([2.0, 3.0]));
        sketch.equate(&sort, 4 + 4 * sketch.size)?;
    }
    Some(())
}
