//! One wrong answer among many queries.

use crate::folder::{Folder, Z3STR3};

/// The 25th of 40 is answered wrongly. Each is wrapped as given.
fn forty_queries(before: &str, after: &str) -> Folder {
    let query = |number| match number {
        25 => format!(r#"{before}(assert (and (< n 99) (str.< (str.++ s "b") "")))(check-sat){after}"#),
        _ => format!("{before}(assert (= (* 2 n) {number}))(check-sat)(get-value (n)){after}"),
    };
    let declarations = if after.contains("reset") { "" } else { DECLARATIONS };
    Folder::new(format!("{declarations}{}", (1..=40).map(query).collect::<String>()), "")
}

const DECLARATIONS: &str = "(declare-const s String)(declare-const n Int)";

#[test]
fn the_query_is_found_or_named_and_the_others_go() {
    for folder in [forty_queries("(push 1)", "(pop 1)"), forty_queries(DECLARATIONS, "(reset)")] {
        for (flags, words) in [("--differs z3-5.5.0", "query 25 of 40"), ("--query 25 -c z3-5.5.0", "`sat")] {
            let printed = folder.run(&format!("-j 1 {flags} in.smt2 out.smt2 {Z3STR3}"), 0);
            assert!(printed.contains(words), "{printed}");
            assert_eq!([folder.answers(Z3STR3), folder.answers("z3-5.5.0")], ["sat\n", "unsat\n"]);
            assert!(!folder.read("out.smt2").contains("Int"));
        }
    }
}

#[test]
fn an_earlier_query_stays_if_the_named_one_needs_it() {
    let input: String =
        (1..=9).map(|number| format!("(push 1)\n(assert (= {number} 1))\n(check-sat)\n(pop 1)\n")).collect();
    let solver =
        r#"awk '/= 3 1/ { seen = 1 } /= 7 1/ { armed = seen } /check-sat/ { print armed ? "unknown" : "sat" }' "$f""#;
    let result = Folder::new(input, solver).reduced("--query 7 --mode-top-level-only");
    assert_eq!(result, "(assert (= 3 1))\n(assert (= 7 1))\n(check-sat)\n");
}

#[test]
fn a_query_that_is_not_there_or_not_reached_is_refused() {
    let folder = Folder::new("(check-sat)(check-sat)(check-sat)", "echo sat");
    folder.refuses("--query 4", "the script has 3");
    folder.refuses("--query 3", "stops before query 3");
}
