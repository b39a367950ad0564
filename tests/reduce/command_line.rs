//! The forms of the command line, its switches and its help.

use std::fs;
use std::process::Stdio;

use crate::folder::{CRASH, Folder, INPUT};

#[test]
fn the_output_is_named_by_position_by_flag_or_not_at_all() {
    let folder = Folder::new(INPUT, CRASH);
    let forms = [
        ("in.smt2 ./solver --option", "delta.out.smt2"),
        ("in.smt2 small ./solver -q", "small"),
        ("--outputfile 'a é.txt' in.smt2 sh ./solver", "a é.txt"),
        ("in.smt2 -j 2 out.smt2 -- 'sh ./solver'", "out.smt2"),
    ];
    for (arguments, output) in forms {
        folder.run(arguments, 0);
        assert_eq!(folder.read(output), "(mod)\n", "{arguments}");
    }
}

#[test]
fn neither_the_input_nor_a_solver_is_ever_overwritten() {
    let folder = Folder::new(INPUT, CRASH);
    std::os::unix::fs::symlink("in.smt2", folder.path("link.smt2")).unwrap();
    assert!(folder.run("in.smt2 link.smt2 ./solver", 2).contains("never overwritten"));
    fs::write(folder.path("wrapper"), "#!/bin/sh\n").unwrap();
    assert!(folder.run("in.smt2 ./wrapper ./solver", 4).contains("not executable"));
    assert_eq!((folder.read("in.smt2").as_str(), folder.read("wrapper").as_str()), (INPUT, "#!/bin/sh\n"));
}

#[test]
fn mistakes_are_named() {
    let folder = Folder::new(INPUT, CRASH);
    let mistakes = [
        ("missing.smt2 ./solver", 2, "cannot read missing.smt2"),
        ("in.smt2 out.smt2", 2, "name the command"),
        ("in.smt2 no-such-solver -q", 4, "`no-such-solver`: not found"),
        ("in.smt2 out.smt2 --timeout 1 ./solver", 2, "options go before"),
        ("in.smt2 nowhere/out.smt2 ./solver", 2, "cannot write nowhere/out.smt2"),
        ("--no-erase-nod in.smt2 ./solver", 2, "--no-erase-node"),
        ("--timeout 0 in.smt2 ./solver", 2, "above 0"),
    ];
    for (arguments, status, words) in mistakes {
        let printed = folder.run(arguments, status);
        assert!(printed.contains(words), "{printed}");
    }
}

#[test]
fn switches_are_applied_from_left_to_right() {
    let folder = Folder::new(INPUT, CRASH);
    let enabled = |flags: &str| {
        let printed = folder.run(&format!("-q --dump-config --unchecked {flags} in.smt2"), 0);
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()["mutators"].to_string()
    };
    assert_eq!(enabled("--fp --disable-all"), "[]");
    assert_eq!(enabled("--fp --disable-all --fp --constants --no-core"), r#"["fp-short-sort"]"#);
    assert_eq!(enabled("--mode-let-elimination"), r#"["let-elimination","let-substitution"]"#);
    assert!(enabled("--disable-all --mode-beautify").contains("simplify-symbol-names"));
}

#[test]
fn the_output_is_written_even_if_nothing_can_be_removed() {
    assert_eq!(Folder::new(INPUT, CRASH).reduced("--disable-all"), INPUT);
}

#[test]
fn the_short_help_fits_a_screen_and_the_long_one_lists_each_mutator() {
    let folder = Folder::new(INPUT, CRASH);
    let (short, long) = (folder.run("-h", 0), folder.run("--help", 0));
    assert!(short.lines().count() <= 25 && short.contains("Examples:"), "{short}");
    let names =
        include_str!("../../docs/mutators.md").lines().filter_map(|row| row.split(" | `").nth(1)?.split('`').next());
    assert!(names.inspect(|name| assert!(long.contains(&format!("--{name}, --no-{name}")), "{name}")).count() >= 53);
}

#[test]
fn unneeded_options_of_the_command_are_dropped() {
    let folder = Folder::new(INPUT, &format!(r#"case "$*" in *--needed*) {CRASH};; esac"#));
    assert_eq!(folder.run("-q --reduce-options in.smt2 ./solver -a --needed --seed 3", 0), "./solver --needed\n");
}

#[test]
fn formatting_is_applied_only_if_the_behaviour_survives_it() {
    let long = format!("(assert (= 0 (mod 1 2) {}))\n", "(+ 1000 2000) ".repeat(12).trim_end());
    let folder = Folder::new(&long, CRASH);
    for flag in ["--pretty-print", "--wrap-lines"] {
        let result = folder.reduced(&format!("--disable-all {flag}"));
        assert!(result.lines().count() > 2 && result.lines().all(|line| line.len() <= 80), "{result}");
    }
    folder.solver("solver", r#"wc -l < "$f""#);
    assert_eq!(folder.reduced("--disable-all --pretty-print"), long);
}

#[test]
fn the_parser_test_prints_the_input_and_runs_nothing() {
    assert_eq!(Folder::new("( exit ) ; done", CRASH).run("--parse-only in.smt2 no-such-solver", 0), "(exit)\n");
}

#[test]
fn diffs_are_printed_and_a_closed_pipe_is_no_error() {
    let folder = Folder::new(INPUT, CRASH);
    assert!(folder.run("--dump-diffs in.smt2 ./solver", 0).contains("\n-(assert (> x 1))\n"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = folder.command("-v --dump-diffs in.smt2 ./solver");
    assert!(command.stdout(writer.try_clone().unwrap()).stderr(Stdio::from(writer)).status().unwrap().success());
}

#[test]
fn a_solver_cannot_send_escapes_to_the_terminal() {
    let printed = Folder::new(INPUT, r"printf '\033[2J'").run("in.smt2 ./solver", 0);
    assert!(printed.contains("[2J") && !printed.contains('\x1b'), "{printed}");
}

#[test]
fn the_last_flags_of_ddsmt_are_taken() {
    let folder = Folder::new(INPUT, CRASH);
    assert_eq!(folder.run("--version", 0), format!("yinyang {}\n", env!("CARGO_PKG_VERSION")));
    assert_eq!(folder.run("--help-all", 0), folder.run("--help", 0));
    assert!(folder.run("--profile --check-loops in.smt2 ./solver", 0).contains("\ncutting "));
}
