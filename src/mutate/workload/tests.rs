//! What holds of every workload, checked without a solver.

use rand::SeedableRng;

use super::{Constraint, Order, Problem, Workload};
use crate::eval::{self, Judgement};
use crate::mutate::random::Random;
use crate::mutate::tests::{mutator, parents};
use crate::mutate::{Functions, Mutant, Mutator, Pose, Recipe, Scope, Strategy};
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Answer, Op, Query, Theory, reader};

const POSES: [Pose; 5] = [Pose::Plain, Pose::Decoys, Pose::Queries, Pose::Histories, Pose::Rounds];

fn recipe(workload: &str, strategy: Strategy, pose: Pose, index: u64) -> Recipe {
    let partner = Workload::all().nth(index as usize % 24).map(|it| it.to_string());
    let order = Order {
        workload: workload.into(),
        size: 1 + index as usize % 3,
        partner,
        turn: index,
        depth: index as usize % 2,
    };
    Recipe { pose, order: Some(order), ..Recipe::plain(strategy, 7, index) }
}

fn within(logic: &str, lacks: &[&str]) -> Scope {
    Scope { logic: Some(logic.into()), lacks: lacks.iter().map(|&it| it.into()).collect(), ..Scope::default() }
}

/// Reads the script as a solver gets it, and counts the queries that their hidden solutions satisfy. All must.
fn proved_queries(mutant: &Mutant) -> usize {
    let script = Analysis::of(&reader::parse(&mutant.script.to_string()).unwrap());
    assert_eq!((script.faults(), script.coercions()), (&[][..], 0), "{}", mutant.script);
    assert_eq!(mutant.known.len(), Query::count(&mutant.script));
    let judge = |query| Some(eval::check_query(&script, &Query::nth(&script, query), &mutant.witness_of(query)?));
    let judgements: Vec<Judgement> = (0..mutant.known.len()).filter_map(judge).collect();
    assert!(judgements.iter().all(|it| *it == Judgement::Valid), "{judgements:?}\n{}", mutant.script);
    judgements.len()
}

#[test]
fn hidden_solutions_satisfy_their_queries_in_every_workload_pose_fusion_and_disguise() {
    let mutator = mutator(Functions::built_in());
    for (workload, start) in Workload::all().zip((0..).step_by(7)) {
        for strategy in [Strategy::Generate, Strategy::Fusion, Strategy::Disguise] {
            let recipes = (start..start + 5).map(|it| recipe(workload.name(), strategy, POSES[it as usize % 5], it));
            let mutants: Vec<Mutant> = recipes.filter_map(|recipe| mutator.mutant(&recipe, &[])).collect();
            assert!(mutants.len() >= 2, "{workload} {strategy}: {}", mutants.len());
            assert!(mutants.iter().map(proved_queries).sum::<usize>() >= 2, "{workload} {strategy}");
        }
    }
}

#[test]
fn a_recipe_gives_the_same_workload_again_and_none_if_the_workload_is_gone() {
    let mutator = mutator(Functions::built_in());
    let script =
        |name: &str| mutator.mutant(&recipe(name, Strategy::Fusion, Pose::Histories, 4), &[]).map(|it| it.script);
    assert!(script("linear").is_some() && script("linear") == script("linear"));
    assert_eq!(script("withdrawn"), None);
}

#[test]
fn a_seed_that_is_fused_with_a_workload_keeps_its_model() {
    let (mutator, [seed, _]) = (mutator(Functions::built_in()), parents());
    for (pose, index) in POSES.into_iter().zip(0..) {
        let recipe = recipe("equations", Strategy::Fusion, pose, index);
        let mutant = mutator.mutant(&recipe, std::slice::from_ref(&seed)).unwrap();
        assert!(mutant.script.to_string().contains("str.len") && proved_queries(&mutant) > 0, "{}", mutant.script);
    }
}

