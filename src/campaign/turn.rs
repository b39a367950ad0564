//! One turn of a seed, a pair or fresh formulas: the series of mutants that is drawn from it.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::admission::Admitted;
use super::pose_draws::PoseDraws;
use super::rewards::Arm;
use crate::mutate::{Mutant, Mutator, Recipe};
use crate::smtlib::logic::Features;
use crate::verdict::Traits;

/// A strategy is given up after this many tries in a row without a new mutant.
const PATIENCE: u32 = 100;

struct Source {
    arm: Arm,
    weight: f64,
    next_index: u64,
    misses: u32,
}

pub struct Turn {
    pub slot: u64,
    pub drawn: u64,
    seeds: Vec<Admitted>,
    sources: Vec<Source>,
    series: u64,
    random: ChaCha8Rng,
    quota: u64,
    /// Kept apart from the campaign's, so that the series depends on nothing but its seeds.
    fingerprints: FxHashSet<u64>,
}

pub struct Drawn {
    pub mutant: Mutant,
    pub recipe: Recipe,
    pub arm: Arm,
    pub seeds: Vec<Admitted>,
}

impl Drawn {
    /// The features that rewards go by: the first seed's, or else the mutant's own.
    pub fn class(&self) -> Features {
        self.seeds.first().map_or(self.mutant.body.features, |seed| seed.parent.seed.body().features)
    }

    /// The names of what it is made of, and how.
    pub fn makings(&self, traits: &Traits) -> Vec<String> {
        let how = [format!("pose {}", self.recipe.pose), format!("strategy {}", self.recipe.name(self.seeds.len()))];
        traits.theories.iter().chain(&traits.operators).chain(&traits.steps).cloned().chain(how).collect()
    }

    pub fn seed_time(&self) -> Duration {
        self.seeds.iter().map(|seed| seed.standing.time).sum()
    }
}

impl Turn {
    pub fn new(slot: u64, seeds: Vec<Admitted>, arms: Vec<(Arm, f64)>, series: u64, quota: u64) -> Turn {
        let sources = arms.into_iter().map(|(arm, weight)| Source { arm, weight, next_index: 0, misses: 0 }).collect();
        let random = ChaCha8Rng::seed_from_u64(series.rotate_left(32));
        Turn { slot, drawn: 0, seeds, sources, series, random, quota, fingerprints: FxHashSet::default() }
    }

    /// The next mutant that this turn has not given before.
    pub fn draw(
        &mut self,
        mutator: &Mutator,
        poses: &PoseDraws,
        is_wide: bool,
        is_stopped: impl Fn() -> bool,
    ) -> Option<Drawn> {
        while self.drawn < self.quota && self.seeds.iter().all(|seed| seed.entry.is_live()) && !is_stopped() {
            self.sources.retain(|source| source.misses < PATIENCE);
            let positions: Vec<usize> = (0..self.sources.len()).collect();
            let position = *positions.choose_weighted(&mut self.random, |&it| self.sources[it].weight).ok()?;
            let source = &mut self.sources[position];
            let seeds = match source.arm.seeds {
                1 => vec![self.seeds[self.random.random_range(0..self.seeds.len())].clone()],
                count => self.seeds[..count].to_vec(),
            };

            let series = self.series ^ (source.arm.strategy as u64) << 1 ^ [1 << 8, 0, 1][source.arm.seeds];
            let mut recipe = Recipe::plain(source.arm.strategy, series, source.next_index);
            recipe.is_wide = is_wide && seeds.is_empty();
            recipe.keeps_frame = matches!(&seeds[..], [only] if only.standing.keeps_frame);
            if !matches!(&seeds[..], [only] if only.parent.seed.has_own_pose()) {
                (recipe.pose, recipe.steps) = poses.draw(&mut self.random);
            }
            source.next_index += 1;
            source.misses += 1;

            let parents: Vec<_> = seeds.iter().map(|seed| seed.parent.clone()).collect();
            let is_new = |mutant: &Mutant| self.fingerprints.insert(mutant.script.root().fingerprint());
            if let Some(mutant) = mutator.mutant(&recipe, &parents).filter(is_new) {
                source.misses = 0;
                self.drawn += 1;
                return Some(Drawn { mutant, recipe, arm: source.arm, seeds });
            }
        }
        None
    }
}
