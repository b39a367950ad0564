//! Arrays as memory: chains of stores with aliased indices, the same writes in another order, copies and swaps.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::mutate::fresh::{Topic, Trait};
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Node, Op, Sort};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let index = sketch.plain_or_declared_sort(&[Topic::Integers, Topic::Integers, Topic::BitVectors])?;
    let mut element = index.clone();
    if matches!(index, Sort::Declared(_)) {
        element = sketch.uninterpreted_sort(3)?;
    } else if sketch.random.one_in(8) {
        element = sketch.offer_arrays(&index, &index).unwrap_or(element);
    }
    let array = sketch.offer_arrays(&index, &element)?;
    (sketch.spread, sketch.style.is_boxed) = (sketch.random.pick([1, 1, 2, 3]), !sketch.random.one_in(4));
    // Arrays reason about which indices are equal, and not about their order.
    sketch.style.equations = sketch.random.pick([0.3, 0.8, 1.0, 1.0]);
    let mut indices = sketch.open_with(&index, 3 + sketch.size / 2)?;
    sketch.open_with(&element, 1 + sketch.size / 3)?;
    let mut states = sketch.open_with(&array, 1 + sketch.size / 6)?;
    if sketch.random.random() {
        sketch.offer_basics(&index);
    }
    for _ in 0..sketch.size.div_ceil(2) {
        indices.push(sketch.term(&index, 1)?);
    }
    let allowance = sketch.setting.allowance;
    if allowance.has_operator(Op::ConstArray) && element == index && sketch.random.one_in(3) {
        let is_open = allowance.has(Trait::ConstantArraysOfTerms) && sketch.random.one_in(3);
        let filling = if is_open { sketch.leaf(&element)? } else { sketch.value(&element)? };
        let constant = Node::list([Node::call("as", [Op::ConstArray.atom(), array.to_node()]), filling]);
        states.extend(Some(constant).filter(|it| allowance.has_value(it)));
    }

    for _ in 0..sketch.size.div_ceil(2) {
        let (start, mut writes) = (states.choose(sketch.random)?.clone(), Vec::new());
        for _ in 0..sketch.random.random_range(1..=4) {
            let read = Op::Select.of([states.choose(sketch.random)?.clone(), indices.choose(sketch.random)?.clone()]);
            let value = if sketch.random.one_in(3) { read } else { sketch.leaf(&element)? };
            writes.push([indices.choose(sketch.random)?.clone(), value]);
        }
        let mut ends = Vec::new();
        for _ in 0..sketch.random.pick([1, 2]) {
            writes.shuffle(sketch.random);
            let mut end =
                writes.iter().cloned().fold(start.clone(), |state, [at, value]| Op::Store.of([state, at, value]));
            if end.count() > 30 || sketch.random.one_in(3) {
                end = sketch.named(end, &array);
            }
            for at in indices.choose_multiple(sketch.random, 2) {
                sketch.subject(Op::Select.of([end.clone(), at.clone()]), &element);
            }
            ends.push(end);
        }
        ends.extend(states.choose(sketch.random).cloned());
        if sketch.random.random() {
            sketch.subject(Op::Eq.of(ends[..2].to_vec()), &Sort::Bool);
        }
        states.extend(ends);
    }
    sketch.subjects.retain(|(_, sort)| *sort != array || states.len() > 4);
    Some(())
}
