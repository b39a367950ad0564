//! What came of running one mutant on every solver.

use std::time::Duration;

use super::confirmation::Suspect;
use super::kinds::Oracle;
use super::observation::Observation;
use crate::smtlib::{Answer, Script};
use crate::solver::{Outcome, Reply, Sent, Solver};

/// One solver's run of a mutant.
pub struct SolverRun {
    pub index: usize,
    pub solver: Solver,
    /// The mutant as this solver got it.
    pub(super) script: Script,
    pub reply: Reply,
    /// One for each query that can be judged, and at least one.
    pub observations: Vec<Observation>,
    pub(super) history: Vec<Sent>,
}

#[derive(Default)]
pub struct Execution {
    /// Of the tested solvers that have the mutant's theories.
    pub runs: Vec<SolverRun>,
    pub(super) suspects: Vec<(&'static dyn Oracle, Suspect)>,
}

impl Execution {
    /// Of all solvers' queries.
    pub fn decided_share(&self) -> f64 {
        let observations = || self.runs.iter().flat_map(|run| &run.observations);
        let decided = observations().filter(|seen| seen.answer != Answer::Unknown).count();
        decided as f64 / observations().count().max(1) as f64
    }

    pub fn has_suspects(&self) -> bool {
        !self.suspects.is_empty()
    }

    /// Whether a solver's answer goes against the labels of the seeds.
    pub fn contradicts_label(&self) -> bool {
        self.suspects.iter().any(|(_, suspect)| suspect.seen.answer.contradicts(suspect.expected))
    }

    /// For when a seed turns out to be mislabelled. What needs no label can still be shown.
    pub fn forget_labels(&mut self) {
        for (_, suspect) in &mut self.suspects {
            (suspect.expected, suspect.was_disputed) = (Answer::Unknown, false);
        }
    }

    pub fn was_cancelled(&self) -> bool {
        self.replies().any(|reply| reply.outcome == Outcome::Cancelled)
    }

    pub fn has_only_timeouts(&self) -> bool {
        !self.runs.is_empty()
            && self.replies().all(|reply| reply.outcome == Outcome::TimedOut && reply.answers.is_empty())
    }

    pub fn replies(&self) -> impl Iterator<Item = &Reply> {
        self.runs.iter().map(|run| &run.reply)
    }

    /// Each solver's observation of the first query.
    pub fn first_observations(&self) -> impl Iterator<Item = &Observation> {
        self.runs.iter().filter_map(|run| run.observations.first())
    }

    /// The first sat or unsat among those.
    pub fn first_decided(&self) -> Option<Answer> {
        self.first_observations().map(|seen| seen.answer).find(|&answer| answer != Answer::Unknown)
    }

    /// The slowest solver's time.
    pub fn elapsed(&self) -> Duration {
        self.replies().map(|reply| reply.elapsed).max().unwrap_or_default()
    }
}
