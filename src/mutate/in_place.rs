//! `atoms` and `witness` for a script of several queries, whose commands must stay in their order.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::formula::{Body, Formula};
use super::generator::Generator;
use super::random::Random;
use crate::eval::{Evaluator, Model};
use crate::smtlib::{Edit, Id, Node, Op, Sort, outline};

/// Asserts a random atom before one to three of the queries.
pub fn add_atoms(body: &Body, generator: &Generator, random: &mut Random) -> Option<Formula> {
    let analysis = &body.analysis;
    let queries: Vec<Id> = analysis.commands().filter(|&id| outline::is_query(analysis.node(id))).collect();
    let mut edits = Vec::new();
    for _ in 0..random.random_range(1..=3) {
        let &id = queries.choose(random)?;
        let atom = generator.term(&Sort::Bool, random.random_range(2..=3), id, random)?;
        edits.push(Edit { id, nodes: vec![Node::call("assert", [atom]), analysis.node(id).clone()] });
    }
    Some(Formula::of_unknown_status(Body::new(&body.script().edited(&edits))))
}

/// Negates each assertion that is false under the values, so that they satisfy every query that assumes nothing.
pub fn satisfied_by(body: &Body, values: &Model) -> Formula {
    let witness = values.completed(&body.analysis);
    let mut evaluator = Evaluator::new(&body.analysis, &witness);
    let is_false = |id: &Id| evaluator.value(*id).is_ok_and(|value| value.as_bool() == Some(false));
    let negated = |id: Id| Edit::replace(id, Op::Not.of([body.analysis.node(id).clone()]));
    let edits: Vec<Edit> = body.assertions().filter(is_false).map(negated).collect();
    Formula { witness: Some(witness.clone()), ..Formula::of_unknown_status(Body::new(&body.script().edited(&edits))) }
}
