//! The layer over the tree: what each node is, which declaration a name refers to, and its sort.

mod application;
mod checker;
mod commands;
mod datatypes;
mod functions;
mod sorts;
mod terms;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::node::{Node, Symbol};
use super::operators::Op;
use super::script::{Id, Script};
use super::sort::Sort;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Command,
    Term,
    /// A sort, or a sort inside one.
    Sort,
    /// The place where a name is declared or bound.
    Name,
    /// Everything else: heads, indices, lists of binders, attributes, what was not understood.
    Syntax,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BindingKind {
    /// `declare-const`, `declare-fun`
    Declared,
    /// `define-fun`, `define-const`
    Defined,
    /// `define-fun-rec`, `define-funs-rec`
    Recursive,
    /// `:named`
    Label,
    Constructor,
    Selector,
    /// `is-C`, the old spelling of `(_ is C)`. Its site is the constructor's.
    Tester,
    /// Declared by a command beyond the standard.
    Extension,
    Let,
    /// Bound by a quantifier or a lambda.
    Quantified,
    /// A parameter of a defined function.
    Parameter,
    /// A variable in a pattern of `match`.
    Pattern,
    DeclaredSort,
    DefinedSort,
    Datatype,
    SortParameter,
}

impl BindingKind {
    pub fn is_local(self) -> bool {
        matches!(self, Self::Let | Self::Quantified | Self::Parameter | Self::Pattern | Self::SortParameter)
    }

    pub fn is_sort(self) -> bool {
        matches!(self, Self::DeclaredSort | Self::DefinedSort | Self::Datatype | Self::SortParameter)
    }
}

/// An index into [`Analysis::bindings`].
pub type BindingId = usize;

#[derive(Clone, Debug)]
pub struct Binding {
    pub name: Symbol,
    pub kind: BindingKind,
    /// The atom that introduces the name.
    pub site: Id,
    /// The nodes that can see it, unless an inner binding hides it.
    pub scope: Range<Id>,
    /// The sorts of a function's arguments. A sort has one `None` for each of its parameters.
    pub arguments: Vec<Option<Sort>>,
    /// The sort of a constant or of a function's result; for a sort, the sort itself.
    pub sort: Option<Sort>,
    /// The term that the name stands for: a definition's body, a `let`'s value, a labelled term.
    pub body: Option<Id>,
    /// A definition's parameters, a datatype's constructors, a constructor's selectors.
    pub members: Vec<BindingId>,
    /// A constructor's datatype; a selector's or tester's constructor.
    pub owner: Option<BindingId>,
    /// The atoms that refer to it.
    pub uses: Vec<Id>,
}

impl Binding {
    /// Its sort as a value, once so many arguments are given.
    pub fn sort_after(&self, given: usize) -> Option<Sort> {
        match self.arguments.get(given..)? {
            [] => self.sort.clone(),
            rest => Sort::function(rest.iter().cloned().collect::<Option<Vec<_>>>()?, self.sort.clone()?).bounded(),
        }
    }

    /// A declared symbol without arguments: a free variable of the formula.
    pub fn is_free_constant(&self) -> bool {
        self.kind == BindingKind::Declared && self.arguments.is_empty()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub id: Id,
    pub cause: String,
}

const UNBOUND: u32 = u32::MAX;

struct Entry {
    node: Node,
    sort: Option<Sort>,
    parent: u32,
    /// The number after its last node. Having it here spares a walk over the numbers a look at each node.
    end: u32,
    /// `UNBOUND` if there is none; an `Option` would make every entry a fifth larger.
    binding: u32,
    op: Option<Op>,
    role: Role,
}

/// Everything known about a script, by node number. Methods take only numbers from `ids`.
pub struct Analysis {
    script: Script,
    entries: Vec<Entry>,
    bindings: Vec<Binding>,
    by_name: FxHashMap<Symbol, Vec<BindingId>>,
    faults: Vec<Fault>,
    coercions: usize,
}

impl Analysis {
    /// Linear in the number of nodes. Never fails: what is wrong is in [`Analysis::faults`].
    pub fn of(script: &Script) -> Analysis {
        let finite = Analysis::reading(script, false);
        let may_mean_arrays = !finite.faults.is_empty() && script.root().walk().any(|node| node.head() == Some("Set"));
        let arrays = may_mean_arrays.then(|| Analysis::reading(script, true));
        arrays.filter(|arrays| arrays.faults.len() < finite.faults.len()).unwrap_or(finite)
    }

    fn reading(script: &Script, are_sets_arrays: bool) -> Analysis {
        let mut entries: Vec<Entry> = Vec::with_capacity(script.root().count());
        let mut pending = vec![(script.root(), 0)];
        while let Some((node, parent)) = pending.pop() {
            let id = entries.len() as u32;
            pending.extend(node.items().iter().rev().map(|item| (item, id)));
            let (node, end) = (node.clone(), id + node.count() as u32);
            entries.push(Entry { node, sort: None, parent, end, binding: UNBOUND, op: None, role: Role::Syntax });
        }
        checker::check(
            Analysis {
                script: script.clone(),
                entries,
                bindings: Vec::new(),
                by_name: FxHashMap::default(),
                faults: Vec::new(),
                coercions: 0,
            },
            are_sets_arrays,
        )
    }

    pub fn script(&self) -> &Script {
        &self.script
    }

