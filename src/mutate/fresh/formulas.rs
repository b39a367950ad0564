//! Chooses how a palette's next formula is made.

use rand::Rng;

use super::draft::Draft;
use super::palette::Palette;
use super::{axioms, sat, unsat};
use crate::eval::{Enumerated, enumerate};
use crate::mutate::formula::Formula;
use crate::mutate::random::Random;
use crate::smtlib::Answer;
use crate::smtlib::logic::Features;
use crate::smtlib::{Op, Query, Sort};

const TRIES: usize = 12;

/// More would cost about as much as asking a solver.
const MOST_ASSIGNMENTS: u64 = 32;

impl Palette {
    /// A formula whose declared names start with `prefix`. `Answer::Unknown` asks for one of any status, or of none.
    pub fn formula(&self, prefix: &str, status: Answer, random: &mut Random) -> Option<Formula> {
        let formula = self.of_status(
            prefix,
            if self.is_sat && status == Answer::Unknown { Answer::Sat } else { status },
            random,
        )?;
        // Who asks for a status gets one that the evaluator has checked, which it seldom can under an axiom.
        if !self.has_axioms || status != Answer::Unknown {
            return Some(formula);
        }
        Some(axioms::with_axioms(formula.clone(), prefix, random))
            .filter(|it| self.allowance.admits(&it.body))
            .or(Some(formula))
    }

    fn of_status(&self, prefix: &str, status: Answer, random: &mut Random) -> Option<Formula> {
        (0..TRIES).find_map(|_| {
            let make = match (status, random.random_range(0..20)) {
                (Answer::Sat, _) | (Answer::Unknown, 0..=7) => sat::by_values,
                (Answer::Unsat, 0..=13) | (Answer::Unknown, 8..=9) => unsat::by_values,
                (Answer::Unsat, 14..=18) | (Answer::Unknown, 10) => unsat::by_twins,
                _ => unconstrained,
            };
            let formula = make(Draft::new(self, prefix, random)?)?;
            let has_constant = formula.body.analysis.bindings().iter().any(|binding| binding.is_free_constant());
            (has_constant && (status == Answer::Unknown || formula.expected == status)).then_some(formula)
        })
    }
}

/// Its status is known only if its symbols have few values.
fn unconstrained(mut draft: Draft) -> Option<Formula> {
    let mut formulas = Vec::new();
    // With more, most would be unsatisfiable, and there would be no model to check.
    for _ in 0..(draft.length * 2).div_ceil(3) {
        let formula = draft.formula()?;
        formulas.push(if draft.terms.chance(1, 4) { Op::Not.of([formula]) } else { formula });
    }
    let body = draft.body(formulas)?;

    let is_small =
        |sort: &Sort| matches!(sort, Sort::Bool | Sort::RoundingMode | Sort::BitVec(..=5) | Sort::Float(2, ..=3));
    let is_worth_trying = !body.features.contains(Features::QUANTIFIERS)
        && draft.terms.symbols.constants.iter().all(|constant| is_small(&constant.result));
    let found = is_worth_trying.then(|| enumerate(&body.analysis, &Query::first(&body.analysis), MOST_ASSIGNMENTS));
    Some(match found {
        Some(Enumerated::Sat(model)) => Formula { body, expected: Answer::Sat, witness: Some(model), is_proved: true },
        Some(Enumerated::Unsat) => Formula { body, expected: Answer::Unsat, witness: None, is_proved: false },
        _ => Formula::of_unknown_status(body),
    })
}
