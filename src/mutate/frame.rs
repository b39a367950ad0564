//! What a seed says beside its formulas: options, logic and tactic. Its mutants keep these.

use super::written::LeftOut;
use crate::smtlib::logic::Features;
use crate::smtlib::{Node, Script, outline};

#[derive(Clone, Default)]
pub struct Frame {
    pub options: Vec<Node>,
    pub logic: Option<String>,
    pub simplifier: Option<Node>,
    /// The first query, if it names a tactic.
    pub tactic: Option<Node>,
}

impl Frame {
    pub fn of(seed: &Script, is_left_out: LeftOut) -> Frame {
        let first = outline::last_part(&outline::up_to_query(seed, 0));
        let named = |name: &'static str| {
            first
                .commands()
                .iter()
                .filter(move |command| command.head() == Some(name) && !is_left_out(command))
                .cloned()
        };
        // The first would only keep the solver from staying warm, and the second would rule out the poses.
        let is_hindrance = |option: &Node| {
            outline::settings(option).iter().any(|it| it.starts_with("print-success=") || it == "incremental=false")
        };
        Frame {
            options: named("set-option").filter(|option| !is_hindrance(option)).collect(),
            logic: outline::logic(&first).map(str::to_owned),
            simplifier: named("set-simplifier").next_back(),
            tactic: named("check-sat-using").next(),
        }
    }

    /// Whether it says how its queries are to be solved, which leaves no room for a pose.
    pub fn has_tactic(&self) -> bool {
        self.simplifier.is_some() || self.tactic.is_some()
    }

    /// Its logic, unless a mutant with these features has outgrown it.
    pub fn logic_for(&self, features: Features) -> Option<&str> {
        let logic = self.logic.as_deref()?;
        let fits = match Features::allowed_in(logic) {
            // Hardly a mutant is still in difference logic.
            _ if logic.ends_with("DL") => false,
            Some(allowed) => {
                let granted = allowed.without(Features::NONLINEAR | Features::OTHER) | Features::spelled_by(logic);
                granted.contains(features)
            }
            None => logic.ends_with("ALL") || Features::spelled_by(logic.trim_start_matches("HO_")).contains(features),
        };
        if fits { Some(logic) } else { logic.starts_with("HO_").then_some("HO_ALL") }
    }
}
