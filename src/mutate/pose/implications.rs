//! With its last assertion as the conjecture of an interpolant or an abduct.

use super::posed::{Posed, Question, assertion, check_sat, turned_on};
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node, Op};

pub fn pose(question: &Question, _: &mut Random) -> Option<Posed> {
    let name = question.steps.first().filter(|_| !question.leads_with_status)?;
    let (mut commands, mut formulas) = question.parts();
    let last = formulas.pop()?;
    let (option, conjecture) = match (name.as_str(), question.formula.expected) {
        ("get-interpolant", Answer::Unsat) => ("produce-interpolants", Op::Not.of([last])),
        ("get-abduct", Answer::Sat) => ("produce-abducts", last),
        _ => return None,
    };
    commands.extend(formulas.iter().map(assertion));
    commands.extend([check_sat(), Node::call(name, [Node::atom("z_formula"), conjecture])]);
    Some(Posed { options: vec![turned_on(option)], ..question.posed(commands, vec![question.status_of_part()]) })
}
