//! Random clauses near the threshold of satisfiability, for conflict analysis, restarts and in-processing.

use super::gates::add_rings;
use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::Sort;

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.has(Topic::Booleans).then_some(())?;
    sketch.style.threshold = Some(sketch.random.pick([3.8, 4.2, 4.2, 4.6]));
    sketch.open_with(&Sort::Bool, 4 + 6 * sketch.size)?;
    if sketch.random.one_in(2) { add_rings(sketch) } else { Some(()) }
}
