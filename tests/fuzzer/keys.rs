//! Only equal keys make repeats: nothing else hides, deletes or silences a finding.

use serde_json::Value;

use crate::sandbox::*;

fn about(terms: &[&str]) -> String {
    let assertions: String = terms.iter().map(|term| format!("(assert (>= {term} 0))")).collect();
    format!("(declare-const x Int)(declare-const y Int){assertions}(check-sat)")
}

fn lying_on(pattern: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver(pattern, "echo unsat");
    sandbox
}

fn run_alone(sandbox: &Sandbox, seeds: &[String], options: &str) -> Ran {
    sandbox.try_seeds("./solver", &seeds.iter().map(String::as_str).collect::<Vec<_>>(), options)
}

fn operators(sandbox: &Sandbox) -> Vec<String> {
    let mut all: Vec<_> =
        sandbox.findings("bugs").iter().map(|(_, it)| it["signature"]["operators"].to_string()).collect();
    all.sort();
    all
}

#[test]
fn a_new_bug_is_found_behind_many_hits_of_a_known_one() {
    let sandbox = lying_on(r"\((div|abs) ");
    sandbox.write("known.toml", r#"known_bugs = ["^wrong-unsat: integers: div$"]"#);
    let mut seeds: Vec<String> = (2..14).map(|number| about(&[&format!("(div x {number})")])).collect();
    seeds.push(about(&["(+ (abs x) y)"]));
    assert_eq!(run_alone(&sandbox, &seeds, "--solver-config known.toml").exits(10).count("known_bug_hits"), 12);
    assert_eq!(operators(&sandbox), [r#"["abs"]"#]);
}

#[test]
fn look_alikes_are_set_aside_whole_and_reduced_later() {
    let sandbox = lying_on(r"\((div|abs) ");
    let seeds = ["(div x 2)", "(div y 3)", "(abs x)"].map(|term| about(&[term, "y"]));
    assert_eq!(run_alone(&sandbox, &seeds, "--no-reduce").exits(10).count("unreduced"), 2);
    assert_eq!((sandbox.findings("bugs/unreduced").len(), &sandbox.entries()[0]["hits"]), (2, &3.into()));

    sandbox.run("bugs merge bugs -o all").exits(0);
    for folder in ["bugs", "all"] {
        sandbox.run(&format!("bugs reduce {folder}")).exits(0);
        assert_eq!((sandbox.findings(folder).len(), sandbox.list(folder).len()), (2, 2));
    }
    assert_eq!(operators(&sandbox), [r#"["abs"]"#, r#"["div"]"#]);
}

#[test]
fn one_script_shows_two_bugs() {
    let sandbox = lying_on(r"\((div|abs) ");
    run_alone(&sandbox, &[about(&["(div x 2)", "(abs y)"])], "").exits(10);
    assert_eq!(operators(&sandbox), [r#"["abs"]"#, r#"["div"]"#]);
}

#[test]
fn a_known_crash_after_a_wrong_answer_does_not_hide_it() {
    let sandbox = Sandbox::new();
    let die = "grep -q get-model \"$file\" && { echo 'm.cc:71: Assertion failed' >&2; kill -ABRT $$; }";
    sandbox.faulty_solver("4242", &format!("grep -q check-sat \"$file\" && echo sat\n{die}\nexit 0"));
    sandbox.write("known.toml", r"known_bugs = ['m\.cc:71']");
    let seed = "(declare-const x Int)(assert (< 4242 x 4242))(check-sat)";
    sandbox.try_seeds("./solver", &[seed], &format!("--reference {Z3} --solver-config known.toml")).exits(10);
    assert_eq!(sandbox.only_finding().1["kind"], "wrong-sat");
}

#[test]
fn ignoring_a_finding_or_pasting_its_line_leaves_the_rest_of_its_family() {
    let sandbox = lying_on(r"\(div ([a-z0-9_]+ 7|\(abs )");
    let seeds = [about(&["(div x 7)"]), about(&["(div (abs x) 2)"])];
    run_alone(&sandbox, &seeds, "").exits(10);
    let (entries, list) = (sandbox.entries(), sandbox.run("bugs list").stdout);
    let (head, line) = (entries[0]["id"].as_str().unwrap(), list.lines().nth(1).unwrap());
    assert!(entries.len() == 1 && list.lines().nth(2).unwrap().ends_with("integers: abs div"), "{list}");

    sandbox.write("known.toml", format!("known_bugs = ['{line}']"));
    sandbox.run(&format!("bugs ignore {head}")).exits(0).says("--family");
    for options in ["", "-b other --solver-config known.toml"] {
        run_alone(&sandbox, &seeds[..1], options).exits(0);
        run_alone(&sandbox, &seeds[1..], options).exits(10);
    }
    sandbox.run(&format!("bugs ignore --undo {head}")).exits(0);
    sandbox.run(&format!("bugs ignore --family {head}")).exits(0);
    run_alone(&sandbox, &seeds, "").exits(0);
}

#[test]
fn a_damaged_record_is_set_aside_with_its_scripts() {
    let sandbox = lying_on("div");
    sandbox.try_seeds("./solver", &[DIV], "").exits(10);
    std::fs::write(sandbox.only_finding().0.join("finding.json"), "{\"format\": 1, \"ki").unwrap();
    sandbox.try_seeds("./solver", &[DIV], "").exits(10).says("is moved to bugs/.damaged/");
    assert_eq!(sandbox.only_finding().1["reduction"], "done");
    assert!(sandbox.list("bugs/.damaged")[0].join("reduced.smt2").exists());
}

#[test]
fn a_family_that_was_stored_in_one_folder_opens_whole_and_moves_out_unchanged() {
    let sandbox = lying_on("4242");
    let copy = std::process::Command::new("cp")
        .arg("-r")
        .arg(project("tests/fuzzer/format-1-family"))
        .arg(sandbox.path("bugs"))
        .status();
    assert!(copy.unwrap().success());
    let shape = || {
        let [entry] = &sandbox.entries()[..] else { panic!("not one entry") };
        let member: &Value = &entry["members"][0];
        let folder = format!("bugs/{}", member["id"].as_str().unwrap());
        let files = (sandbox.read(format!("{folder}/report.md")), sandbox.list(format!("{folder}/similar")).len());
        (entry["id"].clone(), entry["hits"].as_u64(), member["hits"].as_u64(), files)
    };
    let before = shape();
    assert_eq!((before.1, before.2, sandbox.findings("bugs").len()), (Some(3), Some(2), 1));

    sandbox.run("bugs merge bugs -o merged").exits(0).says("2 added");
    for _ in 0..2 {
        sandbox.try_seeds("./solver", &[SAT_B], "").exits(0);
        sandbox.run("bugs merge merged").exits(0).says("0 added");
        assert_eq!((shape(), sandbox.findings("bugs").len()), (before.clone(), 2));
    }
}

#[test]
fn a_release_that_refuses_the_needed_option_has_not_fixed_the_bug() {
    let sandbox = Sandbox::new();
    sandbox.script(
        "solver",
        &format!("[ \"$1\" = --fast ] && grep -q div \"$file\" && echo unsat || exec {Z3} \"$file\""),
    );
    sandbox.script(
        "newer",
        &format!("[ \"$1\" = --fast ] && echo '(error \"no such option\")' && exit 1\nexec {Z3} \"$@\""),
    );
    sandbox.try_seeds("./solver --fast", &[DIV], "").exits(10);
    sandbox.run("bugs recheck ./newer").exits(0).says("1 undecided");
    let folder = sandbox.only_finding().0;
    sandbox.run(&format!("bugs recheck ./solver -b {}", folder.display())).exits(10).says("1 still failing");
}

#[test]
fn the_page_is_written_through_a_link() {
    let sandbox = Sandbox::new();
    ["bugs/.keep", "www/index.html"].iter().for_each(|file| sandbox.write(file, ""));
    std::os::unix::fs::symlink("www/index.html", sandbox.path("page.html")).unwrap();
    sandbox.run("bugs report -o page.html").exits(0);
    assert!(sandbox.path("page.html").is_symlink() && sandbox.read("www/index.html").contains("<html"));
}

#[test]
fn a_stored_member_that_once_held_another_does_not_hide_it_from_a_merge() {
    let sandbox = Sandbox::new();
    let record = |path: &str| sandbox.read(project("tests/fuzzer/format-1-family").join(path).join("finding.json"));
    sandbox.write("old/head/finding.json", record("wrong-unsat-48235172cf"));
    for (name, other) in [("first", "second"), ("second", "first")] {
        let mut member: Value =
            serde_json::from_str(&record("wrong-unsat-48235172cf/members/wrong-unsat-5cbcee1239")).unwrap();
        (member["merged"], member["signature"]["operators"]) = (vec![other].into(), vec![name].into());
        sandbox.write(&format!("old/head/members/{name}/finding.json"), member.to_string());
    }
    sandbox.run("bugs merge old").exits(0).says("3 added");
}
