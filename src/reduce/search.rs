//! The best script so far, the checks that try to beat it, and the reports on both.

use super::Predicate;
use super::trials::{Candidate, Stop, Trials};
use crate::smtlib::Script;
use crate::solver::Cancel;

impl Candidate for Script {
    fn key(&self) -> u64 {
        self.root().fingerprint()
    }
}

pub struct Progress<'a> {
    pub best: &'a Script,
    /// `best` is new.
    pub improved: bool,
    pub checks: u64,
    pub stage: &'a str,
}

pub struct Search<'a> {
    predicate: &'a dyn Predicate,
    trials: Trials<'a>,
    observe: &'a mut dyn FnMut(&Progress),
    best: Script,
    pub stage: &'static str,
}

impl<'a> Search<'a> {
    pub fn new(
        input: &Script,
        predicate: &'a dyn Predicate,
        jobs: usize,
        cancel: &'a Cancel,
        observe: &'a mut dyn FnMut(&Progress),
    ) -> Search<'a> {
        Search { predicate, trials: Trials::new(input, jobs, cancel), observe, best: input.clone(), stage: "" }
    }

    pub fn best(&self) -> &Script {
        &self.best
    }

    pub fn checks(&self) -> u64 {
        self.trials.checks()
    }

    pub fn go_on(&self) -> Result<(), Stop> {
        self.trials.go_on()
    }

    /// See [`Trials::first_holding`]. The caller reports what it finds, with [`Search::reached`].
    pub fn first_holding<L>(
        &mut self,
        candidates: impl Iterator<Item = Option<(L, Script)>>,
    ) -> Result<Option<(L, Script)>, Stop> {
        let Search { predicate, trials, observe, best, stage } = self;
        let mut rejected = |checks| observe(&Progress { best, improved: false, checks, stage });
        trials.first_holding(candidates, &|script, cancel| predicate.check(script, cancel), &mut rejected)
    }

    /// The script holds, and may be the new best.
    pub fn reached(&mut self, script: &Script, improved: bool) {
        if improved {
            self.best = script.clone();
            self.predicate.accepted(script);
        }
        (self.observe)(&Progress { best: &self.best, improved, checks: self.trials.checks(), stage: self.stage });
    }

    /// Whether candidates that timed out get another chance.
    pub fn retry_timeouts(&mut self) -> bool {
        let retries = self.trials.has_timeouts() && self.predicate.extend_time_limit();
        if retries {
            self.trials.forget_timeouts();
        }
        retries
    }
}
