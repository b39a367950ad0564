//! Runs candidates for a question of the form "does it still fail?".
//!
//! A question only judges one trial. Time limits, warm processes, repeats and the evaluator's filter are decided here.

mod clock;
mod foresight;
mod lane;

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use xxhash_rust::xxh3::xxh3_64;

use super::{Check, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script, reader, text};
use crate::solver::Cancel;
use crate::sync::lock;
pub use clock::Clock;
use foresight::Outlook;
pub use foresight::{Foresight, Kept};
pub use lane::Lane;

/// A script that has shown a flaky behaviour gets this many times the runs to show it again.
const PATIENCE: u32 = 3;

/// A failure that shows this many times in a row counts as steady.
const PROOFS: u32 = 3;
const MOST_REPEATS: u32 = 24;

/// How often a script is run before it counts as not failing, where a mistake would be final.
pub fn patient_runs(repeats: u32) -> u32 {
    if repeats > 1 { repeats.saturating_mul(PATIENCE) } else { 1 }
}

/// One try of one script.
#[derive(Clone, Copy)]
pub struct Trial<'a> {
    pub script: &'a Script,
    /// The file that spells the script.
    pub contents: &'a [u8],
    /// One for each command if shortcuts may be taken. Else each run is a fresh process under the full time limit.
    pub lanes: Option<&'a [Lane]>,
    /// The evaluator has found a model, so a solver that is right to say sat need not run.
    pub is_sat: bool,
    pub cancel: &'a Cancel,
}

pub trait Question: Sync {
    /// What shows that a script fails as the input does.
    type Proof;

    /// Whether it makes use of [`Trial::is_sat`].
    const TAKES_EVALUATORS_WORD: bool = false;

    /// The error is `Fails` or `TimedOut`.
    fn ask(&self, trial: Trial) -> io::Result<Result<Self::Proof, Check>>;

    /// Whether the shortcut of this lane shows the failure on a script that has it. `None` if it was not tried.
    fn shows_by_shortcut(&self, lane: usize, script: &Script, cancel: &Cancel) -> io::Result<Option<bool>>;

    /// What the evaluator can go by. `None` if it is too early to say.
    fn foresee(&self, trial: Trial) -> io::Result<Option<Foresight>>;

    /// Whether declared symbols must keep their names.
    fn keeps_names(&self) -> bool {
        false
    }
}

pub struct Harness<Q> {
    pub question: Q,
    lanes: Vec<Lane>,
    /// One of so many runs has to show the failure.
    pub repeats: u32,
    foresight: OnceLock<Option<Foresight>>,
    /// Until a confirmation fails.
    takes_evaluators_word: AtomicBool,
    /// The hash of the text that was confirmed last.
    confirmed: Mutex<Option<u64>>,
}

impl<Q: Question> Harness<Q> {
    /// With a clock for each of the question's commands.
    pub fn new(question: Q, clocks: impl IntoIterator<Item = Clock>, repeats: u32) -> Self {
        let (lanes, takes_evaluators_word) =
            (clocks.into_iter().map(Lane::new).collect(), Q::TAKES_EVALUATORS_WORD.into());
        Harness {
            question,
            lanes,
            repeats,
            foresight: OnceLock::new(),
            takes_evaluators_word,
            confirmed: Mutex::default(),
        }
    }

    /// The first proof within so many runs and so much time, and the runs that it took. A hang is not waited for twice.
    fn repeat(&self, trial: Trial, runs: u32, time: Duration) -> io::Result<Result<(Q::Proof, u32), Check>> {
        let started = Instant::now();
        for run in (1..=runs).take_while(|&run| run == 1 || (started.elapsed() < time && !trial.cancel.is_cancelled()))
        {
            match self.question.ask(trial)? {
                Err(Check::Fails) => {}
                outcome => return Ok(outcome.map(|proof| (proof, run))),
            }
        }
        Ok(Err(Check::Fails))
    }

    fn check_by(&self, trial: Trial, runs: u32) -> io::Result<Check> {
        Ok(self.repeat(trial, runs, Duration::MAX)?.map_or_else(|check| check, |_| Check::Holds))
    }

    /// From fresh processes under the full time limit. No further run starts after `time`.
    pub fn prove(&self, script: &Script, runs: u32, time: Duration, cancel: &Cancel) -> io::Result<Option<Q::Proof>> {
        Ok(self.repeat(Trial::plain(script, cancel), runs, time)?.ok().map(|(proof, _)| proof))
    }

