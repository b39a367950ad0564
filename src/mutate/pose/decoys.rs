//! Clauses whose atoms are tight in assignments that are no solutions, so that the search goes astray first.

use rand::Rng;

use super::dialogue::Dialogue;
use super::posed::Posed;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::Clauses;
use crate::smtlib::Answer;

pub fn pose(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    let problem = dialogue.problem;
    let clauses = Clauses::of_decoys(problem, random);
    let kept = match random.random_range(0..8) {
        // Near the threshold and with no solution planted, a missed conflict shows as a false model.
        0 if dialogue.status == Answer::Unknown => 0,
        0..=2 => problem.solution_mask(),
        _ => 1,
    };
    dialogue.open(&clauses.some(clauses.count, kept, random), random)?;
    if random.one_in(3) {
        dialogue.push();
    }
    dialogue.assert(&clauses.some(clauses.count / 8, kept, random));
    dialogue.check();
    dialogue.pop(1);
    dialogue.finish()
}
