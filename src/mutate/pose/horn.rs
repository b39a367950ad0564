//! As Horn clauses that pass the variables from assertion to assertion. They are satisfiable just if the formula is not.

use rand::Rng;

use super::posed::{Posed, Question, assertion, check_sat};
use crate::mutate::formula::{Parts, declaration};
use crate::mutate::random::Random;
use crate::smtlib::logic::Features;
use crate::smtlib::{Answer, Node, Op, Sort, literal};

const MOST_ROUNDS: u32 = 4;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (body, decidable) = (&question.formula.body, Features::INTS | Features::REALS | Features::BIT_VECTORS);
    let Parts { declarations, definitions, formulas } = Parts::of(body.script());
    let (last, earlier) = formulas.split_last()?;
    let is_fit = (decidable | Features::ARRAYS | Features::DATATYPES).contains(body.features) && definitions.is_empty();
    if !is_fit || question.leads_with_status {
        return None;
    }

    // The last variable counts the rounds of a loop, without which the clauses would just be inlined.
    let constants = body.analysis.bindings().iter().filter(|binding| binding.is_free_constant());
    let (mut names, mut sorts): (Vec<Node>, Vec<Sort>) =
        constants.map(|it| Some((it.name.node(), it.sort.clone()?))).collect::<Option<_>>()?;
    let (counter, step, zero) = (Node::atom("z_round"), Node::atom("1"), Node::atom("0"));
    let holds = |relation: &Node, values: &[Node], round: Node| {
        Node::list([relation].into_iter().chain(values).cloned().chain([round]))
    };
    let at = |relation: &Node, round: Node| holds(relation, &names, round);
    sorts.push(Sort::Int);

    let mut commands: Vec<Node> = declarations.into_iter().filter(|it| !declares_constant(it)).collect();
    let (mut clauses, mut reached) = (Vec::new(), Op::True.atom());
    for (number, formula) in earlier.iter().cloned().chain(earlier.is_empty().then(|| Op::True.atom())).enumerate() {
        let relation = Node::atom(&format!("z_holds{number}"));
        commands.push(declaration(relation.clone(), &sorts, &Sort::Bool));
        clauses.push((Op::And.of([reached, formula.clone()]), at(&relation, zero.clone())));
        reached = at(&relation, counter.clone());
        if number == 0 || random.random_ratio(1, 3) {
            let rounds = random.random_range(1..=MOST_ROUNDS);
            let mut again = vec![reached.clone(), Op::Lt.of([counter.clone(), Node::numeral(rounds)])];
            // Where the loop moves variables, a proof needs an invariant that ties them to the counter.
            let moving: Vec<bool> = names.iter().map(|_| random.random_ratio(1, 3)).collect();
            let after = |rounds: u32| -> Vec<Node> {
                let variables = names.iter().zip(&sorts).zip(&moving);
                let moved = |name: &Node, sort, steps| (0..steps).fold(name.clone(), |term, _| successor(term, sort));
                variables.map(|((name, sort), &moves)| moved(name, sort, if moves { rounds } else { 0 })).collect()
            };
            if !moving.contains(&true) {
                again.extend(random.random_bool(0.5).then_some(formula));
                again.extend(random.random_ratio(1, 4).then(|| at(&relation, zero.clone())));
            }
            clauses.push((Op::And.of(again), holds(&relation, &after(1), Op::Add.of([counter.clone(), step.clone()]))));
            let is_last_round = Op::Eq.of([counter.clone(), Node::numeral(rounds)]);
            reached = Op::And.of([holds(&relation, &after(rounds), counter.clone()), is_last_round]);
        }
    }
    clauses.push((Op::And.of([reached, last.clone()]), Op::False.atom()));

    names.push(counter);
    let variables = Node::list(names.into_iter().zip(&sorts).map(|(name, sort)| Node::list([name, sort.to_node()])));
    let closed = |(body, head)| assertion(&Node::call("forall", [variables.clone(), Op::Implies.of([body, head])]));
    commands.extend(clauses.into_iter().map(closed).chain([check_sat()]));
    let known = match question.formula.expected {
        Answer::Sat => Answer::Unsat,
        Answer::Unsat => Answer::Sat,
        Answer::Unknown => Answer::Unknown,
    };
    let posed = question.posed(commands, vec![known]);
    Some(Posed { options: question.settings(), logic: Some("HORN"), witness: None, ..posed })
}

/// No two values have the same one, so the end of a loop tells where it began.
fn successor(term: Node, sort: &Sort) -> Node {
    match sort {
        Sort::Bool => Op::Not.of([term]),
        Sort::Int => Op::Add.of([term, Node::atom("2")]),
        Sort::Real => Op::Sub.of([term, Node::atom("1.0")]),
        &Sort::BitVec(width) => Op::BvAdd.of([term, literal::bit_vector_term(&1u8.into(), width)]),
        _ => term,
    }
}

fn declares_constant(command: &Node) -> bool {
    matches!(command.head(), Some("declare-fun" | "declare-const"))
}
