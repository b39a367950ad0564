//! Deciding by trying all values.

use super::analysed;
use crate::eval::{Enumerated, Judgement, check_query, enumerate};
use crate::smtlib::Query;

fn decided(text: &str, index: usize, most: u64) -> &'static str {
    let script = analysed(text);
    let query = Query::nth(&script, index);
    match enumerate(&script, &query, most) {
        Enumerated::Sat(model) => {
            assert_eq!(check_query(&script, &query, &model), Judgement::Valid, "{text}");
            "sat"
        }
        Enumerated::Unsat => "unsat",
        Enumerated::Unknown => "unknown",
    }
}

#[test]
fn only_certain_answers_are_given() {
    let table = "(declare-const x (_ BitVec 3)) (assert (= (bvmul x x) #b100)) -> sat
        (declare-const x (_ BitVec 3)) (assert (= (bvmul x x) #b010)) -> unsat
        (declare-const x (_ BitVec 9)) (assert (= (bvmul x x) #b000000010)) -> unknown
        (declare-const f (_ FloatingPoint 2 2)) (assert (not (fp.eq f f))) -> sat
        (declare-fun f (Bool Bool) Bool) (assert (and (f true false) (f false true) (not (f true true)))) -> sat
        (declare-fun f (Bool) Bool) (declare-const p Bool) (assert (distinct (f (f (f p))) (f p))) -> unsat
        (declare-const a (Array Bool Bool)) (assert (distinct a (store a true (select a true)))) -> unsat
        (declare-const p Bool) (define-fun q () Bool (not p)) (assert q) (assert (not q)) -> unsat
        (declare-const p Bool) (declare-const n Int) (assert (and (> n 0) p (not p))) -> unsat
        (declare-const n Int) (assert (> n 0)) -> unknown
        (declare-const p Bool) (assert (= (div 1 0) (ite p 5 6))) -> unknown
        (declare-datatype D ((a) (b (s Bool)))) (declare-const d D) (assert (and (= d a) (s d))) -> unknown
        (declare-sort U 0) (declare-const u U) (declare-const v U) (assert (distinct u v)) -> unknown
        (declare-sort U 0) (assert (exists ((u U) (v U)) (distinct u v))) -> unknown
        (define-fun-rec f ((p Bool)) Bool (not (f p))) (assert true) -> unknown";
    for (text, answer) in table.lines().filter_map(|line| line.split_once(" -> ")) {
        assert_eq!(decided(text, 0, 256), answer, "{text}");
    }
}

#[test]
fn only_the_symbols_of_the_query_are_counted() {
    let text = "(declare-const x (_ BitVec 2)) (declare-const y (_ BitVec 2))
        (push 1) (assert (= y #b11)) (check-sat) (pop 1) (assert (bvult x #b00)) (assert (= x x)) (check-sat)";
    assert_eq!([decided(text, 0, 4), decided(text, 1, 4), decided(text, 0, 3)], ["sat", "unsat", "unknown"]);
    assert_eq!(decided(text, 0, 0), "unknown");
}
