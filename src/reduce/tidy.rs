//! Clears away what an edit leaves behind: declarations without a use, and husks such as `(and x)`.
//! That saves a check for each.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::mutators::terms::{declaration_of, is_associative};
use crate::smtlib::{Analysis, Binding, Edit, Id, Node, Op, Script, Symbol};

/// What was untidy before the edit. The bug may need it, so it is left to the mutators.
pub struct Spared {
    unused: FxHashSet<Symbol>,
    husks: FxHashSet<Node>,
}

impl Spared {
    pub fn in_script(analysis: &Analysis) -> Spared {
        let unused = analysis.bindings().iter().filter(|binding| binding.uses.is_empty());
        let has_kernel = |node: &&Node| node.is_list() && kernel_of(node).is_some();
        let husks = analysis.ids().map(|id| analysis.node(id)).filter(has_kernel);
        Spared {
            unused: unused.map(|binding| binding.name.clone()).collect(),
            husks: husks.map(|husk| husk.items()[0].clone()).collect(),
        }
    }

    /// Removes the declarations that have no use left after the edits.
    pub fn removals(&self, analysis: &Analysis, edits: &[Edit]) -> Vec<Edit> {
        let bindings = analysis.bindings();
        let mut is_removed = vec![false; analysis.ids().len()];
        edits.iter().for_each(|edit| is_removed[analysis.span(edit.id)].fill(true));
        let uses_left = |binding: &Binding| binding.uses.iter().filter(|&&id| !is_removed[id]).count();
        let mut uses: Vec<usize> = bindings.iter().map(uses_left).collect();
        let mut unused: Vec<usize> = (0..bindings.len()).filter(|&binding| uses[binding] == 0).collect();
        // What the edits put in has not been analysed, so any name in it counts as a use.
        let added = || edits.iter().flat_map(|edit| &edit.nodes).flat_map(Node::walk).filter_map(Node::name);
        let added = LazyCell::new(|| added().collect::<FxHashSet<&str>>());
        let mut removals = Vec::new();
        while let Some(binding) = unused.pop() {
            let Binding { name, site, .. } = &bindings[binding];
            if is_removed[*site] || self.unused.contains(name) || added.contains(name.name()) {
                continue;
            }
            let Some(declaration) = declaration_of(analysis, binding) else { continue };
            removals.push(Edit::remove(declaration));
            let mut id = declaration;
            while analysis.span(declaration).contains(&id) {
                if std::mem::replace(&mut is_removed[id], true) {
                    id = analysis.span(id).end;
                    continue;
                }
                if let Some(used) = analysis.binding_at(id)
                    && bindings[used].site != id
                    && !analysis.node(id).is_list()
                {
                    uses[used] = uses[used].saturating_sub(1);
                    unused.extend((uses[used] == 0).then_some(used));
                }
                id += 1;
            }
        }
        removals
    }

    /// `operators` says whether `(and x)` goes too, or only binders without variables.
    pub fn without_husks(&self, script: &Script, operators: bool) -> Script {
        let kernel = |node: &Node| {
            let is_due = |head: &Node| (operators || head.spelled_op().is_none()) && !self.husks.contains(head);
            kernel_of(node).filter(|_| is_due(&node.items()[0]))
        };
        let tidied = |command: &Node| match command.walk().any(|node| kernel(node).is_some()) {
            true => command.rewritten(0, |_, node| kernel(node)),
            false => command.clone(),
        };
        Script::new(script.commands().iter().map(tidied))
    }
}

/// Whether the edits leave some list so short that it may be a husk.
pub fn may_leave_husks(analysis: &Analysis, edits: &[Edit]) -> bool {
    let mut losses: FxHashMap<Id, usize> = FxHashMap::default();
    let parents = edits.iter().filter(|edit| edit.nodes.is_empty()).filter_map(|edit| analysis.parent(edit.id));
    parents.filter(|&parent| parent != 0).for_each(|parent| *losses.entry(parent).or_default() += 1);
    losses.into_iter().any(|(parent, lost)| analysis.node(parent).items().len() <= lost + 2)
}

/// What a husk stands for.
pub fn kernel_of(node: &Node) -> Option<Node> {
    match node.items() {
        [head] if head.is("and") => Some(Op::True.atom()),
        [head] if head.is("or") => Some(Op::False.atom()),
        [head, only] if head.is("!") || head.spelled_op().is_some_and(is_associative) => Some(only.clone()),
        [head, variables, body] if variables.is_list() && variables.items().is_empty() => {
            matches!(head.text(), Some("let" | "forall" | "exists")).then(|| body.clone())
        }
        _ => None,
    }
}
