//! The evaluator's tests, by topic, and what they share.

mod against_apfloat;
mod against_z3;
mod binders;
mod enumeration;
mod extensions;
mod judgements;
mod limits;
mod models;
mod random_terms;
mod theories;

use super::values::Value;
use super::{Evaluator, Judgement, Model, Unknown, check};
use crate::smtlib::{Analysis, Query, reader};

fn analysed(script: &str) -> Analysis {
    let analysis = Analysis::of(&reader::parse(script).unwrap());
    assert_eq!(analysis.faults(), [], "{script}");
    analysis
}

/// `valid`, `invalid`, or the reason for not knowing.
fn verdict_of(script: &Analysis, model: &Model) -> String {
    match check(script, model) {
        Judgement::Valid => "valid".into(),
        Judgement::Invalid { .. } => "invalid".into(),
        Judgement::Unknown(reason) => format!("unknown: {reason}"),
    }
}

fn verdict(script: &str, model: &str) -> String {
    verdict_of(&analysed(script), &Model::parse(model).unwrap())
}

/// The value of a formula after these declarations, under the empty model.
fn truth(declarations: &str, formula: &str) -> Result<bool, Unknown> {
    let script = analysed(&format!("{declarations} (assert {formula})"));
    let value = Evaluator::new(&script, &Model::default()).value(Query::first(&script).formulas[0]);
    value.as_ref().map(Value::as_bool).map(Option::unwrap).map_err(Clone::clone)
}

/// Each line is a true formula.
fn assert_all_hold(declarations: &str, formulas: &str) {
    for formula in formulas.trim().lines() {
        assert_eq!(truth(declarations, formula), Ok(true), "{formula}");
    }
}
