//! Gives terms names, by `let` and by `define-fun`.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::formula::Body;
use crate::mutate::random::{Draws, Random};
use crate::smtlib::{Edit, Id, Node, Script, Sort};

const MOST_ASSERTIONS: usize = 12;
const MAX_SHARED_NODES: usize = 200;

/// The terms of an assertion that may be named outside it. Ground ones stay, since some places want a literal.
fn shareable(body: &Body, assertion: Id) -> Vec<Id> {
    let analysis = &body.analysis;
    let is_shareable = |id: &Id| {
        let uses = || analysis.free_uses(*id).map(|(_, binding)| analysis.binding(binding));
        analysis.node(*id).count() <= MAX_SHARED_NODES
            && analysis.sort(*id) != Some(&Sort::RegLan)
            && !analysis.node(*id).walk().any(|part| part.is("!"))
            && uses().all(|binding| !binding.kind.is_local())
            && uses().any(|binding| binding.is_free_constant())
    };
    // A label must stay the outermost term, and may not hold a bound variable.
    let has_label = analysis.node(assertion).walk().any(|part| part.is(":named"));
    let places = analysis.span(assertion).filter(|id| !has_label && body.places().binary_search(id).is_ok());
    places.take(MAX_SHARED_NODES).filter(is_shareable).collect()
}

fn some_assertions(body: &Body, random: &mut Random) -> Vec<Id> {
    let (all, count) = (body.assertions().collect::<Vec<_>>(), random.random_range(1..=MOST_ASSERTIONS));
    all.choose_multiple(random, count).copied().collect()
}

fn unused_name(body: &Body, stem: &str, id: Id) -> Option<Node> {
    Some(format!("{stem}{id}")).filter(|name| body.analysis.bindings_named(name).is_empty()).map(|it| Node::atom(&it))
}

pub fn by_let(body: &Body, random: &mut Random) -> Option<Script> {
    let (analysis, mut edits) = (&body.analysis, Vec::new());
    for assertion in some_assertions(body, random) {
        let (terms, count) = (shareable(body, assertion), random.random_range(1..=5));
        let (mut binders, mut inner) = (Vec::new(), Vec::new());
        for &term in terms.choose_multiple(random, count) {
            let name = unused_name(body, "v_shared", term)?;
            let places = terms.iter().filter(|&&id| analysis.node(id) == analysis.node(term));
            inner.extend(places.map(|&id| Edit::replace(id, name.clone())));
            binders.push(Node::list([name, analysis.node(term).clone()]));
        }
        let bind = |formula, binders: &[Node]| Node::call("let", [Node::list(binders.to_vec()), formula]);
        let formula =
            binders.chunks(random.pick([1, 2, 5])).fold(analysis.node(assertion).edited(assertion, &inner), bind);
        edits.push(Edit::replace(assertion, formula));
    }
    Some(body.script().edited(&edits))
}

/// Some constants of a term become the parameters of a function.
pub fn by_definitions(body: &Body, random: &mut Random) -> Option<Script> {
    let (analysis, mut edits) = (&body.analysis, Vec::new());
    for assertion in some_assertions(body, random) {
        let terms = shareable(body, assertion);
        let Some(&term) = terms.choose(random) else { continue };
        let is_constant = |id: Id| analysis.binding_at(id).is_some_and(|it| analysis.binding(it).is_free_constant());
        let constants: Vec<Id> =
            terms.iter().copied().filter(|&id| analysis.span(term).contains(&id) && is_constant(id)).collect();

        let (mut parameters, mut arguments, mut inner) = (Vec::new(), Vec::new(), Vec::new());
        let count = random.random_range(0..=3);
        for &constant in constants.choose_multiple(random, count) {
            let name = unused_name(body, "v_parameter", constant)?;
            let places = constants.iter().filter(|&&id| analysis.node(id) == analysis.node(constant));
            inner.extend(places.map(|&id| Edit::replace(id, name.clone())));
            parameters.push(Node::list([name, analysis.sort(constant)?.to_node()]));
            arguments.push(analysis.node(constant).clone());
        }

        let (name, meaning) = (unused_name(body, "z_shared", term)?, analysis.node(term).edited(term, &inner));
        let call =
            if arguments.is_empty() { name.clone() } else { Node::list([vec![name.clone()], arguments].concat()) };
        let definition =
            Node::call("define-fun", [name, Node::list(parameters), analysis.sort(term)?.to_node(), meaning]);
        let command = analysis.parent(assertion)?;
        let changed = analysis.node(command).edited(command, &[Edit::replace(term, call)]);
        edits.push(Edit { id: command, nodes: vec![definition, changed] });
    }
    Some(body.script().edited(&edits))
}
