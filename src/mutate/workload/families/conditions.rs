//! Verification conditions: functions that axioms with patterns define, frames, and quantifiers inside terms.
//!
//! Each variable ranges over an uninterpreted sort, a few bits or a short range, where the evaluator can try all.

use rand::Rng;

use crate::mutate::fresh::{Topic, Trait};
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Production, Sketch, Sorted, filled, number, sorted_list};
use crate::smtlib::{Node, Op, Sort, Symbol};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.has(Topic::Quantifiers).then_some(())?;
    let has_functions = sketch.setting.has(Topic::Functions);
    let key = match sketch.plain_or_declared_sort(&[Topic::Integers, Topic::Integers, Topic::BitVectors])? {
        Sort::BitVec(_) => Sort::BitVec(sketch.random.random_range(2..=4)),
        key => key,
    };
    let value = if matches!(key, Sort::Declared(_)) { sketch.sort_among(&[Topic::Integers]) } else { None };
    let value = value.unwrap_or(key.clone());
    sketch.spread = sketch.random.pick([2, 3, 4]);
    sketch.open_with(&key, 2 + sketch.size / 3)?;
    sketch.open_with(&value, 1)?;
    sketch.offer_basics(&value);
    if has_functions {
        sketch.function(std::slice::from_ref(&key), &value)?;
    }
    if let Some(heap) = sketch.random.random::<bool>().then(|| sketch.offer_arrays(&key, &value)).flatten() {
        sketch.unknowns(&heap, 2)?;
        if sketch.setting.has(Topic::Datatypes) && sketch.random.one_in(3) {
            offer_record(sketch, [heap, key.clone()])?;
        }
    }

    for _ in 0..if has_functions { sketch.random.random_range(1..=1 + sketch.size / 3) } else { 0 } {
        let result = sketch.random.pick([value.clone(), value.clone(), Sort::Bool]);
        define(sketch, &key, &value, &result)?;
    }
    for _ in 0..sketch.random.random_range(usize::from(!has_functions)..=sketch.size.div_ceil(2)) {
        let depth = sketch.random.pick([1, 1, 1, 2]);
        let claim = quantified(sketch, &key, &value, depth)?;
        if sketch.random.one_in(3) {
            let choice = Op::Ite.of([claim, sketch.leaf(&value)?, sketch.term(&value, 1)?]);
            sketch.subject(choice, &value);
        } else {
            sketch.subject(claim, &Sort::Bool);
        }
    }
    sketch.grow(2 + sketch.size, 2)
}

fn offer_record(sketch: &mut Sketch, fields: [Sort; 2]) -> Option<()> {
    let names = ["R", "c", "s", "s"].map(|stem| sketch.name(stem));
    let record = Sort::declared(Symbol::new(names[0].name()?), Vec::new());
    let parts = [&names[..], &fields.each_ref().map(Sort::to_node)].concat();
    sketch.declarations.push(filled("(declare-datatypes ((?0 0)) (((?1 (?2 ?4) (?3 ?5)))))", &parts)?);
    for (selector, field) in names[2..].iter().zip(&fields) {
        sketch.offer(selector.clone(), std::slice::from_ref(&record), field);
    }
    sketch.offer(names[1].clone(), &fields, &record);
    let constructor: Production = sketch.productions.last()?.clone();
    sketch.constructors.push(constructor);
    sketch.open_with(&record, 2).map(drop)
}

/// What `make` gives while terms may end in these variables, as they mostly do.
fn with_variables<T>(sketch: &mut Sketch, variables: &[Sorted], make: impl FnOnce(&mut Sketch) -> T) -> T {
    let before = sketch.leaves.len();
    sketch.leaves.extend(variables.iter().cycle().take(before.max(variables.len())).cloned());
    let made = make(sketch);
    sketch.leaves.retain(|leaf| !variables.contains(leaf));
    made
}

fn relation(sketch: &mut Sketch, value: &Sort) -> Option<Node> {
    let op = match value {
        Sort::Int => sketch.random.pick([Op::Eq, Op::Le, Op::Lt, Op::Distinct]),
        Sort::BitVec(_) => sketch.random.pick([Op::Eq, Op::BvUle, Op::BvSlt, Op::Distinct]),
        _ => sketch.random.pick([Op::Eq, Op::Distinct]),
    };
    Some(op.of([sketch.term(value, 2)?, sketch.term(value, 1)?]))
}

/// The bounds of the integers among the variables.
fn ranges(sketch: &mut Sketch, variables: &[Sorted]) -> Vec<Node> {
    let range = |(name, sort): &Sorted| {
        let [low, high] = [-1, 1].map(|sign| number(sign * sketch.random.random_range(0..=sketch.spread + 1), sort));
        [Op::Le.of([low, name.clone()]), Op::Le.of([name.clone(), high])]
    };
    variables.iter().filter(|(_, sort)| *sort == Sort::Int).flat_map(range).collect()
}

fn under(premises: Vec<Node>, claim: Node) -> Node {
    Op::And.join(premises).map_or(claim.clone(), |premise| Op::Implies.of([premise, claim]))
}

/// Declares a function that only an axiom explains.
fn define(sketch: &mut Sketch, key: &Sort, value: &Sort, result: &Sort) -> Option<()> {
    let variables: Vec<Sorted> = (0..sketch.random.pick([1, 1, 2])).map(|_| sketch.variable(key)).collect();
    let body = with_variables(sketch, &variables, |sketch| match result {
        Sort::Bool if sketch.random.one_in(4) => quantified(sketch, key, value, 1),
        Sort::Bool => relation(sketch, value),
        _ => sketch.term(value, 2),
    })?;
    let name = sketch.symbol(&variables, result, vec![body.clone(); sketch.setting.assignments]);
    let call = Node::list([name.clone()].into_iter().chain(variables.iter().map(|(name, _)| name.clone())));
    let op = match result {
        Sort::Int => sketch.random.pick([Op::Eq, Op::Eq, Op::Le, Op::Ge]),
        Sort::Bool => sketch.random.pick([Op::Eq, Op::Eq, Op::Implies]),
        _ => Op::Eq,
    };
    let mut axiom = under(ranges(sketch, &variables), op.of([call.clone(), body]));
    if sketch.setting.allowance.has(Trait::Patterns) && !sketch.random.one_in(4) {
        axiom = Node::call("!", [axiom, Node::atom(":pattern"), Node::list([call])]);
    }
    sketch.facts.push(Node::call("forall", [sorted_list(&variables), axiom]));
    for _ in 0..2 {
        sketch.offer(name.clone(), &vec![key.clone(); variables.len()], result);
    }
    Some(())
}

/// With so many quantifiers inside each other.
fn quantified(sketch: &mut Sketch, key: &Sort, value: &Sort, depth: u32) -> Option<Node> {
    let variables = [sketch.variable(key)];
    let mut premises = ranges(sketch, &variables);
    let claim = with_variables(sketch, &variables, |sketch| {
        // As in a frame condition, which leaves one key out.
        if sketch.random.one_in(3) {
            premises.push(Op::Distinct.of([variables[0].0.clone(), sketch.leaf(key)?]));
        }
        if depth > 1 { quantified(sketch, key, value, depth - 1) } else { relation(sketch, value) }
    })?;
    Some(match sketch.random.random() {
        true => Node::call("forall", [sorted_list(&variables), under(premises, claim)]),
        false => Node::call("exists", [sorted_list(&variables), Op::And.join(premises.into_iter().chain([claim]))?]),
    })
}
