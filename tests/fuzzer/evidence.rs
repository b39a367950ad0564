//! What counts as a bug, on what evidence, and what its reduction keeps.

use crate::sandbox::*;

const FUSE: &str = "-s fusion --seed 1 -i 6 --json a.smt2 b.smt2";

/// The seeds have no subtraction, and most inversions do.
const ON_SUBTRACTION: &str = r"\(- [^ ]+ [^ ]+";

#[test]
fn a_crash_is_proved_reduced_and_its_repeats_are_counted() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver(ON_SUBTRACTION, "echo \"Assertion failed: n > $$ in $file\" >&2; kill -ABRT $$");
    let ran = sandbox.run(&format!("./solver {FUSE}")).exits(10);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!(judged(&finding), "crash proved");
    assert_eq!(finding["hits"], ran.count("crashes"));
    assert_eq!(ran.count("duplicates") + 1, ran.count("crashes"));
    assert_eq!(
        (&finding["format"], &finding["solver_version"], &finding["random_seed"]),
        (&1.into(), &"Z3 5.5.0".into(), &1.into())
    );
    let reduced = sandbox.read(folder.join("reduced.smt2"));
    assert!(reduced.contains("(- ") && reduced.len() < 60, "{reduced}");
    assert!(sandbox.read(folder.join("report.md")).contains(&reduced));
}

#[test]
fn a_wrong_unsat_is_proved_and_reduced_with_one_solver() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver(ON_SUBTRACTION, "echo unsat");
    sandbox.run(&format!("./solver {FUSE}")).exits(10);
    let (folder, finding) = sandbox.findings("bugs").remove(0);
    assert_eq!(judged(&finding), "wrong-unsat proved");
    let reduced = sandbox.read(folder.join("reduced.smt2"));
    assert!(reduced.len() < 80, "{reduced}");
    assert_eq!(sandbox.answers(&[reduced]), ["sat"]);
    sandbox.run(&format!("eval {0}/mutant.smt2 {0}/witness.smt2", folder.display())).exits(0);
}

#[test]
fn a_wrong_sat_is_confirmed_by_a_reference_and_stays_unsat_when_reduced() {
    let sandbox = Sandbox::with(UNSAT_A, UNSAT_B);
    sandbox.faulty_solver(r"\(or ", "echo sat");
    sandbox.run(&format!("./solver --reference {Z3} {}", FUSE.replace("-i 6", "-i 1"))).exits(10);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!((&finding["kind"], &finding["other_command"][0]), (&"wrong-sat".into(), &Z3.into()));
    assert_eq!(sandbox.answers(&[sandbox.read(folder.join("reduced.smt2"))]), ["unsat"]);
}

#[test]
fn a_wrong_sat_that_rests_on_labels_is_kept_apart_and_not_reduced() {
    let sandbox = Sandbox::with(UNSAT_A, UNSAT_B);
    sandbox.faulty_solver("z_0", "echo sat");
    sandbox.run(&format!("./solver {FUSE}")).exits(0);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!((judged(&finding), &sandbox.entries()[0]["hits"]), ("wrong-sat unconfirmed".into(), &6.into()));
    assert!(!folder.join("reduced.smt2").exists());
}

const FALSE_MODEL: &str =
    "echo sat; echo '((define-fun l_a () Int 0) (define-fun l_b () Int 0) (define-fun r_n () Int 0))'";

#[test]
fn a_false_model_is_found_unless_checking_is_off() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    let admits = "if grep -qE 'assert .= (l_a|l_b|r_n) 0' \"$file\"; then echo unsat; exit; fi";
    sandbox.faulty_solver("r_n", &format!("{admits}\n{FALSE_MODEL}"));
    sandbox.run(&format!("./solver {FUSE} --no-model-check")).exits(0);
    sandbox.run(&format!("./solver {FUSE} --no-reduce")).exits(10);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!(judged(&finding), "invalid-model proved");
    assert!(sandbox.read(folder.join("report.md")).contains("The assertion that it breaks"));
}

#[test]
fn a_false_model_that_survives_its_own_values_is_a_wrong_sat() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("r_n", FALSE_MODEL);
    sandbox.run(&format!("./solver {FUSE} --no-reduce")).exits(10);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!((judged(&finding), &finding["basis"]), ("wrong-sat proved".into(), &"always-false".into()));
    let judge = std::process::Command::new(Z3).arg("-T:20").arg(sandbox.path(folder.join("mutant.smt2"))).output();
    assert!(judge.unwrap().stdout.starts_with(b"unsat"));
}

