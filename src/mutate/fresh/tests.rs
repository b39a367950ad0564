//! Fresh formulas are well-formed, repeatable, rightly labelled and within their scope.

use rand::SeedableRng;
use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::focus::Focus;
use super::forcing;
use super::palette::Palette;
use super::probes::probes;
use super::scope::Scope;
use crate::eval::{self, Enumerated, Judgement};
use crate::mutate::formula::{Formula, Parts};
use crate::mutate::fusion::Pair;
use crate::mutate::guess_model;
use crate::mutate::random::Random;
use crate::smtlib::Answer;
use crate::smtlib::logic::{self, Features};
use crate::smtlib::{Analysis, BindingKind, Node, Op, Query, Script, Sort, conformance};

const STATUSES: [Answer; 3] = [Answer::Sat, Answer::Unsat, Answer::Unknown];

fn scope(theories: &str, logic: Option<&str>, lacks: &str) -> Scope {
    let words = |text: &str| text.split_whitespace().map(String::from).collect();
    Scope { theories: words(theories), logic: logic.map(String::from), lacks: words(lacks) }
}

fn formulas(scope: &Scope, status: Answer, count: u64) -> Vec<Formula> {
    let make = |seed: u64| {
        let random = &mut Random::seed_from_u64(seed);
        Palette::draw(scope, &Focus::default(), random)?.formula("l_", status, random)
    };
    let made: Vec<Formula> = (0..count).filter_map(make).collect();
    assert!(made.len() as u64 * 10 >= count * 9, "{} of {count} in {scope:?}", made.len());
    made
}

#[test]
fn every_operator_of_the_table_is_generated() {
    let mut missing: FxHashSet<Op> = Op::all().collect();
    for seed in 0..20_000 {
        let random = &mut Random::seed_from_u64(seed);
        let formula = Palette::draw(&Scope::default(), &Focus::default(), random)
            .and_then(|it| it.formula("l_", Answer::Unknown, random));
        for op in formula.iter().flat_map(|formula| formula.body.operators()) {
            missing.remove(&op);
        }
        if missing.is_empty() {
            break;
        }
    }
    assert_eq!(missing, FxHashSet::default());
}

#[test]
fn formulas_are_well_sorted_and_their_names_have_prefixes() {
    for formula in STATUSES.into_iter().flat_map(|status| formulas(&Scope::default(), status, 200)) {
        let (analysis, script) = (&formula.body.analysis, formula.body.script());
        assert_eq!((analysis.faults(), analysis.coercions()), (&[][..], 0), "{script:?}");
        assert_eq!(conformance::faults(analysis), [], "{script:?}");
        assert_eq!(Parts::of(script).into_body().script(), script);
        for binding in analysis.bindings().iter().filter(|binding| binding.kind != BindingKind::Tester) {
            assert!(binding.name.name().starts_with(if binding.kind.is_local() { "v_" } else { "l_" }), "{script:?}");
        }
    }
}

#[test]
fn the_same_numbers_give_the_same_formula() {
    let scripts = || {
        let made = formulas(&Scope::default(), Answer::Unknown, 100);
        made.iter().map(|formula| formula.body.script().clone()).collect::<Vec<_>>()
    };
    assert_eq!(scripts(), scripts());
}

#[test]
fn two_sat_formulas_and_their_pair_are_satisfied_by_their_witnesses() {
    let mut proved_pairs = 0;
    for seed in 0..200 {
        let random = &mut Random::seed_from_u64(seed);
        let palette = Palette::draw(&Scope::default(), &Focus::default(), random).unwrap();
        let [left, right] = ["l_", "r_"].map(|prefix| palette.formula(prefix, Answer::Sat, random).unwrap());
        let joined = Pair::new(left.clone(), right.clone()).map(|pair| pair.joined()).filter(|it| it.is_proved);
        for side in [left, right] {
            assert_eq!(eval::check(&side.body.analysis, &side.witness.unwrap()), Judgement::Valid, "seed {seed}");
        }
        if let Some(Formula { body, witness: Some(witness), .. }) = joined {
            assert_eq!(body.analysis.faults(), [], "seed {seed}");
            proved_pairs += usize::from(eval::check(&body.analysis, &witness) == Judgement::Valid);
        }
    }
    assert!(proved_pairs > 150, "{proved_pairs}");
}

