//! What every oracle does.

use std::io;

use crate::oracle::bug::{Basis, Bug, Kind, Proof};
use crate::oracle::confirmation::{Attempt, Confirmation, Suspect};
use crate::oracle::detection::Detection;
use crate::oracle::runner::Runner;
use crate::oracle::test_case::TestCase;
use crate::solver::SolverSet;

pub trait Oracle: Sync {
    /// The kinds of bug that it reports.
    fn kinds(&self) -> &'static [Kind];

    /// Whether the reply deserves to be confirmed. It is asked of every reply, so it must be cheap.
    fn suspects(&self, detection: &mut Detection) -> io::Result<bool>;

    /// Runs one form of the suspect's script again, and gathers the evidence.
    fn confirms(&self, confirmation: &mut Confirmation, case: &TestCase) -> io::Result<Attempt>;

    /// How many fresh processes a bug gets to show in.
    fn attempts(&self) -> u32 {
        8
    }

    /// What to keep a reply as that never repeats.
    fn kind_if_not_repeated(&self, suspect: &Suspect) -> Option<Kind>;

    /// The proof that a candidate of the reducer still shows the bug, on the same grounds.
    fn keeps(&self, bug: &Bug, candidate: &TestCase, runner: &mut Runner) -> io::Result<Option<Proof>>;

    /// A reduced script often shows more than its mutant did: a stronger proof, or a graver kind.
    fn sharpens(&self, bug: Bug, _solvers: &SolverSet, _runner: &mut Runner) -> io::Result<Bug> {
        Ok(bug)
    }

    /// Why the solver is wrong, in words.
    fn explains(&self, basis: &Basis) -> &'static str;
}

pub const LABELS: &str =
    "Only the labels of the seeds say that the answer is wrong. Check it with another solver before you report it.";
pub const NOT_REPEATED: &str = "It happened once, and did not repeat in a fresh process.";
pub const BEYOND_STANDARD: &str =
    "Another solver gives the opposite answer, but no standard fixes what this script means, so both may be right.";
pub const OLDER_RELEASE: &str =
    "The baseline gives the opposite answer, and nothing shows which of the two is right. Ask another solver.";
