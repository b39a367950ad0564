//! `--cross-check`, `--differs` and `--slower-than`.

use crate::folder::{Folder, INPUT, Z3STR3};

fn answering(word: &str, with: &str, without: &str) -> String {
    format!(r#"if grep -q '{word}' "$f"; then echo {with}; else echo {without}; fi"#)
}

#[test]
fn a_cross_check_keeps_the_behaviour_of_both() {
    let folder = Folder::new(INPUT, &answering("(mod", "unsat", "sat"));
    folder.solver("other", &answering("check-sat", "sat", "nothing"));
    assert!(folder.reduced("-c ./other").ends_with("(mod 0 0)))\n(check-sat)\n"));
    for flags in ["--ignore-output-cc", "--match-out-cc 'sat|nothing'"] {
        assert!(!folder.reduced(&format!("-c ./other {flags}")).contains("check-sat"), "{flags}");
    }
}

#[test]
fn a_disagreement_keeps_its_direction() {
    let folder = Folder::new(INPUT, &answering("(mod", "unsat", "sat"));
    folder.solver("other", &format!(r#"grep -q check-sat "$f" && {}"#, answering("(mod", "sat", "unsat")));
    assert!(folder.reduced("--differs ./other").contains("(mod"));
}

#[test]
fn warm_processes_and_the_evaluator_lead_to_a_disagreement_of_fresh_ones() {
    let input = r#"(declare-const s String)(declare-const n Int)(assert (< 2 n (str.len s)))
        (assert (or (< n 0) (str.< (str.++ s "b") "")))(check-sat)(exit)"#;
    let folder = Folder::new(input, "");
    let [warm, fresh] = ["", "--no-sessions"].map(|flag| {
        folder.run(&format!("-j 1 {flag} -c z3-5.5.0 in.smt2 out.smt2 {Z3STR3}"), 0);
        assert_eq!([folder.answers(Z3STR3), folder.answers("z3-5.5.0")], ["sat\n", "unsat\n"]);
        folder.read("out.smt2")
    });
    assert!(!warm.contains("Int") && warm.len() <= fresh.len(), "{warm}{fresh}");
}

#[test]
fn an_answer_after_an_error_is_no_disagreement() {
    let folder = Folder::new(INPUT, r#"grep -q '(mod' "$f" || echo '(error "skipped")'; echo sat"#);
    folder.solver("other", "echo unsat");
    assert!(folder.reduced("--differs ./other").contains("(mod"));
}

#[test]
fn unknown_is_no_disagreement() {
    let folder = Folder::new(INPUT, "echo unknown");
    folder.solver("other", "echo unsat");
    folder.refuses("--differs ./other", "one command to say sat and the other unsat");
}

#[test]
fn a_slowdown_is_kept() {
    let folder = Folder::new("(echo)\n(push)\n", r#"if grep -q push "$f"; then sleep 600; fi"#);
    let flags = "--slower-than true --slowdown 2 --least-time 0.5 --mode-top-level-only";
    assert_eq!(folder.reduced(flags), "(push)\n");
    Folder::new(INPUT, "true").refuses("--slower-than true --least-time 60", "--least-time");
}
