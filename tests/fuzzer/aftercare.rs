//! `yinyang bugs reduce` and `yinyang bugs ignore`.

use crate::sandbox::*;

#[test]
fn a_reduction_that_was_cut_short_or_never_begun_is_marked_and_can_be_finished() {
    for (options, mark) in [("--reduce-time 0.001", "(reduction unfinished)"), ("--no-reduce", "(not reduced)")] {
        let sandbox = Sandbox::new();
        sandbox.faulty_solver("div", "echo unsat");
        sandbox.try_seeds("./solver", &[DIV], options).exits(10);
        sandbox.run("bugs list").says(mark);
        let before = sandbox.only_finding().1["tokens"].as_u64();

        std::fs::rename(sandbox.path("solver"), sandbox.path("moved")).unwrap();
        sandbox.run("bugs reduce").exits(4).says("--solver");
        sandbox.run("bugs reduce --solver ./moved").exits(0).says(" tokens");
        let (folder, after) = sandbox.only_finding();
        assert!(after["tokens"].as_u64() < before && !sandbox.run("bugs list").stdout.contains(mark));
        assert!(sandbox.read(folder.join("report.md")).contains(&sandbox.read(folder.join("reduced.smt2"))));
        sandbox.run("bugs reduce").exits(0).says("no reduction is unfinished");
    }
}

#[test]
fn a_finding_that_no_longer_shows_is_left_as_it_is() {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver("div", "echo unsat");
    sandbox.try_seeds("./solver", &[DIV], "--no-reduce").exits(10);
    let before = sandbox.only_finding();
    sandbox.run(&format!("bugs reduce --solver {Z3}")).exits(1).says("does not show it now");
    assert_eq!(sandbox.only_finding(), before);
}

#[test]
fn an_ignored_bug_stays_out_of_later_campaigns_also_on_a_new_release_and_hides_no_other() {
    let sandbox = Sandbox::new();
    sandbox.faulty_solver("div|suffixof", "echo unsat");
    sandbox.try_seeds("./solver", &[DIV], "").exits(10);
    let folder = sandbox.only_finding().0;
    sandbox.run("bugs ignore no-such-name").exits(2).says("no-such-name");
    sandbox.run(&format!("bugs ignore {}", folder.display())).exits(0);
    sandbox.run("bugs list").says("(ignored)");

    sandbox.script("newer", "./solver \"$file\" | sed 's/\"5.5.0\"/\"9.0\"/'");
    for (solver, number) in [("./solver", "8"), ("./newer", "7")] {
        let ran = sandbox.try_seeds(solver, &[&DIV.replace('9', number)], "").exits(0);
        assert!(ran.count("findings") == 0 && ran.count("known_bug_hits") > 0);
    }
    assert_eq!(sandbox.try_seeds("./solver", &[DIV, SUFFIX], "").exits(10).count("findings"), 1);
    assert_eq!(sandbox.entries().iter().map(|it| it["is_ignored"] == true).collect::<Vec<_>>(), [false, true]);

    let name = folder.file_name().unwrap().to_str().unwrap();
    sandbox.run(&format!("bugs ignore --undo {}", &name[name.len() - 8..])).exits(0);
    sandbox.try_seeds("./solver", &[DIV], "").exits(10);
}
