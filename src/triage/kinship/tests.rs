//! Tables of pairs of signatures.

use super::Kinship::*;
use super::*;

/// `KIND | theories | operators | options and steps | cures`; a crash has its frames in the place of cures.
fn signature(text: &str) -> Signature {
    let part =
        |index: usize| text.split('|').nth(index).unwrap_or("").split(',').map(str::trim).filter(|it| !it.is_empty());
    let set = |index: usize| part(index).map(str::to_owned).collect::<BTreeSet<String>>();
    let kind: Kind = serde_json::from_value(part(0).next().unwrap().into()).unwrap();
    let (options, steps) = set(3).into_iter().partition(|it| it.starts_with('-'));
    let incidental = ["-seed", "general"].map(str::to_owned).into();
    Signature {
        kind,
        is_confirmed: true,
        solver: "s".into(),
        signal: (kind == Kind::Crash).then(|| "SIGSEGV".into()),
        message: part(0).nth(1).map(str::to_owned),
        frames: part(4).filter(|_| kind == Kind::Crash).map(str::to_owned).collect(),
        traits: Traits { theories: set(1), operators: set(2), options, steps, is_incremental: false, incidental },
        sets_non_linear_logic: false,
        cures: (kind != Kind::Crash).then(|| set(4)),
    }
}

#[track_caller]
fn assert_table(table: &[(&str, &str, Kinship)]) {
    for &(a, b, expected) in table {
        let (first, second) = (signature(a), signature(b));
        assert_eq!([kinship(&first, &second, false), kinship(&second, &first, false)], [expected; 2], "{a} / {b}");
    }
}

#[test]
fn crashes_are_told_by_their_place_before_their_script() {
    assert_table(&[
        ("crash | reals | * | | f, g", "crash | strings | str.at | | f, g, h", Same),
        ("crash | reals | * | | f, g", "crash | strings | str.at | | k, g", Apart),
        ("crash | reals | * | -a | f, g", "crash | reals | abs | -b | f, g", Kin),
        ("crash | reals | * | -a | f", "crash | reals | abs | -b | f", Apart),
        ("crash | strings | str.at, rem | | f", "crash | sequences | seq.at, abs | | g", Kin),
        ("crash, a.cpp:1 | reals | *", "crash, a.cpp:2 | reals | *", Apart),
        ("crash, a.cpp:1 | reals | * | qe", "crash | reals, strings | str.at | qe | f", Kin),
        ("crash, a.cpp:1 | strings | str.at | sls", "crash | arrays, integers | | sls | f", Apart),
        ("crash, a.cpp:1 | reals | * | sls", "crash, b.cpp:2 | strings | str.at | sls", Apart),
        ("crash, a.cpp:1 | strings | str.<= | sls", "crash, a.cpp:2 | strings | str.at | sls", Apart),
        ("crash, a.cpp:1 | strings | str.at | sls", "crash, a.cpp:2 | strings | str.at, mod | sls", Kin),
        ("crash, a.cpp:1 | strings | | sls", "crash, a.cpp:2 | strings | str.at | sls", Kin),
        ("crash | integers | mod", "crash | integers | div", Same),
        ("crash | bit-vectors | bvsmod", "crash | strings | str.suffixof", Apart),
        ("crash | reals | *", "wrong-sat | reals | *", Apart),
    ]);
}

#[test]
fn wrong_answers_are_told_by_needs_and_cures_before_their_operators() {
    assert_table(&[
        ("wrong-sat | strings | str.power", "invalid-model | sequences, integers | seq.power, seq.unit", Same),
        ("wrong-sat | strings | str.power", "invalid-model | strings | str.power, str.at | -a", Kin),
        ("wrong-sat | strings | str.at | aig", "invalid-model | strings | str.at, str.power", Apart),
        ("wrong-sat | strings | str.at", "invalid-model | strings | str.at, str.power", Apart),
        ("wrong-sat | strings | str.at, str.power", "invalid-model | strings | str.power, mod", Kin),
        ("wrong-sat | integers | div | | -a", "wrong-sat | integers | div | | -b", Apart),
        ("wrong-sat | integers | div | | -a", "wrong-sat | integers | abs | | -a, -b", Kin),
        ("wrong-sat | integers | div", "wrong-sat | integers | abs", Apart),
        ("wrong-sat | integers | div | aig", "invalid-model | strings | | aig", Kin),
        ("wrong-sat | integers | div | aig", "wrong-sat | integers | div | der", Apart),
        ("wrong-sat | floats | fp.add | -a", "wrong-sat | floats, arrays | fp.rem | -a", Kin),
        ("invalid-model | arrays", "invalid-model | arrays | | aig", Apart),
        ("invalid-model | arrays, floats", "invalid-model | arrays, floats | fp.lt | -i", Kin),
        ("invalid-model | datatypes", "invalid-model | datatypes, strings", Kin),
        ("invalid-model | strings | several queries", "invalid-model | datatypes, strings", Apart),
        ("invalid-model | strings", "invalid-model | strings | str.at", Apart),
    ]);
}

