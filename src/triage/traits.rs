//! What a script is made of, and how it is put to a solver.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::smtlib::logic::{self, Features};
use crate::smtlib::{Analysis, Id, Node, Op, Query, Script, Theory, outline};
use crate::solver::{Profile, option_key};

pub(super) const SEVERAL_QUERIES: &str = "several queries";

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Traits {
    pub theories: BTreeSet<String>,
    /// Without those that say little: connectives, comparisons, linear arithmetic, plain regular expressions.
    pub operators: BTreeSet<String>,
    /// Of the command.
    pub options: BTreeSet<String>,
    /// The tactics, simplifiers and options that the script names.
    #[serde(default)]
    pub steps: BTreeSet<String>,
    /// `push`, or assumptions.
    #[serde(default)]
    pub is_incremental: bool,
    /// Those of the options and steps that point at no part of the solver: a random seed, or the general tactic.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub incidental: BTreeSet<String>,
}

impl Traits {
    pub fn of(script: &Script, formulas: &Analysis, options: &[String], profile: &Profile) -> Traits {
        let mut steps: BTreeSet<String> = script.commands().iter().flat_map(steps).collect();
        // The general tactic only ends a chain whose other steps left something to decide.
        if let Some(general) = profile.final_tactics.first().filter(|_| steps.len() > 1) {
            steps.remove(general);
        }

        let is_theory = |name: &&str| !matches!(*name, "non-linear arithmetic" | "extensions");
        let telling: BTreeSet<&str> = formulas.ids().filter_map(|id| telling_name(formulas, id)).collect();
        let several = (Query::count(script) > 1).then_some(SEVERAL_QUERIES);
        let assumes = script.commands().iter().any(|command| command.head() == Some("check-sat-assuming"));
        let shuffles = |option: &&String| profile.placebo.iter().any(|it| option_key(it) == option_key(option));
        let general = profile.final_tactics.first().filter(|&general| steps.contains(general));
        Traits {
            incidental: options.iter().filter(shuffles).chain(general).cloned().collect(),
            theories: Features::of(formulas).names().into_iter().filter(is_theory).map(str::to_owned).collect(),
            operators: telling.into_iter().chain(several).map(str::to_owned).collect(),
            options: options.iter().cloned().collect(),
            steps,
            is_incremental: assumes || outline::is_incremental(script),
        }
    }

    /// Whether the other has all of these. A bug in a tactic seldom cares for the sorts that it was found with.
    pub fn is_within(&self, other: &Traits) -> bool {
        (self.theories.is_subset(&other.theories) || !self.steps.is_empty())
            && self.operators.is_subset(&other.operators)
            && self.needs_no_more_than(other)
            && (other.is_incremental || !self.is_incremental)
    }

    pub fn needs_no_more_than(&self, other: &Traits) -> bool {
        self.options.is_subset(&other.options) && self.steps.is_subset(&other.steps)
    }

    pub fn without_incidental(&self) -> Traits {
        let (options, steps) = (&self.options - &self.incidental, &self.steps - &self.incidental);
        Traits { options, steps, ..self.clone() }
    }

    pub fn is_default(&self) -> bool {
        self.configuration().next().is_none()
    }

    pub fn has_same_needs(&self, other: &Traits) -> bool {
        self.configuration().eq(other.configuration())
    }

    /// The options and steps: what sets the solver apart from its default self.
    pub fn configuration(&self) -> impl Iterator<Item = &String> {
        self.options.iter().chain(&self.steps)
    }
}

fn steps(command: &Node) -> Vec<String> {
    let mut steps = outline::settings(command);
    steps.retain(|setting| !setting.starts_with("produce-"));
    steps.extend(outline::tactics(command));
    steps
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
        Op::StrLe => Some(Op::StrLt.name()),
        Op::FpMax => Some(Op::FpMin.name()),
        // One part of a solver has all the orders, and its sets are arrays under `map`.
        _ if op.info().theory == Theory::Orders => Some(Op::PartialOrder.name()),
        _ if op.info().theory == Theory::Subsets => Some(Op::ArrayMap.name()),
        _ => Some(op.name()),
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

    #[test]
    fn only_operators_that_tell_bugs_apart_count() {
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.* re.none)))"#), ["re.inter"]);
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.+ re.allchar)))"#), ["re.inter"]);
        assert_eq!(telling("(not (< (* 2.0 x) (+ (/ 1.0 3.0) (* x x) (/ x 0.0))))"), ["*", "/"]);
    }
}