#[test]
fn a_model_with_rounded_irrational_numbers_is_no_finding() {
    let root = |name: &str| format!("(declare-const {name} Real)(assert (= (* {name} {name}) 2.0))(check-sat)");
    let values = [("l_a", "1.414214"), ("r_n", "1.414214"), ("z_0", "1.0")];
    let equations = values.map(|(name, value)| format!("(= {name} {value})")).concat();
    let definitions = values.map(|(name, value)| format!("(define-fun {name} () Real {value})")).concat();
    for model in [equations, format!("(model {definitions})")] {
        let sandbox = Sandbox::with(&root("a"), &root("n"));
        sandbox.faulty_solver("r_n", &format!("echo sat; echo '{model}'"));
        sandbox.write("rounds.toml", "[[profile]]\nname = 'z3'\nrounds_irrationals = true");
        let arguments = format!("./solver {FUSE} --no-reduce --solver-config rounds.toml");
        let ran = sandbox.run(&arguments).exits(0);
        assert_eq!((ran.count("decided"), ran.count("findings")), (6, 0));
        // Without that line, six places are what the solver means.
        sandbox.run(&format!("./solver {FUSE} --no-reduce -b exact")).exits(if model.contains("define") {
            10
        } else {
            0
        });
        sandbox.faulty_solver("r_n", &format!("echo sat; echo '{}'", model.replace("1.414214", "3.0")));
        sandbox.run(&arguments).exits(10);
    }
}

#[test]
fn a_complaint_about_a_model_that_is_valid_is_no_finding() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    let complaint = "echo '(error \"line 9 column 10: an invalid model was generated\")'";
    sandbox.faulty_solver("z_0", &format!("{Z3} \"$file\"; {complaint}"));
    assert_eq!(sandbox.run(&format!("./solver {FUSE}")).exits(0).count("findings"), 0);
    sandbox.faulty_solver("z_0", &format!("echo sat; {complaint}"));
    sandbox.run(&format!("./solver {FUSE}")).exits(0);
    assert_eq!(judged(&sandbox.only_finding().1), "invalid-model unconfirmed");
}

#[test]
fn an_error_before_the_answer_voids_it_and_one_after_does_not() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("z_0", "echo '(error \"no\")'; echo unsat");
    assert_eq!(sandbox.run(&format!("./solver {FUSE}")).exits(0).count("rejected"), 6);
    sandbox.faulty_solver("z_0", "echo unsat; echo '(error \"no\")'");
    sandbox.run(&format!("./solver {FUSE} --no-reduce")).exits(10);
}

#[test]
fn a_crash_that_does_not_repeat_is_unconfirmed() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("z_0", "mkdir once 2>/dev/null && kill -SEGV $$; echo sat");
    sandbox.run(&format!("./solver {FUSE}")).exits(0);
    assert_eq!(judged(&sandbox.only_finding().1), "crash unconfirmed");
}

#[test]
fn a_crash_that_does_not_repeat_joins_a_proved_one_that_explains_it() {
    let once = |name: &str, signal: &str| format!("mkdir {name} 2>/dev/null && kill -{signal} $$; echo sat");
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    let run = |pattern: &str, action: &str, seed: u8| {
        sandbox.faulty_solver(pattern, action);
        sandbox.run(&format!("./solver -s fusion -j 1 --seed {seed} -i 1 a.smt2 b.smt2"));
        sandbox.entries().iter().map(|it| format!("{} {}", judged(it), it["hits"])).collect::<Vec<_>>()
    };
    assert_eq!(run("z_0", &once("first", "SEGV"), 2), ["crash unconfirmed 1"]);
    assert_eq!(run(ON_SUBTRACTION, "kill -SEGV $$", 1), ["crash proved 2"]);
    assert_eq!(run("z_0", &once("second", "SEGV"), 3), ["crash proved 3"]);
    assert_eq!(run("z_0", &once("third", "BUS"), 4), ["crash proved 3", "crash unconfirmed 1"]);
}

#[test]
fn a_crash_that_repeats_only_now_and_then_is_proved_and_reduced() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver(ON_SUBTRACTION, "echo >> runs; [ $(($(wc -l < runs) % 3)) = 1 ] && kill -SEGV $$; echo sat");
    sandbox.run(&format!("./solver -j 1 {}", FUSE.replace("-i 6", "-i 1"))).exits(10);
    assert!(sandbox.read(sandbox.only_finding().0.join("reduced.smt2")).len() < 60);
}