#[test]
fn releases_that_differ_make_two_less_alike() {
    let div = signature("wrong-unsat | integers | div");
    assert_eq!(kinship(&div, &div, true), Kin);
    assert_eq!(kinship(&div, &signature("wrong-unsat | integers | div, abs"), true), Apart);
}

#[test]
fn a_bug_in_the_plumbing_of_a_young_theory_draws_those_under_its_other_operators() {
    assert_table(&[
        ("wrong-sat | sets, floats | set.inter", "invalid-model | sets, strings | set.minus, Char", Kin),
        ("wrong-sat | sets, floats | set.union", "invalid-model | sets, integers | set.range", Kin),
        ("wrong-sat | sets | set.union", "wrong-unsat | sets | set.card", Apart),
        ("wrong-sat | sets | set.all", "wrong-sat | sets | rel.join", Apart),
        ("wrong-sat | sets | set.union", "wrong-sat | bags | bag.map", Apart),
    ]);
}

#[test]
fn a_random_seed_or_the_general_tactic_neither_joins_bugs_nor_parts_them() {
    assert_table(&[
        ("wrong-sat | sets | set.union", "wrong-sat | sets | set.inter | -seed", Kin),
        ("wrong-sat | sets | set.union", "wrong-sat | sets | set.inter | general", Kin),
        ("wrong-sat | sets | set.union | general", "wrong-sat | strings | str.at | general", Apart),
    ]);
}

#[test]
fn wrong_cores_or_interpolants_are_kin_whatever_their_theories() {
    assert_table(&[
        ("wrong-implication | reals", "wrong-implication | floats | fp.lt", Kin),
        ("wrong-core | reals | is_int", "wrong-core | strings | str.at | -a", Apart),
        ("wrong-core | reals | is_int", "wrong-implication | floats | fp.lt", Apart),
    ]);
}

#[test]
fn plain_formulas_that_need_one_option_and_have_one_cure_are_kin_whatever_their_sorts() {
    assert_table(&[
        ("wrong-unsat | reals | | -a | c", "wrong-unsat | uninterpreted functions | | -a | c", Kin),
        ("wrong-unsat | reals | | -a | c", "wrong-unsat | integers | | -a | d", Apart),
        ("wrong-unsat | reals | | -a | c", "wrong-unsat | floats | fp.rem | -a | c", Apart),
        ("wrong-unsat | reals | | | c", "wrong-unsat | integers | | | c", Apart),
    ]);
}

#[test]
fn scripts_that_set_one_option_are_kin_in_one_theory_whatever_their_commands_need() {
    assert_table(&[
        ("wrong-optimum | reals | | engine=x, -a", "wrong-optimum | reals | | engine=x, -b", Kin),
        ("wrong-optimum | reals | | engine=x, -a", "wrong-optimum | reals | | engine=y, -b", Apart),
        ("wrong-optimum | reals | | engine=x, -a", "wrong-optimum | floats | | engine=x, -b", Apart),
    ]);
}

#[test]
fn a_crash_in_a_known_place_is_worth_reducing_if_it_needs_no_option_or_tactic() {
    let known = signature("crash, a.cpp:1 | reals | * | qe");
    let hits = ["crash, a.cpp:1 | reals | | -a", "crash, a.cpp:1 | reals", "crash, a.cpp:2 | reals | | -a"];
    assert_eq!(hits.map(|hit| known.would_be_joined_by(&signature(hit))), [true, false, false]);
}
