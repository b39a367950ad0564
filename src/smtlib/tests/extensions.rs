//! SMT-LIB 2.7, and the solvers' extensions.

use crate::smtlib::{Analysis, Dialect, conformance, reader};

fn first_fault(text: &str) -> Option<String> {
    let analysis = Analysis::of(&reader::parse(text).unwrap());
    analysis.faults().iter().cloned().chain(conformance::faults(&analysis)).next().map(|fault| fault.cause)
}

#[test]
fn what_z3_or_cvc5_takes_has_no_fault() {
    let scripts = [
        "(declare-sort T 0)(declare-fun g ((=> T Bool)) Bool)(assert (g (lambda ((t T)) true)))",
        "(declare-datatype L ((nil) (cons (hd Int) (tl L))))(assert (match nil (((cons _ _) true) (_ false))))",
        "(declare-const x Real)(assert (= x 1/3 (to_real (** 2 3))))",
        "(declare-sort-parameter T)(define-fun same ((x T)) T x)(assert (same (> (same 1) 0)))",
        "(declare-fun f (Int) Int)(check-sat)(get-value (f))",
        "(set-logic HO_ALL)(declare-const f (-> Int Int Int))(assert (= (f 1) (@ f 2) (lambda ((y Int)) (f y y))))",
        "(declare-const s (Set Int))(assert (select (union s (store s 1 true)) 2))",
        "(declare-const s (FiniteSet Int))(assert (set.in (set.size s) s))",
        "(declare-fun union (Int) Int)(declare-const bag Int)(assert (= (union bag) 1))",
    ];
    scripts.into_iter().for_each(|script| assert_eq!(first_fault(script), None, "{script}"));
}

#[test]
fn the_arguments_of_extensions_are_checked() {
    let table = [
        ("(set.member true (set.singleton 1))", "argument 2 of `set.member` is (Set Int), not (Set Bool)"),
        ("((_ tuple.select 2) (tuple true true))", "the tuple has no field 2"),
        ("(set.all (lambda ((x Int)) x) (set.singleton 1))", "argument 1 of `set.all`"),
        ("(= #f1m5 (ff.neg #f1m7))", "is (_ FiniteField 7), not (_ FiniteField 5)"),
        ("((lambda ((x Int)) true) false)", "argument 1 of the function is Bool, not Int"),
        ("((_ pble 1 1) true true)", "takes 3 indices"),
    ];
    for (formula, cause) in table.into_iter().chain([("(both 1 true)", "argument 2 of `both` is Bool, not Int")]) {
        let fault = first_fault(&format!("(declare-sort-parameter T)(declare-fun both (T T) Bool)(assert {formula})"));
        assert!(fault.as_ref().is_some_and(|it| it.contains(cause)), "{formula}: {fault:?}");
    }
}

#[test]
fn sets_and_logics_are_respelled_only_where_the_solver_needs_it() {
    let dialect = Dialect { finite_sets: true, higher_order_logic: true, ..Dialect::STANDARD };
    let spelled = |text: &str| dialect.spell(&reader::parse(text).unwrap()).unwrap().to_string().replace('\n', "");
    assert_eq!(
        spelled("(set-logic ALL)(declare-const s (Set Int))(assert (set.member 1 (set.map f s)))"),
        "(set-logic HO_ALL)(declare-const s (FiniteSet Int))(assert (set.in 1 (set.map f s)))"
    );
    let finite = reader::parse("(declare-const s (Set Int))(assert (set.member 1 s))").unwrap();
    assert_eq!(dialect.standardize(&dialect.spell(&finite).unwrap()), finite);
    let arrays = "(set-logic ALL)(declare-const s (Set Int))(assert (select s 1))";
    assert_eq!(spelled(arrays), arrays);
}
