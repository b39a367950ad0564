//! Which strategies a turn draws from, and how often before any reward.

use super::rewards::Arm;
use crate::campaign::settings::Settings;
use crate::mutate::Strategy;
use crate::smtlib::Answer;

/// The strategies on fresh formulas, with their shares.
const FRESH: [(Strategy, f64); 7] = [
    (Strategy::Generate, 0.65),
    (Strategy::Fusion, 0.2),
    (Strategy::Witness, 0.05),
    (Strategy::Typefuzz, 0.05),
    (Strategy::Opfuzz, 0.03),
    (Strategy::Atoms, 0.02),
    (Strategy::Disguise, 0.02),
];

/// The strategies on workloads. Another works on them only if the user names both it and them.
const ON_WORKLOADS: [(Strategy, f64); 3] =
    [(Strategy::Generate, 0.6), (Strategy::Fusion, 0.3), (Strategy::Disguise, 0.1)];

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
        None => settings.oracle.is_none() || strategy.keeps_status(),
    };
    let fresh = FRESH.into_iter().filter(|&(strategy, _)| applies(strategy));
    fresh.map(|(strategy, share)| (Arm { strategy, seeds: 0, is_workload: false }, share)).collect()
}

pub fn on_workloads(settings: &Settings) -> Vec<(Arm, f64)> {
    let strategies = settings.strategy.map_or(ON_WORKLOADS.to_vec(), |chosen| vec![(chosen, 1.0)]);
    strategies.into_iter().map(|(strategy, share)| (Arm { strategy, seeds: 0, is_workload: true }, share)).collect()
}

/// Fusion of a workload with a seed whose model is proved.
pub const SEED_AND_WORKLOAD: (Arm, f64) = (Arm { strategy: Strategy::Fusion, seeds: 1, is_workload: true }, 1.0);

pub fn on_seeds(settings: &Settings, partner: Option<Partner>) -> Vec<(Arm, f64)> {
    let applies = |arm: &Arm| match (settings.strategy, arm.strategy, arm.seeds == 2) {
        (_, Strategy::Generate, _) => false,
        (Some(chosen), strategy, _) if chosen != strategy => false,
        (_, Strategy::Fusion, is_paired) => is_paired && partner.is_some_and(|partner| partner.can_fuse),
        (_, _, false) => true,
        (Some(_), _, true) | (_, Strategy::Disguise, true) => false,
        // Atoms cannot make an unsatisfiable pair less so, and a pair has a witness only if it is satisfiable.
        (None, Strategy::Atoms | Strategy::Witness, true) => {
            partner.is_some_and(|partner| partner.label == Answer::Sat)
        }
        (None, _, true) => partner.is_some(),
    };
    let arms =
        Strategy::ALL.into_iter().flat_map(|strategy| [1, 2].map(|seeds| Arm { strategy, seeds, is_workload: false }));
    arms.filter(applies).map(|arm| (arm, 1.0)).collect()
}
