//! One turn of a seed, a pair or fresh formulas: the series of mutants that is drawn from it.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::pose_draws::PoseDraws;
use super::rewards::Arm;
use super::workload_draws::WorkloadDraws;
use crate::campaign::corpus::admission::Admitted;
use crate::campaign::coverage::{Makings, Part};
use crate::mutate::{Effort, Mutant, Mutator, Recipe};
use crate::oracle::Execution;
use crate::smtlib::logic::Features;
use crate::solver::Outcome;
use crate::triage::Traits;

/// A strategy is given up after this many tries in a row without a new mutant.
const PATIENCE: u32 = 100;

/// Under guidance, a pose is the best of up to so many.
const RIVAL_POSES: u32 = 8;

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
    /// All its mutants are variants of this one.
    original: Option<Recipe>,
}

/// How the solvers will run, as far as fresh formulas are to suit that.
#[derive(Clone, Copy, Default)]
pub struct Conditions<'a> {
    /// They have the options that widen their language.
    pub is_wide: bool,
    pub options: &'a [String],
    /// The new edges that are expected of a script, if edges guide the search.
    pub expected_gain: Option<&'a dyn Fn(&Makings) -> f64>,
}

pub struct Drawn {
    pub mutant: Mutant,
    pub recipe: Recipe,
    pub arm: Arm,
    pub seeds: Vec<Admitted>,
    /// When the drawing began.
    pub started: Instant,
}

impl Drawn {
    /// The features that rewards go by: the first seed's, or else the mutant's own.
    pub fn class(&self) -> Features {
        self.seeds.first().map_or(self.mutant.body.features, |seed| seed.parent.seed.body().features)
    }

    pub fn makings(&self, traits: &Traits) -> Makings {
        let named = |part: Part, names: &BTreeSet<String>| names.iter().map(|name| (part, name.clone())).collect();
        let (options, size) =
            (traits.options.iter().cloned().collect::<Vec<_>>(), self.mutant.script.root().count().ilog2());
        let own: [Makings; 2] = [named(Part::Theory, &traits.theories), named(Part::Operator, &traits.operators)];
        [makings_of(&self.recipe, &options), own.concat(), vec![(Part::Size, size.to_string())]].concat()
    }

    pub fn effort(&self, execution: &Execution) -> Effort {
        Effort {
            spent: self.started.elapsed(),
            solving: execution.elapsed(),
            conflicts: execution.replies().filter_map(|reply| reply.conflicts).max(),
            is_answered: execution.replies().any(|reply| reply.answers.len() == self.mutant.known.len()),
            has_timed_out: execution.replies().any(|reply| reply.outcome == Outcome::TimedOut),
        }
    }

    pub fn seed_time(&self) -> Duration {
        self.seeds.iter().map(|seed| seed.standing.time).sum()
    }
}

impl Turn {
    pub fn new(slot: u64, seeds: Vec<Admitted>, arms: Vec<(Arm, f64)>, series: u64, quota: u64) -> Turn {
        let sources = arms.into_iter().map(|(arm, weight)| Source { arm, weight, next_index: 0, misses: 0 }).collect();
        let random = ChaCha8Rng::seed_from_u64(series.rotate_left(32));
        Turn {
            slot,
            drawn: 0,
            seeds,
            sources,
            series,
            random,
            quota,
            fingerprints: FxHashSet::default(),
            original: None,
        }
    }

    /// Fresh formulas of the same makings as this one, in its pose.
    pub fn of_variants(original: Recipe, series: u64, quota: u64) -> Turn {
        let arms = vec![(Arm { strategy: original.strategy, seeds: 0, is_workload: original.order.is_some() }, 1.0)];
        Turn { original: Some(original), ..Turn::new(0, Vec::new(), arms, series, quota) }
    }

    /// The next mutant that this turn has not given before.
    pub fn draw(
        &mut self,
        mutator: &Mutator,
        poses: &PoseDraws,
        workloads: &WorkloadDraws,
        conditions: Conditions,
        is_stopped: impl Fn() -> bool,
    ) -> Option<Drawn> {
        let started = Instant::now();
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
            let recipe = match &self.original {
                Some(original) => Recipe { variant: self.random.random(), ..original.clone() },
                None if source.arm.is_workload => {
                    let mut recipe = Recipe::plain(source.arm.strategy, series ^ 1 << 9, source.next_index);
                    (recipe.pose, recipe.steps) = poses.draw(true, &mut self.random);
                    workloads.order(&mut recipe, &mut self.random);
                    recipe
                }
                None => {
                    let plain = Recipe::plain(source.arm.strategy, series, source.next_index);
                    posed(plain, &seeds, poses, conditions, &mut self.random)
                }
            };
            source.next_index += 1;
            source.misses += 1;

            let parents: Vec<_> = seeds.iter().map(|seed| seed.parent.clone()).collect();
            let is_new = |mutant: &Mutant| self.fingerprints.insert(mutant.script.root().fingerprint());
            if let Some(mutant) = mutator.mutant(&recipe, &parents).filter(is_new) {
                source.misses = 0;
                self.drawn += 1;
                return Some(Drawn { mutant, recipe, arm: source.arm, seeds, started });
            }
        }
        None
    }
}

fn posed(
    mut recipe: Recipe,
    seeds: &[Admitted],
    poses: &PoseDraws,
    conditions: Conditions,
    random: &mut impl Rng,
) -> Recipe {
    recipe.keeps_frame = matches!(seeds, [only] if only.standing.keeps_frame);
    if !matches!(seeds, [only] if only.parent.seed.has_own_pose()) {
        (recipe.pose, recipe.steps) = poses.draw(false, random);
        if let Some(expected_gain) = conditions.expected_gain {
            let gain = |recipe: &Recipe| expected_gain(&makings_of(recipe, &[])) / (recipe.steps.len() + 1) as f64;
            for _ in 0..random.random_range(0..RIVAL_POSES) {
                let (pose, steps) = poses.draw(false, random);
                let rival = Recipe { pose, steps, ..recipe.clone() };
                if gain(&rival) > gain(&recipe) {
                    recipe = rival;
                }
            }
        }
    }
    if seeds.is_empty() {
        (recipe.is_wide, recipe.focus) = (conditions.is_wide, poses.focus(&recipe.steps, conditions.options, random));
    }
    recipe
}

fn makings_of(recipe: &Recipe, options: &[String]) -> Makings {
    let steps = recipe.steps.iter().map(|step| (Part::Step, step.clone()));
    let focus = (!recipe.focus.is_empty()).then(|| (Part::Focus, recipe.focus.clone()));
    let options = options.iter().map(|option| (Part::Option, option.clone()));
    [(Part::Pose, recipe.pose.to_string())].into_iter().chain(steps).chain(focus).chain(options).collect()
}
