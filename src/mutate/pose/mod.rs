//! A pose asks the same formula in another way, and must get the same answer.

mod assumptions;
mod checks;
mod cores;
mod horn;
mod implications;
mod logic;
mod optima;
mod posed;
mod preferences;
mod pushed;
mod rewrites;
mod stages;
mod tactics;
mod values;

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
    Cores,
    Values,
    Optima,
    Rewrites,
    Implications,
    Checks,
    Horn,
    Preferences,
}

type Posing = fn(&Question, &mut Random) -> Option<Posed>;

/// Each pose, how often it is drawn, and what makes it.
const POSES: [(Pose, f64, Posing); 15] = [
    (Pose::Plain, 3.0, |question, _| Some(question.between([], posed::check_sat()))),
    (Pose::Logic, 0.7, logic::pose),
    (Pose::Push, 1.5, pushed::pose),
    (Pose::Stages, 3.0, stages::pose),
    (Pose::Assumptions, 1.0, assumptions::pose),
    (Pose::Tactics, 3.5, tactics::through_tactics),
    (Pose::Simplifiers, 1.2, tactics::through_simplifiers),
    (Pose::Cores, 0.5, cores::pose),
    (Pose::Values, 0.8, values::pose),
    (Pose::Optima, 0.8, optima::pose),
    (Pose::Rewrites, 1.2, rewrites::pose),
    (Pose::Implications, 0.15, implications::pose),
    (Pose::Checks, 0.5, checks::pose),
    (Pose::Horn, 1.0, horn::pose),
    (Pose::Preferences, 0.6, preferences::pose),
];

impl Pose {
    pub fn all() -> impl Iterator<Item = Pose> {
        POSES.iter().map(|&(pose, ..)| pose)
    }

    /// The commands beyond `check-sat`, or logics, of which it needs one. That one is its first step.
    pub fn questions(self) -> &'static [&'static str] {
        match self {
            Pose::Cores => &["get-unsat-core", "get-unsat-assumptions"],
            Pose::Values => &["get-value"],
            Pose::Optima => &["maximize"],
            Pose::Rewrites => &["simplify", "apply", "get-qe"],
            Pose::Implications => &["get-interpolant", "get-abduct"],
            Pose::Horn => &["HORN"],
            Pose::Preferences => &["assert-soft"],
            _ => &[],
        }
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
