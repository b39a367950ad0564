//! A reducing thread: takes the findings that wait, within a time budget for each.

use std::io;
use std::sync::atomic::Ordering;
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use super::findings::{Claim, Finding, Reduction};
use super::gate::{Gate, Work};
use super::run::Campaign;
use crate::reduce::{self, Check, Options, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script};
use crate::solver::{Cancel, Solver, SolverCommand};
use crate::sync::lock;
use crate::verdict::{Bug, Keeper, Signature};

/// Tells the reducing threads when to look for work.
#[derive(Default)]
pub struct Backlog {
    /// A count of events, and whether fuzzing has ended.
    state: Mutex<(u64, bool)>,
    changed: Condvar,
}

impl Backlog {
    pub fn wake(&self) {
        lock(&self.state).0 += 1;
        self.changed.notify_all();
    }

    pub fn close(&self) {
        lock(&self.state).1 = true;
        self.wake();
    }
}

/// Runs each check on a shared core, and ends the reduction when its time is spent.
struct Metered<'a> {
    keeper: &'a Keeper,
    gate: &'a Gate,
    time_left: Mutex<Duration>,
    out_of_time: &'a Cancel,
}

impl Predicate for Metered<'_> {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        let _seat = self.gate.enter(Work::Reducing);
        let started = Instant::now();
        let check = self.keeper.check(candidate, cancel);
        let mut time_left = lock(&self.time_left);
        *time_left = time_left.saturating_sub(started.elapsed());
        if time_left.is_zero() {
            self.out_of_time.cancel();
        }
        check
    }

    fn accepted(&self, script: &Script) {
        self.keeper.accepted(script);
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.keeper.value_of(analysis, term)
    }

    fn keeps_names(&self) -> bool {
        self.keeper.keeps_names()
    }
}

