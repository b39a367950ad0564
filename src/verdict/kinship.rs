//! Whether two reduced bugs have one cause.

use std::collections::BTreeSet;

use super::bug::Kind;
use super::signature::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kinship {
    /// Nothing tells them apart.
    Same,
    /// Probably one cause, so they are shown together, each with its own report.
    Kin,
    Apart,
}

/// Operators that build and take apart the values of a theory. Most of its bugs need some, whatever their cause.
const PLUMBING: [&str; 14] = [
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
    "several queries",
];

/// Sorts that fill the places in a script that its bug does not care about.
const FILLERS: [&str; 4] = ["integers", "reals", "bit-vectors", "uninterpreted functions"];

/// `do_releases_differ` if some release has one of the two and not the other.
pub fn kinship(a: &Signature, b: &Signature, do_releases_differ: bool) -> Kinship {
    if (&a.solver, a.is_confirmed, a.kind == Kind::Crash) != (&b.solver, b.is_confirmed, b.kind == Kind::Crash) {
        return Kinship::Apart;
    }
    let has_same_message = a.has_same_message(b) && (a.frames.is_empty() || b.frames.is_empty());
    if a.surely_explains(b) || b.surely_explains(a) {
        if do_releases_differ { Kinship::Kin } else { Kinship::Same }
    } else if a.has_same_place(b) {
        Kinship::Kin
    } else if a.has_place() || b.has_place() {
        by_neighbourhood(a, b)
    } else {
        match by_behaviour(a, b) {
            Kinship::Apart if has_same_message && a.traits.has_same_needs(&b.traits) => Kinship::Kin,
            // Another script may get past a bug in one release by chance, but not the same operators.
            Kinship::Same if do_releases_differ => Kinship::Kin,
            Kinship::Kin if do_releases_differ && distinctive(a) != distinctive(b) => Kinship::Apart,
            kinship => kinship,
        }
    }
}

/// For crashes that are not known to be in one place. Broken memory shows wherever it is used next.
fn by_neighbourhood(a: &Signature, b: &Signature) -> Kinship {
    let is_in_one_function = a.frames.first().is_some_and(|top| b.frames.first() == Some(top));
    let has_same_needs = a.traits.has_same_needs(&b.traits);
    let are_both_asserted = a.message.is_some() && b.message.is_some() && a.has_place() && b.has_place();
    let has_same_trigger = has_same_needs && !are_both_asserted && (covers(a, b) || covers(b, a));
    if (is_in_one_function && has_same_needs) || shares_step(a, b) || has_same_trigger {
        Kinship::Kin
    } else {
        Kinship::Apart
    }
}

/// For wrong answers, and crashes that do not say where they are.
fn by_behaviour(a: &Signature, b: &Signature) -> Kinship {
    let (has_same_needs, has_same_symptom) = (a.traits.has_same_needs(&b.traits), a.has_same_symptom(b));
    let cures = a.cures.as_ref().zip(b.cures.as_ref());
    let has_same_cures = cures.is_none_or(|(a, b)| a == b);
    let has_other_cures = cures.is_some_and(|(a, b)| !a.is_empty() && !b.is_empty() && a.is_disjoint(b));
    let shares_cure = cures.is_some_and(|(a, b)| !a.is_disjoint(b));
    let (own, others) = (distinctive(a), distinctive(b));

    if has_same_needs && has_same_symptom && has_same_cures && has_same_makings(a, b) {
        return Kinship::Same;
    }
    let is_nested = a.traits.needs_no_more_than(&b.traits) || b.traits.needs_no_more_than(&a.traits);
    let is_about_one_operator = match has_same_symptom {
        true if has_same_needs => !own.is_disjoint(&others),
        _ => is_nested && !own.is_disjoint(&others) && (own.is_subset(&others) || others.is_subset(&own)),
    };
    let has_own_option = !a.traits.options.is_empty();
    let is_about_one_theory = has_same_needs
        && has_same_symptom
        && match has_own_option || shares_cure {
            true => is_nested_pair(&main_theories(a), &main_theories(b)),
            false => has_same_cures && own.is_empty() && others.is_empty() && main_theories(a) == main_theories(b),
        };
    let is_kin = (shares_step(a, b) && (has_same_symptom || a.kind == Kind::Crash))
        || (!has_other_cures && (is_about_one_operator || is_about_one_theory));
    if is_kin { Kinship::Kin } else { Kinship::Apart }
}

/// Both need one tactic or simplifier, which is then the likely culprit.
fn shares_step(a: &Signature, b: &Signature) -> bool {
    let blames =
        |few: &Signature, many: &Signature| !few.traits.steps.is_empty() && few.traits.needs_no_more_than(&many.traits);
    blames(a, b) || blames(b, a)
}

fn is_nested_pair(a: &BTreeSet<&str>, b: &BTreeSet<&str>) -> bool {
    a.is_subset(b) || b.is_subset(a)
}

/// A reduction may stop with some operators to spare.
fn covers(small: &Signature, large: &Signature) -> bool {
    let (few, many) = (distinctive(small), distinctive(large));
    if few.is_empty() { many.is_empty() && main_theories(small) == main_theories(large) } else { few.is_subset(&many) }
}

fn has_same_makings(a: &Signature, b: &Signature) -> bool {
    let operators = distinctive(a);
    let has_same_theories = if operators.is_empty() {
        a.traits.theories == b.traits.theories && a.traits.operators == b.traits.operators
    } else {
        main_theories(a) == main_theories(b)
    };
    operators == distinctive(b) && has_same_theories && a.traits.is_incremental == b.traits.is_incremental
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
