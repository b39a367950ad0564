//! Whether a model satisfies a script, with only certain answers.

use super::machine::{Evaluator, Reading};
use super::{Model, Unknown, termination};
use crate::smtlib::{Analysis, Id, Node, Query, outline};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judgement {
    /// Some completion of the model satisfies the script, which is therefore satisfiable.
    Valid,
    /// This formula is false under every completion of the model.
    Invalid {
        formula: Id,
    },
    Unknown(String),
}

/// Judges the model at the script's first `check-sat`.
pub fn check(script: &Analysis, model: &Model) -> Judgement {
    check_query(script, &Query::first(script), model)
}

pub fn check_query(script: &Analysis, query: &Query, model: &Model) -> Judgement {
    if let Some(obstacle) = obstacle(script, query) {
        return Judgement::Unknown(obstacle);
    }
    let mut completed = Evaluator::with_reading(script, model, Reading::Completed);
    let mut judgement = judge(&mut completed, query);
    if judgement != Judgement::Valid && completed.has_assumed() {
        // Another completion might do better.
        judgement = judge(&mut Evaluator::with_reading(script, model, Reading::Certain), query);
    }
    match judgement {
        Judgement::Valid => termination::doubtful_definition(script).map_or(Judgement::Valid, |name| {
            Judgement::Unknown(format!("the recursive definition of `{name}` may have no solution"))
        }),
        _ => judgement,
    }
}

/// Whether the model satisfies the query whatever the standard and the model leave open.
pub fn holds_certainly(script: &Analysis, query: &Query, model: &Model) -> bool {
    is_well_defined(script, query) && judge(&mut Evaluator::certain(script, model), query) == Judgement::Valid
}

fn judge(evaluator: &mut Evaluator, query: &Query) -> Judgement {
    let mut doubt: Option<Unknown> = None;
    for &formula in &query.formulas {
        match evaluator.value_on_budget(formula).and_then(|value| value.truth()) {
            Ok(true) => {}
            Ok(false) => return Judgement::Invalid { formula },
            Err(unknown) => doubt = doubt.or(Some(unknown)),
        }
    }
    doubt.map_or(Judgement::Valid, |unknown| Judgement::Unknown(unknown.to_string()))
}

/// Why the formulas may not mean what they seem to.
fn obstacle(script: &Analysis, query: &Query) -> Option<String> {
    let end = query.command.map_or(Id::MAX, |command| script.span(command).end);
    if let Some(fault) = script.faults().first().filter(|fault| fault.id < end) {
        return Some(format!("the script has a fault: {}", fault.cause));
    }
    let mut sorts = script.bindings().iter().filter(|binding| binding.kind.is_sort() && !binding.kind.is_local());
    let mut names = rustc_hash::FxHashSet::default();
    if let Some(again) = sorts.find(|sort| !names.insert(&sort.name)) {
        return Some(format!("the sort `{}` is declared more than once", again.name));
    }
    let earlier = script.commands().take_while(|&id| Some(id) != query.command);
    let command = earlier.map(|id| script.node(id)).find(|command| changes_meaning(command))?;
    Some(format!("`{}` may change what the script means", command.items().first()?))
}

/// Options are not looked at: which of them change a meaning is for the solvers' profiles to say.
fn changes_meaning(command: &Node) -> bool {
    match command.head().unwrap_or_default() {
        "assert" | "declare-const" | "declare-fun" | "declare-sort" | "declare-datatype" | "declare-datatypes" => false,
        "push" | "pop" | "reset" | "reset-assertions" | "exit" | "set-option" | "set-logic" => false,
        name => !(name.starts_with("define-") || outline::leaves_assertions_alone(command)),
    }
}

/// Whether the query is read without a fault, and none of its recursive definitions may lack a solution.
pub fn is_well_defined(script: &Analysis, query: &Query) -> bool {
    obstacle(script, query).is_none() && !has_doubtful_recursion(script)
}

/// Solvers give such a definition different meanings, even from one query to the next.
pub fn has_doubtful_recursion(script: &Analysis) -> bool {
    termination::doubtful_definition(script).is_some()
}
