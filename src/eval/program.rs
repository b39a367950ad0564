//! A script and a model side by side: which term gives each declared symbol its meaning.

use std::cell::OnceCell;

use super::model::DIVISIONS;
use super::values::Value;
use super::{Model, Unknown};
use crate::smtlib::{Analysis, Binding, BindingId, BindingKind, Id, Node, Op, Script, Sort, Symbol};

/// A node of the script, or of the model.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    pub in_model: bool,
    pub id: Id,
}

impl Term {
    /// Another node of the same text.
    pub fn at(self, id: Id) -> Term {
        Term { id, ..self }
    }
}

pub struct Program<'a> {
    pub script: &'a Analysis,
    pub model: &'a Model,
    /// The model's definitions, analysed under the script's sorts. Most models never need it.
    linked: OnceCell<Analysis>,
    first_variables: [OnceCell<Vec<Id>>; 2],
}

impl<'a> Program<'a> {
    pub fn new(script: &'a Analysis, model: &'a Model) -> Self {
        Program { script, model, linked: OnceCell::new(), first_variables: Default::default() }
    }

    pub fn analysis(&self, in_model: bool) -> &Analysis {
        if in_model { self.linked.get_or_init(|| link(self.script, self.model)) } else { self.script }
    }

    /// Whether the term's value does not depend on a parameter, or on a quantified or matched variable.
    pub fn is_closed(&self, term: Term) -> bool {
        let first = self.first_variables[usize::from(term.in_model)]
            .get_or_init(|| first_variables(self.analysis(term.in_model)));
        first.get(term.id).is_none_or(|&site| site >= term.id)
    }

    /// The value of a declared constant whose entry is a literal.
    pub fn plain_value(&self, constant: &Binding) -> Option<&Value> {
        let name = constant.name.name();
        // Yices gives no sorts, so a whole Real looks like an Int.
        let is_meant = |sort: &Sort| match (sort, constant.sort.as_ref()) {
            (Sort::Int, Some(Sort::Real)) => self.script.bindings_named(name).len() == 1,
            (sort, wanted) => Some(sort) == wanted,
        };
        let mut plain = self.model.entries_named(name).filter_map(|entry| entry.plain.as_ref());
        plain.find(|(sort, _)| constant.arguments.is_empty() && is_meant(sort)).map(|(_, value)| value)
    }

    /// The model's definition of a symbol that the script declares.
    pub fn interpretation(&self, declared: &Binding) -> Result<BindingId, Unknown> {
        self.definition(&declared.name, &declared.arguments, declared.sort.as_ref())
    }

    /// The model's definition of this division by zero.
    pub fn division(&self, op: Op) -> Option<BindingId> {
        let (_, name, sort) = DIVISIONS.iter().find(|(own, ..)| *own == op)?;
        let name = &self.model.entries_named(name).next()?.name;
        self.definition(name, &[Some(sort.clone()), Some(sort.clone())], Some(sort)).ok()
    }

    fn definition(&self, name: &Symbol, arguments: &[Option<Sort>], sort: Option<&Sort>) -> Result<BindingId, Unknown> {
        if sort.is_none() || arguments.contains(&None) {
            return Err(Unknown::Unsupported(name.node()));
        }
        if self.model.entries_named(name.name()).next().is_none() {
            return Err(Unknown::Missing(name.clone()));
        }
        let linked = self.analysis(true);
        let fits = |&binding: &BindingId| {
            let binding = linked.binding(binding);
            binding.kind == BindingKind::Recursive && binding.arguments == arguments && binding.sort.as_ref() == sort
        };
        linked.bindings_named(name.name()).iter().copied().find(fits).ok_or_else(|| Unknown::Missing(name.clone()))
    }

    /// The body of a definition. One in the model must be free of faults.
    pub fn body(&self, in_model: bool, definition: BindingId) -> Result<Term, Unknown> {
        let analysis = self.analysis(in_model);
        let definition = analysis.binding(definition);
        let is_sound = |&body: &Id| {
            let next_fault = analysis.faults().get(analysis.faults().partition_point(|fault| fault.id < body));
            next_fault.is_none_or(|fault| !analysis.span(body).contains(&fault.id))
        };
        match definition.body {
            Some(id) if is_sound(&id) && definition.members.len() == definition.arguments.len() => {
                Ok(Term { in_model, id })
            }
            _ => Err(Unknown::Unusable(definition.name.clone())),
        }
    }
}

/// One `define-funs-rec`, since solvers print definitions in any order.
fn link(script: &Analysis, model: &Model) -> Analysis {
    let declares_sorts = |command: &&Node| {
        matches!(command.head(), Some("declare-sort" | "define-sort" | "declare-datatype" | "declare-datatypes"))
    };
    let entries = model.needed_by(script);
    let signatures = entries.iter().map(|it| Node::list([it.name.node(), it.parameters.clone(), it.sort.clone()]));
    let bodies = entries.iter().map(|entry| entry.body.clone());
    let definitions = Node::call("define-funs-rec", [Node::list(signatures), Node::list(bodies)]);
    let sorts = script.script().commands().iter().filter(declares_sorts).cloned();
    Analysis::of(&Script::new(sorts.chain([definitions])))
}

/// For each node, the earliest site of a variable that it depends on, also through `let`.
/// Empty if there are no variables.
fn first_variables(analysis: &Analysis) -> Vec<Id> {
    let is_variable = |binding: &Binding| {
        matches!(binding.kind, BindingKind::Quantified | BindingKind::Parameter | BindingKind::Pattern)
    };
    if !analysis.bindings().iter().any(is_variable) {
        return Vec::new();
    }
    let mut first = vec![Id::MAX; analysis.ids().len()];
    for leaf in analysis.ids().filter(|&id| analysis.node(id).items().is_empty()) {
        first[leaf] = match analysis.binding_at(leaf).map(|binding| analysis.binding(binding)) {
            Some(binding) if is_variable(binding) => binding.site,
            Some(&Binding { kind: BindingKind::Let, body: Some(body), .. }) if first[body] < body => first[body],
            _ => Id::MAX,
        };
        // Each list is passed on to its parent once, when its last leaf is reached.
        let mut done = leaf;
        while let Some(parent) = analysis.parent(done).filter(|_| analysis.span(done).end == leaf + 1) {
            first[parent] = first[parent].min(first[done]);
            done = parent;
        }
    }
    first
}
