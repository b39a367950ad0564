//! With one of its terms as an objective.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, turned_on};
use crate::mutate::constants::constant;
use crate::mutate::random::Random;
use crate::smtlib::logic::Features;
use crate::smtlib::{Answer, Node, Op, Sort};

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    // With these, a search for the optimum seldom ends.
    let endless = Features::QUANTIFIERS | Features::NONLINEAR | Features::STRINGS | Features::SEQUENCES;
    if question.formula.expected != Answer::Sat || question.formula.body.features.intersects(endless) {
        return None;
    }
    let objective = objective(question, random)?;
    let mut posed = question.followed_by([Node::call("get-model", []), Node::call("get-objectives", [])]);
    posed.commands.insert(question.formula.body.script().commands().len(), objective);
    Some(Posed { options: [turned_on("produce-models")].into_iter().chain(question.settings()).collect(), ..posed })
}

/// A command to maximise or minimise one of the formula's terms.
pub fn objective(question: &Question, random: &mut Random) -> Option<Node> {
    let mut terms = question.formula.body.closed_terms();
    terms.retain(|(term, sort)| {
        matches!(sort, Sort::Int | Sort::Real | Sort::BitVec(_)) && (term.is_list() || term.name().is_some())
    });
    let (&(term, sort), is_highest) = (terms.choose(random)?, random.random());

    // Most numbers have no bound of their own.
    let objective = match constant(sort, random).filter(|_| sort.is_numeric() && random.random_ratio(1, 2)) {
        Some(bound) => {
            let is_beyond = (if is_highest { Op::Gt } else { Op::Lt }).of([term.clone(), bound.clone()]);
            Op::Ite.of([is_beyond, bound, term.clone()])
        }
        None => term.clone(),
    };
    Some(Node::call(if is_highest { "maximize" } else { "minimize" }, [objective]))
}
