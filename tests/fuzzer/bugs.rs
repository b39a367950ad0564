//! `yinyang bugs`.

use crate::sandbox::*;

pub const HOSTILE: &str = "<script>alert(1)</script> ``` \x1b[2J";

/// Two findings in `folder`: a crash with a hostile message, and a wrong unsat.
pub fn find_two(sandbox: &Sandbox, folder: &str, seed: u64) {
    sandbox.write("message", format!("Assertion failed: {HOSTILE}\n"));
    sandbox.faulty_solver(r"\(- ", "cat message >&2; kill -ABRT $$");
    let arguments = format!("./solver -s fusion --seed {seed} -i 3 -b {folder} a.smt2 b.smt2");
    assert!(!sandbox.run(&arguments).exits(10).stderr.contains('\x1b'));
    sandbox.faulty_solver(r"\(- ", "echo unsat");
    sandbox.run(&arguments.replace("-i 3", "-i 1")).exits(10);
}

#[test]
fn findings_are_listed_rechecked_rebuilt_and_reported_with_text_as_text() {
    let sandbox = Sandbox::with(&SAT_A.replace(" a", " |<b>`a|"), SAT_B);
    find_two(&sandbox, "bugs", 1);

    let list = sandbox.run("bugs list").exits(0).stdout;
    let kinds: Vec<&str> = list.lines().skip(1).map(|line| line.split('-').next().unwrap()).collect();
    assert_eq!(kinds, ["wrong", "crash"]);
    assert!(!list.contains('\x1b'));

    sandbox.run(&format!("bugs recheck {Z3}")).exits(0).says("2 fixed");
    sandbox.run("bugs recheck ./solver").exits(10).says("1 fixed, 1 still failing");

    for (folder, _) in sandbox.findings("bugs") {
        let rebuilt = sandbox.run(&format!("bugs rebuild {}", folder.display())).exits(0).stdout;
        assert_eq!(rebuilt, sandbox.read(folder.join("mutant.smt2")));
        assert!(!sandbox.read(folder.join("report.md")).contains('\x1b'));
    }

    sandbox.run("bugs report").exits(0);
    let page = sandbox.read("bugs/report.html");
    assert!(page.contains("alert(N)") && page.contains("Outcomes by logic") && page.contains("<svg"));
    assert!(page.matches("<script").count() == 1 && !page.contains("src=") && !page.contains('\x1b'));
}

#[test]
fn merging_joins_duplicates_and_counts_each_hit_once() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    find_two(&sandbox, "one", 1);
    find_two(&sandbox, "two", 2);
    let hits = |folder: &str| {
        sandbox.findings(folder).iter().map(|(_, finding)| finding["hits"].as_u64().unwrap()).sum::<u64>()
    };
    for _ in 0..2 {
        sandbox.run("bugs merge one two").exits(0);
        assert_eq!((sandbox.findings("bugs").len(), hits("bugs")), (2, hits("one") + hits("two")));
    }
}

#[test]
fn a_finding_of_format_1_opens_and_one_of_a_later_format_is_named() {
    let sandbox = Sandbox::new();
    let stored = project("tests/fuzzer/format-1");
    sandbox.run(&format!("bugs merge '{}'", stored.display())).exits(0).says("1 added");
    sandbox.run("bugs recheck z3-4.8.7").exits(10);
    sandbox.run(&format!("bugs recheck {Z3}")).exits(0);
    sandbox.write("bugs/later/finding.json", r#"{"format": 2}"#);
    sandbox.run("bugs list").exits(0).says("proved").says("later/finding.json: format 2 needs a newer yinyang");
}

#[test]
fn a_mutant_that_cannot_be_made_again_is_printed_from_its_file_unless_a_seed_was_edited() {
    let sandbox = Sandbox::with(SAT_A, SAT_B);
    let old = project("tests/fuzzer/format-1/wrong-sat-e277aa554a");
    let ran = sandbox.run(&format!("bugs rebuild '{}'", old.display())).exits(0).says("note: this is the stored");
    assert_eq!(ran.stdout, sandbox.read(old.join("mutant.smt2")));

    find_two(&sandbox, "bugs", 1);
    sandbox.write("b.smt2", SAT_B.replace('7', "8"));
    sandbox
        .run(&format!("bugs rebuild {}", sandbox.findings("bugs")[0].0.display()))
        .exits(1)
        .says("b.smt2 has changed");
}
