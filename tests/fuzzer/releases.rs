//! Findings say which releases have them.

use crate::sandbox::*;

/// `./v1` to `./v4`. The bug in `div` comes with the second and goes with the fourth; all have the one in `suffixof`.
fn four_releases() -> Sandbox {
    let sandbox = Sandbox::new();
    for (number, pattern) in (1..).zip(["suffixof", "div|suffixof", "div|suffixof", "suffixof"]) {
        let lie = format!("grep -qE '{pattern}' \"$file\" && echo unsat && exit");
        sandbox.script(&format!("v{number}"), &format!("{lie}\n{Z3} \"$file\" | sed 's/\"5.5.0\"/\"{number}.0\"/'"));
    }
    sandbox
}

#[test]
fn a_recheck_names_the_first_bad_release_and_the_fix() {
    let sandbox = four_releases();
    sandbox.try_seeds("./v3", &[DIV], "").exits(10);
    let history = "shows in Z3 2.0, Z3 3.0; first bad Z3 2.0; a regression after Z3 1.0; fixed in Z3 4.0";
    for list in ["./v1 ./v2 ./v3 ./v4", "'./v1;./v2;./v3;./v4' bugs", "./v1,./v2,./v3,./v4"] {
        sandbox.run(&format!("bugs recheck {list}")).exits(0).says(history).says("1 fixed");
    }
    let (entry, report) = (&sandbox.entries()[0], sandbox.read(sandbox.only_finding().0.join("report.md")));
    assert_eq!([&entry["first_bad"], &entry["fixed_in"]], ["Z3 2.0", "Z3 4.0"]);
    assert_eq!(report.matches(history).count(), 1);

    sandbox.run("bugs recheck ./v1 ./v2").exits(10).says("not fixed");
    sandbox.run("bugs recheck ./v4 ./v1").says("`./v4` is newer than `./v1`");
    sandbox.run("bugs recheck ./v1 ./missing").exits(2).says("./missing");
}

#[test]
fn a_campaign_tries_the_releases_and_lists_a_regression_first() {
    for options in ["", "--no-reduce"] {
        let sandbox = four_releases();
        sandbox.try_seeds("./v3", &[SUFFIX, DIV], &format!("--releases './v1;./v2' {options}")).exits(10);
        let list = sandbox.run("bugs list").stdout;
        let lines: Vec<&str> = list.lines().skip(1).collect();
        assert!(lines[0].contains("(regression in Z3 2.0)") && lines[1].contains("(since Z3 1.0)"), "{list}");
    }
}

#[test]
fn a_release_that_refuses_the_script_is_neither_good_nor_a_fix() {
    let sandbox = four_releases();
    sandbox.try_seeds("./v3", &[DIV], "").exits(10);
    sandbox.script("v1", "grep -q div \"$file\" && echo '(error \"unknown function\")' && exit\nexec ./v4 \"$file\"");
    let ran = sandbox.run("bugs recheck ./v1 ./v2 ./v3").exits(10).says("not supported by");
    assert!(!ran.stdout.contains("regression"));
}
