//! What holds of every reduction, on random scripts and predicates.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::{Holds, mentions, reduced, script};
use crate::reduce::mutators::View;
use crate::reduce::skeleton::Skeleton;
use crate::reduce::{Options, Strategy as Plan};
use crate::smtlib::{Analysis, Edit, Node, Script};

const DECLARATIONS: &str = "(set-logic ALL)(declare-fun count () Int)(declare-const y Int)(declare-const p Bool)
    (declare-const v (_ BitVec 8))(declare-const s String)(declare-datatype Pair ((none) (pair (left Int) (right Int))))
    (define-fun twice ((n Int)) Int (+ n n))";

/// `I` stands for an integer and `B` for a formula.
const INTEGERS: &[&str] = &[
    "count",
    "y",
    "0",
    "170",
    "(str.len s)",
    "(+ I I I)",
    "(* I I)",
    "(- I)",
    "(ite B I I)",
    "(twice I)",
    "(let ((y I)) (- y I))",
    "(left (pair I I))",
    "(str.indexof s \"ab\" I)",
];
const FORMULAS: &[&str] = &[
    "p",
    "false",
    "(str.contains s \"xyz\")",
    "(bvult (bvnot (bvnot v)) #x7f)",
    "(= #x00f ((_ zero_extend 4) v))",
    "(not B)",
    "(and B B B)",
    "(or B B)",
    "(=> B B)",
    "(xor B B)",
    "(<= I I I)",
    "(= I I)",
    "(forall ((y Int)) B)",
    "(! B :weight 1)",
    "(let ((q B)) (or q B))",
];

/// Words from which ill-formed scripts are strung together.
const WORDS: &str = "( ( ( ( ) ) ) ) () assert let forall ! _ as not and = + a |a| 1 \"s\" #b1 :named extract zero_extend \
    declare-const declare-fun define-fun define-funs-rec declare-datatypes Int set-logic check-sat-assuming match #";

fn formula(choices: &[u8]) -> String {
    let (mut text, mut choices) = (String::from("B"), choices.iter());
    while let Some(hole) = next_hole(&text) {
        let forms = if text[hole..].starts_with('B') { FORMULAS } else { INTEGERS };
        text.replace_range(hole..=hole, forms[choices.next().map_or(0, |&choice| usize::from(choice) % forms.len())]);
    }
    text
}

fn next_hole(text: &str) -> Option<usize> {
    text.match_indices(['B', 'I']).map(|(hole, _)| hole).find(|&hole| !text[hole..].starts_with("Int"))
}

fn well_sorted_scripts() -> impl Strategy<Value = Script> {
    prop::collection::vec(prop::collection::vec(any::<u8>(), 0..12), 1..4).prop_map(|formulas| {
        let assertions: String = formulas.iter().map(|choices| format!("(assert {})", formula(choices))).collect();
        script(&format!("{DECLARATIONS}{assertions}(check-sat)"))
    })
}

fn word_salads() -> impl Strategy<Value = Script> {
    let words = prop::collection::vec(select(WORDS.split(' ').collect::<Vec<_>>()), 1..40);
    (words, 0..6usize).prop_map(|(words, open)| script(&format!("(assert {} {}", words.join(" "), ")".repeat(open))))
}

/// Needs some atoms of the input, and rejects a share of all other scripts at random.
fn predicate(input: &Script, picks: &[usize], refusals: u64) -> Holds<impl Fn(&Script) -> bool + Sync + use<>> {
    let atoms: Vec<String> = input.root().walk().filter_map(Node::text).map(str::to_owned).collect();
    let needed: Vec<String> = picks.iter().map(|pick| atoms[pick % atoms.len()].clone()).collect();
    let own = input.root().fingerprint();
    Holds(move |candidate: &Script| {
        let fingerprint = candidate.root().fingerprint();
        needed.iter().all(|word| mentions(candidate, &[word])) && (fingerprint == own || fingerprint % 8 >= refusals)
    })
}

