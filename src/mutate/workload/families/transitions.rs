//! A transition system, unrolled: the same guarded updates at each step, with new inputs, as a model checker asks.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, Sorted};
use crate::smtlib::{Node, Op, Sort};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Integers, Topic::Reals, Topic::BitVectors])?;
    let width = sketch.random.random_range(2..=3 + sketch.size.min(16) / 4);
    sketch.spread = sketch.spread.min(5);
    sketch.style.is_boxed = sketch.random.random();

    // The updates are written once, over the state and an input, which stand last.
    let formals: Vec<Sorted> = (0..=width).map(|_| sketch.variable(&sort)).collect();
    let (input, switch) = (formals.last()?.0.clone(), sketch.variable(&Sort::Bool).0);
    sketch.leaves.clone_from(&formals);
    sketch.offer_basics(&sort);
    let has_products = sort.is_numeric() && sketch.setting.is_non_linear() && sketch.random.one_in(4);
    let mut updates = Vec::new();
    for (own, _) in &formals[..width] {
        let order = match sort {
            Sort::BitVec(_) => sketch.random.pick([Op::BvUlt, Op::BvSle, Op::Eq]),
            _ => sketch.random.pick([Op::Lt, Op::Lt, Op::Le, Op::Eq]),
        };
        let test = order.of([sketch.symbolic_leaf(&sort)?, sketch.term(&sort, 1)?]);
        let guard = sketch.random.pick([test.clone(), switch.clone(), Op::And.of([switch.clone(), test])]);
        let is_product = has_products && sketch.random.random();
        let then = if is_product { Op::Mul.of([own.clone(), input.clone()]) } else { sketch.term(&sort, 2)? };
        let otherwise = if sketch.random.random() { own.clone() } else { sketch.term(&sort, 1)? };
        updates.push([guard, then, otherwise]);
    }
    sketch.leaves.clear();

    let (mut state, as_implications) = (sketch.open_with(&sort, width)?, sketch.random.random());
    for _ in 0..1 + sketch.size {
        state.extend([sketch.unknown(&sort)?, sketch.unknown(&Sort::Bool)?]);
        let actual = |_, node: &Node| {
            let position = formals.iter().map(|(name, _)| name).chain([&switch]).position(|name| name == node)?;
            state.get(position).cloned()
        };
        let step: Vec<[Node; 3]> =
            updates.iter().map(|it| it.each_ref().map(|part| part.rewritten(0, actual))).collect();
        state = step.into_iter().map(|update| next(sketch, update, &sort, as_implications)).collect();
        let watched = state.get(sketch.random.random_range(0..width))?;
        sketch.subject(watched.clone(), &sort);
    }
    state.into_iter().for_each(|last| sketch.subject(last, &sort));
    Some(())
}

fn next(sketch: &mut Sketch, update: [Node; 3], sort: &Sort, as_implications: bool) -> Node {
    if !as_implications {
        return sketch.named(Op::Ite.of(update), sort);
    }
    let name = sketch.twin(&Op::Ite.of(update.clone()), sort);
    let [guard, then, otherwise] = update;
    sketch.facts.push(Op::Implies.of([guard.clone(), Op::Eq.of([name.clone(), then])]));
    sketch.facts.push(Op::Or.of([guard, Op::Eq.of([name.clone(), otherwise])]));
    name
}
