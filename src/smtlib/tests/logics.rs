//! The logic that a script needs.

use super::{analysed, rows};
use crate::smtlib::logic::Features;

#[test]
fn the_narrowest_logic_covers_what_a_script_uses() {
    let table = "(declare-const p Bool) => QF_UF
        (declare-const x Int) (assert (> (* (- 2) x) 0)) => QF_LIA
        (declare-const x Int) (assert (> (* x x) 0)) => QF_NIA
        (declare-const x Real) (assert (> (* (/ 1.0 2.0) x) 0.0)) => QF_LRA
        (declare-const x Real) (assert (> (/ 1.0 0.0) x)) => QF_NRA
        (set-logic LRA) (assert (exists ((x Real)) (> x 0))) => LRA
        (declare-fun f (Int) Int) => QF_UFLIA
        (declare-fun f (Int) Real) => QF_AUFLIRA
        (declare-const a (Array (_ BitVec 1) (_ BitVec 1))) => QF_ABV
        (declare-const a (Array Bool Real)) => ALL
        (declare-const s String) (assert (> (str.len s) 0)) => QF_SLIA
        (declare-const f Float32) (assert (= f ((_ to_fp 8 24) #x00000000))) => QF_BVFP
        (declare-datatype D ((d))) => QF_DT
        (declare-const s (Seq Int)) => ALL
        (assert (> (sin 1.0) 0.0)) => ALL";
    for (text, logic) in rows(table) {
        assert_eq!(Features::of(&analysed(text)).narrowest_logic(), logic, "{text}");
    }
}
