//! Whether two reduced bugs have one cause.

use std::collections::BTreeSet;

use super::bug::Kind;
use super::signature::Signature;
use super::traits::{SEVERAL_QUERIES, Traits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kinship {
    /// Nothing tells them apart.
    Same,
    /// Probably one cause, so they are shown together, each with its own report.
    Kin,
    Apart,
}

/// Operators that build and take apart the values of a theory. Most of its bugs need some, whatever their cause.
const PLUMBING: [&str; 24] = [
    "set.empty",
    "set.singleton",
    "set.member",
    "set.union",
    "bag.empty",
    "bag",
    "bag.union_disjoint",
    "tuple",
    "nullable.some",
    "nullable.null",
    "select",
    "store",
    "const",
    "seq.unit",
    "seq.empty",
    "seq.len",
    "seq.++",
    "str.len",
    "str.++",
    "concat",
    "extract",
    "to_real",
    "is",
    SEVERAL_QUERIES,
];

/// Sorts that fill the places in a script that its bug does not care about.
const FILLERS: [&str; 5] = ["higher-order functions", "integers", "reals", "bit-vectors", "uninterpreted functions"];

/// `do_releases_differ` if some release has one of the two and not the other.
pub fn kinship(a: &Signature, b: &Signature, do_releases_differ: bool) -> Kinship {
    if (&a.solver, a.is_confirmed, a.kind == Kind::Crash) != (&b.solver, b.is_confirmed, b.kind == Kind::Crash) {
        return Kinship::Apart;
    }
    let is_same = match a.has_place() || b.has_place() {
        true => a.surely_explains(b) || b.surely_explains(a),
        false => are_alike(a, b),
    };
    let is_kin = match a.kind {
        _ if is_same => true,
        Kind::Crash => are_kindred_crashes(a, b),
        _ => are_kindred_answers(a, b),
    };
    // A script may get past a bug in one release by chance, so releases part only those that differ anyway.
    match (is_same, is_kin) {
        (true, _) if !do_releases_differ => Kinship::Same,
        (_, true) if !do_releases_differ || is_same || distinctive(a) == distinctive(b) => Kinship::Kin,
        _ => Kinship::Apart,
    }
}

/// In symptom, needs, cures and makings.
fn are_alike(a: &Signature, b: &Signature) -> bool {
    let (own, others) = (&a.traits, &b.traits);
    let has_same_makings = match distinctive(a).is_empty() {
        true => (&own.theories, &own.operators) == (&others.theories, &others.operators),
        false => distinctive(a) == distinctive(b) && main_theories(a) == main_theories(b),
    };
    a.has_same_symptom(b)
        && own.has_same_needs(others)
        && own.is_incremental == others.is_incremental
        && a.cures.as_ref().zip(b.cures.as_ref()).is_none_or(|(a, b)| a == b)
        && has_same_makings
}

/// A broken term or broken memory shows wherever it is used next, so only failed assertions are surely apart.
fn are_kindred_crashes(a: &Signature, b: &Signature) -> bool {
    let is_asserted = |signature: &Signature| signature.message.is_some() && signature.has_place();
    let has_same_needs = a.traits.has_same_needs(&b.traits);
    let has_same_top = a.frames.first().is_some_and(|top| b.frames.first() == Some(top));
    // One function alone may be what every broken term runs into.
    let has_same_place = a.has_same_place(b) && (is_asserted(a) || a.frames.len().min(b.frames.len()) > 1);
    let has_same_trigger = || {
        let is_about_one_option = !a.traits.is_default() && are_nested(&main_theories(a), &main_theories(b));
        a.has_same_message(b) || is_about_one_option || shares_makings(a, b)
    };
    has_same_place
        || shares_step(a, b)
        || (has_same_needs && (has_same_top || (!(is_asserted(a) && is_asserted(b)) && has_same_trigger())))
}

fn are_kindred_answers(a: &Signature, b: &Signature) -> bool {
    let (has_same_needs, has_same_symptom) = (a.traits.has_same_needs(&b.traits), a.has_same_symptom(b));
    let cures = a.cures.as_ref().zip(b.cures.as_ref()).filter(|(a, b)| !a.is_empty() && !b.is_empty());
    let shares_cure = cures.map(|(a, b)| !a.is_disjoint(b));
    if has_same_symptom && shares_step(a, b) {
        return true;
    } else if shares_cure == Some(false) {
        return false;
    }

    // A reduction may stop with operators and options to spare.
    let has_more = |few: &Signature, many: &Signature| {
        let operators = distinctive(few);
        few.traits.needs_no_more_than(&many.traits) && !operators.is_empty() && operators.is_subset(&distinctive(many))
    };
    let asks_again = |signature: &Signature| signature.traits.operators.contains(SEVERAL_QUERIES);
    let is_in_one_part = !a.traits.is_default() || (asks_again(a) && asks_again(b)) || shares_cure == Some(true);
    let is_about_one_theory = is_in_one_part && are_nested(&main_theories(a), &main_theories(b));
    match has_same_needs && has_same_symptom {
        true => {
            is_about_one_theory
                || (asks_again(a) == asks_again(b) && shares_makings(a, b))
                || has_more(a, b)
                || has_more(b, a)
        }
        false => (has_same_needs || has_same_symptom) && (has_more(a, b) || has_more(b, a)),
    }
}

/// An operator, or else the theories that one of them needs with no operator at all.
fn shares_makings(a: &Signature, b: &Signature) -> bool {
    let is_within = |bare: &Signature, other: &Signature| {
        let theories = main_theories(bare);
        distinctive(bare).is_empty()
            && theories.is_subset(&main_theories(other))
            && (theories.len() > 1
                || (distinctive(other).is_empty() && theories.is_empty() == main_theories(other).is_empty()))
    };
    !distinctive(a).is_disjoint(&distinctive(b)) || is_within(a, b) || is_within(b, a)
}

/// Both need one tactic or simplifier, which is then the likely culprit.
fn shares_step(a: &Signature, b: &Signature) -> bool {
    let is_tactic = |step: &String| !step.contains('=');
    let blames = |few: &Traits, many: &Traits| few.steps.iter().any(is_tactic) && few.needs_no_more_than(many);
    blames(&a.traits, &b.traits) || blames(&b.traits, &a.traits)
}

fn are_nested(a: &BTreeSet<&str>, b: &BTreeSet<&str>) -> bool {
    a.is_subset(b) || b.is_subset(a)
}

/// Solvers turn `/` into `*`, `mod` into `div` and strings into sequences, so one bug is reached through either.
/// A non-linear logic chooses the engine that a product chooses.
fn distinctive(signature: &Signature) -> BTreeSet<&str> {
    let is_crash = signature.kind == Kind::Crash;
    let names = signature.traits.operators.iter().map(String::as_str).filter(|name| !PLUMBING.contains(name));
    let lowered = names.map(|name| match name {
        "/" if is_crash => "*",
        "mod" if is_crash => "div",
        _ => name.strip_prefix("str").or(name.strip_prefix("seq")).unwrap_or(name),
    });
    lowered.chain((is_crash && signature.sets_non_linear_logic).then_some("*")).collect()
}

/// Without the fillers, unless there is nothing else.
fn main_theories(signature: &Signature) -> BTreeSet<&str> {
    let all =
        || signature.traits.theories.iter().map(|name| if name == "strings" { "sequences" } else { name.as_str() });
    let main: BTreeSet<&str> = all().filter(|name| !FILLERS.contains(name)).collect();
    if main.is_empty() { all().collect() } else { main }
}

#[cfg(test)]
mod tests;
