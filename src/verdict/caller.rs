//! Puts a subject to solvers, in the ways that the oracles need.

use std::io;
use std::time::Duration;

use super::opinion::Opinion;
use super::pinning;
use super::rephrasing::Rephrasing;
use super::subject::Subject;
use crate::eval::{self, Model};
use crate::smtlib::{Answer, Script};
use crate::solver::{Cancel, Limits, Outcome, Reply, SessionPool, Solver};

/// Another pose may be far harder than the one that was answered, and is only one of several ways to a proof.
const REPHRASING_TIME: Duration = Duration::from_secs(1);

pub struct Caller<'a> {
    /// Without them, each call is a fresh process.
    sessions: Option<&'a mut SessionPool>,
    pub limits: Limits,
    pub cancel: &'a Cancel,
    pub calls: u64,
    pub has_timed_out: bool,
}

impl<'a> Caller<'a> {
    pub fn fresh(limits: Limits, cancel: &'a Cancel) -> Self {
        Caller { sessions: None, limits, cancel, calls: 0, has_timed_out: false }
    }

    pub fn warm(sessions: &'a mut SessionPool, limits: Limits, cancel: &'a Cancel) -> Self {
        Caller { sessions: Some(sessions), ..Caller::fresh(limits, cancel) }
    }

    pub fn is_warm(&self) -> bool {
        self.sessions.is_some()
    }

    pub fn reply(&mut self, solver: &Solver, script: &Script, wants_model: bool) -> io::Result<Reply> {
        let reply = match &mut self.sessions {
            Some(sessions) => sessions.of(solver).ask(script, wants_model, self.limits, self.cancel)?,
            None if wants_model => solver.ask_for_model(script, self.limits, self.cancel)?,
            None => solver.ask(script, self.limits, self.cancel)?,
        };
        self.calls += 1;
        self.has_timed_out |= reply.outcome == Outcome::TimedOut;
        Ok(reply)
    }

    pub fn opinion(&mut self, solver: &Solver, subject: &Subject, wants_model: bool) -> io::Result<Opinion> {
        self.opinion_on(solver, &subject.script, subject, wants_model)
    }

    /// On a script that asks the subject's query in another form.
    pub fn opinion_on(
        &mut self,
        solver: &Solver,
        form: &Script,
        subject: &Subject,
        wants_model: bool,
    ) -> io::Result<Opinion> {
        Ok(Opinion::on_last(solver, form, &self.reply(solver, form, wants_model)?, &subject.formulas))
    }

    /// Of a solver other than the one that the script was posed for.
    pub fn second_opinion(&mut self, other: &Solver, subject: &Subject, wants_model: bool) -> io::Result<Opinion> {
        let portable = subject.portable();
        self.opinion_on(&other.fit_for(&portable), &portable, subject, wants_model)
    }

    /// The same solver's opinion on the query asked in another way, and that script; `None` if it is no other way.
    pub fn rephrased(
        &mut self,
        solver: &Solver,
        subject: &Subject,
        how: Rephrasing,
    ) -> io::Result<Option<(Opinion, Script)>> {
        let script = how.of(&subject.script, solver.abilities.lacks_logic_all);
        let Some(script) = script.filter(|_| !eval::has_doubtful_recursion(&subject.formulas)) else { return Ok(None) };

        // Its options are dropped, unless it refuses the query without them.
        let bare = solver.with_command(solver.command.bare());
        let has_options = bare.command != solver.command;
        for asked in std::iter::once(bare).chain(has_options.then(|| solver.clone())) {
            let asked = asked.fit_for(&script);
            if asked.command == solver.command && script == subject.script {
                break;
            }
            let limits = self.limits;
            self.limits.time = limits.time.min(REPHRASING_TIME);
            let opinion = self.opinion_on(&asked, &script, subject, true);
            self.limits = limits;
            let opinion = opinion?;
            if !opinion.is_rejected {
                return Ok(Some((opinion, script)));
            }
        }
        Ok(None)
    }

    /// Whether the solver gives this answer once the values of the model's constants are asserted.
    pub fn says_when_pinned(
        &mut self,
        solver: &Solver,
        subject: &Subject,
        model: Option<&Model>,
        answer: Answer,
    ) -> io::Result<bool> {
        let script = model.and_then(|model| pinning::with_values_asserted(subject, model));
        self.says(solver, script, subject, answer)
    }

    /// Whether the solver takes back its sat once its own model is written in.
    pub fn denies_own_model(&mut self, opinion: &Opinion, subject: &Subject) -> io::Result<bool> {
        let (solver, model) = (&opinion.solver, opinion.model.as_ref());
        if self.says_when_pinned(solver, subject, model, Answer::Unsat)? {
            return Ok(true);
        }
        self.says(solver, model.and_then(|model| pinning::with_definitions(subject, model)), subject, Answer::Unsat)
    }

    fn says(&mut self, solver: &Solver, script: Option<Script>, subject: &Subject, answer: Answer) -> io::Result<bool> {
        match script.filter(|_| !eval::has_doubtful_recursion(&subject.formulas)) {
            Some(script) => Ok(self.opinion_on(solver, &script, subject, false)?.answer == answer),
            None => Ok(false),
        }
    }
}
