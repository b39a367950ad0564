//! The solvers' extensions, and the forms of their models.

use super::*;

#[test]
fn sets_bags_tuples_and_fields_have_their_meanings() {
    assert_all_hold(
        "(define-fun r () (Relation Int Int) (set.insert (tuple 1 2) (set.singleton (tuple 2 3))))
         (define-fun b () (Bag Int) (bag.union_disjoint (bag 1 2) (bag 5 1)))",
        "(= (set.minus (set.range 1 3) (set.singleton 2)) (set.insert 3 1 (as set.empty (Set Int))))
         (= (rel.tclosure r) (set.insert (tuple 1 3) r))
         (= (rel.join r r) (rel.transpose (set.singleton (tuple 3 1))))
         (= 4 (set.card (rel.product r r)))
         (= (bag.difference_subtract b (bag 1 1)) (bag.setof b))
         (= (bag.difference_remove b (bag 1 1)) (bag.union_max (bag 5 1) (bag 7 (- 1))))
         (= ((_ tuple.project 1 1) ((_ tuple.update 1) (tuple true 2) 3)) (tuple 3 3))
         (distinct (nullable.some 0) (as nullable.null (Nullable Int)))
         (= (ff.bitsum #f1m7 #f3m7) (ff.add (ff.neg #f1m7) (as ff8 (_ FiniteField 7))))
         (forall ((s (Set Bool))) (<= (set.card s) 2))
         (not (forall ((n (Nullable Bool))) (nullable.is_some n)))
         (= (* 1/3 3) (** 0 0))",
    );
}

#[test]
fn functions_are_values_and_arguments() {
    assert_all_hold(
        "(define-fun b () (Bag Int) (bag.union_disjoint (bag 1 2) (bag 5 1))) (define-fun add ((x Int) (y Int)) Int (+ x y))
         (define-fun q () (Seq Int) (seq.++ (seq.unit 1) (seq.unit 2))) (define-fun odd ((x Int)) Bool (= (mod x 2) 1))
         (define-fun one () (Array Int Bool) (lambda ((x Int)) (= x 1)))",
        "(= (bag.map odd b) (bag true 3))
         (= (bag.fold add 10 b) 17)
         (= (set.filter odd (set.range 1 4)) (set.map (lambda ((x Int)) (- (* 2 x) 1)) (set.range 1 2)))
         (= (seq.foldl (lambda ((sum Int) (x Int)) (- (* 10 sum) x)) 3 q) 288)
         (= (seq.mapi add 5 q) (seq.++ (seq.unit 6) (seq.unit 8)))
         (= ((lambda ((x Int) (y Int)) (- x y)) 3 1) (@ add 1 1))
         (= ((_ map not) one) (complement one))
         (and (one 1) (subset one (union one one)) (not (subset (complement one) one)))
         (exists ((f (-> Bool Bool))) (distinct (f true) (f false)))
         (and ((_ pbeq 3 1 2 4) true true false) (not ((_ at-most 1) true true)))
         (= (seq.unit (_ Char 97)) \"a\")",
    );
}

#[test]
fn what_the_solvers_leave_open_is_unknown() {
    let open = [
        "(= (set.choose (set.range 1 2)) 1)",
        "(= (nullable.val (as nullable.null (Nullable Int))) 0)",
        "(= (set.fold (lambda ((x Int) (rest Int)) (- x rest)) 0 (set.range 1 2)) 1)",
        "((_ partial-order 0) 1 2)",
        "(= (** 2 (- 1)) 0)",
    ];
    open.into_iter().for_each(|formula| assert!(truth("", formula).is_err(), "{formula}"));
    // No default may stand in for a choice, which has to be an element.
    assert!(verdict("(assert (= (set.choose (set.range 1 2)) 0))", "()").starts_with("unknown"));
    assert_eq!(verdict("(assert (not ((_ tree-order 0) 1 1)))", "()"), "invalid");
}

#[test]
fn open_points_are_searched_for_values_that_a_function_could_have() {
    let has_completion = |formula: &str| {
        let script = analysed(&format!("(declare-datatype D ((a) (b (s (Seq Int)))))(assert {formula})"));
        crate::eval::has_completion(&script, &Query::first(&script), &Model::default())
    };
    let table = [
        ("(and (= (div 1 0) 7) (> (div 2 0) 7))", true),
        ("(distinct (s a) (as seq.empty (Seq Int)))", true),
        ("(and (= (set.choose (set.range 1 3)) 2) ((_ linear-order 0) 2 1))", true),
        ("(distinct (div 1 0) (div (- 2 1) 0))", false),
        ("(= (set.choose (set.range 1 3)) 4)", false),
        ("(and ((_ partial-order 0) 1 2) ((_ partial-order 0) 2 1))", false),
        ("(fp.isNaN (fp.min (_ +zero 3 3) (_ -zero 3 3)))", false),
    ];
    table.into_iter().for_each(|(formula, expected)| assert_eq!(has_completion(formula), expected, "{formula}"));
}

#[test]
fn algebraic_numbers_are_compared_exactly() {
    let models = [
        "((define-fun x () Real (root-obj (+ (^ x 2) (- 2)) 2)) (define-fun y () Real (root-obj (+ (* 2 (^ x 2)) (- 1)) 1)))",
        "((define-fun x () Real (_ real_algebraic_number <1*x^2 + (-2), (5/4, 3/2)>))
          (define-fun y () Real (_ real_algebraic_number <2*x^2 + (-1), (-3/4, -1/2)>)))",
    ];
    let table = [
        ("(= (* x x) 2.0)", "valid"),
        ("(= (+ x y y) 0.0)", "valid"),
        ("(= (/ 1.0 x) (- y))", "valid"),
        ("(and (= (to_int (* x y)) (- 1)) (is_int (* x y)) (= (to_int y) (- 1)) (not (is_int x)))", "valid"),
        ("(< 1.41421356237309504880168872420 x 1.41421356237309504880168872421)", "valid"),
        ("(< (* x x) 2.0)", "invalid"),
        ("(= (* x x) 2.0000000000000000000000000000000000000001)", "invalid"),
    ];
    let judged = |formula: &str, model| {
        verdict(&format!("(declare-const x Real)(declare-const y Real)(assert {formula})"), model)
    };
    for model in models {
        table.into_iter().for_each(|(formula, expected)| assert_eq!(judged(formula, model), expected, "{formula}"));
        // Too close for the intervals, and not equal.
        assert!(judged(&format!("(= (* x x) 2.{}1)", "0".repeat(300)), model).starts_with("unknown"));
    }
    assert!(judged("(> x 0.0)", "((define-fun x () Real (root-obj (+ (^ x 2) 2) 1)))").starts_with("unknown"));
}

#[test]
fn the_tables_of_yices_are_functions_and_arrays() {
    let model = "(= f @fun_1) (= a @fun_2) (function @fun_1 (type (-> Int Int Int)) (= (@fun_1 1 (- 2)) 7) (default 3))
        (function @fun_2 (type (Array Int Int)) (= (@fun_2 1) 5) (default 4))";
    let script = |formula| format!("(declare-fun f (Int Int) Int)(declare-const a (Array Int Int))(assert {formula})");
    assert_eq!(verdict(&script("(= (+ (f 1 (- 2)) (f 0 0) (select a 1) (select a 2)) 19)"), model), "valid");
    assert_eq!(verdict(&script("(= (f 1 (- 2)) (select a 1))"), model), "invalid");
}

#[test]
fn a_chain_of_divisions_goes_on_from_the_models_value_for_zero() {
    let model = "((define-fun div0 ((a Int) (b Int)) Int (* 10 a)))";
    assert_eq!(verdict("(assert (= (div 12 2 0 4) 15))", model), "valid");
    assert!(verdict("(assert (= (div 12 2 0 4) 15))", "()").starts_with("unknown"));
}

#[test]
fn a_lambda_that_reads_an_array_is_compared_with_one() {
    let script = |value| {
        let (table, read) = ("(store ((as const (Array Int Int)) 0) 3", "(lambda ((i Int)) (+ (select a i) 0))");
        format!("(define-fun a () (Array Int Int) {table} 7))(assert (= {read} {table} {value})))")
    };
    assert_eq!([7, 8].map(|value| verdict(&script(value), "()")), ["valid", "invalid"]);
}

#[test]
fn a_quantifier_is_never_decided_by_a_value_outside_its_sort() {
    let formulas = [
        "(exists ((c Unicode)) (< (char.to_int c) 0))",
        "(exists ((c Unicode)) (and (= 196607 196607 (- (char.to_int c) 1)) (char.<= c c)))",
        "(exists ((e (_ FiniteField 1000003))) (distinct e (ff.add e #f0m1000003)))",
    ];
    for formula in formulas {
        assert_ne!(verdict(&format!("(assert {formula})"), "()"), "valid", "{formula}");
        assert_ne!(verdict(&format!("(assert (not {formula}))"), "()"), "invalid", "{formula}");
    }
}
