//! When a model is valid, when it is invalid, and when neither is certain.

use super::{analysed, verdict, verdict_of};
use crate::eval::{Judgement, Model, check, check_query};
use crate::smtlib::{Analysis, Query, reader};

fn is_unknown(verdict: String) -> bool {
    verdict.starts_with("unknown")
}

#[test]
fn the_false_formula_is_named_even_after_an_unknown_one() {
    let script = analysed("(declare-const x Int) (assert (forall ((y Int)) (>= (* y y) 0))) (assert (> x 1))");
    let formula = Query::first(&script).formulas[1];
    assert_eq!(check(&script, &Model::parse("(define-fun x () Int 1)").unwrap()), Judgement::Invalid { formula });
}

#[test]
fn only_what_is_in_force_at_the_query_counts() {
    let script = analysed("(declare-const p Bool) (push) (assert false) (pop) (check-sat) (check-sat-assuming (p))");
    let model = Model::parse("(define-fun p () Bool false)").unwrap();
    assert_eq!(check(&script, &model), Judgement::Valid);
    assert!(matches!(check_query(&script, &Query::nth(&script, 1), &model), Judgement::Invalid { .. }));
}

#[test]
fn a_missing_entry_may_be_completed_but_never_blamed() {
    let declarations = "(declare-const x Int) (declare-fun f (Int) Int)";
    assert_eq!(verdict(&format!("{declarations} (assert (= (f x) x))"), "()"), "valid");
    assert_eq!(verdict(&format!("{declarations} (assert (> x 0))"), "()"), "unknown: the model has no value for `x`");
    assert_eq!(verdict(&format!("{declarations} (assert (and (> x 0) (> 0 1)))"), "()"), "invalid");
}

#[test]
fn an_entry_of_another_sort_is_not_used() {
    let script = "(declare-const x Int) (assert (< 0 x 1))";
    for model in ["Real 0.5", "Int 0.5", "Int (/ 1 2)", "Int (select (lambda ((i Int)) 0.5) 0)"] {
        assert!(is_unknown(verdict(script, &format!("(define-fun x () {model})"))), "{model}");
    }
}

#[test]
fn a_printed_division_by_zero_can_validate_a_model_but_not_refute_it() {
    let script = "(declare-const x Int) (assert (= (div x 0) 5))";
    let model = |result: i32| format!("(define-fun x () Int 1) (define-fun div0 ((a Int) (b Int)) Int {result})");
    assert_eq!(verdict(script, &model(5)), "valid");
    assert!(is_unknown(verdict(script, &model(6))));
    assert!(is_unknown(verdict(script, "(define-fun x () Int 1)")));
}

#[test]
fn an_open_point_has_one_value_in_the_whole_script() {
    let zeros = "(_ +zero 5 11) (_ -zero 5 11)";
    assert!(is_unknown(verdict("(assert (distinct (div 1 0) (div (- 2 1) 0)))", "()")));
    assert!(is_unknown(verdict(&format!("(assert (distinct (fp.min {zeros}) (fp.min {zeros})))"), "()")));
    assert_eq!(verdict("(assert (= (div 1 0) (div (- 2 1) 0)))", "()"), "valid");
}

#[test]
fn the_size_of_a_universe_can_validate_a_model_but_not_refute_it() {
    let script = |formula: &str| format!("(declare-sort U 0) (declare-const a U) (assert {formula})");
    let (one, two) = ("(define-fun a () U U!val!0)", "(declare-fun U!val!1 () U) (define-fun a () U U!val!0)");
    assert_eq!(verdict(&script("(forall ((x U)) (= x a))"), one), "valid");
    assert_eq!(verdict(&script("(forall ((x U)) (= x a))"), two), "invalid");
    assert!(is_unknown(verdict(&script("(exists ((x U)) (distinct x a))"), one)));
    let arrays = "(store ((as const (Array U Int)) 0) a 1) ((as const (Array U Int)) 1)";
    assert_eq!(verdict(&script(&format!("(distinct {arrays})")), one), "valid");
    assert!(is_unknown(verdict(&script(&format!("(= {arrays})")), one)));
    assert_ne!(verdict(&script(&format!("(and (distinct {arrays}) (forall ((x U)) (= x a)))")), one), "valid");
}

#[test]
fn a_recursive_definition_must_be_known_to_end() {
    let script = |parameter: &str, body: &str| {
        format!("(declare-datatype L ((nil) (cons (tl L)))) (define-fun-rec f ((x {parameter})) Int {body})")
    };
    let ending = [
        ("Int", "(ite (<= x 0) 0 (+ 1 (f (- x 1))))"),
        ("L", "(ite ((_ is cons) x) (+ 1 (f (tl x))) 0)"),
        ("L", "(ite (= x nil) 0 (+ 1 (f (tl x))))"),
        ("L", "(match x ((nil 0) ((cons rest) (+ 1 (f rest)))))"),
    ];
    let doubtful = [
        ("Int", "(+ 1 (f x))"),
        ("Int", "(ite (<= x 0) (+ 1 (f (- x 1))) 0)"),
        ("Int", "(ite (> x 0) (+ 1 (f (- x 0))) 0)"),
        ("L", "(+ 1 (f (tl x)))"),
        ("L", "(ite (is-nil x) (+ 1 (f (tl x))) 0)"),
        ("L", "(match x ((whole (+ 1 (f whole)))))"),
    ];
    for (parameter, body) in ending {
        assert_eq!(verdict(&script(parameter, body), "()"), "valid", "{body}");
    }
    for (parameter, body) in doubtful {
        assert!(verdict(&script(parameter, body), "()").ends_with("may have no solution"), "{body}");
    }
}

#[test]
fn a_script_whose_meaning_is_in_doubt_is_not_judged() {
    let scripts = [
        "(assert (or true undeclared))",
        "(assert false) (assert (+ 1 true))",
        "(include \"more.smt2\") (check-sat)",
        "(push) (declare-sort U 0) (pop) (declare-datatype U ((u))) (check-sat)",
        "(assert (> (sin 1.0) 2.0))",
        "(assert (= (str.len \"é\") 1))",
    ];
    for script in scripts {
        assert!(is_unknown(verdict_of(&Analysis::of(&reader::parse(script).unwrap()), &Model::default())), "{script}");
    }
}
