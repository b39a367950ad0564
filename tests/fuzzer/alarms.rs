//! What looks like a bug and is none, and what looks like none and is one.

use crate::sandbox::*;

fn alone(solver: &str, seed: &str, options: &str) -> (Sandbox, Ran) {
    let sandbox = Sandbox::with(seed, "");
    let ran = sandbox.run(&format!("'{solver}' -i 0 -j 1 --seed 1 --json {options} a.smt2"));
    (sandbox, ran)
}

#[test]
fn what_an_engine_has_not_implemented_or_is_not_meant_for_is_listed_apart() {
    for seed in [
        "(declare-const a (_ BitVec 5))(assert (bvumulo a a))(check-sat-using qfbv-sls)",
        "(set-simplifier bv1-blast)(declare-const a (_ BitVec 3))(assert (= a (bvsdiv #b011 a)))(check-sat)",
    ] {
        let (sandbox, ran) = alone(Z3, seed, "");
        let ran = ran.exits(0).says("limitation  ");
        assert_eq!((ran.count("limitations"), ran.count("findings")), (1, 0));
        assert!(sandbox.read(sandbox.only_finding().0.join("report.md")).contains("counts as no bug"));
    }
}

#[test]
fn the_end_of_an_enumeration_and_the_solvers_own_words_are_no_findings() {
    let pareto = "(declare-const a Int)(declare-const b Int)(assert (<= 0 a b 1))(maximize a)(maximize b)";
    for (solver, seed) in [
        (Z3.to_owned(), format!("(set-option :opt.priority pareto){pareto}(check-sat)(check-sat)(check-sat)")),
        (format!("{Z3} opt.priority=pareto"), format!("{pareto}(check-sat)(check-sat)(check-sat)")),
        (Z3.to_owned(), "(declare-const epsilon Real)(declare-const a Real)(assert (and (< a 7) (= epsilon 2)))(maximize a)(check-sat)(get-objectives)".into()),
    ] {
        assert_eq!(alone(&solver, &seed, "").1.exits(0).count("findings"), 0, "{seed}");
    }
}

#[test]
fn a_solver_that_was_built_without_a_library_has_no_bug_for_it() {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver(
        "div",
        "echo 'Fatal failure at nl.cpp:9: this solver was not compiled with libpoly' >&2; kill -ABRT $$",
    );
    assert_eq!(sandbox.try_seeds("./solver", &[DIV, SAT_B], "").exits(0).count("findings"), 0);
}

#[test]
fn an_option_that_a_warm_solver_refuses_at_its_start_is_no_finding() {
    let (_, ran) = alone(&format!("{Z3} no.such_option=true"), SAT_B, "");
    assert!(ran.status != 10 && ran.count("findings") == 0, "{}", ran.stderr);
}

#[test]
fn two_poses_that_disagree_are_a_contradiction_until_another_solver_settles_it() {
    let seed = "(declare-fun f (Int) Int)(assert (forall ((b Int)) (> (f b) 4242)))(assert (< (f 1) 0))(check-sat)";
    for (options, kind) in
        [("--no-reduce".into(), "contradiction"), (format!("--no-reduce --reference {Z3}"), "wrong-sat")]
    {
        let sandbox = Sandbox::new();
        let lies = "grep -q 4242 \"$file\" && ! grep -q push \"$file\" && { echo sat; exit; }";
        sandbox.script("solver", &format!("{lies}\nexec {Z3} \"$file\""));
        sandbox.try_seeds("./solver", &[seed], &options).exits(10);
        assert_eq!(judged(&sandbox.only_finding().1), format!("{kind} confirmed"));
    }
}

#[test]
fn a_wrong_sat_that_is_reduced_to_a_satisfiable_script_is_an_invalid_model() {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver("abs", "echo sat; grep -q get-model \"$file\" && echo '((define-fun a () Int 0))'; exit 0");
    sandbox
        .try_seeds("./solver", &["(declare-const a Int)(assert (> (abs a) 0))(assert (= a 0))(check-sat)"], "-o unsat")
        .exits(10);
    let (folder, finding) = sandbox.only_finding();
    let is_sat = sandbox.answers(&[sandbox.read(folder.join("reduced.smt2"))]) == ["sat"];
    assert_eq!(finding["kind_of_mutant"], "wrong-sat");
    assert_eq!(finding["kind"], if is_sat { "invalid-model" } else { "wrong-sat" });
}

#[test]
fn a_fault_that_the_solver_gives_as_its_reason_for_unknown_is_a_crash() {
    for (reason, status) in [("Sort mismatch at argument #1 for function f", 10), ("incomplete", 0)] {
        let sandbox = Sandbox::new();
        let answer =
            format!("echo unknown; grep -q reason-unknown \"$file\" && echo '(:reason-unknown \"{reason}\")'; exit 0");
        sandbox.faulty_solver("div", &answer);
        sandbox.try_seeds("./solver", &[DIV], "").exits(status);
    }
}

#[test]
fn a_fault_signal_after_a_complaint_about_the_model_is_a_crash() {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver(
        "div",
        "echo sat; echo '(error \"line 1 column 9: an invalid model was generated\")'; kill -SEGV $$",
    );
    sandbox.try_seeds("./solver", &[DIV], "").exits(10);
    assert!(sandbox.entries().iter().any(|entry| judged(entry) == "crash proved"));
}

#[test]
fn a_build_that_leaks_at_every_exit_is_still_fuzzed() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    let leak = "echo '==7==ERROR: LeakSanitizer: detected memory leaks' >&2; exit 23";
    sandbox.script("solver", &format!("if grep -q '(- ' \"$file\"; then echo unsat; else {Z3} \"$file\"; fi\n{leak}"));
    sandbox.run("./solver -o sat -s fusion -i 6 -j 1 --seed 1 --no-reduce a.smt2 b.smt2").exits(10);
    assert_eq!(sandbox.entries().iter().map(judged).collect::<Vec<_>>(), ["wrong-unsat proved", "crash proved"]);
}

#[test]
fn responses_that_a_crash_has_cut_off_do_not_shift_the_others() {
    let sandbox =
        Sandbox::with("(declare-const a Int)(check-sat)(simplify (+ a 4242))(simplify (+ a 1))(simplify (+ a 7))", "");
    sandbox.faulty_solver(
        "4242",
        &format!("sed 's/(simplify (+ a 7))//' \"$file\" | {Z3} -in; grep -q 'a 7' \"$file\" && kill -SEGV $$"),
    );
    sandbox.run("./solver -i 0 --no-reduce a.smt2").exits(10);
    assert_eq!(sandbox.entries().iter().map(judged).collect::<Vec<_>>(), ["crash proved"]);
}

#[test]
fn a_type_error_in_the_place_of_an_answer_is_a_crash_and_a_late_refusal_is_not() {
    for (error, status) in
        [("expecting an integer subterm", 10), ("expecting a constant string term in regexp range", 0)]
    {
        let sandbox = Sandbox::new();
        sandbox.faulty_solver(
            "div",
            &format!("grep -q check-sat \"$file\" || exit 0\necho '(error \"{error}\")'; exit 1"),
        );
        sandbox.try_seeds("./solver", &[DIV, SAT_B], "").exits(status);
    }
}

#[test]
fn a_solver_that_rounds_the_real_argument_of_to_real_is_not_wrong() {
    let (_, ran) = alone("z3-4.8.7", "(declare-const a Real)(assert (= (to_real a) 0.5))(check-sat)", "");
    assert_eq!(ran.exits(0).count("findings"), 0);
}
