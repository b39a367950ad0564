//! The solver dies, or owns up to a fault of its own.

use std::io;

use super::oracle::{NOT_REPEATED, Oracle};
use crate::oracle::bug::{Basis, Bug, Kind, Proof};
use crate::oracle::confirmation::{Attempt, Confirmation, Suspect};
use crate::oracle::detection::Detection;
use crate::oracle::observation::Observation;
use crate::oracle::runner::Runner;
use crate::oracle::test_case::TestCase;
use crate::solver::stack::is_same_stack;
use crate::solver::{Solver, SolverSet, names_a_place};

pub struct Crash;

/// Here the way in which the solver always ends is a crash too.
fn observe(solver: &Solver, case: &TestCase, runner: &mut Runner) -> io::Result<Observation> {
    let seen = runner.observe(solver, case, false)?;
    Ok(Observation { crash: seen.crash.or(seen.crash_at_exit.clone()), ..seen })
}

impl Oracle for Crash {
    fn kinds(&self) -> &'static [Kind] {
        &[Kind::Crash]
    }

    fn suspects(&self, detection: &mut Detection) -> io::Result<bool> {
        Ok(detection.seen.crash.is_some() || detection.seen.crash_at_exit.is_some())
    }

    fn confirms(&self, confirmation: &mut Confirmation, case: &TestCase) -> io::Result<Attempt> {
        let again = observe(confirmation.solver(), case, &mut confirmation.runner)?;
        let bug = |crash| confirmation.bug(Kind::Crash, Basis::Crash(crash), &case.script, Proof::of(&again));
        Ok(again.crash.clone().map_or(Attempt::NotRepeated, |crash| Attempt::Bug(Box::new(bug(crash)))))
    }

    /// A crash may depend on where memory happens to lie.
    fn attempts(&self) -> u32 {
        16
    }

    fn kind_if_not_repeated(&self, _: &Suspect) -> Option<Kind> {
        Some(Kind::Crash)
    }

    fn keeps(&self, bug: &Bug, candidate: &TestCase, runner: &mut Runner) -> io::Result<Option<Proof>> {
        let seen = observe(&bug.solver, candidate, runner)?;
        let proof = Proof::of(&seen);
        // Only a trace in the output is at hand for every candidate.
        let (own, known) = (&proof.frames, &bug.proof.frames);
        let is_in_same_place = own.is_empty() || known.is_empty() || is_same_stack(own, known);
        let is_same = |crash| !matches!(&bug.basis, Basis::Crash(known) if *known != crash);
        Ok((is_in_same_place && seen.crash.is_some_and(is_same)).then_some(proof))
    }

    fn sharpens(&self, mut bug: Bug, _: &SolverSet, runner: &mut Runner) -> io::Result<Bug> {
        let needs_stack = matches!(&bug.basis, Basis::Crash(it) if it.message.is_empty() || (it.signal.is_some() && !names_a_place(&it.message)));
        // A crash that comes only now and then may miss a run.
        for _ in 0..2 {
            if needs_stack && bug.proof.frames.is_empty() {
                bug.proof.frames = bug.solver.crash_frames(&bug.script, runner.limits, runner.cancel)?;
            }
        }
        Ok(bug)
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        if *basis == Basis::NotRepeated { NOT_REPEATED } else { "The crash repeats in a fresh process." }
    }
}
