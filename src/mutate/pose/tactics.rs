//! Through tactics or simplifiers: each is a transformation with a way back for models.

use super::posed::{Posed, Question, check_sat};
use crate::mutate::random::Random;
use crate::smtlib::{Node, reader};

pub fn through_tactics(question: &Question, _: &mut Random) -> Option<Posed> {
    Some(question.between([], Node::call("check-sat-using", [chain(question, question.steps)?])))
}

pub fn through_simplifiers(question: &Question, _: &mut Random) -> Option<Posed> {
    Some(question.between([Node::call("set-simplifier", [chain(question, question.steps)?])], check_sat()))
}

/// A step is a name, or a term that gives it parameters. A solver that chains none gets the last.
pub fn chain(question: &Question, steps: &[String]) -> Option<Node> {
    let read = |step: &String| reader::parse(step).ok()?.commands().first().cloned();
    let mut steps: Vec<Node> = steps.iter().map(read).collect::<Option<_>>()?;
    match &question.vocabulary.tactic_chain {
        Some(word) if steps.len() > 1 => Some(Node::call(word, steps)),
        _ => steps.pop(),
    }
}
