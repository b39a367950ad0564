//! What strategies pass to each other, and the finished mutant.

use std::sync::{Arc, OnceLock};

use super::normal_form::is_definition;
use crate::eval::Model;
use crate::smtlib::Answer;
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Id, Node, Op, Query, Role, Script, Sort};

/// A script, mostly without `set-logic`, with what is computed from it.
pub struct Body {
    pub analysis: Analysis,
    pub features: Features,
    places: OnceLock<Vec<Id>>,
    variables: OnceLock<Vec<Variable>>,
}

/// A free constant of known sort.
#[derive(Clone)]
pub struct Variable {
    pub name: Node,
    pub sort: Sort,
    /// The occurrences that may be replaced.
    pub uses: Vec<Id>,
}

/// A body's commands by kind. In this order, every name is declared before it is used.
#[derive(Default)]
pub struct Parts {
    pub declarations: Vec<Node>,
    pub definitions: Vec<Node>,
    pub formulas: Vec<Node>,
}

impl Parts {
    pub fn of(script: &Script) -> Parts {
        let mut parts = Parts::default();
        for command in script.commands() {
            match command.head() {
                Some("assert") => parts.formulas.extend(command.items().get(1).cloned()),
                _ if is_definition(command) => parts.definitions.push(command.clone()),
                _ => parts.declarations.push(command.clone()),
            }
        }
        parts
    }

    pub fn append(&mut self, other: Parts) {
        self.declarations.extend(other.declarations);
        self.definitions.extend(other.definitions);
        self.formulas.extend(other.formulas);
    }

    pub fn into_body(self) -> Arc<Body> {
        let assertions = self.formulas.into_iter().map(|formula| Node::call("assert", [formula]));
        Body::new(&Script::new(self.declarations.into_iter().chain(self.definitions).chain(assertions)))
    }
}

pub fn declaration(name: Node, arguments: &[Sort], sort: &Sort) -> Node {
    Node::call("declare-fun", [name, Node::list(arguments.iter().map(Sort::to_node)), sort.to_node()])
}

impl Body {
    pub(super) fn new(script: &Script) -> Arc<Body> {
        let analysis = Analysis::of(script);
        Arc::new(Body {
            features: Features::of(&analysis),
            analysis,
            places: OnceLock::new(),
            variables: OnceLock::new(),
        })
    }

    pub fn script(&self) -> &Script {
        self.analysis.script()
    }

    pub fn operators(&self) -> impl Iterator<Item = Op> {
        self.analysis.ids().filter_map(|id| self.analysis.op(id))
    }

    /// The asserted terms.
    pub(super) fn assertions(&self) -> impl Iterator<Item = Id> {
        let asserts = self.analysis.commands().filter(|&id| self.analysis.node(id).head() == Some("assert"));
        asserts.filter_map(|id| self.analysis.child(id, 1))
    }

    /// The terms of known sort, in order, where solvers accept any other term of that sort.
    pub(super) fn places(&self) -> &[Id] {
        self.places.get_or_init(|| {
            let analysis = &self.analysis;
            let (mut places, mut id) = (Vec::new(), 1);
            while id < analysis.ids().end {
                if is_fixed(analysis, id) {
                    id = analysis.span(id).end;
                    continue;
                }
                // A pattern must stay directly below its quantifier.
                let is_annotation = analysis.node(id).head() == Some("!");
                places.extend(
                    (analysis.role(id) == Role::Term && analysis.sort(id).is_some() && !is_annotation).then_some(id),
                );
                id += 1;
            }
            places
        })
    }

    pub(super) fn variables(&self) -> &[Variable] {
        self.variables.get_or_init(|| {
            let constants = self.analysis.bindings().iter().filter(|binding| binding.is_free_constant());
            let unambiguous = constants.filter(|binding| self.analysis.bindings_named(binding.name.name()).len() == 1);
            let variables = unambiguous.filter_map(|binding| {
                let uses = binding.uses.iter().copied().filter(|id| self.places().binary_search(id).is_ok()).collect();
                Some(Variable { name: binding.name.node(), sort: binding.sort.clone()?, uses })
            });
            variables.filter(|variable| !variable.uses.is_empty() && variable.sort != Sort::RegLan).collect()
        })
    }
}

/// Whether solvers want a constant or a particular form here, or recursion could stop ending.
fn is_fixed(analysis: &Analysis, id: Id) -> bool {
    let Some(parent) = analysis.parent(id) else { return false };
    let wants_constants = [Op::ReRange, Op::ReLoopByArguments, Op::ConstArray, Op::Power, Op::FpFromReal, Op::Fp];
    match (analysis.role(parent), analysis.node(parent).head()) {
        (Role::Command, Some(name)) => Query::is_check(name) || name.ends_with("-rec"),
        (Role::Term, Some("!")) => id != parent + 2,
        _ => analysis.op(parent).is_some_and(|op| wants_constants.contains(&op)),
    }
}

/// A body and what is known of it.
#[derive(Clone)]
pub struct Formula {
    pub body: Arc<Body>,
    pub expected: Answer,
    pub witness: Option<Model>,
    /// The witness is known to satisfy the body, rather than believed to.
    pub is_proved: bool,
}

impl Formula {
    pub fn of_unknown_status(body: Arc<Body>) -> Formula {
        Formula { body, expected: Answer::Unknown, witness: None, is_proved: false }
    }
}

pub struct Mutant {
    /// Standalone, in the standard's spelling.
    pub script: Script,
    /// It has the script's queries, or else stands for the only one.
    pub body: Arc<Body>,
    /// For each query that can be judged, its status by construction, given the seeds' labels.
    pub known: Vec<Answer>,
    /// Values that should satisfy it. They count as evidence only once they are checked.
    pub witness: Option<Model>,
}
