//! Formulas that are unsatisfiable by construction, whatever the standard leaves open.

use rand::Rng;
use rand::seq::{IteratorRandom, SliceRandom};

use super::draft::{Draft, Meaning, Trial};
use super::forcing;
use super::terms::sorted_list;
use super::topics::Topic;
use crate::eval::Evaluator;
use crate::mutate::formula::Formula;
use crate::smtlib::Answer;
use crate::smtlib::{Id, Node, Op, Sort};

/// Forces every symbol to a value, and denies what the evaluator then computes for certain.
pub fn by_values(mut draft: Draft) -> Option<Formula> {
    let subjects: Vec<_> = (0..draft.length.div_ceil(2)).map(|_| draft.subject(2)).collect::<Option<_>>()?;
    let trial = draft.trial(&subjects)?;
    let mut evaluator = Evaluator::certain(&trial.analysis, &trial.model);

    let mut denials = Vec::new();
    for ((term, sort), &place) in subjects.into_iter().zip(&trial.places) {
        let Some(value) = draft.written_value(&mut evaluator, place, &sort) else { continue };
        denials.push(match sort {
            Sort::Bool if value.spelled_op() == Some(Op::True) => Op::Not.of([term]),
            Sort::Bool => term,
            _ => Op::Distinct.of([term, value]),
        });
    }
    // The solver must refute each of them.
    let mut formulas = vec![Op::Or.join(denials)?];

    for meaning in &trial.meanings {
        if meaning.parameters.is_empty() {
            let constant = &meaning.function;
            draft.terms.palette.allowance.has_value(&meaning.body).then_some(())?;
            formulas.extend(Op::And.join(forcing::equal(
                &mut draft.terms,
                &constant.name,
                &meaning.body,
                &constant.result,
            )));
        } else {
            formulas
                .extend(at_each_use(&draft, &trial, &mut evaluator, meaning).or_else(|| everywhere(&draft, meaning))?);
        }
    }
    let elements = &draft.terms.symbols.elements;
    if elements.len() > 1 {
        formulas.push(Op::Distinct.of(elements.iter().map(|element| element.name.clone())));
    }
    finish(draft, formulas)
}

/// Fixes a function at the points where it is applied. `None` if one of them is not known.
fn at_each_use(draft: &Draft, trial: &Trial, evaluator: &mut Evaluator, meaning: &Meaning) -> Option<Vec<Node>> {
    let (analysis, function) = (&trial.analysis, &meaning.function);
    let binding = analysis.binding(*analysis.bindings_named(function.name.name()?).first()?);
    let mut points = Vec::new();
    for &name in &binding.uses {
        let call: Id = analysis.parent(name)?;
        let arguments = analysis.arguments(call).zip(&function.arguments);
        let arguments: Option<Vec<Node>> =
            arguments.map(|(id, sort)| draft.written_value(evaluator, id, sort)).collect();
        let point = Op::Eq.of([function.of(arguments?), draft.written_value(evaluator, call, &function.result)?]);
        if !points.contains(&point) {
            points.push(point);
        }
    }
    Some(Op::And.join(points).into_iter().collect())
}

fn everywhere(draft: &Draft, meaning: &Meaning) -> Option<Vec<Node>> {
    let palette = draft.terms.palette;
    let call = meaning.function.of(meaning.parameters.iter().map(|(name, _)| name.clone()));
    let axiom = Node::call("forall", [sorted_list(&meaning.parameters), Op::Eq.of([call, meaning.body.clone()])]);
    (palette.is_about(Topic::Quantifiers) && palette.allowance.has_value(&meaning.body)).then(|| vec![axiom])
}

/// Forces a twin to equal a constant, and says that a term changes when the twin stands in for it.
pub fn by_twins(mut draft: Draft) -> Option<Formula> {
    // Proving two copies of a circuit equal is what solvers are worst at.
    const MAX_COST: u32 = 8;
    let (term, sort) = draft.subject(3).filter(|_| draft.terms.cost() <= MAX_COST)?;
    let constants = draft.terms.symbols.constants.iter();
    let occurring = constants.filter(|constant| term.walk().any(|part| *part == constant.name));
    let constant = occurring.choose(draft.terms.random)?.clone();
    let context = draft.formula()?;

    let twin = draft.terms.symbols.declare_constant(&constant.result);
    let mut is_first = true;
    let copy = term.rewritten(0, |_, part| {
        (*part == constant.name && (std::mem::take(&mut is_first) || draft.terms.random.random())).then(|| twin.clone())
    });

    let mut formulas = forcing::equal(&mut draft.terms, &constant.name, &twin, &constant.result);
    if sort == Sort::Bool && draft.terms.chance(2, 3) {
        formulas.extend([term, Op::Not.of([copy])]);
    } else {
        formulas.push(Op::Distinct.of([term, copy]));
    }
    if draft.terms.chance(1, 2) {
        formulas.push(context);
    }
    finish(draft, formulas)
}

fn finish(draft: Draft, mut formulas: Vec<Node>) -> Option<Formula> {
    formulas.shuffle(draft.terms.random);
    Some(Formula { body: draft.body(formulas)?, expected: Answer::Unsat, witness: None, is_proved: false })
}
