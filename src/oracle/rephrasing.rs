//! Other ways to ask the same solver a script's last query. It must not contradict itself.

use serde::{Deserialize, Serialize};

use crate::smtlib::{Node, Script, logic, outline};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rephrasing {
    /// The query alone, under the logic `ALL` and with no option or tactic.
    Plain,
    /// Like that, and under `push`.
    Pushed,
}

impl Rephrasing {
    pub const ALL: [Rephrasing; 2] = [Rephrasing::Plain, Rephrasing::Pushed];

    /// With `keeps_logic`, for a solver that does not take `ALL`.
    pub fn of(self, script: &Script, keeps_logic: bool) -> Option<Script> {
        let flat = outline::flattened(script)?;
        let is_needed = |name: &&str| keeps_logic || logic::numerals_are_real(name) || name.starts_with("HO_");
        let logic = outline::logic(&flat).filter(is_needed).or(Some("ALL").filter(|_| !keeps_logic));

        let head = logic.map(|logic| Node::call("set-logic", [Node::symbol(logic)]));
        let push = (self == Rephrasing::Pushed).then(|| Node::call("push", [Node::atom("1")]));
        let rest = flat.commands().iter().filter(|command| command.head() != Some("set-logic")).cloned();
        Some(Script::new(head.into_iter().chain(push).chain(rest)))
    }
}