    /// In the order of the text.
    pub fn faults(&self) -> &[Fault] {
        &self.faults
    }

    /// How often an Int stands for a Real. That is no fault, but strict solvers refuse it.
    pub fn coercions(&self) -> usize {
        self.coercions
    }

    pub fn ids(&self) -> Range<Id> {
        0..self.entries.len()
    }

    /// The node and all below it.
    pub fn span(&self, id: Id) -> Range<Id> {
        id..self.entries[id].end as Id
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.entries[id].node
    }

    pub fn role(&self, id: Id) -> Role {
        self.entries[id].role
    }

    /// The sort of a term, or the meaning of a node in the role of a sort.
    pub fn sort(&self, id: Id) -> Option<&Sort> {
        self.entries[id].sort.as_ref()
    }

    pub fn parent(&self, id: Id) -> Option<Id> {
        (id != 0).then(|| self.entries[id].parent as Id)
    }

    /// From the parent up to the list of commands.
    pub fn ancestors(&self, id: Id) -> impl Iterator<Item = Id> {
        std::iter::successors(self.parent(id), |&id| self.parent(id))
    }

    pub fn children(&self, id: Id) -> impl Iterator<Item = Id> {
        let end = self.span(id).end;
        let within = move |child: Id| (child < end).then_some(child);
        std::iter::successors(within(id + 1), move |&child| within(self.span(child).end))
    }

    pub fn child(&self, id: Id, position: usize) -> Option<Id> {
        self.children(id).nth(position)
    }

    pub fn commands(&self) -> impl Iterator<Item = Id> {
        self.children(0)
    }

    /// The terms at or below a node, in preorder.
    pub fn terms_in(&self, id: Id) -> impl Iterator<Item = Id> {
        self.span(id).filter(|&id| self.role(id) == Role::Term)
    }

    /// The theory operator that a term applies, or is.
    pub fn op(&self, id: Id) -> Option<Op> {
        self.entries[id].op
    }

    /// The numeric indices of a term's operator.
    pub fn indices(&self, id: Id) -> Vec<u32> {
        let node = self.node(id);
        let indexed = if node.head() == Some("_") { Some(node) } else { node.items().first() };
        let indexed = indexed.filter(|indexed| indexed.head() == Some("_"));
        indexed.map_or(Vec::new(), |indexed| indexed.items().iter().skip(2).filter_map(Node::as_u32).collect())
    }

    /// The children that are terms: an application's arguments, a binder's or annotation's body.
    pub fn arguments(&self, id: Id) -> impl Iterator<Item = Id> {
        self.children(id).filter(|&child| self.role(child) == Role::Term)
    }

    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }

    pub fn binding(&self, binding: BindingId) -> &Binding {
        &self.bindings[binding]
    }

    /// What an atom declares or refers to. For a term that is a list: the function that it
    /// applies, or the constructor that it tests for with `(_ is C)`.
    pub fn binding_at(&self, id: Id) -> Option<BindingId> {
        Some(self.entries[id].binding).filter(|&binding| binding != UNBOUND).map(|binding| binding as BindingId)
    }

    /// All bindings with this name, of terms and of sorts, in the order in which they come into scope.
    pub fn bindings_named(&self, name: &str) -> &[BindingId] {
        self.by_name.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether the binding's name, written in the place of node `at`, would refer to it.
    pub fn is_visible(&self, binding: BindingId, at: Id) -> bool {
        let this = self.binding(binding);
        let hides = |&other: &BindingId| {
            let other = self.binding(other);
            other.kind.is_sort() == this.kind.is_sort() && other.scope.contains(&at)
        };
        let namesakes = self.bindings_named(this.name.name());
        let later = namesakes.partition_point(|&other| other <= binding);
        let begun = namesakes.partition_point(|&other| self.binding(other).scope.start <= at);
        this.scope.contains(&at) && !namesakes.get(later..begun).unwrap_or_default().iter().any(hides)
    }

    /// The atoms in a node that refer to a binding made outside it.
    pub fn free_uses(&self, id: Id) -> impl Iterator<Item = (Id, BindingId)> {
        let span = self.span(id);
        self.span(id).filter(|&id| !self.node(id).is_list()).filter_map(move |id| {
            let binding = self.binding_at(id)?;
            (!span.contains(&self.binding(binding).site)).then_some((id, binding))
        })
    }

    /// Whether a copy of the term means the same in the place of node `at`.
    pub fn can_move(&self, term: Id, at: Id) -> bool {
        self.free_uses(term).all(|(_, binding)| self.is_visible(binding, at))
    }

    /// The binding of a datatype sort; its members are the constructors.
    pub fn datatype(&self, sort: &Sort) -> Option<&Binding> {
        let Sort::Declared(declared) = sort else { return None };
        let namesakes = self.bindings_named(declared.0.name()).iter().map(|&binding| self.binding(binding));
        let mut sorts = namesakes.filter(|binding| binding.kind.is_sort() && !binding.kind.is_local());
        sorts.next_back().filter(|binding| binding.kind == BindingKind::Datatype)
    }

    /// The name and the arguments of a command, if it is a list that starts with an atom.
    pub fn command(&self, id: Id) -> Option<(&str, Vec<Id>)> {
        Some((self.node(id).head()?, self.children(id).skip(1).collect()))
    }
}
