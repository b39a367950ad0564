//! Not solved but rewritten: simplified, put through tactics, or freed of a quantifier.

use rand::seq::{IndexedRandom, IteratorRandom};

use super::posed::{Posed, Question, assertion, check_sat};
use super::tactics::chain;
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node};

const SIMPLIFIED: usize = 3;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (name, tactics) = question.steps.split_first().filter(|_| !question.leads_with_status)?;
    let (mut commands, formulas) = question.parts();
    // Responses are told apart by the answer before them.
    commands.push(check_sat());
    match name.as_str() {
        "apply" => {
            commands.extend(formulas.iter().map(assertion).chain([Node::call(name, [chain(question, tactics)?])]))
        }
        "get-qe" => {
            let terms = question.formula.body.closed_terms().into_iter().map(|(term, _)| term);
            let quantified = terms.filter(|term| matches!(term.head(), Some("forall" | "exists"))).choose(random)?;
            commands.push(Node::call(name, [quantified.clone()]));
        }
        _ => commands.extend(formulas.choose_multiple(random, SIMPLIFIED).map(|term| Node::call(name, [term.clone()]))),
    }
    Some(question.posed(commands, vec![Answer::Unknown]))
}
