//! A seed's options are mostly those of one solver. The others get its scripts without them.

use std::io;

use rustc_hash::FxHashMap;

use crate::smtlib::{Node, Script};
use crate::solver::{Cancel, Limits, Outcome, Solver};

/// Whether the solver at a index refuses a `set-option`, for those that were tried.
#[derive(Default)]
pub struct ForeignOptions(FxHashMap<(usize, Node), bool>);

impl ForeignOptions {
    /// The script without the options that the solver refuses even in a script of their own.
    pub fn removed(
        &mut self,
        script: &Script,
        index: usize,
        solver: &Solver,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<Script> {
        let mut kept = Vec::new();
        for command in script.commands() {
            let key = (command.head() == Some("set-option")).then(|| (index, command.clone()));
            if let Some(key) = key.clone().filter(|key| !self.0.contains_key(key)) {
                let alone =
                    [command.clone(), Node::call("set-logic", [Node::atom("QF_UF")]), Node::call("check-sat", [])];
                let outcome = solver.ask(&Script::new(alone), limits, cancel)?.outcome;
                self.0.insert(key, matches!(outcome, Outcome::Rejected(_)));
            }
            kept.extend(key.is_none_or(|key| self.0.get(&key) != Some(&true)).then(|| command.clone()));
        }
        Ok(if kept.len() == script.commands().len() { script.clone() } else { Script::new(kept) })
    }
}
