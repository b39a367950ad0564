//! With soft constraints, which change the model that is sought and never the answer.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, check_sat};
use crate::mutate::random::Random;
use crate::smtlib::logic::Features;
use crate::smtlib::{Node, Op, Sort};

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let mut terms = question.closed_terms();
    terms.retain(|(_, sort)| **sort == Sort::Bool);
    if question.formula.body.features.intersects(Features::QUANTIFIERS | Features::NONLINEAR) {
        return None;
    }

    let (is_weighted, is_grouped) = (random.random_bool(0.7), random.random_ratio(1, 4));
    let mut commands = Vec::new();
    for _ in 0..random.random_range(2..=12) {
        let term = terms.choose(random)?.0.clone();
        let mut items = vec![if random.random() { Op::Not.of([term]) } else { term }];
        if is_weighted {
            items.extend([":weight", ["1", "2", "3", "7", "100"].choose(random)?].map(Node::atom));
        }
        if is_grouped {
            items.extend([":id", ["z_first", "z_second"].choose(random)?].map(Node::atom));
        }
        commands.push(Node::call("assert-soft", items));
    }
    let mut posed = question.between([], check_sat());
    let query = posed.commands.len() - 1;
    posed.commands.splice(query..query, commands);
    Some(Posed { options: question.settings(), ..posed })
}
