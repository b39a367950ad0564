//! A reducing thread: takes the findings that wait, within a time budget for each.

use std::io;
use std::time::{Duration, Instant};

use super::cpus::{Cpus, Permit, Work};
use super::reduction_queue::ReductionQueue;
use crate::campaign::journal::Journal;
use crate::campaign::look_alikes::{Known, explanations, sure_explanation};
use crate::campaign::recorder::Recorder;
use crate::findings::recheck::Rechecker;
use crate::findings::releases::Releases;
use crate::findings::{Finding, Lease, Reduction, Store};
use crate::oracle::Bug;
use crate::solver::{Cancel, Solver, SolverSet};
use crate::triage::{Minimized, Minimizer, Signature};

pub struct Reducer<'a> {
    pub solvers: &'a SolverSet,
    pub store: &'a Store,
    pub recorder: &'a Recorder<'a>,
    pub journal: &'a Journal<'a>,
    pub cpus: &'a Cpus,
    pub budget: Duration,
    pub rechecker: &'a Rechecker<'a>,
    /// The user's signal to stop, and the signal to end with what has been reached.
    pub stop: &'a Cancel,
    pub hurry: &'a Cancel,
}

impl Reducer<'_> {
    pub fn run(&self, queue: &ReductionQueue) -> io::Result<()> {
        queue.serve(|| self.take_next(), |(finding, bug, _lease)| self.triage(&finding, bug))
    }

    /// The solver for a recorded command, which may have drawn options after its own.
    fn solver_for(&self, words: &[String]) -> Option<Solver> {
        let is_same = |solver: &&Solver| words.starts_with(solver.command.bare().words());
        let shared = |solver: &&Solver| solver.command.words().iter().filter(|word| words.contains(word)).count();
        let solver = self.solvers.all().filter(is_same).max_by_key(shared)?;
        Some(solver.with_command(solver.command.with_options(words[1..].iter().cloned())))
    }

    /// A waiting finding of our solvers that no one else is reducing. Those that look new go first.
    fn take_next(&self) -> io::Result<Option<(Finding, Bug, Lease)>> {
        let store = self.store.lock()?;
        let findings = store.findings();
        let is_waiting = |finding: &&Finding| finding.reduction == Reduction::Waiting && !self.hurry.is_cancelled();
        let mut waiting: Vec<&Finding> = findings.iter().filter(is_waiting).collect();
        waiting.sort_by_cached_key(|finding| (!explanations(&finding.signature, &findings).is_empty(), finding.tokens));

        for finding in waiting {
            let other = finding.other_command.as_ref().map(|words| self.solver_for(words));
            let (Some(solver), None | Some(Some(_))) = (self.solver_for(&finding.command), &other) else { continue };
            let Some(lease) = self.store.lease(&finding.id) else { continue };
            if let Ok(bug) = self.store.bug(finding, solver, other.flatten()) {
                return Ok(Some((finding.clone(), bug, lease)));
            }
        }
        Ok(None)
    }

    fn triage(&self, finding: &Finding, bug: Bug) -> io::Result<()> {
        let (take_cpu, started) = (|| self.cpus.take(Work::Reducing), Instant::now());
        let Reducer { solvers, stop, hurry, budget, .. } = *self;
        let minimizer = Minimizer { solvers, stop, hurry, budget, take_cpu: &take_cpu };
        let entries: Vec<Finding> = self.store.read_all().into_iter().flatten().collect();

        // A kill may have come after it was counted as a repeat, and before its folder went.
        let counted = entries.iter().find(|entry| entry.id != finding.id && entry.includes(&finding.id));
        let sure = counted.or_else(|| Some(sure_explanation(&finding.signature, &entries)?.finding));
        let bug = if sure.is_none() && entries.len() > 1 { minimizer.screen(bug)? } else { bug };
        if let Some(original) = sure.map_or_else(|| self.recognise(&bug, &entries, &minimizer), |it| Ok(Some(it)))?
            && self.recorder.record_repeat(finding, &original.id)?
        {
            return Ok(());
        }

        let minimized = minimizer.minimize(bug)?;
        let releases =
            minimized.as_ref().map(|minimized| self.releases(finding, minimized)).transpose()?.unwrap_or_default();
        if stop.is_cancelled() {
            return Ok(());
        }
        self.journal.log.write(&format!("reduced {} in {:.1} s", finding.id, started.elapsed().as_secs_f64()));
        self.recorder.record_reduced(finding, minimized.as_ref(), releases)
    }

    /// The finding that a screened bug repeats: it crashes in the same place, or has the same needs and cures.
    fn recognise<'a>(
        &self,
        bug: &Bug,
        entries: &'a [Finding],
        minimizer: &Minimizer<Permit>,
    ) -> io::Result<Option<&'a Finding>> {
        let signature = Signature::of(bug);
        if signature.has_place() {
            return Ok(sure_explanation(&signature, entries).map(|known| known.finding));
        }
        let has_same_needs = |known: &Known| known.finding.signature.traits.has_same_needs(&signature.traits);
        for known in explanations(&signature, entries).into_iter().filter(has_same_needs).take(3) {
            if minimizer.has_cure_of(&known.finding.signature, bug)? {
                return Ok(self.recorder.passes_over(known).then_some(known.finding));
            }
        }
        Ok(None)
    }

    fn releases(&self, finding: &Finding, minimized: &Minimized) -> io::Result<Releases> {
        let (_permit, reduced) = (self.cpus.take(Work::Reducing), finding.clone().reduced_to(minimized));
        Ok(self.rechecker.history(&reduced, &self.rechecker.trials(&reduced, &minimized.bug.script)?, true))
    }
}
