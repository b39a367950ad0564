//! Wide, deep and shared scripts come down in a number of checks that grows with the logarithm of their size.

use super::{needing, reduced, script, well_sorted};
use crate::reduce::{Options, Progress, reduce};
use crate::solver::Cancel;

const LINKS: usize = 3000;

/// The two that matter stand at one third and two thirds.
fn atoms() -> impl Iterator<Item = (usize, String)> {
    (0..LINKS).map(|index| match (3 * index).checked_div(LINKS).filter(|_| 3 * index % LINKS == 0) {
        Some(1) => (index, "(> (mod x 7) 2)".into()),
        Some(2) => (index, "(> (abs x) 2)".into()),
        _ => (index, format!("(> (+ x {index}) 0)")),
    })
}

fn joined(link: impl Fn(usize, &str) -> String) -> String {
    atoms().map(|(index, atom)| link(index, &atom)).collect()
}

#[test]
fn two_assertions_among_five_thousand_are_found_in_under_a_hundred_checks() {
    let lines = (0..5000).map(|index| format!("(assert (> x {index}))"));
    let input = script(&format!("(declare-const x Int){}(check-sat)", lines.collect::<String>()));
    let mut needed = None;
    let mut observe = |progress: &Progress| {
        if progress.best.commands().len() <= 4 {
            needed.get_or_insert(progress.checks);
        }
    };
    reduce(&input, &needing(&["1234", "4321", "check-sat"]), &well_sorted(), &Cancel::new().unwrap(), &mut observe)
        .unwrap();
    assert!(needed.is_some_and(|checks| checks < 100), "{needed:?}");
}

#[test]
fn a_deep_chain_is_cut_in_few_checks_without_overflowing_the_stack() {
    let depth = 20_000;
    let input = script(&format!("(assert (> {}(mod 7 2){} 0))", "(abs ".repeat(depth), ")".repeat(depth)));
    let result = reduced(&input, &needing(&["mod"]), &well_sorted());
    assert!(result.script.root().tokens() < 15 && result.checks < 100, "{} checks: {}", result.checks, result.script);
}

#[test]
fn every_shape_of_large_script_is_pruned_to_a_few_hundred_nodes_in_few_checks() {
    let closed = ")".repeat(LINKS);
    let lets = joined(|index, atom| format!("(let ((p{} (or p{index} p{} {atom}))) ", index + 1, index / 2));
    let shadowing = joined(|_, atom| format!("(let ((p0 (or p0 {atom}))) "));
    let functions = joined(|index, atom| format!("(define-fun p{} () Bool (=> {atom} p{index}))", index + 1));
    let quantifiers = joined(|index, atom| format!("(forall ((q{index} Bool)) (or q{index} {atom} "));
    let shapes = [
        format!("(assert (and {}))", joined(|_, atom| atom.into())),
        format!("(assert (> {}0{closed} 0))", joined(|index, atom| format!("(ite {atom} {index} "))),
        format!("(assert {lets}p{LINKS}{closed})"),
        format!("(assert {shadowing}p0{closed})"),
        format!("{functions}(assert p{LINKS})"),
        format!("(assert {quantifiers}p0{closed}{closed})"),
    ];
    for shape in shapes {
        let input = script(&format!("(declare-const x Int)(declare-const p0 Bool){shape}(check-sat)"));
        let (cancel, mut pruned) = (Cancel::new().unwrap(), (0, usize::MAX));
        let mut observe = |progress: &Progress| match progress.stage {
            "pruning" => pruned = (progress.checks, progress.best.root().count()),
            _ => cancel.cancel(),
        };
        reduce(&input, &needing(&["mod", "abs"]), &Options::default(), &cancel, &mut observe).unwrap();
        assert!(pruned.0 < 70 && pruned.1 <= 200, "{pruned:?}: {}", &shape[..60]);
    }
}
