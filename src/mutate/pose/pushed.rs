//! Under `push`, which leads to the incremental core, with less preprocessing.

use rand::Rng;

use super::posed::{Posed, Question, assertion, check_sat, push};
use crate::mutate::random::Random;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (mut commands, formulas) = question.parts();
    let position = commands.len() + if random.random() { 0 } else { random.random_range(0..=formulas.len()) };
    commands.extend(formulas.iter().map(assertion));
    commands.insert(position, push());
    commands.push(check_sat());
    Some(Posed { is_same_query: true, ..question.posed(commands, vec![question.formula.expected]) })
}
