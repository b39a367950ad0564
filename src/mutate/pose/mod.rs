//! A pose asks the same formula in another way, and must get the same answer.

mod assumptions;
mod checks;
mod cores;
mod decoys;
mod dialogue;
mod histories;
mod horn;
mod implications;
mod logic;
mod miters;
mod optima;
mod posed;
mod preferences;
mod pushed;
mod queries;
mod rewrites;
mod rounds;
mod stages;
mod tactics;
mod values;

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::mutate::random::Random;
pub(super) use dialogue::Dialogue;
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
    Decoys,
    Queries,
    Histories,
    Rounds,
    Miters,
}

#[derive(Clone, Copy)]
enum Posing {
    Formula(fn(&Question, &mut Random) -> Option<Posed>),
    /// It draws atoms of its own about a problem's hidden solutions.
    Problem(fn(Dialogue, &mut Random) -> Option<Posed>),
}

/// Each pose, and what makes it.
const POSES: [(Pose, Posing); 20] = [
    (Pose::Plain, Posing::Formula(|question, _| Some(question.between([], posed::check_sat())))),
    (Pose::Logic, Posing::Formula(logic::pose)),
    (Pose::Push, Posing::Formula(pushed::pose)),
    (Pose::Stages, Posing::Formula(stages::pose)),
    (Pose::Assumptions, Posing::Formula(assumptions::pose)),
    (Pose::Tactics, Posing::Formula(tactics::through_tactics)),
    (Pose::Simplifiers, Posing::Formula(tactics::through_simplifiers)),
    (Pose::Cores, Posing::Formula(cores::pose)),
    (Pose::Values, Posing::Formula(values::pose)),
    (Pose::Optima, Posing::Formula(optima::pose)),
    (Pose::Rewrites, Posing::Formula(rewrites::pose)),
    (Pose::Implications, Posing::Formula(implications::pose)),
    (Pose::Checks, Posing::Formula(checks::pose)),
    (Pose::Horn, Posing::Formula(horn::pose)),
    (Pose::Preferences, Posing::Formula(preferences::pose)),
    (Pose::Decoys, Posing::Problem(decoys::pose)),
    (Pose::Queries, Posing::Problem(queries::pose)),
    (Pose::Histories, Posing::Problem(histories::pose)),
    (Pose::Rounds, Posing::Problem(rounds::pose)),
    (Pose::Miters, Posing::Formula(miters::pose)),
];

impl Pose {
    pub fn all() -> impl Iterator<Item = Pose> {
        POSES.iter().map(|&(pose, _)| pose)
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

    pub fn has_several_queries(self) -> bool {
        matches!(self, Pose::Stages | Pose::Queries | Pose::Histories | Pose::Rounds | Pose::Miters)
    }

    pub(super) fn needs_problem(self) -> bool {
        matches!(POSES[self as usize].1, Posing::Problem(_))
    }

    /// `None` if the formula cannot be asked so.
    pub(super) fn of(self, question: &Question, random: &mut Random) -> Option<Posed> {
        let Posing::Formula(posing) = POSES[self as usize].1 else { return None };
        posing(question, random)
    }

    pub(super) fn of_problem(self, dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
        let Posing::Problem(posing) = POSES[self as usize].1 else { return None };
        posing(dialogue, random)
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}