#[test]
fn enumeration_finds_no_model_of_an_unsat_formula() {
    let mut confirmed = 0;
    for Formula { body, .. } in formulas(&scope("bool bv dt uf arrays", None, ""), Answer::Unsat, 200) {
        match eval::enumerate(&body.analysis, &Query::first(&body.analysis), 256) {
            Enumerated::Sat(model) => panic!("{model} satisfies {:?}", body.script()),
            Enumerated::Unsat => confirmed += 1,
            Enumerated::Unknown => {}
        }
    }
    assert!(confirmed > 40, "{confirmed}");
}

#[test]
fn forcing_holds_exactly_for_equal_values() {
    let random = &mut Random::seed_from_u64(0);
    let palette = Palette::draw(&scope("strings", None, ""), &Focus::default(), random).unwrap();
    let sorts = [
        Sort::Bool,
        Sort::Int,
        Sort::Real,
        Sort::BitVec(2),
        Sort::Float(2, 2),
        Sort::String,
        Sort::Seq(Sort::Bool.into()),
    ];
    for sort in sorts.iter().cycle().take(2_000) {
        let mut draft = Draft::new(&palette, "l_", random).unwrap();
        let [a, b] = [(); 2].map(|()| draft.terms.value(sort).unwrap());
        let forced = Op::And.join(forcing::equal(&mut draft.terms, &a, &b, sort)).unwrap();
        let body = draft.body(vec![Op::Xor.of([forced, Op::Eq.of([a, b])])]).unwrap();
        let found = eval::enumerate(&body.analysis, &Query::first(&body.analysis), 2);
        assert!(matches!(found, Enumerated::Unsat), "{:?}", body.script());
    }
}

#[test]
fn formulas_keep_to_their_logic() {
    for logic in ["QF_UF", "QF_BV", "QF_LIA", "QF_NRA", "QF_AX", "QF_AUFBV", "QF_S", "QF_SLIA", "QF_DT", "UFLRA", "BV"]
    {
        for formula in STATUSES.into_iter().flat_map(|status| formulas(&scope("", Some(logic), ""), status, 20)) {
            assert!(Features::named_by(logic).unwrap().contains(formula.body.features), "{:?}", formula.body.script());
        }
    }
}

#[test]
fn formulas_keep_to_their_theories_and_avoid_what_the_solver_lacks() {
    let scope = scope("fp bv int arrays", None, "integers odd-float-formats float16 const to_fp#2 bvadd nested-arrays");
    let is_lacking = |sort: &Sort| match sort {
        Sort::Float(exponent, _) => *exponent < 8,
        Sort::Array(parts) => parts.iter().any(|part| matches!(part, Sort::Array(_))),
        _ => false,
    };
    for Formula { body, .. } in STATUSES.into_iter().flat_map(|status| formulas(&scope, status, 100)) {
        let allowed = ["arrays", "bit-vectors", "floats", "extensions"];
        assert!(body.features.names().iter().all(|name| allowed.contains(name)), "{:?}", body.script());
        assert!(!body.operators().any(|op| matches!(op, Op::ConstArray | Op::FpFromFp | Op::BvAdd)));
        assert!(!body.analysis.ids().filter_map(|id| body.analysis.sort(id)).any(|sort| sort.mentions(&is_lacking)));
    }
}

