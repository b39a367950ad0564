//! Shortens the names of a reduced script, together with those of its witness.

use std::io;

use rustc_hash::FxHashMap;

use super::bug::Bug;
use super::keeper::Keeper;
use crate::reduce::Predicate;
use crate::smtlib::{Analysis, BindingKind, Edit, Node, Script, Symbol};
use crate::solver::Cancel;

impl Keeper {
    /// The same bug on a script with short names, if it shows there too. While reducing, a witness ties the names.
    pub fn with_short_names(&self, script: &Script, cancel: &Cancel) -> io::Result<Bug> {
        let analysis = Analysis::of(script);
        let globals = analysis.bindings().iter().filter(|binding| binding.kind == BindingKind::Declared);
        let mut fresh =
            (0..).map(|number| format!("x{number}")).filter(|name| analysis.bindings_named(name).is_empty());
        let (mut edits, mut names): (Vec<Edit>, FxHashMap<Symbol, String>) = Default::default();
        for binding in globals.filter(|binding| binding.name.name().len() > 2) {
            let name = names.entry(binding.name.clone()).or_insert_with(|| fresh.next().unwrap_or_default());
            edits.extend(binding.uses.iter().chain([&binding.site]).map(|&id| Edit::replace(id, Node::atom(name))));
        }
        let witness = self
            .bug
            .witness
            .as_ref()
            .map(|witness| witness.restricted(&analysis).renamed(|name| names.get(name).cloned()));
        let renamed = Bug { script: script.edited(&edits), witness, ..self.bug.clone() };
        let holds = self.keeps_names()
            && !edits.is_empty()
            && Keeper::new(renamed.clone(), self.ceiling).prove(&renamed.script, cancel)?.is_some();
        Ok(if holds { renamed } else { Bug { script: script.clone(), ..self.bug.clone() } })
    }
}
