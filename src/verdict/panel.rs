//! The solvers of a run.

use std::io;

use crate::mutate::Vocabulary;
use crate::smtlib::logic::Features;
use crate::smtlib::{Node, Script};
use crate::solver::{Cancel, Limits, Outcome, Session, Solver};

pub struct Panel {
    pub tested: Vec<Solver>,
    /// Asked for a second opinion, and never blamed.
    pub references: Vec<Solver>,
    /// An older release. The tested solvers are to decide what it decides, and about as fast.
    pub baseline: Option<Solver>,
    /// The longest that a call may take.
    pub limits: Limits,
    pub checks_models: bool,
}

impl Panel {
    /// A solver's place here is its seat.
    pub fn all(&self) -> impl Iterator<Item = &Solver> {
        self.tested.iter().chain(&self.references).chain(&self.baseline)
    }

    /// What all tested solvers understand.
    pub fn vocabulary(&self) -> Vocabulary {
        let abilities = || self.tested.iter().map(|solver| &solver.abilities);
        Vocabulary {
            needs_logic: abilities().any(|abilities| abilities.needs_logic),
            lacks_logic_all: abilities().any(|abilities| abilities.lacks_logic_all),
            lacks_operators: abilities()
                .flat_map(|abilities| &abilities.lacks_operators)
                .map(|op| op.name().into())
                .collect(),
            lacks_logics: Vec::new(),
        }
    }

    /// The logics that some tested solver refuses outright. Only a solver that lacks a theory is asked.
    pub fn refused_logics(&self, cancel: &Cancel) -> io::Result<Vec<String>> {
        let mut refused = Vec::new();
        for solver in self.tested.iter().filter(|solver| solver.abilities.lacks != Features::default()) {
            let mut session = Session::new(solver.clone());
            for logic in Features::default().logics() {
                let script = Script::new([Node::call("set-logic", [Node::atom(logic)]), Node::call("check-sat", [])]);
                if solver.abilities.lacks.intersects(Features::spelled_by(logic))
                    || matches!(session.ask(&script, false, self.limits, cancel)?.outcome, Outcome::Rejected(_))
                {
                    refused.push(logic.to_owned());
                }
            }
        }
        Ok(refused)
    }
}