fn options() -> impl Strategy<Value = Options> {
    (select(&[Plan::Hybrid, Plan::Ddmin, Plan::Hierarchical][..]), any::<bool>())
        .prop_map(|(strategy, well_sorted_only)| Options { strategy, well_sorted_only, ..Options::default() })
}

fn picks() -> impl Strategy<Value = Vec<usize>> {
    prop::collection::vec(0..1000usize, 0..5)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_reduction_ends_in_a_fixed_point_that_holds_and_is_no_larger(
        input in prop_oneof![well_sorted_scripts(), word_salads()], picks in picks(), refusals in 0..7u64, options in options(),
    ) {
        let predicate = predicate(&input, &picks, refusals);
        let result = reduced(&input, &predicate, &options);
        prop_assert!(result.finished && (predicate.0)(&result.script));
        prop_assert!(result.script.root().tokens() <= input.root().tokens());
        prop_assert_eq!(reduced(&result.script, &predicate, &options).script, result.script);
    }

    #[test]
    fn every_proposal_for_a_damaged_script_lies_within_it(
        input in well_sorted_scripts(), damage in prop::collection::vec((1..1000usize, select(WORDS.split(' ').collect::<Vec<_>>())), 0..6),
        is_loose: bool,
    ) {
        let edit = |&(id, word): &(usize, &str)| Edit { id: 1 + id % (input.root().count() - 1), nodes: script(word).commands().to_vec() };
        let analysis = Analysis::of(&input.edited(&damage.iter().map(edit).collect::<Vec<_>>()));
        let (options, predicate) = (Options::default(), Holds(|_: &Script| true));
        let view = View::new(&analysis, &options, &predicate, is_loose);
        for (id, mutator) in analysis.ids().flat_map(|id| options.mutators.iter().map(move |mutator| (id, mutator))) {
            prop_assert!(view.propose(mutator, id).iter().flatten().all(|edit| edit.id != 0 && analysis.ids().contains(&edit.id)));
        }
    }

    #[test]
    fn a_skeleton_is_well_sorted_whatever_is_given_up(
        input in well_sorted_scripts(), stretches in prop::collection::vec((0..1000usize, 1..60usize), 40),
    ) {
        let analysis = Analysis::of(&input);
        let (mut skeleton, nodes) = (Skeleton::new(&analysis), analysis.ids().len());
        prop_assert_eq!(skeleton.without(&vec![false; nodes]), input);
        for stretches in stretches.chunks(2) {
            let is_given_up = |id| stretches.iter().any(|(start, length)| (start % nodes..start % nodes + length).contains(&id));
            let rest = skeleton.without(&analysis.ids().map(is_given_up).collect::<Vec<_>>());
            prop_assert!(Analysis::of(&rest).faults().is_empty(), "{}", rest);
        }
    }

    #[test]
    fn the_number_of_jobs_changes_neither_the_result_nor_the_count_of_checks(
        input in well_sorted_scripts(), picks in picks(), refusals in 0..4u64, options in options(),
    ) {
        let predicate = predicate(&input, &picks, refusals);
        let (one, three) = (reduced(&input, &predicate, &options), reduced(&input, &predicate, &Options { jobs: 3, ..options }));
        prop_assert_eq!((one.script, one.checks), (three.script, three.checks));
    }

    #[test]
    fn only_well_sorted_candidates_are_offered_when_that_is_asked(
        input in well_sorted_scripts(), picks in picks(), refusals in 0..7u64, options in options(),
    ) {
        let inner = predicate(&input, &picks, refusals);
        let predicate = Holds(|candidate: &Script| {
            let analysis = Analysis::of(candidate);
            assert!(analysis.faults().is_empty() && analysis.coercions() == 0, "{candidate}");
            (inner.0)(candidate)
        });
        reduced(&input, &predicate, &Options { well_sorted_only: true, ..options });
    }
}
