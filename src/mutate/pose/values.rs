//! With a request for the values of some terms beside the model.

use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, turned_on};
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node};

const TERMS: usize = 8;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let terms: Vec<Node> =
        question.formula.body.closed_terms().choose_multiple(random, TERMS).map(|(term, _)| (*term).clone()).collect();
    (question.formula.expected == Answer::Sat && !terms.is_empty()).then(|| {
        let requests = [Node::call("get-model", []), Node::call("get-value", [Node::list(terms)])];
        Posed { options: vec![turned_on("produce-models")], ..question.followed_by(requests) }
    })
}
