//! What a pose is given, and what it gives back.

use crate::eval::Model;
use crate::mutate::formula::{Formula, Parts};
use crate::mutate::vocabulary::Vocabulary;
use crate::smtlib::{Answer, Node};

/// A formula of one query, which is to be asked in some way.
pub struct Question<'a> {
    pub formula: &'a Formula,
    pub vocabulary: &'a Vocabulary,
    /// The tactics, simplifiers, commands or options that were drawn for it.
    pub steps: &'a [String],
    /// The first query must have the formula's own status.
    pub leads_with_status: bool,
}

pub struct Posed {
    /// They go before the logic.
    pub options: Vec<Node>,
    /// `None` leaves the choice to the caller.
    pub logic: Option<&'static str>,
    pub commands: Vec<Node>,
    /// For each query.
    pub known: Vec<Answer>,
    pub witness: Option<Model>,
    /// For each query, a hidden solution that should satisfy it. Empty if the witness serves for all.
    pub solutions: Vec<Option<Model>>,
    /// The script has one query, of the formula's own assertions.
    pub is_same_query: bool,
}

impl Posed {
    /// The scripts one after the other, each in a scope of its own if there are several.
    pub fn in_turn(mut parts: Vec<Posed>) -> Option<Posed> {
        if parts.len() > 1 {
            for part in &mut parts {
                part.commands.insert(0, push());
                part.commands.push(pop());
            }
        }
        parts.into_iter().reduce(|mut all, part| {
            all.commands.extend(part.commands);
            all.known.extend(part.known);
            all.solutions.extend(part.solutions);
            all
        })
    }
}

impl Question<'_> {
    /// The declarations and definitions, and the asserted terms.
    pub fn parts(&self) -> (Vec<Node>, Vec<Node>) {
        let Parts { declarations, definitions, formulas } = Parts::of(self.formula.body.script());
        ([declarations, definitions].concat(), formulas)
    }

    /// The formula between these commands, of which the last asks it.
    pub fn between(&self, before: impl IntoIterator<Item = Node>, query: Node) -> Posed {
        let commands = before.into_iter().chain(self.formula.body.script().commands().iter().cloned()).chain([query]);
        Posed { is_same_query: true, ..self.posed(commands.collect(), vec![self.formula.expected]) }
    }

    pub fn posed(&self, commands: Vec<Node>, known: Vec<Answer>) -> Posed {
        Posed {
            options: Vec::new(),
            logic: None,
            commands,
            known,
            witness: self.formula.witness.clone(),
            solutions: Vec::new(),
            is_same_query: false,
        }
    }

    /// The formula and its query, then these commands.
    pub fn followed_by(&self, commands: impl IntoIterator<Item = Node>) -> Posed {
        let mut posed = self.between([], check_sat());
        posed.commands.extend(commands);
        posed
    }

    /// A `set-option` for each step that is a `NAME=VALUE`.
    pub fn settings(&self) -> Vec<Node> {
        let set = |(name, value)| Node::call("set-option", [Node::atom(&format!(":{name}")), Node::atom(value)]);
        self.steps.iter().filter_map(|step| step.split_once('=')).map(set).collect()
    }

    /// What is known of a query that has only some of the assertions.
    pub fn status_of_part(&self) -> Answer {
        if self.formula.expected == Answer::Sat { Answer::Sat } else { Answer::Unknown }
    }
}

pub fn assertion(term: &Node) -> Node {
    Node::call("assert", [term.clone()])
}

pub fn check_sat() -> Node {
    Node::call("check-sat", [])
}

pub fn push() -> Node {
    Node::call("push", [Node::atom("1")])
}

pub fn pop() -> Node {
    Node::call("pop", [Node::atom("1")])
}

pub fn turned_on(option: &str) -> Node {
    Node::call("set-option", [Node::atom(&format!(":{option}")), Node::atom("true")])
}
