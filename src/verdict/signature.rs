//! What tells one bug from another: a crash's message, or else what is left in the reduced script.

use std::collections::BTreeSet;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::bug::{Basis, Bug, Evidence, Kind};
use crate::smtlib::logic::{self, Features};
use crate::smtlib::{Analysis, Id, Op, Query, Theory};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Signature {
    pub kind: Kind,
    pub is_confirmed: bool,
    /// The solver's name and version, or else its command without options.
    pub solver: String,
    pub signal: Option<String>,
    /// A crash's message, normalised.
    pub message: Option<String>,
    pub theories: BTreeSet<String>,
    /// Without those that say little: connectives, comparisons, linear arithmetic, plain regular expressions.
    pub operators: BTreeSet<String>,
    pub options: BTreeSet<String>,
    #[serde(default)]
    pub sets_non_linear_logic: bool,
}

impl Signature {
    pub fn of(bug: &Bug) -> Signature {
        let analysis = Analysis::of(&bug.script);
        let crash = if let Basis::Crash(crash) = &bug.basis { Some(crash) } else { bug.proof.crash.as_ref() };
        let (options, program): (Vec<String>, Vec<String>) =
            bug.solver.command.words().iter().cloned().partition(|word| word.starts_with('-') || word.contains('='));
        let is_theory = |name: &&str| !matches!(*name, "non-linear arithmetic" | "extensions");
        let mut operators: BTreeSet<String> =
            analysis.ids().filter_map(|id| telling_name(&analysis, id)).map(str::to_owned).collect();
        operators.extend((Query::count(&bug.script) > 1).then(|| "several queries".into()));
        Signature {
            kind: bug.kind,
            is_confirmed: bug.basis.evidence() != Evidence::Unconfirmed,
            solver: bug.solver.abilities.version.clone().unwrap_or_else(|| program.join(" ")),
            signal: crash.and_then(|crash| crash.signal.clone()),
            message: crash.map(|crash| crash.message.clone()).filter(|message| !message.is_empty()),
            theories: Features::of(&analysis).names().into_iter().filter(is_theory).map(str::to_owned).collect(),
            operators,
            options: options.into_iter().collect(),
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
        self.kind == other.kind && self.has_same_symptom(other) && self.theories == other.theories
    }

    /// Whether the other script has all that this reduced one needs, so that it may be the same bug.
    pub fn may_explain(&self, other: &Signature) -> bool {
        self.has_same_symptom(other)
            && self.theories.is_subset(&other.theories)
            && self.operators.is_subset(&other.operators)
            && self.options.is_subset(&other.options)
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
        Signature { operators: self.operators.iter().map(lower).chain(product).collect(), ..self.clone() }
    }

    /// Whether two reduced scripts show one bug. A reduction may stop with some operators to spare.
    pub fn is_same_bug(&self, other: &Signature) -> bool {
        let covers = |small: &Signature, large: &Signature| {
            small.may_explain(large)
                && (!small.operators.is_empty() || (large.operators.is_empty() && small.theories == large.theories))
        };
        let either_covers = |a: &Signature, b: &Signature| covers(a, b) || covers(b, a);
        let are_kindred_crashes = self.kind == Kind::Crash && self.has_same_theories(other);
        self.has_same_message(other)
            || either_covers(self, other)
            || (are_kindred_crashes && either_covers(&self.lowered(), &other.lowered()))
    }
}

fn telling_name(analysis: &Analysis, id: Id) -> Option<&'static str> {
    let op = analysis.op(id)?;
    let variable_factors = || analysis.arguments(id).filter(|&factor| !logic::is_coefficient(analysis, factor)).count();
    match op {
        Op::Neg | Op::Add | Op::Sub | Op::Le | Op::Lt | Op::Ge | Op::Gt | Op::Fp | Op::StrToRe => None,
        // Any of these may fill the place of another in a reduced regular expression.
        Op::StrInRe | Op::ReStar | Op::RePlus | Op::ReOpt | Op::ReConcat | Op::ReNone | Op::ReAll | Op::ReAllChar => {
            None
        }
        Op::Mul if variable_factors() < 2 => None,
        Op::RealDiv if logic::is_coefficient(analysis, id) => None,
        _ if op.info().theory == Theory::Core
            || (op.info().theory == Theory::Floats && op.info().arguments.is_empty()) =>
        {
            None
        }
        // Mirror images take the same path through a solver.
        Op::BvUgt | Op::BvUge | Op::BvUle => Some(Op::BvUlt.name()),
        Op::BvSgt | Op::BvSge | Op::BvSle => Some(Op::BvSlt.name()),
        Op::FpGt | Op::FpGeq | Op::FpLeq => Some(Op::FpLt.name()),
        Op::FpMax => Some(Op::FpMin.name()),
        _ => Some(op.name()),
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined =
            |names: &BTreeSet<String>, separator: &str| names.iter().cloned().collect::<Vec<_>>().join(separator);
        let form = [joined(&self.theories, ", "), joined(&self.operators, " ")];
        let parts = self.signal.iter().chain(self.message.as_ref().map_or(&form[..], std::slice::from_ref));
        let parts: Vec<&str> = parts.map(String::as_str).filter(|part| !part.is_empty()).collect();
        formatter.write_str(&if parts.is_empty() { "propositional".into() } else { parts.join(": ") })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    fn telling(formula: &str) -> Vec<&'static str> {
        let analysis = Analysis::of(&reader::parse(&format!("(declare-const x Real)(assert {formula})")).unwrap());
        analysis.ids().filter_map(|id| telling_name(&analysis, id)).collect()
    }

    fn silent_crash(theories: &[&str], operators: &[&str]) -> Signature {
        let set = |names: &[&str]| names.iter().map(|&name| name.to_owned()).collect();
        Signature {
            kind: Kind::Crash,
            is_confirmed: true,
            solver: "z3".into(),
            signal: Some("SIGSEGV".into()),
            message: None,
            theories: set(theories),
            operators: set(operators),
            options: set(&[]),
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

    #[test]
    fn only_operators_that_tell_bugs_apart_count() {
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.* re.none)))"#), ["re.inter"]);
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.+ re.allchar)))"#), ["re.inter"]);
        assert_eq!(telling("(not (< (* 2.0 x) (+ (/ 1.0 3.0) (* x x) (/ x 0.0))))"), ["*", "/"]);
    }
}
