//! A reducing thread: takes the findings that wait, within a time budget for each.

use std::io;
use std::time::{Duration, Instant};

use super::cores::{Cores, Seat, Work};
use super::journal::Journal;
use super::look_alikes::{Known, explanations, sure_explanation};
use super::recorder::Recorder;
use super::reduction_queue::ReductionQueue;
use crate::findings::recheck::Rechecker;
use crate::findings::releases::Releases;
use crate::findings::{Claim, Finding, Reduction, Store};
use crate::solver::{Cancel, Solver};
use crate::verdict::{Bug, Panel, Shrinker, Shrunk, Signature};

pub struct Reducer<'a> {
    pub panel: &'a Panel,
    pub store: &'a Store,
    pub recorder: &'a Recorder<'a>,
    pub journal: &'a Journal<'a>,
    pub cores: &'a Cores,
    pub budget: Duration,
    pub rechecker: &'a Rechecker<'a>,
    /// The user's signal to stop, and the signal to end with what has been reached.
    pub stop: &'a Cancel,
    pub hurry: &'a Cancel,
}

impl Reducer<'_> {
    pub fn run(&self, queue: &ReductionQueue) -> io::Result<()> {
        queue.serve(|| self.claim_next(), |(finding, bug, _claim)| self.triage(&finding, bug))
    }

    /// The panel's solver for a recorded command, which may have drawn options after its own.
    fn solver_for(&self, words: &[String]) -> Option<Solver> {
        let is_same = |solver: &&Solver| words.starts_with(solver.command.bare().words());
        let shared = |solver: &&Solver| solver.command.words().iter().filter(|word| words.contains(word)).count();
        let solver = self.panel.all().filter(is_same).max_by_key(shared)?;
        Some(solver.with_command(solver.command.with_options(words[1..].iter().cloned())))
    }

    /// A waiting finding of our solvers that no one else is reducing. Those that look new go first.
    fn claim_next(&self) -> io::Result<Option<(Finding, Bug, Claim)>> {
        let store = self.store.lock()?;
        let findings = store.findings();
        let is_waiting = |finding: &&Finding| finding.reduction == Reduction::Waiting && !self.hurry.is_cancelled();
        let mut waiting: Vec<&Finding> = findings.iter().filter(is_waiting).collect();
        waiting.sort_by_cached_key(|finding| (!explanations(&finding.signature, &findings).is_empty(), finding.tokens));

        for finding in waiting {
            let other = finding.other_command.as_ref().map(|words| self.solver_for(words));
            let (Some(solver), None | Some(Some(_))) = (self.solver_for(&finding.command), &other) else { continue };
            let Some(claim) = self.store.claim(&finding.id) else { continue };
            if let Ok(bug) = self.store.bug(finding, solver, other.flatten()) {
                return Ok(Some((finding.clone(), bug, claim)));
            }
        }
        Ok(None)
    }

    fn triage(&self, finding: &Finding, bug: Bug) -> io::Result<()> {
        let (take_core, started) = (|| self.cores.take(Work::Reducing), Instant::now());
        let Reducer { panel, stop, hurry, budget, .. } = *self;
        let shrinker = Shrinker { panel, stop, hurry, budget, take_core: &take_core };
        let entries: Vec<Finding> = self.store.read_all().into_iter().flatten().collect();

        // A kill may have come after it was counted as a repeat, and before its folder went.
        let counted = entries.iter().find(|entry| entry.id != finding.id && entry.includes(&finding.id));
        let sure = counted.or_else(|| Some(sure_explanation(&finding.signature, &entries)?.finding));
        let bug = if sure.is_none() && entries.len() > 1 { shrinker.screen(bug)? } else { bug };
        if let Some(original) = sure.map_or_else(|| self.recognise(&bug, &entries, &shrinker), |it| Ok(Some(it)))?
            && self.recorder.record_repeat(finding, &original.id)?
        {
            return Ok(());
        }

        let shrunk = shrinker.shrink(bug)?;
        let releases = shrunk.as_ref().map(|shrunk| self.releases(finding, shrunk)).transpose()?.unwrap_or_default();
        if stop.is_cancelled() {
            return Ok(());
        }
        self.journal.log.write(&format!("reduced {} in {:.1} s", finding.id, started.elapsed().as_secs_f64()));
        self.recorder.record_reduced(finding, shrunk.as_ref(), releases)
    }

    /// The finding that a screened bug repeats: it crashes in the same place, or has the same needs and cures.
    fn recognise<'a>(
        &self,
        bug: &Bug,
        entries: &'a [Finding],
        shrinker: &Shrinker<Seat>,
    ) -> io::Result<Option<&'a Finding>> {
        let signature = Signature::of(bug);
        if signature.has_place() {
            return Ok(sure_explanation(&signature, entries).map(|known| known.finding));
        }
        let has_same_needs = |known: &Known| known.finding.signature.traits.has_same_needs(&signature.traits);
        for known in explanations(&signature, entries).into_iter().filter(has_same_needs).take(3) {
            if shrinker.has_cure_of(&known.finding.signature, bug)? {
                return Ok(self.recorder.passes_over(known).then_some(known.finding));
            }
        }
        Ok(None)
    }

    fn releases(&self, finding: &Finding, shrunk: &Shrunk) -> io::Result<Releases> {
        let (_seat, reduced) = (self.cores.take(Work::Reducing), finding.clone().reduced_to(shrunk));
        Ok(self.rechecker.history(&reduced, &self.rechecker.trials(&reduced, &shrunk.bug.script)?, true))
    }
}
