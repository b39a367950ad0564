//! Puts a test case to solvers, in the ways that the oracles need.

use std::io;
use std::time::Duration;

use super::observation::Observation;
use super::pinning;
use super::rephrasing::Rephrasing;
use super::test_case::TestCase;
use crate::eval::{self, Model};
use crate::smtlib::{Answer, Script};
use crate::solver::{Cancel, Limits, Outcome, Reply, SessionPool, Solver};

/// Another pose may be far harder than the one that was answered, and is only one of several ways to a proof.
const REPHRASING_TIME: Duration = Duration::from_secs(1);

pub struct Runner<'a> {
    /// Without them, each call is a fresh process.
    sessions: Option<&'a mut SessionPool>,
    pub limits: Limits,
    pub cancel: &'a Cancel,
    pub calls: u64,
    pub has_timed_out: bool,
}

impl<'a> Runner<'a> {
    pub fn fresh(limits: Limits, cancel: &'a Cancel) -> Self {
        Runner { sessions: None, limits, cancel, calls: 0, has_timed_out: false }
    }

    pub fn warm(sessions: &'a mut SessionPool, limits: Limits, cancel: &'a Cancel) -> Self {
        Runner { sessions: Some(sessions), ..Runner::fresh(limits, cancel) }
    }

    pub fn is_warm(&self) -> bool {
        self.sessions.is_some()
    }

    pub fn reply(&mut self, solver: &Solver, script: &Script, wants_model: bool) -> io::Result<Reply> {
        let reply = match &mut self.sessions {
            Some(sessions) => sessions.of(solver, script).ask(script, wants_model, self.limits, self.cancel)?,
            None if wants_model => solver.ask_for_model(script, self.limits, self.cancel)?,
            None => solver.ask(script, self.limits, self.cancel)?,
        };
        self.calls += 1;
        self.has_timed_out |= reply.outcome == Outcome::TimedOut;
        Ok(reply)
    }

    pub fn observe(&mut self, solver: &Solver, case: &TestCase, wants_model: bool) -> io::Result<Observation> {
        self.observe_form(solver, &case.script, case, wants_model)
    }

    /// On a script that asks the test case's query in another form.
    pub fn observe_form(
        &mut self,
        solver: &Solver,
        form: &Script,
        case: &TestCase,
        wants_model: bool,
    ) -> io::Result<Observation> {
        Ok(Observation::on_last(solver, form, &self.reply(solver, form, wants_model)?, &case.formulas))
    }

    /// Of a solver other than the one that the script was posed for.
    pub fn cross_check(&mut self, other: &Solver, case: &TestCase, wants_model: bool) -> io::Result<Observation> {
        let portable = case.portable();
        self.observe_form(&other.fit_for(&portable), &portable, case, wants_model)
    }

    /// The same solver's observation of the query asked in another way, and that script; `None` if it is no other way.
    pub fn rephrased(
        &mut self,
        solver: &Solver,
        case: &TestCase,
        how: Rephrasing,
    ) -> io::Result<Option<(Observation, Script)>> {
        let script = how.of(&case.script, solver.abilities.lacks_logic_all);
        let Some(script) = script.filter(|_| !eval::has_doubtful_recursion(&case.formulas)) else { return Ok(None) };

        // Its options are dropped, unless it refuses the query without them.
        let bare = solver.with_command(solver.command.bare());
        let has_options = bare.command != solver.command;
        for asked in std::iter::once(bare).chain(has_options.then(|| solver.clone())) {
            let asked = asked.fit_for(&script);
            if asked.command == solver.command && script == case.script {
                break;
            }
            let limits = self.limits;
            self.limits.time = limits.time.min(REPHRASING_TIME);
            let seen = self.observe_form(&asked, &script, case, true);
            self.limits = limits;
            let seen = seen?;
            if !seen.is_rejected {
                return Ok(Some((seen, script)));
            }
        }
        Ok(None)
    }

    /// Whether the solver gives this answer once the values of the model's constants are asserted.
    pub fn says_when_pinned(
        &mut self,
        solver: &Solver,
        case: &TestCase,
        model: Option<&Model>,
        answer: Answer,
    ) -> io::Result<bool> {
        let script = model.and_then(|model| pinning::with_values_asserted(case, model));
        self.says(solver, script, case, answer)
    }

    /// Whether the solver takes back its sat once its own model is written in.
    pub fn denies_own_model(&mut self, seen: &Observation, case: &TestCase) -> io::Result<bool> {
        let (solver, model) = (&seen.solver, seen.model.as_ref());
        if self.says_when_pinned(solver, case, model, Answer::Unsat)? {
            return Ok(true);
        }
        self.says(solver, model.and_then(|model| pinning::with_definitions(case, model)), case, Answer::Unsat)
    }

    fn says(&mut self, solver: &Solver, script: Option<Script>, case: &TestCase, answer: Answer) -> io::Result<bool> {
        match script.filter(|_| !eval::has_doubtful_recursion(&case.formulas)) {
            Some(script) => Ok(self.observe_form(solver, &script, case, false)?.answer == answer),
            None => Ok(false),
        }
    }
}
