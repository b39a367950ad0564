//! Assumptions in the place of assertions, for frozen literals and cores.

use rand::Rng;

use super::posed::{Posed, Question, assertion};
use crate::mutate::formula::declaration;
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node, Op, Sort, Symbol, literal};

const MAX_ASSUMED: usize = 8;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (mut commands, formulas) = question.parts();
    let (mut assumed, mut witness) = (Vec::new(), question.formula.witness.clone());
    for (number, formula) in formulas.iter().enumerate() {
        let stays = assumed.len() == MAX_ASSUMED || (random.random_ratio(1, 3) && number + 1 < formulas.len());
        if stays {
            commands.push(assertion(formula));
            continue;
        }
        let (flag, is_positive) = (Symbol::new(&format!("z_flag{number}")), random.random_ratio(3, 4));
        let assumption = if is_positive { flag.node() } else { Op::Not.of([flag.node()]) };
        let tie = if random.random() { Op::Eq } else { Op::Implies };
        commands.push(declaration(flag.node(), &[], &Sort::Bool));
        commands.push(assertion(&tie.of([assumption.clone(), formula.clone()])));
        witness = witness.map(|model| model.with_constant(&flag, &Sort::Bool, literal::bool_term(is_positive)));
        assumed.push(assumption);
    }

    let query = |literals: Vec<Node>| Node::call("check-sat-assuming", [Node::list(literals)]);
    let mut known = Vec::new();
    for _ in 0..if question.leads_with_status { 0 } else { random.random_range(0..=2) } {
        let mut some: Vec<Node> = assumed.iter().filter(|_| random.random()).cloned().collect();
        let denied = some.last_mut().filter(|_| random.random());
        known.push(if denied.is_some() { Answer::Unknown } else { question.status_of_part() });
        if let Some(last) = denied {
            *last = last.items().get(1).cloned().unwrap_or_else(|| Op::Not.of([last.clone()]));
        }
        commands.push(query(some));
    }
    commands.push(query(assumed));
    known.push(question.formula.expected);
    Some(Posed { witness, ..question.posed(commands, known) })
}
