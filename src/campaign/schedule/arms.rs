//! Which strategies a turn draws from, and how often before any reward.

use super::rewards::Arm;
use crate::campaign::settings::Settings;
use crate::mutate::Strategy;
use crate::smtlib::Answer;

/// The strategies on fresh formulas, with their shares.
const FRESH: [(Strategy, f64); 6] = [
    (Strategy::Generate, 0.65),
    (Strategy::Fusion, 0.2),
    (Strategy::Witness, 0.05),
    (Strategy::Typefuzz, 0.05),
    (Strategy::Opfuzz, 0.03),
    (Strategy::Atoms, 0.02),
];

/// A second seed with the first one's label.
#[derive(Clone, Copy)]
pub struct Partner {
    pub label: Answer,
    pub can_fuse: bool,
}

pub fn on_fresh_formulas(settings: &Settings) -> Vec<(Arm, f64)> {
    let applies = |strategy: Strategy| match settings.strategy {
        Some(chosen) => chosen == strategy,
        // Only these keep the status that the user has asked for.
        None => settings.oracle.is_none() || matches!(strategy, Strategy::Generate | Strategy::Fusion),
    };
    let fresh = FRESH.into_iter().filter(|&(strategy, _)| applies(strategy));
    fresh.map(|(strategy, share)| (Arm { strategy, seeds: 0 }, share)).collect()
}

pub fn on_seeds(settings: &Settings, partner: Option<Partner>) -> Vec<(Arm, f64)> {
    let applies = |arm: &Arm| match (settings.strategy, arm.strategy, arm.seeds == 2) {
        (_, Strategy::Generate, _) => false,
        (Some(chosen), strategy, _) if chosen != strategy => false,
        (_, Strategy::Fusion, is_paired) => is_paired && partner.is_some_and(|partner| partner.can_fuse),
        (_, _, false) => true,
        (Some(_), _, true) => false,
        // Atoms cannot make an unsatisfiable pair less so, and a pair has a witness only if it is satisfiable.
        (None, Strategy::Atoms | Strategy::Witness, true) => {
            partner.is_some_and(|partner| partner.label == Answer::Sat)
        }
        (None, _, true) => partner.is_some(),
    };
    let arms = Strategy::ALL.into_iter().flat_map(|strategy| [1, 2].map(|seeds| Arm { strategy, seeds }));
    arms.filter(applies).map(|arm| (arm, 1.0)).collect()
}
