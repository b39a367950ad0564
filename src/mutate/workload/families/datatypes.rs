//! Datatypes that refer to each other, with selectors, testers and equalities that come close to a cycle.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Production, Sketch, hole};
use crate::smtlib::{Node, Op, Sort, Symbol};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.has(Topic::Datatypes).then_some(())?;
    let plain = sketch.sort_among(&[Topic::Booleans, Topic::Integers, Topic::BitVectors]).unwrap_or(Sort::Bool);
    let names: Vec<Node> = (0..sketch.random.pick([1, 2, 2, 3])).map(|_| sketch.name("D")).collect();
    let sorts: Vec<Sort> =
        names.iter().filter_map(|name| Some(Sort::declared(Symbol::new(name.name()?), Vec::new()))).collect();
    sketch.spread = 2;

    let mut definitions = Vec::new();
    for (number, sort) in sorts.iter().enumerate() {
        let mut constructors = Vec::new();
        for position in 0..sketch.random.random_range(1..=3).max(2 - number.min(1)) {
            // The first constructor holds only earlier sorts, so each sort has values.
            let own = if position == 0 { &sorts[..number] } else { &sorts[..] };
            let choices: Vec<&Sort> = own.iter().chain(own).chain([&plain]).collect();
            let count = sketch.random.random_range(position.min(1)..=2);
            let fields = (0..count).filter_map(|_| choices.choose(sketch.random).copied().cloned()).collect();
            constructors.push(constructor(sketch, sort, fields));
        }
        definitions.push(Node::list(constructors));
    }
    let heads = names.into_iter().map(|name| Node::list([name, Node::numeral(0)]));
    sketch.declarations.push(Node::call("declare-datatypes", [Node::list(heads), Node::list(definitions)]));

    for sort in &sorts {
        sketch.open_with(sort, 1 + sketch.size / 3)?;
    }
    let first = sorts.first()?;
    if sketch.setting.has(Topic::Functions) && sketch.random.one_in(4) {
        sketch.function(std::slice::from_ref(first), &plain)?;
    }
    if sketch.random.one_in(3) {
        sketch.offer_basics(first);
    }
    sketch.grow(3 + 2 * sketch.size, 2)
}

/// Offers a new constructor with its selectors and tester, and gives its declaration.
fn constructor(sketch: &mut Sketch, sort: &Sort, fields: Vec<Sort>) -> Node {
    let (name, whole) = (sketch.name("c"), std::slice::from_ref(sort));
    let mut declaration = vec![name.clone()];
    for field in &fields {
        let selector = sketch.name("s");
        declaration.push(Node::list([selector.clone(), field.to_node()]));
        sketch.offer(selector, whole, field);
    }
    sketch.offer(Node::call("_", [Op::Is.atom(), name.clone()]), whole, &Sort::Bool);

    let applied = Node::list([name.clone()].into_iter().chain(fields.iter().map(|_| hole())));
    let template = if fields.is_empty() { name } else { applied };
    sketch.offer_template(template.clone(), &fields, sort);
    sketch.constructors.push(Production { template, arguments: fields, result: sort.clone() });
    Node::list(declaration)
}
