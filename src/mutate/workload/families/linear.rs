//! Systems of linear inequalities, sparse to dense, for the simplex and for bound propagation.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Reals, Topic::Reals, Topic::Integers])?;
    let unknowns = sketch.open_with(&sort, 2 + sketch.size.div_ceil(2))?;
    let (longest, largest) = (sketch.random.pick([2, 3, 4, 8]), sketch.random.pick([1, 2, 4, 9]));
    for _ in 0..2 + sketch.size * sketch.random.pick([1, 2]) {
        let count = sketch.random.random_range(2..=longest);
        let sum = sketch.sum(&unknowns, count, largest, &sort)?;
        sketch.subject(sum, &sort);
    }
    if sketch.random.one_in(4) {
        sketch.offer_basics(&sort);
        sketch.grow(sketch.size, 2)?;
    }
    Some(())
}
