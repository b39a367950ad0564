//! One turn of a seed, a pair or fresh formulas: the series of mutants that is drawn from it.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use super::label::{Arm, Label, Source};
use super::pose_draws::PoseDraws;
use super::table::Table;
use super::workload_draws::WorkloadDraws;
use crate::campaign::corpus::admission::Admitted;
use crate::campaign::coverage::{Makings, Part};
use crate::mutate::{Effort, Mutant, Mutator, Recipe, Workload};
use crate::oracle::Execution;
use crate::solver::Outcome;
use crate::sync::lock;
use crate::triage::Traits;

/// A strategy is given up after this many tries in a row without a new mutant.
const PATIENCE: u32 = 100;

/// Under guidance, a pose is the best of up to so many.
const RIVAL_POSES: u32 = 8;

/// The mutants of one arm.
struct Stream {
    arm: Arm,
    weight: f64,
    next_index: u64,
    misses: u32,
}

pub struct Turn {
    pub slot: u64,
    pub drawn: u64,
    seeds: Vec<Admitted>,
    streams: Vec<Stream>,
    series: u64,
    random: ChaCha8Rng,
    quota: u64,
    /// Kept apart from the campaign's, so that the series depends on nothing but its seeds.
    fingerprints: FxHashSet<u64>,
    /// All its mutants are variants of this one.
    original: Option<Recipe>,
}

/// What every turn draws with.
#[derive(Clone, Copy)]
pub struct Draws<'a> {
    pub mutator: &'a Mutator,
    pub poses: &'a PoseDraws,
    pub workloads: &'a WorkloadDraws,
    pub table: &'a Mutex<Table>,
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
    /// Those of the choices that made it. A guided turn gives its own source.
    pub fn labels(&self, guided: Option<Source>) -> Vec<Label> {
        let (source, Recipe { pose, steps, order, .. }) = (self.arm.source(), &self.recipe);
        let mut labels = vec![Label::Source(guided.unwrap_or(source)), Label::Strategy(self.arm)];
        labels.push(Label::Pose(if self.arm.is_workload { Source::Workloads } else { source }, *pose));
        labels.extend(steps.iter().cloned().map(Label::Step));
        labels.extend(order.iter().filter_map(|it| Some(Label::Workload(Workload::named(&it.workload)?, it.depth))));
        if let Some(first) = self.seeds.first().filter(|_| guided.is_none()) {
            labels.push(Label::Theory(first.parent.seed.body().features));
            labels.extend(self.seeds.iter().map(|seed| Label::Seed(seed.entry.position)));
        }
        labels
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
        let streams = arms.into_iter().map(|(arm, weight)| Stream { arm, weight, next_index: 0, misses: 0 }).collect();
        let random = ChaCha8Rng::seed_from_u64(series.rotate_left(32));
        Turn {
            slot,
            drawn: 0,
            seeds,
            streams,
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

    /// The share of a turn's time that its seeds deserve.
    pub fn merit(&self, table: &Table) -> f64 {
        self.seeds.iter().map(|seed| table.chance(&Label::Seed(seed.entry.position))).fold(1.0, f64::min)
    }

    /// The position of a stream: first a source, and then one of its strategies.
    fn choose_stream(&mut self, table: &Table) -> Option<usize> {
        self.streams.retain(|stream| stream.misses < PATIENCE);
        let of = |source: Source| self.streams.iter().enumerate().filter(move |(_, it)| it.arm.source() == source);
        let sources = [Source::Seeds, Source::Fresh, Source::Workloads]
            .map(|source| (source, Label::Source(source), of(source).map(|(_, it)| it.weight).sum::<f64>()));
        let source = table.choose(sources.into_iter().filter(|&(.., weight)| weight > 0.0), &mut self.random)?;
        table.choose(of(source).map(|(position, it)| (position, Label::Strategy(it.arm), it.weight)), &mut self.random)
    }

    /// The next mutant that this turn has not given before.
    pub fn draw(&mut self, draws: Draws, conditions: Conditions, is_stopped: impl Fn() -> bool) -> Option<Drawn> {
        let started = Instant::now();
        while self.drawn < self.quota && self.seeds.iter().all(|seed| seed.entry.is_live()) && !is_stopped() {
            let position = self.choose_stream(&lock(draws.table))?;
            let (stream, random) = (&mut self.streams[position], &mut self.random);
            let seeds = match stream.arm.seeds {
                1 => vec![self.seeds[random.random_range(0..self.seeds.len())].clone()],
                count => self.seeds[..count].to_vec(),
            };

            let series = self.series ^ (stream.arm.strategy as u64) << 1 ^ [1 << 8, 0, 1][stream.arm.seeds];
            let mut recipe = Recipe::plain(stream.arm.strategy, series, stream.next_index);
            match &self.original {
                Some(original) => recipe = Recipe { variant: random.random(), ..original.clone() },
                None if stream.arm.is_workload => {
                    let table = lock(draws.table);
                    recipe.series ^= 1 << 9;
                    (recipe.pose, recipe.steps) = draws.poses.draw(Source::Workloads, &table, random);
                    recipe.order = draws.workloads.order(&recipe, &table, random);
                }
                None => pose(&mut recipe, &seeds, draws, conditions, random),
            }
            stream.next_index += 1;
            stream.misses += 1;

            let parents: Vec<_> = seeds.iter().map(|seed| seed.parent.clone()).collect();
            let is_new = |mutant: &Mutant| self.fingerprints.insert(mutant.script.root().fingerprint());
            if let Some(mutant) = draws.mutator.mutant(&recipe, &parents).filter(is_new) {
                stream.misses = 0;
                self.drawn += 1;
                return Some(Drawn { mutant, recipe, arm: stream.arm, seeds, started });
            }
        }
        None
    }
}

fn pose(recipe: &mut Recipe, seeds: &[Admitted], draws: Draws, conditions: Conditions, random: &mut ChaCha8Rng) {
    recipe.keeps_frame = matches!(seeds, [only] if only.standing.keeps_frame);
    let source = if seeds.is_empty() { Source::Fresh } else { Source::Seeds };
    let draw = |random: &mut ChaCha8Rng| draws.poses.draw(source, &lock(draws.table), random);
    if !matches!(seeds, [only] if only.parent.seed.has_own_pose()) {
        (recipe.pose, recipe.steps) = draw(random);
        if let Some(expected_gain) = conditions.expected_gain {
            let gain = |recipe: &Recipe| expected_gain(&makings_of(recipe, &[])) / (recipe.steps.len() + 1) as f64;
            for _ in 0..random.random_range(0..RIVAL_POSES) {
                let (pose, steps) = draw(random);
                let rival = Recipe { pose, steps, ..recipe.clone() };
                if gain(&rival) > gain(recipe) {
                    *recipe = rival;
                }
            }
        }
    }
    if seeds.is_empty() {
        recipe.is_wide = conditions.is_wide;
        recipe.focus = draws.poses.focus(&recipe.steps, conditions.options, random);
    }
}

fn makings_of(recipe: &Recipe, options: &[String]) -> Makings {
    let steps = recipe.steps.iter().map(|step| (Part::Step, step.clone()));
    let focus = (!recipe.focus.is_empty()).then(|| (Part::Focus, recipe.focus.clone()));
    let options = options.iter().map(|option| (Part::Option, option.clone()));
    [(Part::Pose, recipe.pose.to_string())].into_iter().chain(steps).chain(focus).chain(options).collect()
}
