//! A scope with its names resolved: which theories, traits, operators and sorts may be used.

use super::topics::{TOPICS, Topic};
use super::traits::{TRAITS, Trait};
use crate::mutate::formula::Body;
use crate::smtlib::logic::{Features, has_only_differences, is_difference_logic};
use crate::smtlib::{Node, Op, Sort, Theory};

#[derive(Clone, Debug)]
pub struct Allowance {
    /// What formulas may be about. Never empty.
    pub topics: Vec<Topic>,
    lacking_topics: Vec<Topic>,
    lacking_traits: Vec<Trait>,
    lacking_operators: Vec<Op>,
    /// `None` for `ALL`.
    logic: Option<Features>,
    is_difference_logic: bool,
}

/// An operator's name among lacks: `abs` for its first row, `abs#2` for the second.
pub fn operator_name(op: Op) -> String {
    match Op::named(op.name()).and_then(|first| first.overloads().position(|other| other == op)) {
        Some(position @ 1..) => format!("{}#{}", op.name(), position + 1),
        _ => op.name().to_owned(),
    }
}

fn operator_named(text: &str) -> Option<Op> {
    let (name, number) = text.split_once('#').unwrap_or((text, "1"));
    Op::named(name)?.overloads().nth(number.parse::<usize>().ok()?.checked_sub(1)?)
}

fn features_of(logic: &str) -> Result<Option<Features>, String> {
    match Features::named_by(logic) {
        _ if logic == "ALL" => Ok(None),
        Some(features) => Ok(Some(features)),
        None => Err(format!("unknown logic `{logic}`; expected ALL or a name such as QF_BV, QF_SLIA or AUFLIRA")),
    }
}

impl Allowance {
    /// A lack with an unknown name is ignored, since it may come from another release.
    pub fn new(theories: &[String], logic: Option<&str>, lacks: &[String]) -> Result<Allowance, String> {
        if let Some(unknown) = theories.iter().find(|name| Topic::named(name).next().is_none()) {
            let names: Vec<&str> = TOPICS.iter().map(|row| row.topic.name()).collect();
            return Err(format!("unknown theory `{unknown}`; the theories are {}", names.join(", ")));
        }

        let is_lacking = |name: &str| lacks.iter().any(|lack| lack == name);
        let all_topics = || TOPICS.iter().map(|row| row.topic);
        let mut allowance = Allowance {
            topics: Vec::new(),
            lacking_topics: all_topics().filter(|topic| is_lacking(topic.name())).collect(),
            lacking_traits: TRAITS.iter().filter(|row| is_lacking(row.name)).map(|row| row.which).collect(),
            lacking_operators: lacks.iter().filter_map(|name| operator_named(name)).collect(),
            logic: logic.map(features_of).transpose()?.flatten(),
            is_difference_logic: logic.is_some_and(is_difference_logic),
        };

        let wanted: Vec<Topic> = theories.iter().flat_map(|name| Topic::named(name)).collect();
        let is_wanted = |topic: &Topic| wanted.is_empty() || wanted.contains(topic);
        allowance.topics = all_topics().filter(is_wanted).filter(|&topic| allowance.speaks(topic)).collect();

        // Booleans are in every logic, so they alone are no answer to a logic that names more.
        let names_more = allowance.logic.is_some() && wanted.is_empty();
        if allowance.topics.is_empty() || (names_more && allowance.topics == [Topic::Booleans]) {
            let asked = if theories.is_empty() { "any theory".into() } else { theories.join(" or ") };
            let within = logic.map_or(String::new(), |logic| format!(" within the logic {logic}"));
            let cause = if lacks.is_empty() { "" } else { " that the solver takes" };
            return Err(format!("there is no formula of {asked}{within}{cause}"));
        }
        Ok(allowance)
    }

    pub fn in_logic(&self, features: Features) -> bool {
        self.logic.is_none_or(|logic| logic.contains(features))
    }

    /// Whether the solver and the logic have the theory, be it asked for or not.
    pub fn speaks(&self, topic: Topic) -> bool {
        !self.lacking_topics.contains(&topic) && self.in_logic(topic.row().features)
    }

    pub fn has(&self, which: Trait) -> bool {
        let needed = match which {
            Trait::NonLinear => Features::NONLINEAR,
            Trait::DeclaredSorts => Features::DECLARED_SORTS,
            Trait::Recursion => Features::OTHER,
            _ => Features::NONE,
        };
        !self.lacking_traits.contains(&which) && self.in_logic(needed)
    }

    pub fn has_operator(&self, op: Op) -> bool {
        !self.lacking_operators.contains(&op) && self.in_logic(Features::of_operator(op))
    }

    pub fn has_sort(&self, sort: &Sort) -> bool {
        let is_array = |sort: &Sort| matches!(sort, Sort::Array(_));
        let is_refused = |part: &Sort| match part {
            Sort::Array(parts) => {
                (parts.contains(&Sort::Bool) && !self.has(Trait::ArraysOfBool))
                    || (parts[0].mentions(&is_array) && !self.has(Trait::ArraysAsIndices))
                    || (parts.iter().any(is_array) && !self.has(Trait::NestedArrays))
            }
            _ => false,
        };
        self.in_logic(Features::of_sort(sort)) && !sort.mentions(&is_refused)
    }

    /// Whether a value may be written in a formula. Only arrays may have no spelling.
    pub fn has_value(&self, value: &Node) -> bool {
        value.walk().all(|part| match part.items() {
            [head, element] if head.items().get(1).and_then(Node::spelled_op) == Some(Op::ConstArray) => {
                self.has_operator(Op::ConstArray) && (self.has(Trait::ConstantArraysOfTerms) || is_token(element))
            }
            _ => true,
        })
    }

    /// The last word on a formula, for what its parts do not show one by one.
    pub fn admits(&self, body: &Body) -> bool {
        // A float's literal is made of bit-vectors.
        let implied = if body.features.contains(Features::FLOATS) { Features::BIT_VECTORS } else { Features::NONE };
        // Theories that no solver combines freely have logics of their own.
        let is_mixed = body.features.contains(Features::NONLINEAR) && body.features.narrowest_logic() == "ALL";
        body.analysis.faults().is_empty()
            && body.analysis.coercions() == 0
            && self.in_logic(body.features.without(implied))
            && (!self.is_difference_logic || has_only_differences(&body.analysis))
            && (!is_mixed || self.has(Trait::NonLinearMixed))
            && body.operators().all(|op| op.info().theory == Theory::Core || !self.lacking_operators.contains(&op))
    }
}

/// A literal that needs no operator, which is all that some solvers take for a value.
fn is_token(node: &Node) -> bool {
    !node.is_list() && (node.name().is_none() || node.spelled_op().is_some())
}
