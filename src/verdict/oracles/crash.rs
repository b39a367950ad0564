//! The solver dies, or owns up to a fault of its own.

use std::io;

use super::oracle::{NOT_REPEATED, Oracle};
use crate::verdict::bug::{Basis, Bug, Kind, Proof};
use crate::verdict::caller::Caller;
use crate::verdict::hearing::Hearing;
use crate::verdict::inquiry::{Attempt, Inquiry, Suspect};
use crate::verdict::panel::Panel;
use crate::verdict::subject::Subject;

pub struct Crash;

impl Oracle for Crash {
    fn kinds(&self) -> &'static [Kind] {
        &[Kind::Crash]
    }

    fn suspects(&self, hearing: &mut Hearing) -> io::Result<bool> {
        Ok(hearing.opinion.crash.is_some())
    }

    fn confirms(&self, inquiry: &mut Inquiry, subject: &Subject) -> io::Result<Attempt> {
        let again = inquiry.caller.opinion(inquiry.solver(), subject, false)?;
        let bug = |crash| inquiry.bug(Kind::Crash, Basis::Crash(crash), &subject.script, Proof::of(&again));
        Ok(again.crash.clone().map_or(Attempt::NotRepeated, |crash| Attempt::Bug(Box::new(bug(crash)))))
    }

    /// A crash may depend on where memory happens to lie.
    fn attempts(&self) -> u32 {
        16
    }

    fn kind_if_not_repeated(&self, _: &Suspect) -> Option<Kind> {
        Some(Kind::Crash)
    }

    fn keeps(&self, bug: &Bug, candidate: &Subject, caller: &mut Caller) -> io::Result<Option<Proof>> {
        let opinion = caller.opinion(&bug.solver, candidate, false)?;
        Ok(opinion.crash.clone().filter(|crash| bug.basis == Basis::Crash(crash.clone())).map(|_| Proof::of(&opinion)))
    }

    fn sharpens(&self, mut bug: Bug, _: &Panel, caller: &mut Caller) -> io::Result<Bug> {
        let is_silent = matches!(&bug.basis, Basis::Crash(crash) if crash.message.is_empty());
        // A crash that comes only now and then may miss a run.
        for _ in 0..2 {
            if is_silent && bug.proof.frames.is_empty() {
                bug.proof.frames = bug.solver.crash_frames(&bug.script, caller.limits, caller.cancel)?;
            }
        }
        Ok(bug)
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        if *basis == Basis::NotRepeated { NOT_REPEATED } else { "The crash repeats in a fresh process." }
    }
}
