//! With one of the solver's checks of its own proofs, cores or models turned on.

use super::cores::named;
use super::posed::{Posed, Question, turned_on};
use crate::mutate::random::Random;

pub fn pose(question: &Question, _: &mut Random) -> Option<Posed> {
    Some(Posed { options: question.steps.iter().map(|option| turned_on(option)).collect(), ..named(question) })
}
