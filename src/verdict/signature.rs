//! What tells one bug from another: a crash's message, or else what is left in the reduced script.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::bug::{Basis, Bug, Evidence, Kind};
use super::subject::Subject;
use super::traits::Traits;
use crate::smtlib::logic;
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
    /// The top of the stack, for a crash without a message.
    #[serde(default)]
    pub frames: Vec<String>,
    #[serde(flatten)]
    pub traits: Traits,
    #[serde(default)]
    pub sets_non_linear_logic: bool,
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
                &Subject::new(&bug.script).formulas,
                command.own_options(),
                &bug.solver.abilities.profile,
            ),
            frames: bug.proof.frames.clone(),
            sets_non_linear_logic: logic::sets_non_linear(&bug.script),
        }
    }

    /// A wrong sat and an invalid model are one symptom, more or less plain to see.
    fn has_same_symptom(&self, other: &Signature) -> bool {
        let symptom = |signature: &Signature| {
            (signature.kind.answer(), signature.is_confirmed, signature.signal.clone(), signature.message.clone())
        };
        self.solver == other.solver && symptom(self) == symptom(other)
    }

    /// Whether the message alone shows that the two are one bug.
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
        self.has_same_message(&single) || self.may_explain(&single)
    }

    /// Solvers turn `/` into `*` and `mod` into `div`, so one crash is reached through either. A non-linear logic
    /// chooses the engine that a product chooses.
    fn lowered(&self) -> Signature {
        let lower = |name: &String| match name.as_str() {
            "/" => "*".into(),
            "mod" => "div".into(),
            _ => name.clone(),
        };
        let product = self.sets_non_linear_logic.then(|| "*".into());
        let operators = self.traits.operators.iter().map(lower).chain(product).collect();
        Signature { traits: Traits { operators, ..self.traits.clone() }, ..self.clone() }
    }

    /// Whether two reduced scripts show one bug. A reduction may stop with some operators to spare.
    pub fn is_same_bug(&self, other: &Signature) -> bool {
        if !self.frames.is_empty() && !other.frames.is_empty() {
            return self.solver == other.solver && is_same_stack(&self.frames, &other.frames);
        }
        let covers = |small: &Signature, large: &Signature| {
            let (few, many) = (&small.traits, &large.traits);
            // If a configuration fails on next to nothing, its other failures of that kind tell nothing new.
            let fails_on_anything = !few.steps.is_empty() || (few.theories.is_empty() && !few.options.is_empty());
            small.may_explain(large)
                && few.configuration().eq(many.configuration())
                && (!few.operators.is_empty()
                    || fails_on_anything
                    || (many.operators.is_empty() && few.theories == many.theories))
        };
        let either_covers = |a: &Signature, b: &Signature| covers(a, b) || covers(b, a);
        let are_kindred_crashes = self.kind == Kind::Crash && self.has_same_theories(other);
        self.has_same_message(other)
            || either_covers(self, other)
            || (are_kindred_crashes && either_covers(&self.lowered(), &other.lowered()))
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    fn silent_crash(theories: &[&str], operators: &[&str]) -> Signature {
        let set = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Signature {
            kind: Kind::Crash,
            is_confirmed: true,
            solver: "z3".into(),
            signal: Some("SIGSEGV".into()),
            message: None,
            frames: Vec::new(),
            traits: Traits { theories: set(theories), operators: set(operators), ..Traits::default() },
            sets_non_linear_logic: false,
        }
    }

    #[test]
    fn a_crash_that_needs_a_non_linear_logic_is_the_one_that_needs_a_quotient() {
        let under = |logic: &str| Signature {
            sets_non_linear_logic: logic::sets_non_linear(&reader::parse(&format!("(set-logic {logic})")).unwrap()),
            ..silent_crash(&["quantifiers", "reals"], &[])
        };
        let quotient = silent_crash(&["quantifiers", "reals"], &["/"]);
        assert!(under("NRA").is_same_bug(&quotient) && quotient.is_same_bug(&under("AUFNIRA")));
        assert!(!under("LRA").is_same_bug(&quotient) && !under("ALL").is_same_bug(&quotient));
        assert!(!under("NRA").is_same_bug(&silent_crash(&["quantifiers", "reals"], &["to_int"])));
    }

    #[test]
    fn a_crash_through_an_operator_and_through_its_lowering_are_one_in_the_same_theories() {
        assert!(silent_crash(&["integers"], &["mod"]).is_same_bug(&silent_crash(&["integers"], &["div"])));
        assert!(silent_crash(&["reals"], &["/"]).is_same_bug(&silent_crash(&["reals"], &["*"])));
        let in_arrays = |operators| silent_crash(&["arrays", "integers"], operators);
        assert!(in_arrays(&["mod", "store"]).is_same_bug(&in_arrays(&["div", "select", "store"])));
        assert!(!silent_crash(&["reals"], &["/"]).is_same_bug(&silent_crash(&["quantifiers", "reals"], &["*"])));
        let wrong = |operator| Signature { kind: Kind::WrongUnsat, ..silent_crash(&["integers"], &[operator]) };
        assert!(!wrong("mod").is_same_bug(&wrong("div")));
    }
}
