//! What every oracle does.

use std::io;

use crate::verdict::bug::{Basis, Bug, Kind, Proof};
use crate::verdict::caller::Caller;
use crate::verdict::hearing::Hearing;
use crate::verdict::inquiry::{Attempt, Inquiry, Suspect};
use crate::verdict::panel::Panel;
use crate::verdict::subject::Subject;

pub trait Oracle: Sync {
    /// The kinds of bug that it reports.
    fn kinds(&self) -> &'static [Kind];

    /// Whether the reply deserves an inquiry. It is asked of every reply, so it must be cheap.
    fn suspects(&self, hearing: &mut Hearing) -> io::Result<bool>;

    /// Runs one form of the suspect's script again, and gathers the evidence.
    fn confirms(&self, inquiry: &mut Inquiry, subject: &Subject) -> io::Result<Attempt>;

    /// How many fresh processes a bug gets to show in.
    fn attempts(&self) -> u32 {
        8
    }

    /// What to keep a reply as that never repeats.
    fn kind_if_not_repeated(&self, suspect: &Suspect) -> Option<Kind>;

    /// Whether the evaluator alone can tell that a candidate of the reducer does not show the bug.
    fn rules_out(&self, _bug: &Bug, _candidate: &Subject) -> bool {
        false
    }

    /// The proof that a candidate of the reducer still shows the bug, on the same grounds.
    fn keeps(&self, bug: &Bug, candidate: &Subject, caller: &mut Caller) -> io::Result<Option<Proof>>;

    /// A reduced script often shows more than its mutant did: a stronger proof, or a graver kind.
    fn sharpens(&self, bug: Bug, _panel: &Panel, _caller: &mut Caller) -> io::Result<Bug> {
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
