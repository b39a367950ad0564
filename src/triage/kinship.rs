//! Whether two reduced bugs have one cause.

use std::collections::BTreeSet;

use super::signature::Signature;
use super::traits::{SEVERAL_QUERIES, Traits};
use crate::oracle::Kind;
use crate::smtlib::{Op, Theory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kinship {
    /// Nothing tells them apart.
    Same,
    /// Probably one cause, so they are shown together, each with its own report.
    Kin,
    Apart,
}

/// Operators that build and take apart the values of a theory. Most of its bugs need some, whatever their cause.
const PLUMBING: [&str; 28] = [
    "is",
    "Char",
    "set.empty",
    "set.singleton",
    "set.member",
    "set.union",
    "set.inter",
    "set.minus",
    "set.subset",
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
    SEVERAL_QUERIES,
];

/// Sorts that fill the places in a script that its bug does not care about.
const FILLERS: [&str; 5] = ["higher-order functions", "integers", "reals", "bit-vectors", "uninterpreted functions"];

/// A bug that needs no more than the plumbing of such a theory shows under its other operators too.
const YOUNG_THEORIES: [&str; 4] = ["sets", "bags", "nullables", "finite fields"];

/// Whether it needs no operator that would point at a cause.
pub fn is_bare(signature: &Signature) -> bool {
    distinctive(signature).is_empty()
}

/// `do_releases_differ` if some release has one of the two and not the other.
pub fn kinship(a: &Signature, b: &Signature, do_releases_differ: bool) -> Kinship {
    let class = |it: &Signature| (it.is_confirmed, it.kind == Kind::Crash, it.kind.is_setback());
    if a.solver != b.solver || class(a) != class(b) {
        return Kinship::Apart;
    }
    let is_same = match a.has_place() || b.has_place() {
        true => a.surely_explains(b) || b.surely_explains(a),
        false => are_alike(a, b),
    };
    let essence = |it: &Signature| Signature { traits: it.traits.without_incidental(), ..it.clone() };
    let is_kin = match a.kind {
        _ if is_same => true,
        Kind::Crash => are_kindred_crashes(&essence(a), &essence(b)),
        _ => are_kindred_answers(&essence(a), &essence(b)),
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
    let has_same_trigger = shares_option(a, b)
        || (has_same_needs
            && (a.has_same_message(b) || shares_operator(a, b) || is_bare_within(a, b) || is_bare_within(b, a)));
    let are_both_asserted = is_asserted(a) && is_asserted(b);
    // A tactic may be a whole solver, with a part for each theory and operator.
    let is_in_one_part =
        shares_operator(a, b) || ((is_bare(a) || is_bare(b) || !are_both_asserted) && shares_theory(a, b));
    has_same_place
        || (shares_step(a, b) && is_in_one_part)
        || (has_same_needs && has_same_top)
        || (has_same_trigger && !are_both_asserted)
}

fn are_kindred_answers(a: &Signature, b: &Signature) -> bool {
    let (has_same_needs, has_same_symptom) = (a.traits.has_same_needs(&b.traits), a.has_same_symptom(b));
    let cures = a.cures.as_ref().zip(b.cures.as_ref()).filter(|(a, b)| !a.is_empty() && !b.is_empty());
    let shares_cure = cures.map(|(a, b)| !a.is_disjoint(b));
    // One part of a solver makes all its cores, or all its interpolants, whatever the theory.
    let is_from_one_part = matches!(a.kind, Kind::WrongCore | Kind::WrongImplication) && has_same_needs;
    if has_same_symptom && (shares_step(a, b) || is_from_one_part) {
        return true;
    } else if shares_cure == Some(false) || !(has_same_needs || has_same_symptom) {
        return false;
    } else if has_same_symptom && (shares_option(a, b) || shares_script_options(a, b)) {
        return true;
    }

    // An operator that few solvers have is young, and the likeliest culprit.
    let (own, others) = (young(a), young(b));
    if !own.is_empty() || !others.is_empty() {
        let has_nested_needs = a.traits.needs_no_more_than(&b.traits) || b.traits.needs_no_more_than(&a.traits);
        return has_nested_needs && !own.is_disjoint(&others);
    }
    let asks_again = |signature: &Signature| signature.traits.operators.contains(SEVERAL_QUERIES);
    let is_in_one_part =
        has_same_needs && has_same_symptom && ((asks_again(a) && asks_again(b)) || shares_cure == Some(true));
    // A reduction may stop with operators, queries and options to spare.
    let has_more = |few: &Signature, many: &Signature| {
        let is_within = match distinctive(few) {
            operators if !operators.is_empty() => operators.is_subset(&distinctive(many)),
            _ => has_same_symptom && is_bare_within(few, many) && (has_same_needs || main_theories(few).len() > 1),
        };
        let has_same_steps = few.traits.steps == many.traits.steps;
        is_within
            && has_same_steps
            && few.traits.needs_no_more_than(&many.traits)
            && (asks_again(many) || !asks_again(few))
    };
    let shares_young_theory =
        YOUNG_THEORIES.iter().any(|name| theories(a).contains(name) && theories(b).contains(name));
    // An option that spoils plain formulas, with one cure for all, does so whatever their sorts.
    let blames_option = !a.traits.is_default() && shares_cure == Some(true) && is_bare(a) && is_bare(b);
    let has_broad_cause =
        has_same_needs && has_same_symptom && (blames_option || (shares_young_theory && (is_bare(a) || is_bare(b))));
    has_broad_cause || (is_in_one_part && shares_theory(a, b)) || has_more(a, b) || has_more(b, a)
}

fn shares_operator(a: &Signature, b: &Signature) -> bool {
    !distinctive(a).is_disjoint(&distinctive(b))
}

/// The first needs no operator at all, but theories that the second has too. One theory alone says little.
fn is_bare_within(bare: &Signature, other: &Signature) -> bool {
    let (theories, others) = (main_theories(bare), main_theories(other));
    let are_both_bare = distinctive(other).is_empty() && theories.is_empty() == others.is_empty();
    distinctive(bare).is_empty() && theories.is_subset(&others) && (theories.len() > 1 || are_both_bare)
}

/// Both need one option, in one theory.
fn shares_option(a: &Signature, b: &Signature) -> bool {
    let blames = |few: &Traits, many: &Traits| !few.is_default() && few.needs_no_more_than(many);
    (blames(&a.traits, &b.traits) || blames(&b.traits, &a.traits)) && shares_theory(a, b)
}

/// Both scripts set the same options, in one theory, whatever else their commands need.
fn shares_script_options(a: &Signature, b: &Signature) -> bool {
    !a.traits.steps.is_empty() && a.traits.steps == b.traits.steps && shares_theory(a, b)
}

/// One has all the main theories of the other.
fn shares_theory(a: &Signature, b: &Signature) -> bool {
    main_theories(a).is_subset(&theories(b)) || main_theories(b).is_subset(&theories(a))
}

/// Both need one tactic or simplifier, which is then the likely culprit.
fn shares_step(a: &Signature, b: &Signature) -> bool {
    let is_tactic = |step: &String| !step.contains('=');
    let blames = |few: &Traits, many: &Traits| few.steps.iter().any(is_tactic) && few.needs_no_more_than(many);
    blames(&a.traits, &b.traits) || blames(&b.traits, &a.traits)
}

/// Solvers turn `/` into `*`, `mod` into `div` and strings into sequences, so one bug is reached through either.
fn lowered(name: &str, kind: Kind) -> &str {
    match name {
        "/" if kind == Kind::Crash => "*",
        "mod" if kind == Kind::Crash => "div",
        _ => name.strip_prefix("str").or(name.strip_prefix("seq")).unwrap_or(name),
    }
}

fn operators(signature: &Signature) -> impl Iterator<Item = &str> {
    signature.traits.operators.iter().map(String::as_str).filter(|name| !PLUMBING.contains(name))
}

/// A non-linear logic chooses the engine that a product chooses.
fn distinctive(signature: &Signature) -> BTreeSet<&str> {
    let product = (signature.kind == Kind::Crash && signature.sets_non_linear_logic).then_some("*");
    operators(signature).map(|name| lowered(name, signature.kind)).chain(product).collect()
}

/// Beside the theory's sorts, the operators of an extension are no younger than the rest.
fn young(signature: &Signature) -> BTreeSet<&str> {
    let is_young = |op: Op| {
        !op.info().portable
            && !matches!(
                op.info().theory,
                Theory::Sets | Theory::Bags | Theory::Tuples | Theory::Nullables | Theory::Fields
            )
    };
    let names = operators(signature).filter(|name| Op::named(name).is_some_and(is_young));
    names.map(|name| lowered(name, signature.kind)).collect()
}

fn theories(signature: &Signature) -> BTreeSet<&str> {
    signature.traits.theories.iter().map(|name| if name == "strings" { "sequences" } else { name.as_str() }).collect()
}

/// Without the fillers, unless there is nothing else.
fn main_theories(signature: &Signature) -> BTreeSet<&str> {
    let main: BTreeSet<&str> = theories(signature).into_iter().filter(|name| !FILLERS.contains(name)).collect();
    if main.is_empty() { theories(signature) } else { main }
}

#[cfg(test)]
mod tests;
