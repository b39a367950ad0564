//! Which of the solver's own switches make it get a script right. They point at the part that is at fault.

use std::collections::BTreeSet;
use std::io;

use super::signature::Signature;
use crate::oracle::{Bug, Frequency, Kind, Runner, TestCase};
use crate::smtlib::Answer;
use crate::solver::option_key;

/// Giving up is no cure. A switch that the command sets already is not tried.
fn is_cured_by(bug: &Bug, switches: &[String], runner: &mut Runner) -> io::Result<bool> {
    let is_free = |switch: &&String| bug.solver.command.options().iter().all(|it| option_key(it) != option_key(switch));
    let switches: Vec<String> = switches.iter().filter(is_free).cloned().collect();
    if switches.is_empty() {
        return Ok(false);
    }

    let (solver, is_about_model) = (bug.solver.with_more_options(&switches), bug.kind.answer() == Answer::Sat);
    let seen = runner.observe(&solver, &TestCase::new(&bug.script), is_about_model)?;
    Ok(seen.crash.is_none()
        && match bug.kind {
            Kind::Crash => seen.answer != Answer::Unknown,
            Kind::WrongUnsat => seen.answer == Answer::Sat,
            _ => seen.answer == Answer::Unsat || seen.is_proved,
        })
}

/// `None` where they would tell nothing: the bug comes and goes by chance, or its place or its command is known.
pub fn find(bug: &Bug, runner: &mut Runner) -> io::Result<Option<BTreeSet<String>>> {
    let profile = &bug.solver.abilities.profile;
    if profile.cures.is_empty()
        || bug.kind.is_claim()
        || bug.kind.is_setback()
        || Signature::of(bug).has_place()
        || bug.proof.frequency.is_some_and(Frequency::is_intermittent)
        || is_cured_by(bug, &profile.placebo, runner)?
    {
        return Ok(None);
    }

    let mut cures = BTreeSet::new();
    for switch in &profile.cures {
        if is_cured_by(bug, std::slice::from_ref(switch), runner)? {
            cures.insert(switch.clone());
        }
    }
    Ok(Some(cures).filter(|_| !runner.cancel.is_cancelled()))
}
