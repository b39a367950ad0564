//! A pose asks the same formula in another way, and must get the same answer.

mod assumptions;
mod logic;
mod posed;
mod pushed;
mod stages;
mod tactics;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::mutate::random::Random;
pub(super) use posed::{Posed, Question};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Pose {
    #[default]
    Plain,
    Logic,
    Push,
    Stages,
    Assumptions,
    Tactics,
    Simplifiers,
}

type Posing = fn(&Question, &mut Random) -> Option<Posed>;

/// Each pose, how often it is drawn, and what makes it.
const POSES: [(Pose, f64, Posing); 7] = [
    (Pose::Plain, 3.0, |question, _| Some(question.between([], posed::check_sat()))),
    (Pose::Logic, 0.7, logic::pose),
    (Pose::Push, 1.5, pushed::pose),
    (Pose::Stages, 3.0, stages::pose),
    (Pose::Assumptions, 1.0, assumptions::pose),
    (Pose::Tactics, 2.5, tactics::through_tactics),
    (Pose::Simplifiers, 0.8, tactics::through_simplifiers),
];

impl Pose {
    pub fn all() -> impl Iterator<Item = Pose> {
        POSES.iter().map(|&(pose, ..)| pose)
    }

    pub fn weight(self) -> f64 {
        POSES.iter().find(|(pose, ..)| *pose == self).map_or(0.0, |&(_, weight, _)| weight)
    }

    /// `None` if the formula cannot be asked so.
    pub(super) fn of(self, question: &Question, random: &mut Random) -> Option<Posed> {
        POSES.iter().find(|(pose, ..)| *pose == self).and_then(|(.., posing)| posing(question, random))
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}
