//! Gives bound variables the names of constants and of each other, wherever that captures nothing.

use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::mutate::formula::Body;
use crate::mutate::random::Random;
use crate::smtlib::{Analysis, Binding, Edit, Script};

const TRIES: usize = 8;
const MOST_RENAMED: usize = 200;

pub fn shadowed(body: &Body, random: &mut Random) -> Option<Script> {
    let analysis = &body.analysis;
    let is_variable = |binding: &&Binding| binding.kind.is_local() && !binding.kind.is_sort();
    let mut bearers: FxHashMap<&str, Vec<&Binding>> = FxHashMap::default();
    analysis.bindings().iter().for_each(|binding| bearers.entry(binding.name.name()).or_default().push(binding));

    let mut edits = Vec::new();
    for variable in analysis.bindings().iter().filter(is_variable).take(MOST_RENAMED) {
        // A name that the same command uses for something else is the likeliest to be confused.
        let command = analysis.commands().find(|&id| analysis.span(id).contains(&variable.site))?;
        let near = analysis.span(command).filter_map(|id| analysis.binding_at(id)).map(|it| analysis.binding(it));
        let constants = analysis.bindings().iter().filter(|it| it.is_free_constant()).take(2);
        let others: Vec<&Binding> =
            near.filter(|it| it.is_free_constant() || is_variable(it)).chain(constants).collect();

        let is_free = |other: &&&Binding| bearers[other.name.name()].iter().all(|bearer| !clash(variable, bearer));
        if let Some(other) = others.choose_multiple(random, TRIES).find(is_free) {
            bearers.entry(other.name.name()).or_default().push(variable);
            edits.extend(variable.uses.iter().chain([&variable.site]).map(|&id| Edit::replace(id, other.name.node())));
        }
    }

    let script = body.script().edited(&edits);
    let renamed = Analysis::of(&script);
    analysis.ids().all(|id| analysis.binding_at(id) == renamed.binding_at(id)).then_some(script)
}

/// Whether one would hide a use of the other if they had one name.
fn clash(variable: &Binding, other: &Binding) -> bool {
    let is_inner = variable.scope.start <= other.scope.start && other.scope.end <= variable.scope.end;
    let (outer, inner) = if is_inner && other.kind.is_local() { (variable, other) } else { (other, variable) };
    variable.scope == other.scope || outer.uses.iter().any(|id| inner.scope.contains(id))
}
