//! What strategies pass to each other, and the finished mutant.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use super::fresh::costs;
use super::normal_form::is_definition;
use crate::eval::Model;
use crate::smtlib::Answer;
use crate::smtlib::logic::{Features, is_coefficient, of_application};
use crate::smtlib::{Analysis, Builder, Id, Node, Op, Query, Role, Script, Sort};

const MAX_TERMS: usize = 300;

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

    pub fn into_script(self) -> Script {
        let assertions = self.formulas.into_iter().map(|formula| Node::call("assert", [formula]));
        Script::new(self.declarations.into_iter().chain(self.definitions).chain(assertions))
    }

    pub fn into_body(self) -> Arc<Body> {
        Body::new(&self.into_script())
    }
}

pub fn declaration(name: Node, arguments: &[Sort], sort: &Sort) -> Node {
    Node::call("declare-fun", [name, Node::list(arguments.iter().map(Sort::to_node)), sort.to_node()])
}

impl Body {
    pub(super) fn new(script: &Script) -> Arc<Body> {
        Body::for_solver(script, false)
    }

    /// For a solver that `divides_linearly`, `div` and `mod` by numerals need no non-linear logic.
    pub(super) fn for_solver(script: &Script, divides_linearly: bool) -> Arc<Body> {
        let analysis = Analysis::of(script);
        let mut features = Features::of(&analysis);
        if divides_linearly && features.contains(Features::NONLINEAR) && only_divides_by_numerals(&analysis) {
            features = features.without(Features::NONLINEAR);
        }
        Arc::new(Body { features, analysis, places: OnceLock::new(), variables: OnceLock::new() })
    }

    /// Another script that needs the same logic.
    pub(super) fn alike(&self, script: &Script) -> Arc<Body> {
        let (places, variables) = Default::default();
        Arc::new(Body { features: self.features, analysis: Analysis::of(script), places, variables })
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

    /// The terms within the assertions that mean the same outside them.
    pub(super) fn closed_terms(&self) -> Vec<(&Node, &Sort)> {
        let analysis = &self.analysis;
        let first = self.assertions().next().unwrap_or(0);
        let is_closed = |id| analysis.free_uses(id).all(|(_, binding)| !analysis.binding(binding).kind.is_local());
        let is_value = |sort: &&Sort| !matches!(sort, Sort::RegLan | Sort::Built(Builder::Function, _));
        let places =
            self.places().iter().copied().filter(|&id| id >= first).take(MAX_TERMS).filter(|&id| is_closed(id));
        places.filter_map(|id| Some((analysis.node(id), analysis.sort(id).filter(is_value)?))).collect()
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

/// Whether it is linear but for `div` and `mod` by numerals other than zero.
fn only_divides_by_numerals(analysis: &Analysis) -> bool {
    let is_divisor = |id: Id| is_coefficient(analysis, id) && !analysis.node(id).walk().any(|part| part.is("0"));
    analysis.ids().all(|id| match analysis.op(id) {
        Some(Op::IntDiv | Op::Mod) => analysis.arguments(id).skip(1).map(is_divisor).eq([true]),
        Some(op) => !of_application(analysis, id, op).contains(Features::NONLINEAR),
        None => true,
    })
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
    /// For each query, a hidden solution that should satisfy it. Empty if the witness serves for all.
    pub solutions: Vec<Option<Model>>,
}

impl Mutant {
    pub fn witness_of(&self, query: usize) -> Option<Model> {
        self.solutions.get(query).unwrap_or(&self.witness).clone()
    }

    /// About what its operations on floats take a solver, however easy the rest is.
    pub fn float_time(&self) -> Duration {
        let has_floats = self.body.features.contains(Features::FLOATS);
        let cost = if has_floats { costs::of_floats(&self.body.analysis) } else { 0 };
        // The circuits are built once, and each query goes through them.
        Duration::from_millis(u64::from(cost) * (2 + self.known.len() as u64 / 2))
    }
}
