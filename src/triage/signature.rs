//! What tells one bug from another: where it crashes, what it needs, what cures it, and what its script is made of.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::traits::Traits;
use crate::oracle::{Basis, Bug, Evidence, Kind, TestCase};
use crate::smtlib::logic;
use crate::solver::names_a_place;
use crate::solver::stack::is_same_stack;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub kind: Kind,
    pub is_confirmed: bool,
    /// The solver's name and version, or else its command without options.
    pub solver: String,
    pub signal: Option<String>,
    /// A crash's message, normalised.
    pub message: Option<String>,
    /// The top of the stack, for a crash whose message names no place.
    #[serde(default)]
    pub frames: Vec<String>,
    #[serde(flatten)]
    pub traits: Traits,
    #[serde(default)]
    pub sets_non_linear_logic: bool,
    /// The switches of the profile that make the solver get the reduced script right, if that tells anything.
    #[serde(default)]
    pub cures: Option<BTreeSet<String>>,
}

impl Signature {
    pub fn of(bug: &Bug) -> Signature {
        let crash = if let Basis::Crash(crash) = &bug.basis { Some(crash) } else { bug.proof.crash.as_ref() };
        let (command, bare) = (&bug.solver.command, bug.solver.command.bare());
        Signature {
            kind: bug.kind,
            is_confirmed: bug.basis.evidence() != Evidence::Unconfirmed,
            solver: bug.solver.abilities.version.clone().unwrap_or_else(|| bare.words().join(" ")),
            signal: crash.and_then(|crash| crash.signal.clone()),
            message: crash.map(|crash| crash.message.clone()).filter(|message| !message.is_empty()),
            traits: Traits::of(
                &bug.script,
                &TestCase::new(&bug.script).formulas,
                command.own_options(),
                &bug.solver.abilities.profile,
            ),
            frames: bug.proof.frames.clone(),
            sets_non_linear_logic: logic::sets_non_linear(&bug.script),
            cures: None,
        }
    }

    pub(super) fn has_same_symptom(&self, other: &Signature) -> bool {
        let symptom = |signature: &Signature| {
            (signature.kind.symptom(), signature.is_confirmed, signature.signal.clone(), signature.message.clone())
        };
        self.solver == other.solver && symptom(self) == symptom(other)
    }

    /// Whether its stack or its message says where in the solver it happens.
    pub fn has_place(&self) -> bool {
        !self.frames.is_empty() || self.message.as_deref().is_some_and(names_a_place)
    }

    /// Whether the two fail one assertion, or crash with one stack.
    pub(super) fn has_same_place(&self, other: &Signature) -> bool {
        let is_comparable = (&self.solver, self.is_confirmed) == (&other.solver, other.is_confirmed);
        let has_both_stacks = !self.frames.is_empty() && !other.frames.is_empty();
        match has_both_stacks {
            true => is_comparable && is_same_stack(&self.frames, &other.frames),
            false => self.has_same_message(other) && self.message.as_deref().is_some_and(names_a_place),
        }
    }

    /// Whether the other crashes in the same place, with all that this one needs. It takes no reduction to see that.
    pub fn surely_explains(&self, other: &Signature) -> bool {
        self.has_same_place(other) && self.traits.needs_no_more_than(&other.traits)
    }

    /// Whether the other crashes in the same place, with options or tactics. It would hardly show this bug more plainly.
    pub fn would_be_joined_by(&self, other: &Signature) -> bool {
        self.has_same_place(other) && !other.traits.is_default()
    }

    pub fn has_same_message(&self, other: &Signature) -> bool {
        self.message.is_some() && self.has_same_symptom(other)
    }

    /// Whether nothing tells the two apart before they are reduced.
    pub fn has_same_theories(&self, other: &Signature) -> bool {
        self.kind == other.kind && self.has_same_symptom(other) && self.traits.theories == other.traits.theories
    }

    /// Whether the other script has all that this reduced one needs, so that it may be the same bug.
    pub fn may_explain(&self, other: &Signature) -> bool {
        self.has_same_symptom(other) && self.traits.is_within(&other.traits)
    }

    /// Whether a failure that happened only once may be this confirmed and reduced bug.
    pub fn may_explain_single(&self, single: &Signature) -> bool {
        let single = Signature { is_confirmed: true, ..single.clone() };
        let is_in_same_tactic = !self.traits.steps.is_empty() && self.traits.needs_no_more_than(&single.traits);
        self.has_same_message(&single)
            || self.may_explain(&single)
            || (is_in_same_tactic && self.has_same_symptom(&single))
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |names: &BTreeSet<String>, separator: &str| names.iter().cloned().collect::<Vec<_>>().join(separator);
        let form = [joined(&self.traits.theories, ", "), joined(&self.traits.operators, " ")];
        let said = self.message.as_ref().or(self.frames.first());
        let parts = self.signal.iter().chain(said.map_or(&form[..], std::slice::from_ref));
        let parts: Vec<&str> = parts.map(String::as_str).filter(|part| !part.is_empty()).collect();
        formatter.write_str(&if parts.is_empty() { "propositional".into() } else { parts.join(": ") })
    }
}