    /// Like [`Harness::prove`], and learns how long the script takes and, if asked to, how often it fails.
    pub fn calibrate(
        &mut self,
        script: &Script,
        (runs, time): (u32, Duration),
        may_be_flaky: bool,
        cancel: &Cancel,
    ) -> io::Result<Option<Q::Proof>> {
        let (trial, started) = (Trial::plain(script, cancel), Instant::now());
        let Ok((proof, mut taken)) = self.repeat(trial, runs, time)? else { return Ok(None) };
        self.lanes.iter().for_each(|lane| lane.start_from(started.elapsed() / taken));
        for _ in (1..PROOFS).filter(|_| may_be_flaky) {
            taken += self.repeat(trial, runs, time)?.map_or(runs, |(_, taken)| taken);
        }
        // With four times the runs that a proof takes, few candidates that hold are missed.
        if taken > PROOFS {
            self.repeats = self.repeats.max((4 * taken).div_ceil(PROOFS).min(MOST_REPEATS));
        }
        Ok(Some(proof))
    }

    /// Tries the shortcuts on a script that holds. True if they show the failure for every command.
    pub fn warm_up(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        // A flaky failure depends on the state of its process.
        for (index, lane) in self.lanes.iter().enumerate().filter(|_| self.repeats == 1) {
            lane.try_shortcut(script, || self.question.shows_by_shortcut(index, script, cancel))?;
        }
        Ok(self.lanes.iter().all(Lane::has_shortcut))
    }

    /// The longest that a command may take on a candidate.
    pub fn time_limit(&self) -> Duration {
        self.lanes.iter().map(|lane| lane.limit(false)).max().unwrap_or_default()
    }

    fn foresight(&self) -> Option<&Foresight> {
        self.foresight.get()?.as_ref()
    }
}

impl<'a> Trial<'a> {
    fn plain(script: &'a Script, cancel: &'a Cancel) -> Self {
        Trial { script, contents: script.bytes(), lanes: None, is_sat: false, cancel }
    }
}

impl<Q: Question> Predicate for Harness<Q> {
    fn check(&self, script: &Script, cancel: &Cancel) -> io::Result<Check> {
        let seeks_model = self.takes_evaluators_word.load(Ordering::Relaxed) && self.is_hasty();
        match self.foresight().map_or(Outlook::Open, |foresight| foresight.on(script, seeks_model)) {
            Outlook::RuledOut => Ok(Check::Fails),
            outlook => {
                let (lanes, is_sat) = (Some(&self.lanes[..]), outlook == Outlook::StillSat);
                self.check_by(Trial { lanes, is_sat, ..Trial::plain(script, cancel) }, self.repeats)
            }
        }
    }

    fn check_file(&self, contents: &[u8], cancel: &Cancel) -> io::Result<Check> {
        if *lock(&self.confirmed) == Some(xxh3_64(contents)) {
            return Ok(Check::Holds);
        }
        let script = &reader::read(&text::decode_file(contents)).script;
        self.check_by(Trial { contents, ..Trial::plain(script, cancel) }, patient_runs(self.repeats))
    }

    fn is_hasty(&self) -> bool {
        self.lanes.iter().any(Lane::has_shortcut)
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        let holds = *lock(&self.confirmed) == Some(xxh3_64(script.bytes()))
            || self.check_by(Trial::plain(script, cancel), patient_runs(self.repeats))? == Check::Holds;
        if holds {
            *lock(&self.confirmed) = Some(xxh3_64(script.bytes()));
        } else {
            // The cheaper shortcut goes first.
            let has_witness = self.foresight().is_some_and(|foresight| foresight.kept == Kept::Sat);
            let keeps_shortcuts = self.takes_evaluators_word.swap(false, Ordering::Relaxed) && has_witness;
            self.lanes.iter().for_each(|lane| lane.start_over(keeps_shortcuts));
        }
        Ok(holds)
    }

    fn accepted(&self, script: &Script) {
        self.lanes.iter().for_each(|lane| lane.follow(script));
    }

    fn prepare(&self, best: &Script, cancel: &Cancel) -> io::Result<()> {
        self.warm_up(best, cancel)?;
        if self.foresight.get().is_none()
            && let Some(foresight) =
                self.question.foresee(Trial { lanes: Some(&self.lanes), ..Trial::plain(best, cancel) })?
        {
            // An evaluator that speaks against a script that fails cannot be trusted on the others.
            self.foresight.get_or_init(|| Some(foresight).filter(|it| it.on(best, false) != Outlook::RuledOut));
        }
        Ok(())
    }

    fn extend_time_limit(&self) -> bool {
        self.lanes.iter().filter(|lane| lane.extend()).count() > 0
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.foresight()?.value_of(analysis, term)
    }

    fn keeps_names(&self) -> bool {
        self.question.keeps_names()
    }
}
