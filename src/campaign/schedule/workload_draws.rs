//! Shares the time for fresh formulas between workloads and the others, and orders each workload.

use std::sync::Mutex;
use std::time::Duration;

use rand_chacha::ChaCha8Rng;

use super::rewards::Arm;
use crate::campaign::settings::Settings;
use crate::mutate::{Effort, Mix, Order, Recipe, Scope};
use crate::sync::lock;

/// What workloads get of that time. Whoever has options drawn is after the corners, which the others reach better.
const SHARE: f64 = 0.8;
const SHARE_WITH_OPTIONS: f64 = 0.2;

pub struct WorkloadDraws {
    mix: Mutex<Mix>,
    share: f64,
    /// On other fresh formulas, and on workloads.
    spent: Mutex<[Duration; 2]>,
    is_adaptive: bool,
}

impl WorkloadDraws {
    /// Fails if the user has named workloads, and none has a problem in the scope.
    pub fn new(
        settings: &Settings,
        scope: &Scope,
        start: Duration,
        is_adaptive: bool,
        random_seed: u64,
    ) -> Result<Self, String> {
        let mix = Mix::new(&settings.workloads(), scope, start, random_seed);
        let is_named = settings.workloads.as_ref().is_some_and(|named| !named.is_empty());
        let share = match (mix.is_empty(), is_named) {
            (true, true) => {
                return Err("--workload leaves nothing to do: these workloads need theories that the solver lacks, \
                            or that --logic or --theories leave out"
                    .into());
            }
            (true, false) => 0.0,
            (false, true) => 1.0,
            (false, false) if settings.fuzz_options => SHARE_WITH_OPTIONS,
            (false, false) => SHARE,
        };
        Ok(WorkloadDraws { mix: Mutex::new(mix), share, spent: Mutex::default(), is_adaptive })
    }

    pub fn has_some(&self) -> bool {
        self.share > 0.0
    }

    /// The arms of a turn without seeds. By the clock, a turn is all of one kind. Else the two mix by their numbers.
    pub fn arms(&self, others: Vec<(Arm, f64)>, workloads: Vec<(Arm, f64)>) -> Vec<(Arm, f64)> {
        let [on_others, on_workloads] = lock(&self.spent).map(|time| time.as_secs_f64());
        let share = match self.share {
            share @ (0.0 | 1.0) => share,
            share if self.is_adaptive => f64::from(on_workloads * (1.0 - share) <= on_others * share),
            // A workload takes about three times as long.
            share => share / (3.0 - 2.0 * share),
        };
        let scaled = |arms: Vec<(Arm, f64)>, share: f64| {
            let sum: f64 = arms.iter().map(|(_, weight)| weight).sum();
            arms.into_iter().filter(move |_| share > 0.0).map(move |(arm, weight)| (arm, weight / sum * share))
        };
        scaled(others, 1.0 - share).chain(scaled(workloads, share)).collect()
    }

    /// Gives the recipe its workload, at a size that suits its pose.
    pub fn order(&self, recipe: &mut Recipe, random: &mut ChaCha8Rng) {
        let mut mix = lock(&self.mix);
        recipe.order = match self.is_adaptive {
            true => mix.most_due(recipe.pose.has_several_queries(), random),
            false => mix.drawn(recipe.series.wrapping_add(recipe.index), random),
        };
    }

    pub fn time_limit(&self, order: &Order) -> Duration {
        lock(&self.mix).time_limit(order)
    }

    pub fn note(&self, recipe: &Recipe, arm: Arm, effort: Effort) {
        if arm.seeds == 0 {
            lock(&self.spent)[usize::from(arm.is_workload)] += effort.spent;
        }
        if let Some(order) = recipe.order.as_ref().filter(|_| self.is_adaptive && arm.seeds == 0) {
            lock(&self.mix).note(order, recipe.pose.has_several_queries(), effort);
        }
    }
}
