//! How the search spends its checks, and what the options and the predicate's hooks do to it.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Holds, mentions, needing, only, reduced, script, well_sorted};
use crate::reduce::{Check, Options, Predicate, Progress, Strategy, VariableOrder, reduce, reduce_options};
use crate::smtlib::{Analysis, Id, Node, Script};
use crate::solver::{Cancel, SolverCommand};

const SAMPLE: &str = "(set-logic QF_LIA)(declare-fun first () Int)(declare-fun second () Int)(declare-fun flag () Bool)
    (assert (let ((sum (+ first second 17))) (and flag (not (not (> (mod sum 5) (abs second)))))))
    (assert (=> flag (< first 100)))(check-sat)";

#[test]
fn every_strategy_keeps_only_what_the_predicate_needs() {
    for strategy in [Strategy::Hybrid, Strategy::Ddmin, Strategy::Hierarchical] {
        let result = reduced(&script(SAMPLE), &needing(&["mod", "check-sat"]), &Options { strategy, ..well_sorted() });
        assert_eq!(
            result.script.to_string().replace('=', "<"),
            "(assert (< 0 (mod 0 0)))\n(check-sat)\n",
            "{strategy:?}"
        );
    }
}

#[test]
fn no_text_is_checked_twice() {
    let seen = Mutex::new(std::collections::HashSet::new());
    let predicate = Holds(|candidate: &Script| {
        assert!(seen.lock().unwrap().insert(candidate.to_string()), "{candidate}");
        mentions(candidate, &["mod", "=>", "flag"])
    });
    assert!(reduced(&script(SAMPLE), &predicate, &Options::default()).checks > 20);
}

#[test]
fn ill_formed_results_come_only_where_they_are_allowed() {
    let faults = |options| Analysis::of(&reduced(&script(SAMPLE), &needing(&["mod"]), &options).script).faults().len();
    assert!(faults(Options::default()) > 0);
    assert_eq!(faults(Options { tolerance: crate::reduce::Tolerance::WellFormed, ..Options::default() }), 0);
}

#[test]
fn a_declaration_that_the_bug_needs_outlives_its_last_use() {
    let input = script("(declare-const needed Int)(assert (> needed 0))");
    assert_eq!(reduced(&input, &needing(&["needed"]), &well_sorted()).script, script("(declare-const needed Int)"));
}

#[test]
fn a_detour_is_kept_when_it_leads_to_a_smaller_script() {
    let stations = ["(assert (=> p q))", "(assert (or (not p) q))", "(assert (not p))"];
    let [input, detour, end] =
        stations.map(|assertion| script(&format!("(declare-const p Bool)(declare-const q Bool){assertion}")));
    let options = only(&["bool-implications", "erase-node", "substitute-children"]);
    assert_eq!(reduced(&input, &Holds(|to: &Script| *to == detour), &options).script, input);
    assert_eq!(reduced(&input, &Holds(|to: &Script| *to == detour || *to == end), &options).script, end);
}

#[test]
fn rewrites_alone_are_applied_to_a_fixed_point() {
    let anything = Holds(|_: &Script| true);
    let result = |input, names| reduced(&script(input), &anything, &only(names)).script;
    assert_eq!(
        result("(assert (not (and (or true false) true)))", &["bool-de-morgan"]),
        script("(assert (or (and (not true) (not false)) (not true)))")
    );
    assert_eq!(
        result(
            "(declare-const x Int)(assert (let ((a (+ x 1))) (let ((x (* a a))) (> x a x))))",
            &["let-elimination", "let-substitution"]
        ),
        script("(declare-const x Int)(assert (> (* (+ x 1) (+ x 1)) (+ x 1) (* (+ x 1) (+ x 1))))")
    );
}

#[test]
fn the_modes_restrict_the_steps() {
    let (input, predicate) = (script(SAMPLE), needing(&["mod"]));
    let whole = reduced(&input, &predicate, &Options { top_level_only: true, ..well_sorted() }).script;
    assert_eq!(whole.commands(), &input.commands()[1..5]);
    let mut counts = vec![input.root().count()];
    let mut observe = |progress: &Progress| counts.extend(progress.improved.then(|| progress.best.root().count()));
    let options = Options { least_gain: Some(0.2), ..well_sorted() };
    reduce(&input, &predicate, &options, &Cancel::new().unwrap(), &mut observe).unwrap();
    assert!(counts.len() > 1 && counts.windows(2).all(|pair| pair[1] * 5 <= pair[0] * 4), "{counts:?}");
}

#[test]
fn the_variable_order_says_which_variable_replaces_which() {
    let input = script("(declare-const a Int)(declare-const b Int)(assert (> a b))");
    for (variable_order, formula) in [(VariableOrder::Inc, "(> a a)"), (VariableOrder::Dec, "(> b b)")] {
        let result = reduced(&input, &needing(&[">"]), &Options { variable_order, ..only(&["replace-by-variable"]) });
        assert!(result.script.to_string().contains(formula), "{}", result.script);
    }
}

#[test]
fn a_predicate_can_keep_names_and_suggest_values() {
    struct Pinned;
    impl Predicate for Pinned {
        fn check(&self, candidate: &Script, _: &Cancel) -> io::Result<Check> {
            let has = |words| mentions(candidate, words);
            Ok(if has(&["<", "declare-const"]) && (has(&["*"]) || has(&["42"])) && !has(&["0"]) && !has(&["1"]) {
                Check::Holds
            } else {
                Check::Fails
            })
        }
        fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
            (analysis.node(term).head() == Some("*")).then(|| Node::numeral(42))
        }
        fn keeps_names(&self) -> bool {
            true
        }
    }
    let input = script("(declare-const limit Int)(assert (< limit (* limit limit)))");
    let result = reduced(&input, &Pinned, &well_sorted()).script;
    assert!(mentions(&result, &["limit", "42"]), "{result}");
}

#[test]
fn candidates_that_timed_out_are_tried_again_at_the_end() {
    struct Slow(AtomicBool);
    impl Predicate for Slow {
        fn check(&self, _: &Script, _: &Cancel) -> io::Result<Check> {
            Ok(if self.0.load(Ordering::SeqCst) { Check::Holds } else { Check::TimedOut })
        }
        fn extend_time_limit(&self) -> bool {
            !self.0.swap(true, Ordering::SeqCst)
        }
    }
    assert_eq!(reduced(&script(SAMPLE), &Slow(AtomicBool::new(false)), &well_sorted()).script, script(""));
}

#[test]
fn cancelling_gives_the_best_so_far() {
    let (cancel, mut best) = (Cancel::new().unwrap(), None);
    let mut observe = |progress: &Progress| {
        if progress.improved {
            best = Some(progress.best.clone());
            cancel.cancel();
        }
    };
    let result = reduce(&script(SAMPLE), &needing(&["mod"]), &well_sorted(), &cancel, &mut observe).unwrap();
    assert_eq!((Some(result.script), result.finished), (best, false));
}

#[test]
fn options_are_dropped_singly_and_with_their_values() {
    let command = SolverCommand::parse("sh -a --seed 3 --mode fast b=1").unwrap();
    let mut holds = |fewer: &SolverCommand| {
        let line = fewer.to_string();
        Ok(line.contains("--mode fast") && line.contains("--seed") == line.contains('3'))
    };
    assert_eq!(reduce_options(&command, &mut holds).unwrap().to_string(), "sh --mode fast");
}
