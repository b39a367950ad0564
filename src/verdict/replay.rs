//! Runs what a report will quote, so that the report says only what was seen.

use std::io;
use std::time::{Duration, Instant};

use super::bug::{Bug, Contradiction, Contrast, Frequency, Kind};
use super::caller::Caller;
use super::keeper::Keeper;
use super::opinion::Opinion;
use super::pinning;
use super::subject::Subject;
use crate::smtlib::{Answer, Query, Script};
use crate::solver::with_model_request;

/// Counting runs ends after this long.
const COUNTING_TIME: Duration = Duration::from_secs(2);

/// A pinned query is easy, and a report does without it.
const PINNING_TIME: Duration = Duration::from_secs(1);

/// The script as it is quoted. Whoever pastes it is to see the model, not take our word for it.
pub fn quoted_script(bug: &Bug) -> Script {
    let shows_model = bug.proof.model.is_some() && bug.kind.answer() == Answer::Sat;
    let script = if shows_model { with_model_request(&bug.script) } else { bug.script.clone() };
    bug.solver.abilities.dialect.spell(&script).unwrap_or(script)
}

/// The bug with the output of its quoted script, and a run that contradicts it.
pub fn with_exhibits(mut bug: Bug, caller: &mut Caller) -> io::Result<Bug> {
    if bug.proof.model.is_some() && bug.kind.answer() == Answer::Sat {
        let reply = caller.reply(&bug.solver, &with_model_request(&bug.script), false)?;
        let last = Query::count(&bug.script).saturating_sub(1);
        if let (Some(Answer::Sat), Some(model)) = (reply.answers.get(last), reply.tails.get(last)) {
            let printed = reply.output.lines().filter(|line| !model.lines().any(|it| it == *line));
            bug.proof.output = printed.chain([model.trim()]).collect::<Vec<_>>().join("\n");
        }
    }
    if bug.kind.is_claim() {
        bug.proof.contrast = counter_run(&bug, caller)?;
    } else if bug.kind.answer() != Answer::Unknown {
        bug.proof.contrast = contrast(&bug, caller)?;
    }
    Ok(bug)
}

fn counter_run(bug: &Bug, caller: &mut Caller) -> io::Result<Option<Contrast>> {
    let (Some(counter), Some(model)) = (&bug.proof.counter, &bug.proof.model) else { return Ok(None) };
    let (subject, solver) = (Subject::new(counter), bug.solver.with_command(bug.solver.command.bare()));
    let mut hasty = Caller::fresh(caller.limits.at_most(PINNING_TIME), caller.cancel);
    let pinned = pinning::with_definitions(&subject, model).unwrap_or_else(|| counter.clone());
    for solver in [solver, bug.solver.clone()] {
        let opinion = hasty.opinion_on(&solver, &pinned, &subject, false)?;
        if let (Answer::Sat, Some(script)) = (opinion.answer, solver.abilities.dialect.spell(&pinned)) {
            return Ok(Some(Contrast {
                command: solver.command,
                script,
                output: opinion.output,
                how: Contradiction::Counter,
            }));
        }
    }
    Ok(None)
}

/// The solver's own word against itself goes before another's.
fn contrast(bug: &Bug, caller: &mut Caller) -> io::Result<Option<Contrast>> {
    let subject = Subject::new(&bug.script);
    let contradicting = |opinion: Opinion, script: Script, how| {
        let script = opinion.solver.abilities.dialect.spell(&script)?;
        let contradicts = opinion.answer.contradicts(bug.kind.answer());
        contradicts.then_some(Contrast { command: opinion.solver.command, script, output: opinion.output, how })
    };

    let rephrased = bug.contrast.map(|how| caller.rephrased(&bug.solver, &subject, how)).transpose()?.flatten();
    let mut found = rephrased.and_then(|(opinion, script)| contradicting(opinion, script, Contradiction::OtherPose));
    if let Some(model) = bug.proof.model.as_ref().or(bug.witness.as_ref()) {
        let mut hasty = Caller::fresh(caller.limits.at_most(PINNING_TIME), caller.cancel);
        let pinned = [pinning::with_values_asserted(&subject, model), pinning::with_definitions(&subject, model)];
        for script in pinned.into_iter().flatten() {
            if found.is_none() {
                let opinion = hasty.opinion_on(&bug.solver, &script, &subject, false)?;
                found = contradicting(opinion, script, Contradiction::Pinned);
            }
        }
    }
    if let Some(other) = bug.other.as_ref().filter(|_| found.is_none()) {
        let opinion = caller.second_opinion(other, &subject, false)?;
        found = contradicting(opinion, subject.portable(), Contradiction::OtherSolver);
    }
    Ok(found)
}

/// The run that proved the bug counts as one. A bug that misses a run gets more of them.
pub fn frequency(bug: &Bug, caller: &Caller) -> io::Result<Frequency> {
    let (keeper, started) = (Keeper::new(bug.clone(), caller.limits), Instant::now());
    let (mut seen, least) = (Frequency { shown: 1, runs: 1 }, if bug.kind == Kind::Crash { 10 } else { 3 });
    while seen.runs < if seen.is_intermittent() { 30 } else { least } && started.elapsed() < COUNTING_TIME {
        let shows = keeper.prove_within(&bug.script, 1, caller.cancel)?.is_some();
        if caller.cancel.is_cancelled() {
            break;
        }
        seen = Frequency { shown: seen.shown + u32::from(shows), runs: seen.runs + 1 };
    }
    Ok(seen)
}