#[test]
fn workloads_keep_to_the_logic_and_to_what_the_solver_takes() {
    for logic in ["QF_LRA", "QF_UFLIA", "QF_AX", "QF_ABV", "QF_S", "QF_FP", "UFLIA"] {
        let scope = within(logic, &["check-sat-assuming", "division-in-linear-logics", "bvashr", "patterns"]);
        let fitting: Vec<Workload> = Workload::all().filter(|&it| Order::can_be_met(it, &scope)).collect();
        let mutator = Mutator { scope, ..mutator(Functions::built_in()) };
        let recipes = (0..24).map(|index| {
            let (name, partner) = (fitting[index % fitting.len()].name(), fitting[index / 2 % fitting.len()]);
            let mut recipe =
                recipe(name, [Strategy::Generate, Strategy::Fusion][index / 12], POSES[index % 5], index as u64);
            recipe.order.as_mut().unwrap().partner = Some(partner.to_string());
            recipe
        });
        let mutants: Vec<Mutant> = recipes.filter_map(|recipe| mutator.mutant(&recipe, &[])).collect();
        assert!(mutants.len() >= 12, "{logic}: {}", mutants.len());
        for script in mutants.iter().map(|mutant| &mutant.script) {
            let (features, text) = (Features::of(&Analysis::of(script)), script.to_string());
            let literals = if logic == "QF_FP" { Features::BIT_VECTORS } else { Features::NONE };
            assert!(Features::spelled_by(logic).contains(features.without(literals)), "{text}");
            assert!(!["check-sat-assuming", "bvashr", ":pattern"].iter().any(|word| text.contains(word)), "{text}");
        }
    }
    assert!(!Order::can_be_met(Workload::named("words").unwrap(), &within("QF_BV", &[])));
}

#[test]
fn the_operators_of_the_standard_theories_each_get_their_turn() {
    let (mutator, theories) =
        (mutator(Functions::built_in()), [Theory::Arithmetic, Theory::BitVectors, Theory::Floats, Theory::Strings]);
    let is_standard =
        |op: &Op| theories.contains(&op.info().theory) && op.info().portable && !op.info().arguments.is_empty();
    let mut unseen: Vec<Op> = Op::all().filter(is_standard).collect();
    for mutant in
        (0..400).filter_map(|it| mutator.mutant(&recipe("operators", Strategy::Generate, Pose::Plain, it), &[]))
    {
        unseen.retain(|&op| mutant.body.operators().all(|used| used != op));
    }
    assert_eq!(unseen, []);
}

#[test]
fn the_status_that_is_asked_for_leads_every_pose() {
    let mutator = Mutator { status: Answer::Sat, ..mutator(Functions::built_in()) };
    for (pose, index) in POSES.into_iter().cycle().zip(0..12) {
        let mutant = mutator.mutant(&recipe("gates", Strategy::Generate, pose, index), &[]).unwrap();
        assert!(mutant.witness_of(0).is_some() && proved_queries(&mutant) > 0, "{}", mutant.script);
    }
}

#[test]
fn an_arrangement_tells_its_assignment_from_most_others_by_comparisons_alone() {
    let (allowance, random) = (within("QF_NIA", &[]).allowance().unwrap(), &mut Random::seed_from_u64(1));
    let order = recipe("polynomials", Strategy::Generate, Pose::Plain, 5).order.unwrap();
    let mut others = 0;
    for number in 0..30 {
        let problem = Problem::of(order.plans(number, 8, &allowance, false, random).unwrap().0, random).unwrap();
        let atoms = problem.arrangement(0, random);
        let is_bound = |atom: &Constraint| atom.formula.items().iter().any(|it| it.as_u32() > Some(0));
        assert!(!atoms.iter().any(is_bound) && !atoms.iter().any(|it| it.formula.head() == Some("not")));
        others += Constraint::all(&atoms).holds.count_ones() - 1;
    }
    assert!(others < 30 * 7 / 3, "{others}");
}

#[test]
fn each_rounding_operation_is_asked_for_an_exact_result_and_gets_time_for_its_circuits() {
    let mutator = mutator(Functions::built_in());
    let mutants = |name| {
        (0..120)
            .filter_map(|it| mutator.mutant(&recipe(name, Strategy::Generate, Pose::Plain, it), &[]))
            .collect::<Vec<_>>()
    };
    let floats = mutants("floats");
    for op in ["fp.add", "fp.mul", "fp.div", "fp.sqrt", "fp.fma"] {
        let is_exact = |it: &&Mutant| it.script.to_string().contains(&format!("(assert (fp.eq ({op} RTN"));
        let exact = floats.iter().filter(is_exact).find(|it| proved_queries(it) == 1);
        assert!(exact.is_some_and(|it| !it.float_time().is_zero()), "{op}");
    }
    assert!(mutants("circuits").iter().all(|it| it.float_time().is_zero()));
}
