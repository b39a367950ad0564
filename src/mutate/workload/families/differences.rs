//! Bounds on differences, as in scheduling, for the graph-based engines and for long chains of propagated bounds.

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::Op;
use rand::seq::IndexedRandom;

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Integers, Topic::Reals])?;
    sketch.style.is_whole = true;
    let times = sketch.open_with(&sort, 3 + sketch.size)?;
    (sketch.style.threshold, sketch.style.pairs) = (sketch.random.pick([None, Some(2.5)]), 0.0);
    for _ in 0..2 + 3 * sketch.size {
        let difference = Op::Sub.of(times.choose_multiple(sketch.random, 2).cloned());
        sketch.subject(difference, &sort);
    }
    Some(())
}
