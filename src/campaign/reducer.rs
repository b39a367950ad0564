//! A reducing thread: takes the findings that wait, within a time budget for each.

use std::io;
use std::time::{Duration, Instant};

use super::cores::{Cores, Work};
use super::journal::Journal;
use super::look_alikes::explanation;
use super::recorder::Recorder;
use super::reduction_queue::ReductionQueue;
use crate::findings::{Claim, Finding, Reduction, Store};
use crate::solver::{Cancel, Solver};
use crate::verdict::{Bug, Panel, Shrinker};

pub struct Reducer<'a> {
    pub panel: &'a Panel,
    pub store: &'a Store,
    pub recorder: &'a Recorder<'a>,
    pub journal: &'a Journal<'a>,
    pub cores: &'a Cores,
    pub budget: Duration,
    /// The user's signal to stop, and the signal to end with what has been reached.
    pub stop: &'a Cancel,
    pub hurry: &'a Cancel,
}

impl Reducer<'_> {
    pub fn run(&self, queue: &ReductionQueue) -> io::Result<()> {
        queue.serve(|| self.claim_next(), |(finding, bug, _claim)| self.reduce(&finding, bug))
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
        waiting.sort_by_cached_key(|finding| (explanation(&finding.signature, &findings).is_some(), finding.tokens));

        for finding in waiting {
            let other = finding.other_command.as_ref().map(|words| self.solver_for(words));
            let (Some(solver), None | Some(Some(_))) = (self.solver_for(&finding.command), &other) else { continue };
            let Some(claim) = self.store.claim(&finding.id) else { continue };
            if !self.recorder.retire_if_repeat(&store, finding, &findings)?
                && let Ok(bug) = self.store.bug(finding, solver, other.flatten())
            {
                return Ok(Some((finding.clone(), bug, claim)));
            }
        }
        Ok(None)
    }

    fn reduce(&self, finding: &Finding, bug: Bug) -> io::Result<()> {
        let (take_core, started) = (|| self.cores.take(Work::Reducing), Instant::now());
        let Reducer { panel, stop, hurry, budget, .. } = *self;
        let reduced = Shrinker { panel, stop, hurry, budget, take_core: &take_core }.shrink(bug)?;
        if stop.is_cancelled() {
            return Ok(());
        }
        self.journal.log.write(&format!("reduced {} in {:.1} s", finding.id, started.elapsed().as_secs_f64()));
        self.recorder.record_reduced(finding, reduced)
    }
}
