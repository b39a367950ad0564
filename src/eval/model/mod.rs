//! A model: definitions by name, independent of any script, and the ways to combine models.

mod read;
mod tables;

use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Value, literal};
use crate::smtlib::{Analysis, BindingKind, Node, Op, Sort, Symbol};
pub use read::ModelError;

/// The functions by which z3 fixes division by zero, each with the sort of its arguments and result.
pub(super) const DIVISIONS: [(Op, &str, Sort); 3] =
    [(Op::IntDiv, "div0", Sort::Int), (Op::Mod, "mod0", Sort::Int), (Op::RealDiv, "/0", Sort::Real)];

#[derive(Clone, Debug, Default)]
pub struct Model(Arc<Contents>);

#[derive(Debug, Default)]
struct Contents {
    entries: Vec<Arc<Entry>>,
    /// Positions in `entries`; several for an overloaded name.
    by_name: FxHashMap<Symbol, Vec<usize>>,
    elements: Vec<Element>,
}

/// An abstract value, whose name starts with `@`, and its sort.
type Element = (Symbol, Node);

#[derive(Debug)]
pub(super) struct Entry {
    pub name: Symbol,
    pub parameters: Node,
    pub sort: Node,
    pub body: Node,
    /// For a constant that is a literal, which needs no analysis.
    pub plain: Option<(Sort, Value)>,
}

impl Entry {
    fn new(name: Symbol, parameters: Node, sort: Node, body: Node) -> Arc<Entry> {
        let plain = plain_sort(&sort).filter(|_| parameters.items().is_empty()).and_then(|sort| {
            literal::plain(&body).filter(|value| value.has_plain_sort(&sort)).map(|value| (sort, value))
        });
        Arc::new(Entry { name, parameters, sort, body, plain })
    }

    fn of(definition: &Node) -> Option<Arc<Entry>> {
        match definition.items() {
            [_, name, parameters, sort, body] if parameters.is_list() => {
                Some(Entry::new(name.as_symbol()?, parameters.clone(), sort.clone(), body.clone()))
            }
            _ => None,
        }
    }

    fn definition(&self, name: &Symbol) -> Node {
        Node::call("define-fun", [name.node(), self.parameters.clone(), self.sort.clone(), self.body.clone()])
    }
}

fn plain_sort(node: &Node) -> Option<Sort> {
    match node.items() {
        [_, name, width] if name.is("BitVec") => Some(Sort::BitVec(width.as_u32()?)),
        [_, name, exponent, precision] if name.is("FloatingPoint") => {
            Some(Sort::Float(exponent.as_u32()?, precision.as_u32()?))
        }
        _ => Sort::named(node.name()?),
    }
}

/// The name and the sort in `(as @name Sort)`.
fn element_in(node: &Node) -> Option<Element> {
    match node.items() {
        [head, name, sort] if head.is("as") && name.name()?.starts_with('@') => Some((name.as_symbol()?, sort.clone())),
        _ => None,
    }
}

fn is_division(name: &str) -> bool {
    DIVISIONS.iter().any(|(_, own, _)| *own == name)
}

impl Model {
    fn new(entries: Vec<Arc<Entry>>, mut elements: Vec<Element>) -> Model {
        let mut by_name: FxHashMap<Symbol, Vec<usize>> = FxHashMap::default();
        for (position, entry) in entries.iter().enumerate() {
            by_name.entry(entry.name.clone()).or_default().push(position);
        }
        let mut seen = FxHashSet::default();
        elements.retain(|element| seen.insert(element.clone()));
        Model(Arc::new(Contents { entries, by_name, elements }))
    }

    pub(super) fn entries_named(&self, name: &str) -> impl Iterator<Item = &Arc<Entry>> {
        self.0.by_name.get(name).into_iter().flatten().map(|&position| &self.0.entries[position])
    }

    pub(super) fn element_count(&self) -> usize {
        self.0.elements.len()
    }

    pub(super) fn elements_of(&self, sort: &Sort) -> impl Iterator<Item = &str> {
        let wanted = sort.to_node();
        let spelling = |node: &Node| (node.name().or(node.text()).map(str::to_owned), node.items().len());
        let is_wanted = move |own: &Node| *own == wanted || own.walk().map(spelling).eq(wanted.walk().map(spelling));
        self.0.elements.iter().filter(move |(_, own)| is_wanted(own)).map(|(name, _)| name.name())
    }

