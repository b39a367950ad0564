//! Failures that come and go, print figures, hang, or end in an error.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::folder::{CRASH, Folder, INPUT};

/// Does `action` in every third run, first in the second.
fn now_and_then(action: &str) -> String {
    format!("echo >> runs; if [ $(($(wc -l < runs) % 3)) = 2 ]; then {action}; fi; echo sat")
}

#[test]
fn a_failure_in_some_runs_is_reduced_with_repeat() {
    assert_eq!(Folder::new(INPUT, &now_and_then(CRASH)).reduced("-j 1 --repeat 3"), "(mod)\n");

    let folder = Folder::new(INPUT, &now_and_then(r#"grep -q '(mod' "$f" && echo unsat && exit"#));
    folder.solver("other", "echo sat");
    for flags in ["", "-c ./other", "--differs ./other", "--match-out unsat"] {
        let result = folder.reduced(&format!("-j 1 --repeat 3 {flags}"));
        assert!(result.contains("(mod") && !result.contains("(>"), "{flags}: {result}");
    }
}

#[test]
fn a_candidate_that_fails_at_once_is_run_once() {
    let folder = Folder::new("(push)\n(mod)\n", &format!(r#"cat "$f" | tr -d '\n' >> runs; echo >> runs; {CRASH}"#));
    folder.reduced("-j 1 --repeat 7 --mode-top-level-only");
    let runs = |text| folder.read("runs").lines().filter(|line| *line == text).count();
    // The second run of the result is the last check.
    assert_eq!([runs("(mod)"), runs("")], [2, 7]);
}

#[test]
fn golden_runs_that_differ_lead_to_repeat() {
    Folder::new(INPUT, &now_and_then(CRASH)).refuses("-j 1", "give --repeat N");
}

#[test]
fn statistics_times_and_addresses_do_not_count() {
    let figures = r#"n=$(wc -c < "$f")$$; echo "took 0.$n s, $n MB at 0x7ffe$n"; echo "==$n== time: $n" >&2
        printf 'theory::arith::pivots = %s\n(:all-statistics (("a" %s) ("b" (("c" 1)))))\n' $n $n"#;
    assert_eq!(Folder::new(INPUT, &format!("{figures}\n{CRASH}")).reduced(""), "(mod)\n");

    let folder = Folder::new(format!("(assert false){INPUT}(get-info :all-statistics)"), "");
    folder.run("in.smt2 out.smt2 z3-5.5.0 -st", 0);
    assert_eq!(folder.read("out.smt2"), "(assert false)\n(check-sat)\n");
}

#[test]
fn a_first_run_that_hangs_leads_to_timeout() {
    let folder = Folder::new(INPUT, "sleep 600");
    let mut child = folder.command("in.smt2 ./solver").stderr(Stdio::piped()).spawn().unwrap();
    let line = BufReader::new(child.stderr.take().unwrap()).lines().next();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(line.unwrap().unwrap().contains("--timeout"));
}

#[test]
fn an_exit_status_that_any_nonsense_gives_leaves_the_script_well_formed() {
    let folder = Folder::new("(declare-const p Bool)(assert (and p (not p)))(check-sat)(get-value (p))", "");
    for flags in ["--match-out ^unsat$", "--ignore-output"] {
        folder.run(&format!("{flags} in.smt2 out.smt2 z3-5.5.0"), 0);
        assert!(folder.answers("z3-5.5.0").contains("model is not available"), "{}", folder.read("out.smt2"));
    }
}
