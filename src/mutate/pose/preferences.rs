//! With soft constraints and objectives, which change the model that is sought and never the answer.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::optima::objective;
use super::posed::{Posed, Question, check_sat};
use crate::mutate::random::Random;
use crate::smtlib::logic::Features;
use crate::smtlib::{Node, Op, Sort};

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let mut terms = question.formula.body.closed_terms();
    terms.retain(|(_, sort)| **sort == Sort::Bool);
    let features = question.formula.body.features;
    // The search for an optimum of a polynomial ends only over the reals.
    if features.contains(Features::QUANTIFIERS) || features.contains(Features::NONLINEAR | Features::INTS) {
        return None;
    }

    let (is_weighted, is_grouped) = (random.random_bool(0.7), random.random_ratio(1, 4));
    let objectives = if features.intersects(Features::STRINGS | Features::SEQUENCES) {
        0
    } else {
        *[0, 0, 0, 1, 2, 3].choose(random)?
    };
    let mut commands: Vec<Node> = (0..objectives).filter_map(|_| objective(question, random)).collect();
    for _ in 0..random.random_range(if commands.is_empty() { 2..=12 } else { 0..=2 }) {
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
