//! A few queries that have nothing in common but the facts, each about another assignment. They cost far less than as
//! many scripts.

use rand::Rng;

use super::dialogue::Dialogue;
use super::posed::Posed;
use super::queries::at_each_assignment;
use crate::mutate::random::{Draws, Random};

pub fn pose(mut dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
    if dialogue.problem.style.is_pinned {
        return at_each_assignment(dialogue, random);
    }
    dialogue.open(&[], random)?;
    for assignment in dialogue.satisfying().into_iter().take(random.random_range(2..=6)) {
        let constraints = dialogue.problem.constraints((!random.one_in(6)).then_some(assignment), random);
        dialogue.check_under_push(&constraints);
    }
    dialogue.finish()
}
