//! Under `push`, which leads to the incremental core, with less preprocessing.

use rand::Rng;

use super::posed::{Posed, Question, assertion, check_sat, push};
use crate::mutate::random::{Draws, Random};

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (mut commands, formulas) = question.parts();
    // With all of it under the `push`, a warm solver needs no `reset` afterwards.
    let position = if random.one_in(6) { commands.len() + random.random_range(0..=formulas.len()) } else { 0 };
    commands.extend(formulas.iter().map(assertion));
    commands.insert(position, push());
    commands.push(check_sat());
    Some(Posed { is_same_query: true, ..question.posed(commands, vec![question.formula.expected]) })
}
