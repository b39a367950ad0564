//! The predicate that keeps a bug, on the same grounds, while its script is reduced.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};

use super::bug::{Basis, Bug, CRASH_ATTEMPTS, Kind, Proof};
use super::opinion::{Opinion, pinned, satisfies};
use crate::eval::{Evaluator, Model};
use crate::reduce::{Check, Predicate};
use crate::smtlib::{Analysis, Id, Node, Query, Script};
use crate::solver::{Answer, Cancel, Limits, Outcome, Reply, Session, Solver};
use crate::sync::lock;

/// A candidate may take this long, and a few times what the best script so far took.
const LEAST_TIME: Duration = Duration::from_millis(250);

pub struct Keeper {
    pub(super) bug: Bug,
    pub(super) ceiling: Limits,
    /// The commands of the first script; a reduction that rests on labels may only drop some.
    commands: FxHashSet<Node>,
    /// Idle sessions. They sort out most candidates cheaply; what passes is run again in fresh processes.
    sessions: Mutex<Vec<Session>>,
    shows_in_sessions: AtomicBool,
    /// How often a candidate is run before it counts as not crashing.
    attempts: AtomicU32,
    times: Mutex<Times>,
    calls: AtomicU64,
}

#[derive(Default)]
struct Times {
    of_best: Option<Duration>,
    of_holding: FxHashMap<u64, Duration>,
}

/// How one candidate is put to the solvers.
struct Trial<'a> {
    keeper: &'a Keeper,
    script: &'a Script,
    analysis: &'a Analysis,
    is_warm: bool,
    limits: Limits,
    cancel: &'a Cancel,
    timed_out: bool,
}

impl Keeper {
    pub fn new(bug: Bug, ceiling: Limits) -> Keeper {
        let commands = bug.script.commands().iter().cloned().collect();
        Keeper {
            bug,
            ceiling,
            commands,
            sessions: Mutex::default(),
            shows_in_sessions: false.into(),
            attempts: 1.into(),
            times: Mutex::default(),
            calls: 0.into(),
        }
    }

    /// How often a solver has been asked.
    pub fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    fn trial<'a>(
        &'a self,
        script: &'a Script,
        analysis: &'a Analysis,
        limits: Limits,
        cancel: &'a Cancel,
    ) -> Trial<'a> {
        Trial { keeper: self, script, analysis, is_warm: false, limits, cancel, timed_out: false }
    }

    /// The proof that this script shows the bug, from fresh processes under the full time limit.
    pub fn prove(&self, script: &Script, cancel: &Cancel) -> io::Result<Option<Proof>> {
        let (analysis, started) = (Analysis::of(script), Instant::now());
        let attempts = if self.bug.kind == Kind::Crash { CRASH_ATTEMPTS } else { 1 };
        let attempts = (0..attempts).take_while(|&attempt| attempt == 0 || started.elapsed() < self.ceiling.time);
        attempts
            .map(|_| self.trial(script, &analysis, self.ceiling, cancel).proof())
            .find_map(Result::transpose)
            .transpose()
    }

    /// Checks the bug's own script, and learns how long it takes and whether sessions show it too.
    pub fn start(&self, cancel: &Cancel) -> io::Result<bool> {
        let (script, started) = (&self.bug.script, Instant::now());
        let holds = self.prove(script, cancel)?.is_some();
        lock(&self.times).of_best = Some(started.elapsed());
        if holds && self.bug.kind == Kind::Crash {
            (0..2).try_for_each(|_| self.prove(script, cancel).map(drop))?;
            // Three crashes have taken this many calls. If they took three, the crash is sure.
            self.attempts
                .store((self.calls() as u32).saturating_sub(2).clamp(1, CRASH_ATTEMPTS / 2), Ordering::Relaxed);
        }
        let is_sure = self.attempts.load(Ordering::Relaxed) == 1;
        if holds && is_sure && self.bug.solver.abilities.session_options.is_some() && Query::count(script) == 1 {
            let analysis = Analysis::of(script);
            let shows =
                Trial { is_warm: true, ..self.trial(script, &analysis, self.limits(), cancel) }.proof()?.is_some();
            self.shows_in_sessions.store(shows, Ordering::Relaxed);
        }
        Ok(holds)
    }

    fn limits(&self) -> Limits {
        let time =
            lock(&self.times).of_best.map_or(self.ceiling.time, |best| (LEAST_TIME + 3 * best).min(self.ceiling.time));
        Limits { time, ..self.ceiling }
    }
}

impl Predicate for Keeper {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        let analysis = Analysis::of(candidate);
        let passes: &[bool] = if self.shows_in_sessions.load(Ordering::Relaxed) { &[true, false] } else { &[false] };
        for &is_warm in passes {
            let (mut trial, started) =
                (Trial { is_warm, ..self.trial(candidate, &analysis, self.limits(), cancel) }, Instant::now());
            let mut holds = false;
            for _ in 0..self.attempts.load(Ordering::Relaxed) {
                holds = holds || (!trial.timed_out && trial.proof()?.is_some());
            }
            if !holds {
                return Ok(if trial.timed_out { Check::TimedOut } else { Check::Fails });
            }
            lock(&self.times).of_holding.insert(candidate.root().fingerprint(), started.elapsed());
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
        self.bug.witness.is_some() && self.bug.other.is_none()
    }
}

