//! One solver's reply to one query, with its model judged by the evaluator.

use std::time::Duration;

use super::meaning::{declares_own_word, judged_answers};
use crate::eval::{self, Judgement, Model};
use crate::smtlib::{Analysis, Answer, Node, Query, Script};
use crate::solver::{Crash, Outcome, Reply, Solver};

#[derive(Clone)]
pub struct Observation {
    pub solver: Solver,
    /// Unknown too if the query does not mean to the solver what the standard says.
    pub answer: Answer,
    pub output: String,
    /// All that was printed between this answer and the next.
    pub tail: String,
    /// The process crashed at this query, or after it if this is the last.
    pub crash: Option<Crash>,
    /// How it ended, if it ends so on any script.
    pub crash_at_exit: Option<Crash>,
    /// The solver itself calls its model invalid.
    pub complains: bool,
    pub is_rejected: bool,
    /// It has said unknown, or has run out of memory here.
    pub gives_up: bool,
    pub has_timed_out: bool,
    /// For the whole script.
    pub elapsed: Duration,
    pub model: Option<Model>,
    /// The model satisfies the query.
    pub is_proved: bool,
    /// The assertion that the model falsifies.
    pub broken: Option<Node>,
}

impl Observation {
    /// On each of the first `count` queries. `formulas` has the script's queries, or stands for its only one.
    pub fn on_each(
        solver: &Solver,
        script: &Script,
        reply: &Reply,
        formulas: &Analysis,
        count: usize,
    ) -> Vec<Observation> {
        let judged = if reply.answers.is_empty() { 0 } else { judged_answers(solver, script, reply, formulas) };
        let seen = |query: usize| {
            let mut seen =
                Observation::new(solver, reply, query, query < judged, formulas, &Query::nth(formulas, query));
            if query != reply.answers.len().min(count - 1) {
                (seen.crash, seen.crash_at_exit) = (None, None);
            }
            seen
        };
        (0..count).map(seen).collect()
    }

    /// On the script's last query, which is also the last of `formulas`.
    pub fn on_last(solver: &Solver, script: &Script, reply: &Reply, formulas: &Analysis) -> Observation {
        let last = Query::count(script).saturating_sub(1);
        let is_judged = last < judged_answers(solver, script, reply, formulas);
        Observation::new(solver, reply, last, is_judged, formulas, &Query::last(formulas))
    }

    fn new(
        solver: &Solver,
        reply: &Reply,
        index: usize,
        is_judged: bool,
        formulas: &Analysis,
        query: &Query,
    ) -> Observation {
        let answer = reply.answers.get(index).copied().filter(|_| is_judged).unwrap_or(Answer::Unknown);
        let has_model = answer == Answer::Sat && !declares_own_word(solver, formulas);
        let model = has_model.then(|| solver.model(reply, index)).flatten();
        let (is_proved, broken) = match model.as_ref().map(|model| eval::check_query(formulas, query, model)) {
            Some(Judgement::Valid) => (true, None),
            Some(Judgement::Invalid { formula }) => (false, Some(formulas.node(formula).clone())),
            Some(Judgement::Unknown(_)) | None => (false, None),
        };
        Observation {
            solver: solver.clone(),
            answer,
            output: reply.output.clone(),
            tail: reply.tails.get(index).cloned().unwrap_or_default(),
            crash: if let Outcome::Crashed(crash) = &reply.outcome { Some(crash.clone()) } else { None },
            crash_at_exit: reply.crash_at_exit.clone(),
            complains: reply.complaint == Some(index),
            is_rejected: matches!(reply.outcome, Outcome::Rejected(_)),
            gives_up: reply.answers.get(index) == Some(&Answer::Unknown)
                || (reply.outcome == Outcome::OutOfMemory && index == reply.answers.len()),
            has_timed_out: reply.outcome == Outcome::TimedOut && index >= reply.answers.len(),
            elapsed: reply.elapsed,
            model,
            is_proved,
            broken,
        }
    }

    /// Its answer, unless its own model speaks against it.
    pub fn credible_answer(&self) -> Answer {
        if self.broken.is_some() { Answer::Unknown } else { self.answer }
    }
}
