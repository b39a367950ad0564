//! The state of one pass over a script: the names in scope and the assertion stack.

use rustc_hash::FxHashMap;

use super::{Analysis, Binding, BindingId, BindingKind, Fault, Role};
use crate::smtlib::fitting::Instance;
use crate::smtlib::node::{Node, Symbol};
use crate::smtlib::script::Id;
use crate::smtlib::sort::Sort;
use crate::smtlib::text::excerpt;

pub(super) struct Checker {
    pub out: Analysis,
    /// Terms and sorts have separate names: indexed by "is a sort".
    visible: [FxHashMap<Symbol, Vec<BindingId>>; 2],
    locals: Vec<BindingId>,
    /// Each with the level of the assertion stack at which it was declared.
    globals: Vec<(BindingId, u64)>,
    pub level: u64,
    pub global_declarations: bool,
    /// Names declared before this node may be declared again.
    pub redeclarable_before: Id,
    pub numerals_are_real: bool,
    pub is_higher_order: bool,
    pub global_parameters: u32,
    /// `(Set T)` is z3's name for an array of Booleans, and not a finite set.
    pub are_sets_arrays: bool,
    /// Inside something that was not understood, names are resolved and faults are not reported.
    pub lenient: bool,
}

pub(super) fn check(out: Analysis, are_sets_arrays: bool) -> Analysis {
    let mut checker = Checker {
        out,
        visible: Default::default(),
        locals: Vec::new(),
        globals: Vec::new(),
        level: 0,
        global_declarations: false,
        redeclarable_before: 0,
        numerals_are_real: false,
        is_higher_order: false,
        global_parameters: 0,
        are_sets_arrays,
        lenient: false,
    };
    for command in checker.children(0) {
        checker.command(command);
    }
    checker.out.faults.sort_by_key(|fault| fault.id);
    checker.out
}

impl Checker {
    pub fn node(&self, id: Id) -> Node {
        self.out.node(id).clone()
    }

    pub fn children(&self, id: Id) -> Vec<Id> {
        self.out.children(id).collect()
    }

    pub fn end(&self, id: Id) -> Id {
        self.out.span(id).end
    }

    pub fn sort_at(&self, id: Id) -> Option<Sort> {
        self.out.sort(id).cloned()
    }

    /// The start of a node's text, for a message.
    pub fn shown(&self, id: Id) -> String {
        let node = self.out.node(id);
        match node.head() {
            _ if node.count() <= 12 || !node.is_list() => excerpt(&node.to_string(), 60),
            Some(head) => format!("({} …)", excerpt(head, 40)),
            None => "(…)".into(),
        }
    }

    pub fn fault(&mut self, id: Id, cause: impl Into<String>) {
        if !self.lenient {
            self.out.faults.push(Fault { id, cause: cause.into() });
        }
    }

    pub fn malformed(&mut self, id: Id, form: &str) {
        self.fault(id, format!("expected {form}, found `{}`", self.shown(id)));
    }

    pub fn expect_sort(&mut self, id: Id, wanted: Option<&Sort>, what: &str) {
        let (Some(wanted), Some(given)) = (wanted, self.sort_at(id)) else { return };
        let mut instance = Instance::default();
        if !instance.accepts(wanted, &given) {
            self.fault(id, format!("{what} is {given}, not {wanted}"));
        }
        self.out.coercions += usize::from(instance.coerced);
    }

    /// The bindings in scope with this name, innermost last.
    pub fn lookup(&self, name: &str, is_sort: bool) -> &[BindingId] {
        self.visible[usize::from(is_sort)].get(name).map_or(&[], Vec::as_slice)
    }

    pub fn refer(&mut self, atom: Id, binding: BindingId) {
        self.out.entries[atom].binding = binding as u32;
        self.out.bindings[binding].uses.push(atom);
    }

    /// Brings the name at `site` into scope from node `from` on.
    pub fn declare(
        &mut self,
        site: Id,
        kind: BindingKind,
        from: Id,
        arguments: Vec<Option<Sort>>,
        sort: Option<Sort>,
    ) -> Option<BindingId> {
        let Some(name) = self.out.node(site).as_symbol() else {
            self.malformed(site, "a symbol");
            return None;
        };
        // Solvers allow overloading, so only the same signature is a clash.
        let clashes = |&other: &BindingId| {
            let other = self.out.binding(other);
            let same = other.arguments == arguments && other.sort == sort && sort.is_some();
            let binds_for_good = !other.kind.is_local() && other.kind != BindingKind::Tester;
            binds_for_good && other.site >= self.redeclarable_before && (kind.is_sort() || same)
        };
        if !kind.is_local() && self.lookup(name.name(), kind.is_sort()).iter().rev().take(64).any(clashes) {
            self.fault(site, format!("`{}` is already declared", self.shown(site)));
        }
        let binding = self.bind(name, site, kind, from, arguments, sort);
        self.out.entries[site].role = Role::Name;
        self.out.entries[site].binding = binding as u32;
        Some(binding)
    }

    pub fn bind(
        &mut self,
        name: Symbol,
        site: Id,
        kind: BindingKind,
        from: Id,
        arguments: Vec<Option<Sort>>,
        sort: Option<Sort>,
    ) -> BindingId {
        let binding = self.out.bindings.len();
        self.visible[usize::from(kind.is_sort())].entry(name.clone()).or_default().push(binding);
        self.out.by_name.entry(name.clone()).or_default().push(binding);
        if kind.is_local() {
            self.locals.push(binding);
        } else {
            self.globals.push((binding, self.level));
        }
        let scope = from..self.out.entries.len();
        let (members, uses) = (Vec::new(), Vec::new());
        self.out.bindings.push(Binding {
            name,
            kind,
            site,
            scope,
            arguments,
            sort,
            body: None,
            members,
            owner: None,
            uses,
        });
        binding
    }

    fn close(&mut self, binding: BindingId, end: Id) {
        let closed = &mut self.out.bindings[binding];
        closed.scope.end = end;
        if let Some(namesakes) = self.visible[usize::from(closed.kind.is_sort())].get_mut(&closed.name)
            && let Some(position) = namesakes.iter().rposition(|&other| other == binding)
        {
            namesakes.remove(position);
        }
    }

    /// A mark for [`Checker::close_locals`].
    pub fn local_mark(&self) -> usize {
        self.locals.len()
    }

    pub fn close_locals(&mut self, mark: usize, end: Id) {
        while self.locals.len() > mark
            && let Some(binding) = self.locals.pop()
        {
            self.close(binding, end);
        }
    }

    /// Ends the declarations that were made at this level of the assertion stack or above.
    pub fn close_globals(&mut self, lowest_level: u64, end: Id) {
        while let Some((binding, _)) = self.globals.pop_if(|(_, level)| *level >= lowest_level) {
            self.close(binding, end);
        }
    }
}
