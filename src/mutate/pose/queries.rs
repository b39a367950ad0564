//! Many queries under random assumptions, from which the solver learns, and then one for each hidden solution.

use rand::Rng;

use super::dialogue::Dialogue;
use super::posed::Posed;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::{Clauses, Constraint};

pub fn pose(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    let problem = dialogue.problem;
    if problem.style.is_pinned {
        return at_each_assignment(dialogue, random);
    }
    let clauses =
        if random.one_in(4) { Clauses::of_decoys(problem, random) } else { Clauses::over_pool(problem, random) };
    let base = clauses.some(clauses.count / random.pick([1, 2, 4, 1000]), problem.solution_mask(), random);
    dialogue.open(&base, random)?;
    // What is learned under assumptions stays; under `push`, some of it goes.
    let assuming = random.pick([0.0, 0.7, 1.0, 1.0, 1.0]);
    if assuming > 0.0 && !random.one_in(3) {
        dialogue.tie_to_flags(clauses.pool(), random);
    }
    let solutions = dialogue.satisfying();
    let mut ask = |constraints: &[Constraint], random: &mut Random| {
        if random.random_bool(assuming) {
            dialogue.check_assuming(constraints, random);
        } else {
            dialogue.check_under_push(constraints);
        }
    };

    let most = problem.subjects.len().clamp(3, random.pick([5, 8, 16]));
    for _ in 0..random.random_range(8..=20) {
        let count = random.random_range(2..=most);
        let assumed: Vec<Constraint> = (0..count).filter_map(|_| clauses.literal(random)).collect();
        ask(&assumed, random);
    }
    for solution in solutions {
        // With the truth of every atom, a query runs into each lemma that wrongly excludes its solution.
        let mut assumed: Vec<Constraint> = clauses.pool().iter().map(|atom| atom.true_in(solution)).collect();
        if problem.style.threshold.is_none() && random.one_in(4) {
            assumed = problem.arrangement(solution, random);
        } else if assumed.is_empty() || random.one_in(3) {
            assumed.extend(problem.commitment(solution, random.random_range(0..=problem.subjects.len()), random));
        }
        ask(&assumed, random);
    }
    dialogue.finish()
}

/// Where there is little to learn, assumptions still let one encoding of the terms serve many values.
pub fn at_each_assignment(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    dialogue.open(&[], random)?;
    let (problem, is_exact) = (dialogue.problem, !random.one_in(3));
    for assignment in dialogue.satisfying() {
        let bounds = |random: &mut Random| problem.commitment(assignment, problem.subjects.len(), random);
        dialogue.check_assuming(&if is_exact { problem.values(assignment) } else { bounds(random) }, random);
    }
    dialogue.finish()
}
