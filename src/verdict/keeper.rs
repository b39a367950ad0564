//! The predicate that keeps a bug, by its oracle, while its script is reduced.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::bug::{Bug, Kind, Proof};
use super::caller::Caller;
use super::oracles::{self, Oracle};
use super::subject::Subject;
use crate::eval::Evaluator;
use crate::reduce::{Check, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script, outline};
use crate::solver::{Cancel, Limits, SessionPool};
use crate::sync::lock;

/// A candidate may take this long, and a few times what the best script so far took.
const LEAST_TIME: Duration = Duration::from_millis(120);

pub struct Keeper {
    bug: Bug,
    oracle: &'static dyn Oracle,
    ceiling: Limits,
    /// The faults of the first script, which may use what only its solver knows. A candidate must have no more.
    faults: usize,
    /// Idle sessions. They sort out most candidates cheaply.
    pools: Mutex<Vec<SessionPool>>,
    shows_in_sessions: AtomicBool,
    /// What passes in a session is not run again in a fresh process.
    trusts_sessions: bool,
    attempts: AtomicU32,
    times: Mutex<Times>,
    calls: AtomicU64,
}

#[derive(Default)]
struct Times {
    of_best: Option<Duration>,
    of_holding: FxHashMap<u64, Duration>,
}

impl Keeper {
    pub fn new(bug: Bug, ceiling: Limits) -> Keeper {
        Keeper {
            oracle: oracles::of(bug.kind),
            faults: Subject::new(&bug.script).formulas.faults().len(),
            bug,
            ceiling,
            pools: Mutex::default(),
            shows_in_sessions: false.into(),
            trusts_sessions: false,
            attempts: 1.into(),
            times: Mutex::default(),
            calls: 0.into(),
        }
    }

    /// Much faster, but the result must then be proved.
    pub fn trusting_sessions(self) -> Keeper {
        Keeper { trusts_sessions: true, ..self }
    }

    /// How often a solver has been asked.
    fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    /// The proof that this script shows the bug, from fresh processes under the full time limit.
    pub fn prove(&self, script: &Script, cancel: &Cancel) -> io::Result<Option<Proof>> {
        self.prove_within(script, self.oracle.attempts(), cancel)
    }

    pub fn prove_within(&self, script: &Script, attempts: u32, cancel: &Cancel) -> io::Result<Option<Proof>> {
        let (subject, started) = (Subject::new(script), Instant::now());
        let attempts = (0..attempts).take_while(|&it| it == 0 || started.elapsed() < self.ceiling.time);
        let proofs = attempts.map(|_| self.trial(&subject, false, self.ceiling, cancel).map(|(proof, _)| proof));
        proofs.into_iter().find_map(Result::transpose).transpose()
    }

    /// Checks the bug's own script, and learns how long it takes and whether sessions show it too.
    pub fn start(&self, cancel: &Cancel) -> io::Result<bool> {
        let (script, started) = (&self.bug.script, Instant::now());
        let holds = self.prove(script, cancel)?.is_some();
        lock(&self.times).of_best = Some(started.elapsed());
        if holds && self.oracle.attempts() > 1 {
            (0..2).try_for_each(|_| self.prove(script, cancel).map(drop))?;
            // Three proofs have taken this many calls. If they took three, the bug is sure.
            let attempts = (self.calls() as u32).saturating_sub(2).clamp(1, self.oracle.attempts() / 2);
            self.attempts.store(attempts, Ordering::Relaxed);
        }

        let is_sure = self.attempts() == 1;
        if holds
            && is_sure
            && self.bug.solver.abilities.session_options.is_some()
            && outline::last_part(script) == *script
        {
            let (proof, _) = self.trial(&Subject::new(script), true, self.limits(), cancel)?;
            self.shows_in_sessions.store(proof.is_some(), Ordering::Relaxed);
        }
        Ok(holds)
    }

    /// How often a candidate is run before it counts as not failing. Known after [`Keeper::start`].
    pub fn attempts(&self) -> u32 {
        self.attempts.load(Ordering::Relaxed)
    }

    /// The limits for a candidate.
    pub fn limits(&self) -> Limits {
        let time =
            lock(&self.times).of_best.map_or(self.ceiling.time, |best| (LEAST_TIME + 3 * best).min(self.ceiling.time));
        Limits { time, ..self.ceiling }
    }

    /// The proof, if any, and whether a call has timed out.
    fn trial(
        &self,
        candidate: &Subject,
        is_warm: bool,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<(Option<Proof>, bool)> {
        // The evidence against an answer is about the last query, so the reducer follows it as the others go.
        let last = candidate.script.commands().iter().rfind(|command| command.head() != Some("get-model"));
        let is_query_intact = (self.bug.kind.is_claim() || last.is_some_and(outline::is_query))
            && candidate.formulas.faults().len() <= self.faults;
        if self.bug.kind != Kind::Crash && !is_query_intact {
            return Ok((None, false));
        }

        let mut pool = is_warm.then(|| lock(&self.pools).pop().unwrap_or_else(|| SessionPool::new(3)));
        let mut caller = match &mut pool {
            Some(pool) => Caller::warm(pool, limits, cancel),
            None => Caller::fresh(limits, cancel),
        };
        let outcome = (self.oracle.keeps(&self.bug, candidate, &mut caller)?, caller.has_timed_out);
        self.calls.fetch_add(caller.calls, Ordering::Relaxed);
        lock(&self.pools).extend(pool);
        Ok(outcome)
    }
}

impl Predicate for Keeper {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        let subject = Subject::new(candidate);
        let passes: &[bool] = match self.shows_in_sessions.load(Ordering::Relaxed) {
            true if self.trusts_sessions => &[true],
            true => &[true, false],
            false => &[false],
        };
        for &is_warm in passes {
            let (started, mut outcome) = (Instant::now(), (None, false));
            for _ in 0..self.attempts() {
                if matches!(outcome, (None, false)) {
                    outcome = self.trial(&subject, is_warm, self.limits(), cancel)?;
                }
            }
            match outcome {
                (Some(_), _) => lock(&self.times).of_holding.insert(candidate.root().fingerprint(), started.elapsed()),
                (None, has_timed_out) => return Ok(if has_timed_out { Check::TimedOut } else { Check::Fails }),
            };
        }
        Ok(Check::Holds)
    }

    fn accepted(&self, script: &Script) {
        let mut times = lock(&self.times);
        times.of_best = times.of_holding.remove(&script.root().fingerprint()).or(times.of_best);
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        Evaluator::new(analysis, self.bug.witness.as_ref()?).value(term).ok()?.to_term(analysis.sort(term)?)
    }

    fn keeps_names(&self) -> bool {
        self.bug.is_tied_to_names()
    }
}
