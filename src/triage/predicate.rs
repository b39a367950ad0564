//! The predicate that keeps a bug, by its oracle, while its script is reduced.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::eval::{Evaluator, Model};
use crate::oracle::kinds::{self, Oracle};
use crate::oracle::{Bug, Kind, Proof, Runner, TestCase};
use crate::reduce::{Check, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script, outline};
use crate::solver::{Cancel, Limits, SessionPool};
use crate::sync::lock;

/// A candidate may take this long, and a few times what the best script so far took.
const LEAST_TIME: Duration = Duration::from_millis(120);

/// A bug that shows this many times in a row counts as steady.
const PROOFS: u32 = 3;
const MOST_ATTEMPTS: u32 = 24;

pub struct OraclePredicate {
    bug: Bug,
    oracle: &'static dyn Oracle,
    ceiling: Limits,
    /// The faults of the first script, which may use what only its solver knows. A candidate must have no more.
    faults: usize,
    /// Idle sessions. They sort out most candidates cheaply.
    pools: Mutex<Vec<SessionPool>>,
    /// Candidates then run only there, and the reducer has some confirmed.
    shows_in_sessions: AtomicBool,
    attempts: AtomicU32,
    times: Mutex<Times>,
    /// The solver's own model of the first script.
    own_model: OnceLock<Model>,
    /// The evaluator does not speak against the first script, and so may turn candidates down.
    has_foresight: OnceLock<bool>,
}

#[derive(Default)]
struct Times {
    of_best: Option<Duration>,
    of_holding: FxHashMap<u64, Duration>,
}

impl OraclePredicate {
    pub fn new(bug: Bug, ceiling: Limits) -> OraclePredicate {
        OraclePredicate {
            oracle: kinds::of(bug.kind),
            faults: TestCase::new(&bug.script).formulas.faults().len(),
            bug,
            ceiling,
            pools: Mutex::default(),
            shows_in_sessions: false.into(),
            attempts: 1.into(),
            times: Mutex::default(),
            own_model: OnceLock::new(),
            has_foresight: OnceLock::new(),
        }
    }

    /// For a bug that is known to show in only one of about so many runs.
    pub fn repeating(self, attempts: u32) -> OraclePredicate {
        OraclePredicate { attempts: attempts.into(), ..self }
    }

    /// The proof that this script shows the bug, from fresh processes under the full time limit.
    pub fn prove(&self, script: &Script, cancel: &Cancel) -> io::Result<Option<Proof>> {
        self.prove_within(script, self.patient_runs(), cancel)
    }

    fn patient_runs(&self) -> u32 {
        self.oracle.attempts().max(3 * (self.attempts() - 1))
    }

    pub fn prove_within(&self, script: &Script, attempts: u32, cancel: &Cancel) -> io::Result<Option<Proof>> {
        Ok(self.first_proof(&TestCase::new(script), attempts, cancel)?.map(|(proof, _)| proof))
    }

    /// With the number of runs that it took.
    fn first_proof(&self, case: &TestCase, attempts: u32, cancel: &Cancel) -> io::Result<Option<(Proof, u32)>> {
        let started = Instant::now();
        for run in (1..=attempts).take_while(|&run| run == 1 || started.elapsed() < self.ceiling.time) {
            if let (Some(proof), _) = self.trial(case, false, self.ceiling, cancel)? {
                return Ok(Some((proof, run)));
            }
        }
        Ok(None)
    }

    /// Checks the bug's own script, and learns how long it takes, how often it shows, and whether sessions show it too.
    pub fn start(&self, cancel: &Cancel) -> io::Result<bool> {
        let (script, started) = (&self.bug.script, Instant::now());
        let (case, most) = (TestCase::new(script), self.patient_runs());
        let Some((proof, mut runs)) = self.first_proof(&case, most, cancel)? else { return Ok(false) };
        lock(&self.times).of_best = Some(started.elapsed() / runs);
        if let Some(model) = proof.model.filter(|_| proof.broken.is_some()) {
            self.own_model.get_or_init(|| model);
        }

        if !self.bug.kind.is_setback() {
            for _ in 1..PROOFS {
                runs += self.first_proof(&case, most, cancel)?.map_or(most, |(_, runs)| runs);
            }
            // With four times the runs that a proof takes, few candidates that hold are missed.
            let attempts = if runs > PROOFS { (4 * runs).div_ceil(PROOFS).min(MOST_ATTEMPTS) } else { 1 };
            self.attempts.fetch_max(attempts, Ordering::Relaxed);
        }

        if self.attempts() == 1 && self.bug.solver.abilities.stays_warm && outline::last_part(script) == *script {
            let (proof, _) = self.trial(&case, true, self.limits(), cancel)?;
            self.shows_in_sessions.store(proof.is_some(), Ordering::Relaxed);
        }
        Ok(true)
    }

    /// How often a candidate is run before it counts as not failing. Known after [`OraclePredicate::start`].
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
        candidate: &TestCase,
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
        let mut runner = match &mut pool {
            Some(pool) => Runner::warm(pool, limits, cancel),
            None => Runner::fresh(limits, cancel),
        };
        let outcome = (self.oracle.keeps(&self.bug, candidate, &mut runner)?, runner.has_timed_out);
        lock(&self.pools).extend(pool);
        Ok(outcome)
    }
}

impl Predicate for OraclePredicate {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        let case = TestCase::new(candidate);
        let rules_out = |case: &TestCase| self.oracle.rules_out(&self.bug, case);
        if *self.has_foresight.get_or_init(|| !rules_out(&TestCase::new(&self.bug.script))) && rules_out(&case) {
            return Ok(Check::Fails);
        }
        for _ in 0..self.attempts() {
            let started = Instant::now();
            match self.trial(&case, self.is_hasty(), self.limits(), cancel)? {
                (Some(_), _) => {
                    lock(&self.times).of_holding.insert(candidate.root().fingerprint(), started.elapsed());
                    return Ok(Check::Holds);
                }
                (None, true) => return Ok(Check::TimedOut),
                (None, false) => {}
            }
        }
        Ok(Check::Fails)
    }

    fn is_hasty(&self) -> bool {
        self.shows_in_sessions.load(Ordering::Relaxed)
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        let holds = self.prove_within(script, 1, cancel)?.is_some();
        self.shows_in_sessions.fetch_and(holds, Ordering::Relaxed);
        Ok(holds)
    }

    fn accepted(&self, script: &Script) {
        let mut times = lock(&self.times);
        times.of_best = times.of_holding.remove(&script.root().fingerprint()).or(times.of_best);
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        // A false model is worth following only for the values of variables.
        let own = self.own_model.get().filter(|_| !analysis.node(term).is_list());
        Evaluator::new(analysis, self.bug.witness.as_ref().or(own)?).value(term).ok()?.to_term(analysis.sort(term)?)
    }

    fn keeps_names(&self) -> bool {
        self.bug.is_tied_to_names()
    }
}
