//! Many queries under random assumptions, from which the solver learns, and then one for each hidden solution.

use rand::Rng;

use super::dialogue::Dialogue;
use super::posed::Posed;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::{Clauses, Constraint};

pub fn pose(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    let problem = dialogue.problem;
    let clauses = Clauses::of_either_kind(problem, random);
    let base = clauses.some(clauses.count / random.pick([1, 1, 2, 8]), problem.solution_mask(), random);
    dialogue.open(&base, random)?;
    // What is learned under assumptions stays; under `push`, some of it goes.
    let assuming = random.pick([0.0, 0.7, 1.0, 1.0]);
    let mut ask = |constraints: &[Constraint], random: &mut Random| {
        if random.random_bool(assuming) {
            dialogue.check_assuming(constraints, random);
        } else {
            dialogue.check_under_push(constraints);
        }
    };

    let most = problem.subjects.len().clamp(3, random.pick([5, 10, 20]));
    for _ in 0..random.random_range(8..=20) {
        let count = random.random_range(most / 2..=most);
        let assumed: Vec<Constraint> = (0..count).filter_map(|_| clauses.literal(random)).collect();
        ask(&assumed, random);
    }
    for solution in 0..problem.solutions {
        let count = random.random_range(0..=problem.subjects.len());
        let mut assumed = problem.commitment(solution, count / random.pick([1, 4]), random);
        assumed.extend((0..count).filter_map(|_| clauses.literal_of(solution, random)));
        ask(&assumed, random);
    }
    dialogue.finish()
}
