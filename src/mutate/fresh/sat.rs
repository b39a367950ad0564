//! Satisfiable formulas: values are drawn, and each assertion is made to hold for them.

use rand::seq::SliceRandom;

use super::draft::Draft;
use super::forcing;
use crate::eval::{self, Evaluator, Judgement};
use crate::mutate::formula::Formula;
use crate::smtlib::Answer;
use crate::smtlib::{Node, Op, Sort};

pub fn by_values(mut draft: Draft) -> Option<Formula> {
    let subjects: Vec<_> = (0..draft.length).map(|_| draft.subject(3)).collect::<Option<_>>()?;
    let trial = draft.trial(&subjects)?;
    let mut evaluator = Evaluator::completing(&trial.analysis, &trial.model);

    let mut formulas: Vec<Node> = Vec::new();
    for ((term, sort), &place) in subjects.into_iter().zip(&trial.places) {
        let Some(value) = draft.written_value(&mut evaluator, place, &sort) else { continue };
        formulas.push(match sort {
            Sort::Bool if value.spelled_op() == Some(Op::True) => term,
            Sort::Bool => Op::Not.of([term]),
            _ => Op::Eq.of([term, value]),
        });
    }
    if formulas.is_empty() {
        return None;
    }

    // With few solutions left, one that a solver wrongly excludes changes its answer.
    if draft.terms.chance(1, 3) {
        for meaning in trial.meanings.iter().filter(|meaning| meaning.parameters.is_empty()) {
            if draft.terms.palette.allowance.has_value(&meaning.body) && draft.terms.chance(2, 3) {
                let constant = &meaning.function;
                let forced = forcing::equal(&mut draft.terms, &constant.name, &meaning.body, &constant.result);
                formulas.extend(Op::And.join(forced));
            }
        }
        formulas.shuffle(draft.terms.random);
    }

    let body = draft.body(formulas)?;
    let mut witness = trial.model.restricted(&body.analysis);
    // The witness must also say what it makes of division by zero, and of the Booleans that forcing added.
    if body.operators().any(|op| op.info().underspecified) || draft.terms.symbols.constants.len() > trial.meanings.len()
    {
        witness = witness.completed(&body.analysis);
    }
    let is_valid = eval::check(&body.analysis, &witness) == Judgement::Valid;
    is_valid.then_some(Formula { body, expected: Answer::Sat, witness: Some(witness), is_proved: true })
}