#[test]
fn reduce_takes_a_witness_or_a_false_model_in_the_place_of_a_second_solver() {
    let sandbox = Sandbox::with(SAT_A, "(define-fun a () Int 3)(define-fun b () Int 0)");
    sandbox.faulty_solver(r"\(\+ ", "echo unsat");
    sandbox.run("reduce --witness b.smt2 a.smt2 out.smt2 ./solver").exits(0);
    assert!(sandbox.read("out.smt2").contains("(+ ") && sandbox.read("out.smt2").len() < 50);
    assert_eq!(sandbox.answers(&[sandbox.read("out.smt2")]), ["sat"]);
    sandbox.run(&format!("reduce --witness b.smt2 a.smt2 out.smt2 {Z3}")).exits(2).says("gives sat, not unsat");
    sandbox.write("b.smt2", "(define-fun a () Int 0)");
    sandbox.run("reduce --witness b.smt2 a.smt2 out.smt2 ./solver").exits(2).says("falsifies (> a 2)");

    sandbox.faulty_solver(r"\(> ", "echo sat; echo '((define-fun a () Int 0))'");
    sandbox.run("reduce --invalid-model a.smt2 out.smt2 ./solver").exits(0);
    assert!(sandbox.read("out.smt2").len() < 50);
    sandbox.run("eval out.smt2 b.smt2").exits(1);
}

#[test]
fn a_mislabelled_seed_is_blamed_and_the_solver_is_not() {
    for (status, good, bad) in [("sat", SAT_A, UNSAT_A), ("unsat", UNSAT_A, SAT_A)] {
        let sandbox = Sandbox::with(good, bad);
        sandbox.write("c.smt2", good.replace('2', "3"));
        let ran = sandbox
            .run(&format!("{Z3} -o {status} -t 0.5 {FUSE} c.smt2"))
            .exits(0)
            .says("b.smt2: skipped, mislabelled");
        assert_eq!((ran.count("mutants"), ran.count("findings")), (6, 0));
    }
}

#[test]
fn a_seed_that_crashes_alone_is_a_finding_and_leaves_the_corpus() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("distinct [^\"]", "kill -SEGV $$");
    assert_eq!(
        sandbox.run(&format!("./solver {FUSE}")).exits(10).says("b.smt2: skipped, fails alone").count("mutants"),
        0
    );
    assert_eq!(sandbox.only_finding().1["strategy"], "seed alone");
}

#[test]
fn a_known_bug_is_only_counted() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("z_0", "echo 'Assertion failed: old news' >&2; kill -ABRT $$");
    sandbox.write("mine.toml", "known_bugs = ['old news']");
    let ran = sandbox.run(&format!("./solver {FUSE} --solver-config mine.toml")).exits(0);
    assert_eq!((ran.count("known_bug_hits"), sandbox.list("bugs").len()), (6, 0));
}

#[test]
fn an_old_z3_gets_strings_in_its_own_spelling() {
    let a = r#"(declare-const s String)(assert (= s "\u{41}\n"))(assert (= (str.len s) 3))(check-sat)"#;
    let b =
        r#"(declare-const t String)(assert (str.in_re t (str.to_re "\u{a}")))(assert (= (str.len t) 1))(check-sat)"#;
    let sandbox = Sandbox::with(a, b);
    let ran = sandbox.run(&format!("z3-4.8.5 -o sat -k -t 1 {FUSE}")).exits(0);
    assert_eq!((ran.count("mutants"), ran.count("rejected"), ran.count("findings")), (6, 0, 0));
    assert!(
        sandbox.texts("scratch").iter().all(|mutant| mutant.contains(r#""A\x5cn""#) && mutant.contains("str.in.re"))
    );
}

#[test]
fn of_two_poses_that_disagree_neither_is_blamed_if_nothing_settles_it() {
    let seed = "(declare-const a Int)(push 1)(assert (forall ((b Int)) (distinct a (* 2 b))))(check-sat)";
    let sandbox = Sandbox::new();
    let denies = "grep -q 'distinct a (. 2 b)' \"$file\" && grep -q forall \"$file\" && ! grep -qE 'push|define-fun|= a' \"$file\"";
    sandbox.script("solver", &format!("{denies} && echo unsat && exit\nexec {Z3} \"$file\""));
    sandbox.try_seeds("./solver", &[seed], "").exits(10);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!(judged(&finding), "contradiction confirmed");
    assert!(sandbox.read(folder.join("report.md")).contains("either may be the wrong one"));
}
