//! Reading models in each solver's spelling, and combining them.

use super::{analysed, verdict, verdict_of};
use crate::eval::{Model, ModelError};
use crate::smtlib::{Dialect, Node, Op, Sort, Symbol};

const SCRIPT: &str = "(declare-sort U 0) (declare-datatype D ((c (s U)))) (declare-const u U) (declare-const d D)
    (declare-const a (Array Int Real)) (declare-fun f (U) Int)
    (assert (and (distinct u (s d)) (= (f u) 1) (= (f (s d)) 2) (= (select a 1) (- 0.5)) (= (select a 2) 3.0)))";

const Z3: &str = "sat (model (declare-fun U!val!0 () U) (forall ((x U)) (or (= x U!val!0) (= x U!val!1)))
    (define-fun a () (Array Int Real) (_ as-array k!0)) (define-fun u () U U!val!0) (define-fun d () D (c U!val!1))
    (define-fun f ((x!0 U)) Int (ite (= x!0 U!val!0) 1 2))
    (define-fun k!0 ((x!0 Int)) Real (ite (= x!0 1) (- (/ 1.0 2.0)) 3.0)))";

fn model(text: &str) -> Model {
    Model::parse(text).unwrap()
}

#[test]
fn each_solvers_spelling_is_read_and_printed_so_that_it_reads_back() {
    let z3_with_lambda = Z3.replace("(_ as-array k!0)", "(lambda ((x!1 Int)) (ite (<= x!1 1) (- 0.5) 3.0))");
    let cvc5 = "sat ((define-fun u () U (as @U_0 U)) (define-fun d () D (c (as @U_1 U)))
        (define-fun a () (Array Int Real) (store ((as const (Array Int Real)) 3.0) 1 (/ (- 1) 2)))
        (define-fun f ((_arg_1 U)) Int (ite (= (as @U_0 U) _arg_1) 1 2)))";
    let cvc4 = cvc5.replace("sat (", "(model (declare-sort U 0) ").replace("(as @U_0 U)", "@uc_U_0");
    for text in [Z3, &z3_with_lambda, cvc5, &cvc4] {
        assert_eq!(verdict(SCRIPT, text), "valid", "{text}");
        assert_eq!(verdict(SCRIPT, &model(text).to_string()), "valid", "{text}");
        assert_eq!(verdict(SCRIPT, &text.replace("3.0", "4.0")), "invalid", "{text}");
    }
}

#[test]
fn yices_equations_are_read() {
    let script = "(declare-const r Real) (declare-const b (_ BitVec 2)) (assert (and (< r 0.0) (= b #b10)))";
    assert_eq!(verdict(script, "sat (= r (- 2)) (= b #b10)"), "valid");
    assert_eq!(verdict(script, "sat (= r (/ 1 2)) (= b #b10)"), "invalid");
}

#[test]
fn a_symbol_with_two_values_is_no_ground_for_invalid() {
    let script = "(declare-const x Int) (declare-fun f (Int) Int) (assert (= x 1)) (assert (= (f 0) 1))";
    let table = |value: u8| format!("(function f (type (-> Int Int)) (default {value}))");
    for (stale, live) in [("(= x 0)".to_owned(), "(= x 1)".to_owned()), (table(0), table(1))] {
        assert_eq!(verdict(script, &format!("sat {stale} {stale}")), "invalid");
        assert_ne!(verdict(script, &format!("sat {stale} {live}")), "invalid");
        assert_ne!(verdict(script, &format!("sat {live} {stale}")), "invalid");
    }
}

#[test]
fn elements_listed_in_comments_or_named_without_quotes_are_read() {
    let script = "(declare-sort U 0) (assert (exists ((x U) (y U)) (distinct x y)))";
    assert_eq!(verdict(script, "(\n; cardinality of U is 2\n; rep: @uc_U_0\n; rep: (as @U_1 U)\n)"), "valid");
    let script = "(declare-sort V 1) (declare-const v (V Int)) (declare-const w (V Int)) (assert (distinct v w))";
    let entry = |name: &str, number: u8| format!("(define-fun {name} () (V Int) (as @(V Int)_{number} (V Int)))");
    assert_eq!(verdict(script, &(entry("v", 0) + &entry("w", 1))), "valid");
    assert_eq!(verdict(script, &(entry("v", 0) + &entry("w", 0))), "invalid");
}

