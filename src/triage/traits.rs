//! What a script is made of, and how it is put to a solver.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::smtlib::logic::{self, Features};
use crate::smtlib::{Analysis, BindingKind, Edit, Id, Node, Op, Query, Script, Theory, outline};
use crate::solver::{Profile, option_key};

const SEVERAL_QUERIES: &str = "several queries";

/// Counts as an operator, since a fault in scopes shows in every theory.
const SHADOWING: &str = "shadowing";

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
        // The number of a resource limit only says where the solver was stopped.
        if let Some(name) = profile.resource_limit.as_ref().map(|limit| &limit.option) {
            steps = steps.into_iter().map(|step| if option_key(&step) == name { name.clone() } else { step }).collect();
        }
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
            operators: telling
                .into_iter()
                .chain(several)
                .chain(shadows(formulas).then_some(SHADOWING))
                .map(str::to_owned)
                .collect(),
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

    /// The options and steps that point at a part of the solver.
    pub(super) fn needs(&self) -> BTreeSet<&str> {
        self.configuration().filter(|word| !self.incidental.contains(*word)).map(String::as_str).collect()
    }

    /// The operators that may point at a cause.
    pub(super) fn distinctive_operators(&self) -> impl Iterator<Item = &str> {
        let is_plumbing = |name: &str| name == SEVERAL_QUERIES || Op::named(name).is_some_and(|op| op.info().plumbing);
        self.operators.iter().map(String::as_str).filter(move |name| !is_plumbing(name))
    }

    /// The options and steps: what sets the solver apart from its default self.
    pub fn configuration(&self) -> impl Iterator<Item = &String> {
        self.options.iter().chain(&self.steps)
    }
}

/// Whether a `let` binds a name that is also declared.
fn shadows(formulas: &Analysis) -> bool {
    let named = |kind| formulas.bindings().iter().filter(move |it| it.kind == kind).map(|it| it.name.name());
    let bound: BTreeSet<&str> = named(BindingKind::Let).collect();
    named(BindingKind::Declared).any(|name| bound.contains(name))
}

fn steps(command: &Node) -> Vec<String> {
    let mut steps = outline::settings(command);
    steps.retain(|setting| !setting.starts_with("produce-"));
    steps.extend(outline::tactics(command));
    steps
}

/// The script without the assertions that have one of the distinctive operators of these traits.
pub(super) fn without_assertions_with(script: &Script, traits: &Traits) -> Script {
    let (formulas, operators) = (Analysis::of(script), traits.distinctive_operators().collect::<BTreeSet<_>>());
    let uses = formulas.ids().filter(|&id| telling_name(&formulas, id).is_some_and(|name| operators.contains(name)));
    let command = |id| std::iter::successors(Some(id), |&up| formulas.parent(up).filter(|&it| it != 0)).last();
    let assertions: BTreeSet<Id> =
        uses.filter_map(command).filter(|&id| formulas.node(id).head() == Some("assert")).collect();
    script.edited(&assertions.into_iter().map(Edit::remove).collect::<Vec<_>>())
}

fn telling_name(analysis: &Analysis, id: Id) -> Option<&'static str> {
    let op = analysis.op(id)?;
    let variable_factors = || analysis.arguments(id).filter(|&factor| !logic::is_coefficient(analysis, factor)).count();
    let says_little = match (op, op.info().theory) {
        (Op::Mul, _) => variable_factors() < 2,
        (Op::RealDiv, _) => logic::is_coefficient(analysis, id),
        (_, Theory::Core) => true,
        (_, theory) => op.info().everyday || (theory == Theory::Floats && op.info().arguments.is_empty()),
    };
    (!says_little).then(|| op.representative().name())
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
    fn a_let_shadows_only_a_declared_name() {
        let script = |name| reader::parse(&format!("(declare-const x Bool)(assert (let (({name} true)) x))")).unwrap();
        assert_eq!(["x", "y"].map(|name| shadows(&Analysis::of(&script(name)))), [true, false]);
    }

    #[test]
    fn only_operators_that_tell_bugs_apart_count() {
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.* re.none)))"#), ["re.inter"]);
        assert_eq!(telling(r#"(str.in_re "" (re.inter re.allchar (re.+ re.allchar)))"#), ["re.inter"]);
        assert_eq!(telling("(not (< (* 2.0 x) (+ (/ 1.0 3.0) (* x x) (/ x 0.0))))"), ["*", "/"]);
    }
}