#[test]
fn a_scope_that_leaves_nothing_says_why() {
    let table = [
        (scope("heaps", None, ""), "unknown theory `heaps`; the theories are booleans, integers"),
        (scope("", Some("QF_XYZ"), ""), "unknown logic `QF_XYZ`"),
        (scope("", Some("QF_"), ""), "unknown logic"),
        (scope("", Some("QF_LIDL"), ""), "unknown logic"),
        (scope("fp", Some("QF_LIA"), ""), "no formula of fp within the logic QF_LIA"),
        (scope("str", None, "strings"), "that the solver takes"),
        (scope("", Some("QF_LIA"), "integers"), "that the solver takes"),
    ];
    for (scope, message) in table {
        assert!(scope.check().is_err_and(|error| error.contains(message)), "{scope:?}: {:?}", scope.check());
    }
    assert_eq!(scope("BV arith", Some("ALL"), "from-another-release").check(), Ok(()));
}

#[test]
fn the_probes_are_well_formed_together_and_cover_the_table() {
    let all: Vec<_> = probes().into_iter().flatten().filter(|probe| probe.instead_of.is_none()).collect();
    let commands: Vec<Node> = all
        .iter()
        .flat_map(|probe| probe.commands.iter().filter(|it| it.head() != Some("set-logic")).cloned())
        .collect();
    let analysis = Analysis::of(&Script::new(commands));
    assert_eq!((analysis.faults(), analysis.coercions()), (&[][..], 0));

    let applied: FxHashSet<Op> = analysis.ids().filter_map(|id| analysis.op(id)).collect();
    assert_eq!(Op::all().find(|op| !applied.contains(op)), None);
    assert_eq!(all.iter().map(|probe| &probe.name).collect::<FxHashSet<_>>().len(), all.len());

    for probe in probes().into_iter().flatten().filter(|probe| probe.instead_of.is_some()) {
        let analysis = Analysis::of(&Script::new(probe.commands));
        assert!(
            analysis.faults().is_empty() && !Features::of(&analysis).contains(Features::BIT_VECTORS),
            "{}",
            probe.name
        );
    }
}

#[test]
fn a_focus_gives_its_kind_of_formula_with_a_right_label() {
    let has = |op: Op| move |formula: &Formula| formula.body.operators().any(|own| own == op);
    let is_in =
        |name: &'static str| move |formula: &Formula| logic::difference_logic(&formula.body.analysis) == Some(name);
    let says = |text: &'static str| move |formula: &Formula| formula.body.script().to_string().contains(text);
    type Fits<'a> = &'a dyn Fn(&Formula) -> bool;
    let table: [(&str, Fits); 8] = [
        ("integers differences", &is_in("QF_IDL")),
        ("reals differences", &is_in("QF_RDL")),
        ("integers sums", &has(Op::Add)),
        ("reals polynomials", &|formula| formula.body.features == Features::REALS | Features::NONLINEAR),
        ("booleans counts", &says("((_ ")),
        ("integers bounded", &says("(assert (<= l_x")),
        ("booleans axioms", &says("(declare-fun l_a")),
        ("floats sat", &|formula| formula.expected == Answer::Sat),
    ];
    for (words, is_of_kind) in table {
        let make = |seed: u64| {
            let random = &mut Random::seed_from_u64(seed);
            Palette::draw(&Scope::default(), &words.parse().unwrap(), random)?.formula("l_", Answer::Unknown, random)
        };
        let made: Vec<Formula> = (0..40).filter_map(make).collect();
        assert!(made.iter().filter(|formula| is_of_kind(formula)).count() > 20, "{words}");
        for Formula { body, witness, expected, .. } in made {
            let model = witness.or_else(|| guess_model(&body.analysis, &Query::first(&body.analysis), 20));
            match (expected, model.map(|model| eval::check(&body.analysis, &model))) {
                (Answer::Sat, Some(Judgement::Invalid { .. })) | (Answer::Unsat, Some(Judgement::Valid)) => {
                    panic!("{:?} is not {expected:?}", body.script())
                }
                _ => assert_eq!(body.analysis.faults(), []),
            }
        }
    }
    assert!("integers heaps".parse::<Focus>().unwrap_err().contains("`heaps`"));
}
