//! What the oracles for responses other than sat, unsat and a model have in common.
//!
//! A response rules some things out. It is wrong if the evaluator finds one of them true, whatever is left open.

use std::io;

use super::case::Case;
use super::oracle::{NOT_REPEATED, Oracle};
use crate::eval::{self, Model};
use crate::mutate::guess_model;
use crate::smtlib::{Answer, Node, Script, outline};
use crate::solver::Solver;
use crate::verdict::bug::{Basis, Bug, Kind, Proof};
use crate::verdict::caller::Caller;
use crate::verdict::hearing::{Hearing, Scrutiny};
use crate::verdict::inquiry::{Attempt, Inquiry, Suspect};
use crate::verdict::meaning::{can_spell, is_standard_for};
use crate::verdict::opinion::Opinion;
use crate::verdict::rephrasing::Rephrasing;
use crate::verdict::subject::Subject;

/// How often values are guessed before the solver is asked for some.
const GUESSES: usize = 8;
/// And after, for a seed or a suspect. The solver's fault may hide the values.
const THOROUGH_GUESSES: usize = 60;

pub struct Claim {
    pub kinds: &'static [Kind; 1],
    /// The names of the commands whose responses it judges.
    pub commands: &'static [&'static str],
    pub rules_out: fn(&Case) -> Option<Vec<RuledOut>>,
    pub grounds: &'static str,
}

pub enum RuledOut {
    /// That any values satisfy these formulas.
    Anywhere(Vec<Node>),
    /// That the solver's own model satisfies this one.
    InModel(Node),
}

impl Claim {
    fn is_asked(&self, command: &Node) -> bool {
        command.head().is_some_and(|name| self.commands.contains(&name))
    }

    /// A query for each thing that the responses after the script's last query rule out.
    #[cfg(fuzzing)]
    pub fn denied_queries(&self, script: &Script, opinion: &Opinion) -> Vec<Script> {
        let mut queries = Vec::new();
        let cases = Case::all(script.commands(), opinion, true).unwrap_or_default();
        for case in cases.iter().filter(|case| self.is_asked(case.command)) {
            queries.extend((self.rules_out)(case).into_iter().flatten().map(|ruled_out| match ruled_out {
                RuledOut::Anywhere(formulas) => case.query_of(formulas),
                RuledOut::InModel(formula) => case.query_of(vec![formula]),
            }));
        }
        queries
    }

    fn refute(
        &self,
        script: &Script,
        opinion: &Opinion,
        first_hearing: Option<Scrutiny>,
        caller: &mut Caller,
    ) -> io::Result<Option<Proof>> {
        let part = outline::last_part(script);
        let cases = Case::all(part.commands(), opinion, first_hearing.is_some()).unwrap_or_default();
        for case in cases.iter().filter(|case| self.is_asked(case.command)) {
            for ruled_out in (self.rules_out)(case).unwrap_or_default() {
                if let Some((counter, model)) = counterexample(
                    case,
                    ruled_out,
                    &opinion.solver,
                    first_hearing.is_none_or(|it| it == Scrutiny::Thorough),
                    caller,
                )? {
                    let before = opinion.output.lines().filter(|line| Answer::parse(line).is_some());
                    let output = before.chain([opinion.tail.trim()]).collect::<Vec<_>>().join("\n");
                    return Ok(Some(Proof { output, model: Some(model), counter: Some(counter), ..Proof::default() }));
                }
            }
        }
        Ok(None)
    }

    fn run(&self, solver: &Solver, subject: &Subject, caller: &mut Caller) -> io::Result<Option<Proof>> {
        if !subject.script.commands().iter().any(|command| self.is_asked(command)) {
            return Ok(None);
        }
        let opinion = caller.opinion(solver, subject, false)?;
        self.refute(&subject.script, &opinion, None, caller)
    }
}

/// The query for what is ruled out, and values that satisfy it. They are guessed, or else asked of the solver.
fn counterexample(
    case: &Case,
    ruled_out: RuledOut,
    solver: &Solver,
    is_thorough: bool,
    caller: &mut Caller,
) -> io::Result<Option<(Script, Model)>> {
    let (formulas, is_about_model) = match ruled_out {
        RuledOut::Anywhere(formulas) => (formulas, false),
        RuledOut::InModel(formula) => (vec![formula], true),
    };
    let script = case.query_of(formulas);
    let counter = Subject::new(&Rephrasing::Plain.of(&script, solver.abilities.lacks_logic_all).unwrap_or(script));
    let (formulas, query) = (&counter.formulas, counter.query());
    if !eval::is_well_defined(formulas, &query) || !is_standard_for(solver, &counter.script, formulas) {
        return Ok(None);
    }

    let holds = |model: &Model| eval::holds_certainly(formulas, &query, model) && can_spell(solver, model);
    let fitted = |model: Option<Model>| model.map(|model| counter.fitted(&model)).filter(holds);
    let model = match is_about_model {
        true => case.model.as_ref().map(|model| model.restricted(formulas)).filter(holds),
        false => match fitted(guess_model(formulas, &query, GUESSES)) {
            None => fitted(caller.opinion(solver, &counter, true)?.model)
                .or_else(|| fitted(guess_model(formulas, &query, if is_thorough { THOROUGH_GUESSES } else { 0 }))),
            guessed => guessed,
        },
    };
    Ok(model.map(|model| (counter.script.clone(), model)))
}

impl Oracle for Claim {
    fn kinds(&self) -> &'static [Kind] {
        self.kinds
    }

    fn suspects(&self, hearing: &mut Hearing) -> io::Result<bool> {
        if !hearing.script.commands().iter().any(|command| self.is_asked(command)) {
            return Ok(false);
        }
        let script = outline::through_query(hearing.script, hearing.query);
        Ok(self.refute(&script, hearing.opinion, Some(hearing.scrutiny), hearing.caller)?.is_some())
    }

    fn confirms(&self, inquiry: &mut Inquiry, subject: &Subject) -> io::Result<Attempt> {
        let proof = self.run(inquiry.solver(), subject, &mut inquiry.caller)?;
        let bug = proof.map(|proof| inquiry.bug(self.kinds[0], Basis::Refuted, &subject.script, proof));
        Ok(bug.map_or(Attempt::NotRepeated, |bug| Attempt::Bug(Box::new(bug))))
    }

    fn kind_if_not_repeated(&self, _: &Suspect) -> Option<Kind> {
        Some(self.kinds[0])
    }

    fn keeps(&self, bug: &Bug, candidate: &Subject, caller: &mut Caller) -> io::Result<Option<Proof>> {
        self.run(&bug.solver, candidate, caller)
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        if *basis == Basis::Refuted { self.grounds } else { NOT_REPEATED }
    }
}
