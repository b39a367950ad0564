//! Where a solver may differ from the standard or from another solver, that is no bug.

use crate::sandbox::*;

#[test]
fn an_option_that_changes_an_operators_meaning_makes_no_bug_wherever_it_is_set() {
    let division = "(declare-const x (_ BitVec 4))(assert (= (bvudiv x #x0) #x3))(check-sat)";
    let sandbox = Sandbox::with(division, &format!("(set-option :rewriter.hi_div0 false){division}"));
    for arguments in [format!("'{Z3} rewriter.hi_div0=false' a.smt2"), format!("{Z3} b.smt2")] {
        let ran = sandbox.run(&format!("{arguments} -s typefuzz --seed 1 -i 10 --json")).exits(0);
        assert_eq!((ran.count("mutants"), ran.count("findings")), (10, 0));
    }
    // A script that the option has no bearing on is still judged.
    sandbox.write("a.smt2", "(declare-const x Int)(assert (> x 4242))(check-sat)");
    sandbox.faulty_solver("4242", "echo unsat");
    sandbox.run("'./solver rewriter.hi_div0=false' -s fusion --no-reduce a.smt2").exits(10);
}

#[test]
fn solvers_that_differ_on_what_no_standard_defines_are_not_blamed() {
    let sandbox = Sandbox::with("(declare-const x Real)(assert (= x 0.0))(assert (= (^ x 0.0) 2.0))(check-sat)", "");
    sandbox.faulty_solver(r"\^", "echo sat");
    sandbox.script("other", &sandbox.read("solver").replace("echo sat", "echo unsat"));
    sandbox.run("'./solver;./other' -s fusion --max-mutants 0 a.smt2").exits(0);
    assert_eq!(sandbox.only_finding().1["basis"], "beyond-standard");
}

#[test]
fn a_witness_outside_the_solvers_alphabet_proves_nothing() {
    let beyond = r#"(declare-const x String)(assert (= (str.len x) 1))
        (assert (not (str.in_re x (re.range "\u{0}" "\u{ff}"))))(check-sat)"#;
    let sandbox = Sandbox::with(beyond, "");
    sandbox.faulty_solver("re.range", "echo unsat");
    let run = |solver: &str| {
        sandbox.run(&format!("{solver} --reference {Z3} -s fusion --max-mutants 0 --no-reduce --json a.smt2"))
    };
    // Both say unsat, and the old release has only 256 characters.
    assert_eq!(run("z3-4.8.7").exits(0).count("findings"), 0);
    run("./solver").exits(10);
}
