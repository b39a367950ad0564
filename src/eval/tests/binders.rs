//! Three-valued logic, `let`, definitions, `match`, quantifiers and lambdas.

use super::{analysed, assert_all_hold, truth};
use crate::eval::{Evaluator, Model, Unknown};
use crate::smtlib::{Op, Sort};

const LIST: &str = "(declare-datatypes ((L 1)) ((par (T) ((nil) (cons (hd T) (tl (L T)))))))";

#[test]
fn a_known_argument_can_decide_a_connective_alone() {
    assert_all_hold("(declare-const p Bool)", "(or p true)\n(not (and p false))\n(=> p false p)\n(ite true true p)");
    for formula in ["(or p false)", "(and true p)", "(=> true p)", "(=> p false)", "(xor p true)", "(ite p true false)"]
    {
        assert!(matches!(truth("(declare-const p Bool)", formula), Err(Unknown::Missing(_))), "{formula}");
    }
}

#[test]
fn names_are_bound_in_parallel_and_by_their_place_in_the_text() {
    assert_all_hold(
        "(define-fun x () Int 1) (define-fun f ((y Int)) Int (let ((z (+ x y))) (* z z)))",
        "(let ((x 2) (y x)) (= (- x y) 1))
        (let ((x 5)) (= (+ (f x) (f 0)) 37))
        (and (! (> x 0) :named positive) positive)
        (forall ((b Bool)) (let ((c (not b))) (exists ((b Bool)) (and (= b c) (let ((d b)) (= d c))))))",
    );
}

#[test]
fn an_integer_between_two_numerals_is_enumerated() {
    assert_all_hold(
        "",
        "(forall ((i Int)) (=> (and (<= (- 3) i) (>= 40 i)) (<= (* i i) 1600)))
        (not (exists ((i Int)) (and (<= i 40) (<= 0 i) (= (* i i) 1681))))
        (not (forall ((i Int)) (=> (and (<= 0 i) (<= i 40)) (distinct (* i i) 1369))))",
    );
    // Neither says anything of what lies outside the range.
    for formula in [
        "(forall ((i Int)) (=> (and (<= 0 i) (<= 2 i)) (distinct (* i i) 1369)))",
        "(exists ((i Int)) (and (<= 0 i) (<= i i) (= (* i i) 1369)))",
    ] {
        assert!(truth("", formula).is_err(), "{formula}");
    }
}

#[test]
fn recursive_functions_unfold_and_share_their_calls() {
    assert_all_hold(
        &format!(
            "{LIST} (define-fun-rec fib ((n Int)) Int (ite (< n 2) n (let ((m (- n 1))) (+ (fib m) (fib (- m 1))))))
            (define-fun-rec sum ((l (L Int))) Int (match l ((nil 0) ((cons h t) (+ (sum t) h)))))"
        ),
        "(= (fib 90) 2880067194370816120)
        (= (sum (cons 1 (cons 20 (as nil (L Int))))) 21)
        (match (cons 1 (as nil (L Int))) ((nil false) (other (is-cons other))))",
    );
    assert_eq!(truth("(define-fun-rec f ((n Int)) Bool (not (f n)))", "(f 0)"), Err(Unknown::Recursion));
}

#[test]
fn quantifiers_over_small_sorts_are_enumerated() {
    assert_all_hold(
        "(declare-datatype Pair ((none) (pair (left Bool) (right RoundingMode))))",
        "(forall ((x (_ BitVec 4))) (exists ((y (_ BitVec 4))) (= (bvadd x y) #x0)))
        (not (exists ((x (_ BitVec 8))) (= (bvmul x #x02) #x01)))
        (forall ((x (_ FloatingPoint 3 3))) (xor (fp.eq x x) (fp.isNaN x)))
        (exists ((p Pair)) (= p (pair true RTZ)))
        (exists ((a (Array Bool Bool))) (and (select a false) (not (select a true))))
        (forall ((unused Int) (b Bool)) (or b (not b)))",
    );
}

#[test]
fn over_large_sorts_only_a_witness_decides_a_quantifier() {
    assert_all_hold("", "(exists ((x Int)) (> x 41))\n(not (forall ((s String)) (distinct s \"abc\")))");
    assert_eq!(truth("", "(forall ((x Int)) (>= (* x x) 0))"), Err(Unknown::Domain(Sort::Int)));
    assert_eq!(truth("", "(exists ((x Real)) (= (* x x) 2.0))"), Err(Unknown::Domain(Sort::Real)));
}

#[test]
fn a_lambda_is_an_array() {
    assert_all_hold(
        "(define-fun zeros () (Array Int Int) ((as const (Array Int Int)) 0))
        (define-fun spike ((at Int)) (Array Int Int) (lambda ((i Int)) (ite (= i at) 1 0)))",
        "(= (spike 3) (store zeros 3 1))
        (distinct (spike 3) (spike 4))
        (= (select (store (lambda ((i Int)) (+ i 1)) 0 0) 41) 42)
        (= (lambda ((b Bool)) (not b)) (store ((as const (Array Bool Bool)) true) true false))",
    );
    assert_eq!(truth("", "(= (lambda ((i Int)) (+ i 1)) (lambda ((i Int)) (+ 1 i)))"), Err(Unknown::Equality));
}

#[test]
fn an_inner_term_has_a_value_unless_it_depends_on_a_variable() {
    let script =
        analysed("(declare-const x Real) (assert (forall ((y Real)) (let ((a x) (b y)) (< (* a 2) (+ b 1)))))");
    let model = Model::parse("(define-fun x () Real (/ 1 4))").unwrap();
    let mut evaluator = Evaluator::new(&script, &model);
    let mut value_of = |op| evaluator.value(script.ids().find(|&id| script.op(id) == Some(op)).unwrap());
    assert_eq!(value_of(Op::Mul).unwrap().to_term(&Sort::Real).unwrap().to_string(), "(/ 1.0 2.0)");
    assert_eq!(value_of(Op::Add), Err(Unknown::Variable));
}
