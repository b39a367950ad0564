//! Turns a suspect reply into a bug with evidence, or into nothing, by running it again in ever fuller forms.

use std::io;
use std::time::{Duration, Instant};

use super::bug::{Basis, Bug, Evidence, Proof};
use super::confirmation::{Attempt, Confirmation, Suspect};
use super::exhibits;
use super::kinds::Oracle;
use super::test_case::TestCase;
use crate::solver::{Cancel, SolverSet, transcript, with_model_request, with_model_requests};

/// Without its resource limit, a script may never end.
const UNLIMITED_TIME: Duration = Duration::from_millis(500);

pub fn confirm(
    solvers: &SolverSet,
    oracle: &dyn Oracle,
    suspect: &Suspect,
    cancel: &Cancel,
) -> io::Result<Option<Bug>> {
    let (script, seen) = (&suspect.script, &suspect.seen);
    let mut forms = Vec::new();
    for script in std::iter::once(script).chain(&suspect.limited) {
        forms.push(script.clone());
        if solvers.checks_models && seen.solver.abilities.models {
            forms.extend([with_model_request(script), with_model_requests(script, |_| true)]);
        }
    }
    // The cause is mostly among the latest scripts, and a short transcript is far quicker to reduce.
    let (history, asking) = (&suspect.history, forms.last().unwrap_or(script).clone());
    let latest = |count: usize| transcript(&history[history.len().saturating_sub(count)..], &asking);
    forms.extend([1, 6, 40, usize::MAX].into_iter().filter_map(latest));
    let transcript = latest(usize::MAX);
    forms.dedup();

    let (mut confirmation, started) = (Confirmation::new(solvers, suspect, cancel), Instant::now());
    if suspect.limited.is_some() {
        confirmation.runner.limits = solvers.limits.at_most(UNLIMITED_TIME.max(seen.elapsed.saturating_mul(8)));
    }
    let retries = (1..oracle.attempts()).take_while(|_| started.elapsed() < solvers.limits.time);
    let mut unconfirmed = None;
    for form in forms.into_iter().chain(retries.map(|_| suspect.limited.as_ref().unwrap_or(script).clone())) {
        match oracle.confirms(&mut confirmation, &TestCase::new(&form))? {
            Attempt::Bug(bug) if bug.basis.evidence() != Evidence::Unconfirmed => {
                return exhibits::with_exhibits(*bug, &mut confirmation.runner).map(Some);
            }
            // A call that was cut short says nothing, so only a proof may stand.
            _ if cancel.is_cancelled() => return Ok(None),
            // A fuller form may show the false model that was seen.
            Attempt::Bug(bug) if seen.broken.is_some() => unconfirmed = unconfirmed.or(Some(*bug)),
            Attempt::Bug(bug) => return Ok(Some(*bug)),
            Attempt::NoBug => return Ok(unconfirmed),
            Attempt::NotRepeated => {}
        }
    }

    let once = |kind| {
        let script = suspect.limited.as_ref().unwrap_or(script);
        let case = TestCase::new(script);
        let others = confirmation.others(&case)?.into_iter().filter_map(|(_, other)| other.model);
        let mut witnesses = suspect.witness.iter().cloned().chain(others).filter(|model| case.is_satisfied_by(model));
        let witness =
            witnesses.next().filter(|_| seen.model.is_none() && seen.crash.is_none()).map(|it| case.fitted(&it));
        let proof = Proof { model: seen.model.clone().or(witness.clone()), ..Proof::of(seen) };
        Ok(Bug { witness, transcript, ..confirmation.bug(kind, Basis::NotRepeated, script, proof) })
    };
    unconfirmed.map(Ok).or_else(|| oracle.kind_if_not_repeated(suspect).map(once)).transpose()
}