impl Campaign<'_> {
    pub(super) fn reduce_findings(&self, budget: Duration) -> io::Result<()> {
        while !self.reducing.is_cancelled() {
            let (events, is_closed) = *lock(&self.backlog.state);
            match self.claim_next()? {
                Some((finding, bug, _claim)) => {
                    self.running_reductions.fetch_add(1, Ordering::Relaxed);
                    let outcome = self.reduce_finding(&finding, bug, budget);
                    self.running_reductions.fetch_sub(1, Ordering::Relaxed);
                    outcome?;
                }
                None if is_closed => break,
                None => drop(self.backlog.changed.wait_while(lock(&self.backlog.state), |state| state.0 == events)),
            }
        }
        Ok(())
    }

    /// The panel's solver for a recorded command, which may have drawn options after its own.
    fn solver_for(&self, words: &[String]) -> Option<Solver> {
        let solver = self
            .panel
            .all()
            .filter(|solver| words.starts_with(solver.command.words()))
            .max_by_key(|solver| solver.command.words().len())?;
        Some(solver.with_command(solver.command.with_options(words[1..].iter().cloned())))
    }

    /// A waiting finding of our solvers that no one else is reducing. Those that look new go first.
    fn claim_next(&self) -> io::Result<Option<(Finding, Bug, Claim)>> {
        let store = self.store.lock()?;
        let findings = store.findings();
        let is_explained = |finding: &Finding| {
            findings
                .iter()
                .any(|known| known.reduction == Reduction::Done && known.signature.may_explain(&finding.signature))
        };
        let mut waiting: Vec<&Finding> =
            findings.iter().filter(|finding| finding.reduction == Reduction::Waiting).collect();
        waiting.sort_by_key(|finding| (is_explained(finding), finding.tokens));
        for finding in waiting {
            let other = finding.other_command.as_ref().map(|words| self.solver_for(words));
            let (Some(solver), None | Some(Some(_))) = (self.solver_for(&finding.command), &other) else { continue };
            let Some(claim) = self.store.claim(&finding.id) else { continue };
            let original = findings.iter().find(|known| known.id != finding.id && known.includes(&finding.id)).cloned();
            if let Some(original) =
                original.or_else(|| lock(&self.triage).likely_original(&finding.signature, &findings))
            {
                // Read again, since an earlier turn of this loop may have added to it.
                self.retire(&store, finding, store.finding(&original.id).ok().or(Some(original)))?;
            } else if let Ok(bug) = self.store.bug(finding, solver, other.flatten()) {
                return Ok(Some((finding.clone(), bug, claim)));
            }
        }
        Ok(None)
    }

    fn reduce_finding(&self, finding: &Finding, bug: Bug, budget: Duration) -> io::Result<()> {
        let (keeper, started) = (Keeper::new(bug.clone(), self.panel.limits), Instant::now());
        let seat = self.gate.enter(Work::Reducing);
        let holds = keeper.start(self.stop)?;
        drop(seat);
        let mut reduced = None;
        if holds {
            let out_of_time = self.reducing.child()?;
            let metered =
                Metered { keeper: &keeper, gate: &self.gate, time_left: Mutex::new(budget), out_of_time: &out_of_time };
            let options = Options { jobs: 1, well_sorted_only: true, ..Options::default() };
            let reduction = reduce::reduce(&bug.script, &metered, &options, &out_of_time, &mut |_| {})?;
            let _seat = self.gate.enter(Work::Reducing);
            reduced = self.polished(&keeper, &reduction.script)?;
        }
        if self.stop.is_cancelled() {
            return Ok(());
        }
        self.log.write(&format!(
            "reduced {} in {:.1} s, {} solver calls",
            finding.id,
            started.elapsed().as_secs_f64(),
            keeper.calls()
        ));
        self.file_reduced(finding, reduced)
    }

    /// The bug with short names and only the options that it needs, checked once more as it will be written.
    fn polished(&self, keeper: &Keeper, script: &Script) -> io::Result<Option<Bug>> {
        let bug = keeper.with_short_names(script, self.stop)?;
        let with = |command: &SolverCommand| Bug { solver: bug.solver.with_command(command.clone()), ..bug.clone() };
        let prove = |bug: Bug| Keeper::new(bug.clone(), self.panel.limits).prove(&bug.script, self.stop);
        let needed =
            with(&reduce::reduce_options(&bug.solver.command, &mut |command| Ok(prove(with(command))?.is_some()))?);
        prove(needed.clone())?.map(|proof| Bug { proof, ..needed }.sharpened(self.panel, self.stop)).transpose()
    }

    fn file_reduced(&self, unreduced: &Finding, reduced: Option<Bug>) -> io::Result<()> {
        let store = self.store.lock()?;
        // The user may have deleted it meanwhile.
        let Ok(finding) = store.finding(&unreduced.id) else { return Ok(()) };
        let signature = reduced.as_ref().map_or(finding.signature.clone(), Signature::of);
        let is_original = |known: &Finding| {
            known.id != finding.id
                && known.reduction != Reduction::Waiting
                && known.signature.is_same_bug(&signature)
                && (known.reduction == Reduction::Done) == reduced.is_some()
        };
        let original = store.findings().into_iter().find(is_original);
        let is_known = self.is_known(&signature, reduced.as_ref().map_or("", |bug| &bug.proof.output));
        lock(&self.triage).note_reduced(&unreduced.signature, original.is_some() || is_known);
        // Of two reports of one bug, the graver kind stays.
        let (lesser, original) = match original {
            Some(known) if signature.kind < known.kind && !is_known => (Some(known), None),
            original => (None, original),
        };
        if original.is_some() || is_known {
            reduced.iter().try_for_each(|bug| store.write_reduced(&finding, bug))?;
            self.retire(&store, &finding, original.filter(|_| !is_known))?;
        } else {
            let finished = store.finish(finding, reduced.as_ref())?;
            self.move_hits(&unreduced.id, Some(&finished.id));
            self.announce(&finished, &unreduced.id);
            let singles = store.findings().into_iter().filter(|single| finished.explains_single(single));
            for repeat in lesser.into_iter().chain(singles) {
                // Read again, since each repeat adds to it.
                self.retire(&store, &repeat, store.finding(&finished.id).ok().or(Some(finished.clone())))?;
            }
        }
        drop(store);
        self.save_state(false)
    }
}
