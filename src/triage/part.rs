//! Which part of the solver a reduced script sets to work. Bugs of different engines can look alike in all else.

use std::io;

use crate::oracle::{Bug, Runner};
use crate::smtlib::Answer;
use crate::solver::{Outcome, with_statistics_request};

/// The first of the profile's parts whose counters move. `None` for a bug that is no wrong answer or model.
pub fn find(bug: &Bug, runner: &mut Runner) -> io::Result<Option<String>> {
    let parts = &bug.solver.abilities.profile.parts;
    if parts.is_empty() || bug.kind.answer() == Answer::Unknown || bug.kind.is_claim() {
        return Ok(None);
    }
    let reply = runner.reply(&bug.solver, &with_statistics_request(&bug.script), false)?;
    let statistics = reply.tails.last().filter(|_| matches!(reply.outcome, Outcome::Answered(_)));
    Ok(statistics.and_then(|it| parts.iter().find(|part| part.counters.0.is_match(it))).map(|part| part.name.clone()))
}
