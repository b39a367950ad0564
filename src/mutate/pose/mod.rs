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
}

#[derive(Clone, Copy)]
enum Posing {
    Formula(fn(&Question, &mut Random) -> Option<Posed>),
    /// It draws atoms of its own about a problem's hidden solutions.
    Problem(fn(Dialogue, &mut Random) -> Option<Posed>),
}

/// Each pose, how often it is drawn for other formulas and for workloads, and what makes it.
const POSES: [(Pose, [f64; 2], Posing); 19] = [
    (Pose::Plain, [3.0, 7.0], Posing::Formula(|question, _| Some(question.between([], posed::check_sat())))),
    (Pose::Logic, [0.7, 0.5], Posing::Formula(logic::pose)),
    (Pose::Push, [1.5, 1.0], Posing::Formula(pushed::pose)),
    (Pose::Stages, [3.0, 0.5], Posing::Formula(stages::pose)),
    (Pose::Assumptions, [1.0, 0.3], Posing::Formula(assumptions::pose)),
    (Pose::Tactics, [3.5, 0.05], Posing::Formula(tactics::through_tactics)),
    (Pose::Simplifiers, [1.2, 0.02], Posing::Formula(tactics::through_simplifiers)),
    (Pose::Cores, [0.5, 0.05], Posing::Formula(cores::pose)),
    (Pose::Values, [0.8, 0.05], Posing::Formula(values::pose)),
    (Pose::Optima, [0.8, 0.02], Posing::Formula(optima::pose)),
    (Pose::Rewrites, [1.2, 0.02], Posing::Formula(rewrites::pose)),
    (Pose::Implications, [0.15, 0.01], Posing::Formula(implications::pose)),
    (Pose::Checks, [0.5, 0.05], Posing::Formula(checks::pose)),
    (Pose::Horn, [1.0, 0.01], Posing::Formula(horn::pose)),
    (Pose::Preferences, [0.6, 0.01], Posing::Formula(preferences::pose)),
    (Pose::Decoys, [0.1, 1.0], Posing::Problem(decoys::pose)),
    (Pose::Queries, [0.1, 6.0], Posing::Problem(queries::pose)),
    (Pose::Histories, [0.1, 1.5], Posing::Problem(histories::pose)),
    (Pose::Rounds, [0.1, 3.5], Posing::Problem(rounds::pose)),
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

    pub fn weight(self, is_for_workload: bool) -> f64 {
        POSES[self as usize].1[usize::from(is_for_workload)]
    }

    pub fn has_several_queries(self) -> bool {
        matches!(self, Pose::Stages | Pose::Queries | Pose::Histories | Pose::Rounds)
    }

    pub(super) fn needs_problem(self) -> bool {
        matches!(POSES[self as usize].2, Posing::Problem(_))
    }

    /// `None` if the formula cannot be asked so.
    pub(super) fn of(self, question: &Question, random: &mut Random) -> Option<Posed> {
        let Posing::Formula(posing) = POSES[self as usize].2 else { return None };
        posing(question, random)
    }

    pub(super) fn of_problem(self, dialogue: Dialogue, random: &mut Random) -> Option<Posed> {
        let Posing::Problem(posing) = POSES[self as usize].2 else { return None };
        posing(dialogue, random)
    }
}

impl fmt::Display for Pose {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}
