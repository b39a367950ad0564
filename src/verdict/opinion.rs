//! One solver's reply to a script, with its model judged by the evaluator.

use std::io;

use crate::eval::{self, Judgement, Model};
use crate::smtlib::{Analysis, Node, Query, Script};
use crate::solver::{Answer, Cancel, Limits, Outcome, Reply, Solver};

use super::bug::Proof;

#[derive(Clone)]
pub struct Opinion {
    pub solver: Solver,
    pub reply: Reply,
    pub model: Option<Model>,
    /// The model satisfies the script.
    pub is_proved: bool,
    /// The assertion that the model falsifies.
    pub broken: Option<Node>,
}

impl Opinion {
    pub fn new(solver: &Solver, reply: Reply, analysis: &Analysis) -> Opinion {
        let model = solver.model(&reply);
        let (is_proved, broken) = match model.as_ref().map(|model| judge(analysis, model)) {
            Some(Judgement::Valid) => (true, None),
            Some(Judgement::Invalid { formula }) => (false, Some(analysis.node(formula).clone())),
            Some(Judgement::Unknown(_)) | None => (false, None),
        };
        Opinion { solver: solver.clone(), reply, model, is_proved, broken }
    }

    pub fn answer(&self) -> Answer {
        self.reply.answer()
    }

    /// Its answer, unless its own model speaks against it.
    pub(super) fn credible_answer(&self) -> Answer {
        if self.broken.is_some() { Answer::Unknown } else { self.answer() }
    }

    /// Whether the solver takes back its sat when its own model's values are asserted.
    pub fn is_unsat_when_pinned(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<bool> {
        answers_when_pinned(&self.solver, script, self.model.as_ref(), limits, cancel)
            .map(|answer| answer == Answer::Unsat)
    }

    pub(super) fn proof(&self) -> Proof {
        let crash = if let Outcome::Crashed(crash) = &self.reply.outcome { Some(crash.clone()) } else { None };
        Proof { output: self.reply.output.clone(), model: self.model.clone(), broken: self.broken.clone(), crash }
    }
}

fn judge(analysis: &Analysis, model: &Model) -> Judgement {
    let last = Query::count(analysis.script()).saturating_sub(1);
    eval::check_query(analysis, &Query::nth(analysis, last), model)
}

/// Whether the model certainly satisfies the script's last query.
pub(super) fn satisfies(model: &Model, analysis: &Analysis) -> bool {
    matches!(judge(analysis, model), Judgement::Valid)
}

/// The script with the model's values asserted before its last query; `None` if there are none.
pub(super) fn pinned(script: &Script, analysis: &Analysis, model: &Model) -> Option<Script> {
    let last = script.commands().iter().rposition(|command| command.head().is_some_and(Query::is_check))?;
    let (before, after) = script.commands().split_at(last);
    let pins: Vec<Node> = model.pins(analysis).into_iter().map(|pin| Node::call("assert", [pin])).collect();
    (!pins.is_empty()).then(|| Script::new(before.iter().chain(&pins).chain(after).cloned()))
}

/// A fresh process's answer with the model's values asserted; unknown if there are none.
pub(super) fn answers_when_pinned(
    solver: &Solver,
    script: &Script,
    model: Option<&Model>,
    limits: Limits,
    cancel: &Cancel,
) -> io::Result<Answer> {
    match model.and_then(|model| pinned(script, &Analysis::of(script), model)) {
        Some(script) => Ok(solver.ask(&script, limits, cancel)?.answer()),
        None => Ok(Answer::Unknown),
    }
}
