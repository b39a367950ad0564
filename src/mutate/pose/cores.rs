//! With named assertions or with assumptions, and a request for the core.

use super::assumptions;
use super::posed::{Posed, Question, assertion, check_sat, turned_on};
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node, Op};

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let command = question.steps.first().filter(|_| question.formula.expected == Answer::Unsat)?;
    let (option, mut posed) = match command.as_str() {
        "get-unsat-core" => ("produce-unsat-cores", named(question)),
        _ => ("produce-unsat-assumptions", assumptions::pose(question, random)?),
    };
    posed.commands.push(Node::call(command, []));
    Some(Posed { options: vec![turned_on(option)], ..posed })
}

/// Each conjunct gets a name of its own.
pub fn named(question: &Question) -> Posed {
    let (mut commands, formulas) = question.parts();
    let conjuncts = |formula: &Node| match formula.items() {
        [head, parts @ ..] if head.spelled_op() == Some(Op::And) => parts.to_vec(),
        _ => vec![formula.clone()],
    };
    for (number, formula) in formulas.iter().flat_map(conjuncts).enumerate() {
        let name = Node::atom(&format!("z_name{number}"));
        commands.push(assertion(&Node::call("!", [formula, Node::atom(":named"), name])));
    }
    commands.push(check_sat());
    question.posed(commands, vec![question.formula.expected])
}
