//! `--baseline`, and `-i 0`.

use crate::sandbox::*;

/// `./solver` does `action` on scripts with `div`, of which `a.smt2` is one.
fn upgrade(action: &str) -> Sandbox {
    let sandbox = Sandbox::with(DIV, SAT_B);
    sandbox.faulty_solver("div", action);
    sandbox
}

const CHECK: &str = "./solver a.smt2 b.smt2 -i 0 -j 1 --json";

#[test]
fn giving_up_is_reduced_and_listed_apart_and_is_no_bug() {
    let sandbox = upgrade("echo unknown");
    let ran = sandbox.run(&format!("{CHECK} --baseline {Z3}")).exits(0).says("2 seeds in").says("\nsetback ");
    assert_eq!(["setbacks", "findings", "distinct_bugs", "mutants"].map(|field| ran.count(field)), [1, 0, 0, 0]);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!(judged(&finding), "gives-up confirmed");
    assert!(!sandbox.read(folder.join("reduced.smt2")).contains("(< a 9)"));
    assert!(sandbox.read(folder.join("report.md")).contains("The baseline decides it"));

    sandbox.run("bugs recheck ./solver").exits(0).says("1 still failing");
    sandbox.run(&format!("bugs recheck {Z3}")).exits(0).says("1 fixed");
    sandbox.run("bugs report").exits(0);
    assert!(sandbox.read("bugs/report.html").contains("0 proved or confirmed, 0 unconfirmed, 1 setbacks"));
}

#[test]
fn a_hang_is_a_slowdown() {
    let sandbox = upgrade("sleep 600");
    sandbox.run(&format!("{CHECK} --baseline {Z3} -t 1 --no-reduce")).exits(0);
    let (folder, finding) = sandbox.only_finding();
    assert_eq!(judged(&finding), "slowdown confirmed");
    assert!(sandbox.read(folder.join("report.md")).contains("time timeout 1 ./solver"));
    sandbox.run("bugs recheck -t 1 ./solver").exits(0).says("1 still failing");
}

#[test]
fn what_does_not_repeat_or_is_no_worse_than_before_is_no_setback() {
    let once = format!("mkdir seen 2> /dev/null && echo unknown && exit\nexec {Z3} \"$file\"");
    for (action, baseline) in [(once.as_str(), Z3), ("echo unknown", "./solver"), ("echo unknown", "./wrong")] {
        let sandbox = upgrade(action);
        sandbox.write("a.smt2", "(declare-const a Int)(assert (= a 4))(assert (= (div a 2) 2))(check-sat)");
        sandbox.script("wrong", &format!("grep -q div \"$file\" && echo unsat && exit\nexec {Z3} \"$file\""));
        sandbox.run(&format!("{CHECK} --baseline {baseline}")).exits(0).says("no findings");
    }
}

#[test]
fn mutants_show_setbacks_too_and_a_wrong_answer_still_gives_status_10() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    sandbox.faulty_solver("div", "echo unknown");
    let fuzz = format!("./solver a.smt2 b.smt2 -s fusion -i 12 -j 1 --seed 1 --no-reduce --json --baseline {Z3}");
    assert!(sandbox.run(&fuzz).exits(0).count("setbacks") > 0);
    upgrade("echo unsat").run(&format!("{CHECK} --no-reduce --baseline {Z3}")).exits(10);
}

#[test]
fn the_word_of_the_baseline_alone_confirms_nothing() {
    let sandbox = Sandbox::with("(assert (forall ((n Int)) (exists ((m Int)) (< n m))))(check-sat)", SAT_B);
    sandbox.script("solver", &format!("exec {Z3} \"$file\""));
    sandbox.script("old", &format!("grep -q '(< n m)' \"$file\" && echo unsat && exit\nexec {Z3} \"$file\""));
    sandbox.run(&format!("{CHECK} --baseline ./old")).exits(0);
    assert_eq!(sandbox.only_finding().1["basis"], "older-release");
}

#[test]
fn only_the_seeds_run_and_each_once_whatever_its_size() {
    let sandbox = Sandbox::new();
    (1..=5).for_each(|number| sandbox.write(&format!("all/{number}.smt2"), SAT_B));
    sandbox.write("all/large.smt2", format!("{}{SAT_A}", " ".repeat(200_000)));
    let ran = sandbox.run(&format!("{Z3} all -i 0 -j 2 --duration 1h --json")).exits(0);
    assert_eq!([&ran.json()["seeds_alone"]["decided"], &ran.json()["mutants"]], [6, 0]);
    sandbox.run(&format!("{Z3} -i 0")).exits(2).says("there are none");
}

#[test]
fn a_wrong_answer_in_some_runs_is_reduced_without_being_asked_to() {
    let flaky = format!(
        "echo >> runs; n=$(wc -l < runs); [ $n -gt 3 ] && [ $(($(cksum < runs | cut -d ' ' -f 1) % 3)) = 0 ] && exec {Z3} \"$file\"\necho unsat"
    );
    let sandbox = upgrade(&flaky);
    sandbox.run(CHECK).exits(10);
    let (folder, finding) = sandbox.only_finding();
    let reduced = sandbox.read(folder.join("reduced.smt2"));
    assert!(finding["kind"] == "wrong-unsat" && !reduced.contains("declare"), "{reduced}");
}