#[test]
fn old_z3_strings_are_read_in_their_dialect() {
    let script = analysed(r#"(declare-const s String) (assert (= s "\u{0}\u{a}"))"#);
    let text = r#"(model (define-fun s () String "\x00\n"))"#;
    let old = Model::parse_in(text, Dialect { old_names: true, byte_escapes: true, ..Dialect::STANDARD }).unwrap();
    assert_eq!((verdict_of(&script, &old), verdict_of(&script, &model(text))), ("valid".into(), "invalid".into()));
}

#[test]
fn a_rounded_number_is_no_ground_for_invalid() {
    let script = "(declare-const x Real) (assert (= (* x x) 2.0))";
    for text in ["(= x -1.414214)", "(= x 1.414214)"] {
        assert!(verdict(script, text).starts_with("unknown"), "{text}");
    }
    assert!(Model::parse("((define-fun x () Real (- 1.4142135623?)))").is_err());
    assert_eq!(verdict(script, "(= x (/ 707107 500000))"), "invalid");
}

#[test]
fn what_is_no_model_is_refused() {
    let error = |text: &str| Model::parse(text).unwrap_err();
    assert_eq!(error("sat"), ModelError::Absent);
    assert!(matches!(error("unsat"), ModelError::Refused(_)));
    assert!(matches!(error("(error \"unknown constant\") sat ()"), ModelError::Refused(_)));
    assert!(matches!(error("((define-fun x () Int"), ModelError::Syntax(_)));
    assert!(matches!(error("(assert true)"), ModelError::Malformed(_)));
    assert!(matches!(error("((define-fun x Int 1))"), ModelError::Malformed(_)));
}

#[test]
fn renamed_and_merged_models_keep_their_auxiliary_functions_apart() {
    let rename = |name: &str| ["U", "D", "c", "s", "u", "d", "a", "f"].contains(&name).then(|| format!("{name} 2"));
    let other = analysed(&SCRIPT.replace("3.0", "4.0"));
    let other = other.script().root().rewritten(0, |_, node| Some(Node::symbol(&rename(node.name()?)?)));
    let both = analysed(&other.items().iter().fold(SCRIPT.to_owned(), |text, command| format!("{text}{command}")));
    let merged = model(Z3).merged(&model(&Z3.replace("3.0", "4.0")).renamed(rename));
    assert_eq!(verdict_of(&both, &merged), "valid");
    let restricted = merged.restricted(&analysed(SCRIPT));
    assert_eq!(restricted.to_string(), model(Z3).to_string());
}

#[test]
fn in_a_merge_the_first_models_division_by_zero_wins_and_the_other_can_be_kept_by_name() {
    let dividing = |result: u8| model(&format!("(define-fun div0 ((a Int) (b Int)) Int (+ a {result}))"));
    let own_copy = dividing(2).open_point_definition(Op::IntDiv, &Symbol::new("copy")).unwrap();
    let script = analysed("(declare-fun copy (Int Int) Int) (assert (and (= (div 5 0) 6) (= (copy 5 0) 7)))");
    assert_eq!(verdict_of(&script, &dividing(1).merged(&dividing(2)).with_definition(own_copy)), "valid");
    assert_eq!(dividing(1).open_point_definition(Op::Mod, &Symbol::new("copy")), None);
}

#[test]
fn a_completed_model_has_an_entry_for_all_that_was_open() {
    let script = analysed(
        "(declare-sort U 0) (declare-datatype L ((cons (hd U) (tl L)) (nil))) (declare-fun f (Int) L)
        (declare-const x Int) (declare-const u U) (assert (= (mod x x) (div x 2)))",
    );
    let completed = model("(define-fun x () Int 0)").completed(&script).to_string();
    let expected = "(\n  (declare-fun @default () U)\n  (define-fun x () Int 0)\n  (define-fun f ((x!0 Int)) L nil)
  (define-fun u () U (as @default U))\n  (define-fun mod0 ((x!0 Int) (x!1 Int)) Int x!0)\n)\n";
    assert_eq!(completed, expected);
}

#[test]
fn pins_hold_only_portable_values() {
    let script = analysed(&format!("{SCRIPT} (declare-const r Real) (declare-const missing Int)"));
    let model = model(Z3).with_constant(&Symbol::new("r"), &Sort::Real, Node::numeral(1));
    let model = model.with_constant(&Symbol::new("r"), &Sort::Real, Node::numeral(2));
    assert_eq!(model.pins(&script).iter().map(Node::to_string).collect::<Vec<_>>(), ["(= r 2.0)"]);
}
