//! A walk through scopes, whose siblings commit to different solutions over the same atoms. It shows state that
//! outlives its scope.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::dialogue::Dialogue;
use super::posed::Posed;
use super::queries::at_each_assignment;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::{Clauses, Constraint};

const DEEPEST: usize = 4;

pub fn pose(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    let problem = dialogue.problem;
    if problem.style.is_pinned {
        return at_each_assignment(dialogue, random);
    }
    let clauses = Clauses::over_pool(problem, random);
    let base = clauses.some(clauses.count / random.pick([2, 3, 8]), problem.solution_mask(), random);
    dialogue.open(&base, random)?;
    let share = clauses.count.div_ceil(random.pick([2, 4, 8]));
    let literals = |count: usize, random: &mut Random| -> Vec<Constraint> {
        (0..count).filter_map(|_| clauses.literal(random)).collect()
    };

    for _ in 0..random.random_range(5..=14) {
        dialogue.push();
        match dialogue.satisfying().choose(random).copied().filter(|_| !random.one_in(4)) {
            Some(solution) => {
                dialogue.assert(&clauses.some(random.random_range(0..=share), 1 << solution, random));
                let units = random.random_range(0..=share.min(problem.subjects.len()));
                let units: Vec<_> = (0..units).filter_map(|_| clauses.literal_of(solution, random)).collect();
                dialogue.assert(&units);
                if random.one_in(4) {
                    dialogue.assert(&problem.commitment(solution, share, random));
                }
            }
            // Mostly unsatisfiable.
            None => {
                dialogue.assert(&clauses.some(share, 0, random));
                dialogue.assert(&literals(random.random_range(1..=6), random));
            }
        }

        // Some levels are never queried.
        match random.random_range(0..8) {
            0 | 1 => {}
            2 => dialogue.check_assuming(&literals(random.random_range(1..=4), random), random),
            _ => dialogue.check(),
        }
        let must_leave = dialogue.level() == DEEPEST || (dialogue.satisfying().is_empty() && !random.one_in(4));
        dialogue.pop(random.pick([0, 0, 1, 1, 1, 2, DEEPEST]).max(must_leave.into()));
    }

    dialogue.pop(DEEPEST);
    for solution in dialogue.satisfying() {
        dialogue.check_under_push(&Vec::from_iter(clauses.pool().iter().map(|atom| atom.true_in(solution))));
    }
    dialogue.finish()
}