    /// The entries for what the script declares and for its divisions, and those that they refer to.
    pub(super) fn needed_by(&self, script: &Analysis) -> Vec<Arc<Entry>> {
        let declared = script.bindings().iter().filter(|binding| binding.kind == BindingKind::Declared);
        let is_applied = |op: Op| script.ids().any(|id| script.op(id) == Some(op));
        let divisions = DIVISIONS.iter().filter(|(op, name, _)| self.0.by_name.contains_key(*name) && is_applied(*op));
        let mut pending: Vec<&str> = declared.map(|binding| binding.name.name()).collect();
        pending.extend(divisions.map(|(_, name, _)| *name));
        let mut needed = vec![false; self.0.entries.len()];
        while let Some(name) = pending.pop() {
            let Some(positions) = self.0.by_name.get(name).filter(|positions| !needed[positions[0]]) else { continue };
            for &position in positions {
                needed[position] = true;
                // z3 also defines operators and selectors at their open points; such entries must not hide them.
                let is_own = |node: &&Node| node.spelled_op().is_none();
                let names = self.0.entries[position].body.walk().filter(is_own).filter_map(Node::name);
                pending.extend(names.filter(|name| !is_of_datatype(script, name)));
            }
        }
        self.0.entries.iter().zip(needed).filter(|(_, needed)| *needed).map(|(entry, _)| entry.clone()).collect()
    }

    /// Only what the script needs.
    pub fn restricted(&self, script: &Analysis) -> Model {
        let is_declared = |sort: &Node| {
            let name = sort.items().first().unwrap_or(sort).name();
            name.is_some_and(|name| !script.bindings_named(name).is_empty())
        };
        let elements = self.0.elements.iter().filter(|(_, sort)| is_declared(sort));
        Model::new(self.needed_by(script), elements.cloned().collect())
    }

    /// With the symbols renamed, wherever they stand. An abstract value follows its sort.
    pub fn renamed(&self, mut rename: impl FnMut(&str) -> Option<String>) -> Model {
        let mut within = |node: &Node| node.rewritten(0, |_, part| Some(Node::symbol(&rename(part.name()?)?)));
        let renamed = |entry: &Arc<Entry>| {
            let (old, new) = (entry.definition(&entry.name), within(&entry.definition(&entry.name)));
            if old == new { Some(entry.clone()) } else { Entry::of(&new) }
        };
        let entries = self.0.entries.iter().filter_map(renamed).collect();
        let element = |(name, sort): &Element| {
            let name = within(&name.node()).as_symbol().unwrap_or_else(|| name.clone());
            (name, within(sort))
        };
        Model::new(entries, self.0.elements.iter().map(element).collect())
    }

    /// Joins the models of two scripts that share no name. On division by zero this one wins.
    pub fn merged(&self, other: &Model) -> Model {
        let is_taken = |name: &str| self.0.by_name.contains_key(name);
        let is_free = |name: &String| !is_taken(name) && !other.0.by_name.contains_key(name.as_str());
        let other = other.renamed(|name| {
            let clashes = is_taken(name) && other.0.by_name.contains_key(name) && !is_division(name);
            clashes.then(|| (1..).map(|number| format!("{name}~{number}")).find(is_free))?
        });
        let added = other.0.entries.iter().filter(|entry| !is_taken(entry.name.name()));
        let entries = self.0.entries.iter().chain(added).cloned().collect();
        Model::new(entries, [&self.0.elements[..], &other.0.elements[..]].concat())
    }

    pub fn with_constant(&self, name: &Symbol, sort: &Sort, value: Node) -> Model {
        self.with_definition(Node::call("define-fun", [name.node(), Node::list([]), sort.to_node(), value]))
    }

    /// With this `define-fun` in the place of any of the same name.
    pub fn with_definition(&self, definition: Node) -> Model {
        let name = definition.items().get(1).and_then(Node::as_symbol);
        let kept = self.0.entries.iter().filter(|entry| Some(&entry.name) != name.as_ref());
        Model::assembled(kept.cloned().collect(), self.0.elements.clone(), &[definition])
    }

    /// With these `define-fun`s beside those that it has.
    pub fn extended(&self, definitions: &[Node]) -> Model {
        Model::assembled(self.0.entries.clone(), self.0.elements.clone(), definitions)
    }

    fn assembled(mut entries: Vec<Arc<Entry>>, mut elements: Vec<Element>, definitions: &[Node]) -> Model {
        entries.extend(definitions.iter().filter_map(Entry::of));
        elements.extend(definitions.iter().flat_map(Node::walk).filter_map(element_in));
        Model::new(entries, elements)
    }

    /// What the model makes of `div`, `mod` or `/` by zero, as a `define-fun` of dividend and divisor.
    pub fn open_point_definition(&self, op: Op, name: &Symbol) -> Option<Node> {
        let (_, own_name, _) = DIVISIONS.iter().find(|(own, ..)| *own == op)?;
        let entry = self.entries_named(own_name).find(|entry| entry.parameters.items().len() == 2)?;
        Some(entry.definition(name))
    }
}

fn is_of_datatype(script: &Analysis, name: &str) -> bool {
    let mut kinds = script.bindings_named(name).iter().map(|&binding| script.binding(binding).kind);
    kinds.any(|kind| matches!(kind, BindingKind::Constructor | BindingKind::Selector | BindingKind::Tester))
}

impl fmt::Display for Model {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "(")?;
        for (name, sort) in &self.0.elements {
            writeln!(formatter, "  (declare-fun {name} () {sort})")?;
        }
        for entry in &self.0.entries {
            writeln!(formatter, "  {}", entry.definition(&entry.name))?;
        }
        writeln!(formatter, ")")
    }
}
