//! Thin, skewed polytopes around a few neighbouring points, for branching, cuts and cube tests.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, number};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Integers]).or_else(|| sketch.sort_among(&[Topic::Reals]))?;
    let mut unknowns = Vec::new();
    for _ in 0..3 + sketch.size / 2 {
        let centre = sketch.coefficient(3 * sketch.spread);
        let near = |_| number(centre + sketch.random.pick([-1, 0, 0, 0, 1]), &sort);
        let values = (0..sketch.setting.assignments).map(near).collect();
        unknowns.push(sketch.symbol(&[], &sort, values));
    }

    // The walls take the place of the unknowns, so they are what is boxed in, and the unknowns have no bounds.
    sketch.style.is_boxed = true;
    let largest = sketch.random.pick([5, 12, 30]);
    for wall in 0..unknowns.len() + 2 {
        let length = sketch.random.random_range(2..=unknowns.len().min(6));
        let sum = sketch.sum(&unknowns, length, largest, &sort)?;
        if wall > 1 {
            sketch.unknowns.push((sum.clone(), sort.clone()));
        }
        sketch.subject(sum, &sort);
    }
    Some(())
}
