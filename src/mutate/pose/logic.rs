//! Under a wider logic than it needs, since the logic picks the engine.

use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, check_sat};
use crate::mutate::random::Random;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let logic = *question.vocabulary.wider_logics(question.formula.body.features).choose(random)?;
    Some(Posed { logic: Some(logic), ..question.between([], check_sat()) })
}
