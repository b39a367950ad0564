//! Which of the solver's own switches make it get a script right. They point at the part that is at fault.

use std::collections::BTreeSet;
use std::io;

use super::bug::{Bug, Frequency, Kind};
use super::caller::Caller;
use super::signature::Signature;
use super::subject::Subject;
use crate::smtlib::Answer;
use crate::solver::option_key;

/// Giving up is no cure. A switch that the command sets already is not tried.
pub fn is_cured_by(bug: &Bug, switches: &[String], caller: &mut Caller) -> io::Result<bool> {
    let is_free = |switch: &&String| bug.solver.command.options().iter().all(|it| option_key(it) != option_key(switch));
    let switches: Vec<String> = switches.iter().filter(is_free).cloned().collect();
    if switches.is_empty() {
        return Ok(false);
    }

    let (solver, is_about_model) = (bug.solver.with_more_options(&switches), bug.kind.answer() == Answer::Sat);
    let opinion = caller.opinion(&solver, &Subject::new(&bug.script), is_about_model)?;
    Ok(opinion.crash.is_none()
        && match bug.kind {
            Kind::Crash => opinion.answer != Answer::Unknown,
            Kind::WrongUnsat => opinion.answer == Answer::Sat,
            _ => opinion.answer == Answer::Unsat || opinion.is_proved,
        })
}

/// `None` where they would tell nothing: the bug comes and goes by chance, or its place or its command is known.
pub fn find(bug: &Bug, caller: &mut Caller) -> io::Result<Option<BTreeSet<String>>> {
    let profile = &bug.solver.abilities.profile;
    if profile.cures.is_empty()
        || bug.kind.is_claim()
        || bug.kind.is_setback()
        || Signature::of(bug).has_place()
        || bug.proof.frequency.is_some_and(Frequency::is_intermittent)
        || is_cured_by(bug, &profile.placebo, caller)?
    {
        return Ok(None);
    }

    let mut cures = BTreeSet::new();
    for switch in &profile.cures {
        if is_cured_by(bug, std::slice::from_ref(switch), caller)? {
            cures.insert(switch.clone());
        }
    }
    Ok(Some(cures).filter(|_| !caller.cancel.is_cancelled()))
}