impl Trial<'_> {
    fn ask(&mut self, solver: &Solver, script: &Script, wants_model: bool) -> io::Result<Reply> {
        self.keeper.calls.fetch_add(1, Ordering::Relaxed);
        let pool = || lock(&self.keeper.sessions);
        let reply = if self.is_warm {
            let idle = pool().extract_if(.., |session| session.solver().command == solver.command).next();
            let mut session = idle.unwrap_or_else(|| Session::new(solver.clone()));
            let reply = session.ask(script, wants_model, self.limits, self.cancel)?;
            pool().push(session);
            reply
        } else if wants_model {
            solver.ask_for_model(script, self.limits, self.cancel)?
        } else {
            solver.ask(script, self.limits, self.cancel)?
        };
        self.timed_out |= reply.outcome == Outcome::TimedOut;
        Ok(reply)
    }

    fn opinion(&mut self, solver: &Solver, wants_model: bool) -> io::Result<Opinion> {
        Ok(Opinion::new(solver, self.ask(solver, self.script, wants_model)?, self.analysis))
    }

    fn says_when_pinned(&mut self, model: Option<&Model>, answer: Answer) -> io::Result<bool> {
        let Some(script) = model.and_then(|model| pinned(self.script, self.analysis, model)) else { return Ok(false) };
        Ok(self.ask(&self.keeper.bug.solver, &script, false)?.answer() == answer)
    }

    fn proof(&mut self) -> io::Result<Option<Proof>> {
        let bug = &self.keeper.bug;
        if let Basis::Crash(crash) = &bug.basis {
            let opinion = self.opinion(&bug.solver, false)?;
            return Ok(
                matches!(&opinion.reply.outcome, Outcome::Crashed(again) if again == crash).then(|| opinion.proof())
            );
        }
        // The evidence is about the last query, so nothing may follow it.
        let ends_with_query = self
            .script
            .commands()
            .iter()
            .rfind(|command| command.head() != Some("get-model"))
            .and_then(Node::head)
            .is_some_and(Query::is_check);
        if !ends_with_query || !self.analysis.faults().is_empty() {
            return Ok(None);
        }
        if bug.kind == Kind::WrongUnsat { self.proof_of_wrong_unsat() } else { self.proof_of_wrong_sat() }
    }

    fn proof_of_wrong_unsat(&mut self) -> io::Result<Option<Proof>> {
        let bug = &self.keeper.bug;
        let candidates = bug.witness.iter().cloned().chain([Model::default()]);
        let mut witness = candidates.into_iter().find(|model| satisfies(model, self.analysis));
        let is_hopeless = match bug.basis {
            _ if witness.is_some() => false,
            Basis::Witness => bug.other.is_none(),
            Basis::Labels => !self.script.commands().iter().all(|command| self.keeper.commands.contains(command)),
            _ => false,
        };
        if is_hopeless {
            return Ok(None);
        }
        let reply = self.ask(&bug.solver, self.script, false)?;
        let holds = match (&bug.basis, &bug.other) {
            _ if reply.answer() != Answer::Unsat => false,
            _ if witness.is_some() => true,
            // What was proved stays proved, or the reduction could slip over to a bug of the other solver.
            (basis, Some(other)) => {
                let opinion = self.opinion(other, true)?;
                witness = opinion.model.clone().filter(|_| opinion.is_proved);
                opinion.is_proved || (*basis == Basis::OtherSolver && opinion.credible_answer() == Answer::Sat)
            }
            (Basis::SatWhenPinned, _) => {
                witness = bug.witness.clone();
                self.says_when_pinned(bug.witness.as_ref(), Answer::Sat)?
            }
            (basis, None) => *basis == Basis::Labels,
        };
        let model = || witness.map(|witness| witness.completed(self.analysis).restricted(self.analysis));
        Ok(holds.then(|| Proof { output: reply.output, model: model(), ..Proof::default() }))
    }

    fn proof_of_wrong_sat(&mut self) -> io::Result<Option<Proof>> {
        let bug = &self.keeper.bug;
        let opinion = self.opinion(&bug.solver, true)?;
        let mut holds = match bug.basis {
            _ if opinion.answer() != Answer::Sat || opinion.is_proved => false,
            _ if opinion.broken.is_some() => true,
            Basis::UnsatWhenPinned => self.says_when_pinned(opinion.model.as_ref(), Answer::Unsat)?,
            _ => bug.basis == Basis::OtherSolver,
        };
        if let Some(other) = bug.other.as_ref().filter(|_| holds) {
            holds = self.ask(other, self.script, false)?.answer() == Answer::Unsat;
        }
        // The file as it is written asks for no model, and must show the bug all the same.
        if holds && !self.is_warm && bug.solver.abilities.models {
            holds = self.ask(&bug.solver, self.script, false)?.answer() == Answer::Sat;
        }
        Ok(holds.then(|| opinion.proof()))
    }
}
