//! Follows up the scripts that reach new edges: with their mutants, and with fresh formulas of the same makings.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rand::Rng;

use super::edges::{Edges, Harvest};
use super::leads::Leads;
use super::novelty::{Makings, Novelty};
use super::promise::Promise;
use super::shelf::{Shelf, Shelved};
use crate::campaign::options::draws::NO_OPTION;
use crate::campaign::schedule::arms::{self, Partner};
use crate::campaign::schedule::turn::Turn;
use crate::campaign::settings::Settings;
use crate::findings::kept_scripts;
use crate::mutate::{Mutant, Mutator, Recipe};
use crate::oracle::Execution;
use crate::smtlib::Answer;
use crate::sync::lock;

const MUTANTS_PER_TURN: u64 = 12;

/// No source of scripts has less of the time than this share of what the best one has.
const LEAST_SHARE: f64 = 0.08;

/// Where a script comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Schedule,
    /// It is a kept script, or a mutant of one.
    Kept,
    /// It is a variant of a fresh formula that reached new edges.
    Variant,
}

const SOURCES: [Source; 3] = [Source::Schedule, Source::Kept, Source::Variant];

impl Source {
    /// The name of its account.
    fn name(self) -> String {
        format!("source {self:?}")
    }
}

#[derive(Default)]
struct State {
    kept: Leads<(PathBuf, Answer)>,
    /// With their options. They are not stored, and need not have had an answer.
    recipes: Leads<(Recipe, Vec<String>)>,
    /// Those of another build of the solver, the best last.
    to_replay: Vec<PathBuf>,
    promise: Promise,
    novelty: Novelty,
    /// The seconds that have lately gone to each source.
    spent: [f64; SOURCES.len()],
}

pub struct Guide<'a> {
    edges: &'a Edges,
    settings: &'a Settings,
    mutator: &'a Mutator,
    pub shelf: Shelf<'a>,
    state: Mutex<State>,
}

pub enum GuidedTurn {
    /// With the options that reached the edges, unless others are to be tried.
    Draw(Box<Turn>, Source, Option<Vec<String>>),
    /// To be run as it is, for its edges in this build.
    Replay(Shelved),
}

/// A script that has run, and what came of it.
pub struct Sample<'a> {
    pub mutant: &'a Mutant,
    pub execution: &'a Execution,
    pub makings: &'a Makings,
    pub options: &'a [String],
    pub source: Source,
    /// Its first seed, or else the recipe of its fresh formulas.
    pub seed: Option<&'a Path>,
    pub recipe: Option<&'a Recipe>,
    pub time: Duration,
    pub harvest: Harvest,
}

impl<'a> Guide<'a> {
    /// Takes up what earlier runs in the bugs folder have kept.
    pub fn new(edges: &'a Edges, settings: &'a Settings, mutator: &'a Mutator, shelf: Shelf<'a>) -> Guide<'a> {
        let mut state = State::default();
        for (path, record) in shelf.scripts.trimmed().into_iter().rev().filter(|(_, it)| it.solver == shelf.solver) {
            if record.build == edges.build {
                edges.hold(&record.edges);
                state.kept.add((path, record.label), record.edges, record.seconds);
            } else {
                state.to_replay.push(path);
            }
        }
        Guide { edges, settings, mutator, shelf, state: Mutex::new(state) }
    }

    pub fn kept(&self) -> usize {
        let state = lock(&self.state);
        state.kept.len() + state.to_replay.len()
    }

    pub fn worth(&self, name: &str) -> f64 {
        lock(&self.state).promise.worth(name)
    }

    pub fn expected_gain(&self, makings: &Makings) -> f64 {
        lock(&self.state).novelty.gain(makings)
    }

    pub fn passes(&self, makings: &Makings) -> bool {
        lock(&self.state).novelty.passes(makings, rand::random())
    }

    /// `None` if the schedule is due. Each source's share of the time follows what it reaches.
    pub fn next_turn(&self) -> Option<GuidedTurn> {
        let mut state = lock(&self.state);
        let worths = SOURCES.map(|source| state.promise.worth(&source.name()).powi(2));
        let best = worths.into_iter().fold(0.0, f64::max);
        let share = |source: Source| match source {
            Source::Kept if !state.to_replay.is_empty() => 4.0,
            _ => (worths[source as usize] / best).max(LEAST_SHARE),
        };
        let used = |&source: &Source| state.spent[source as usize] / share(source);
        let has_leads = |source: &Source| match source {
            Source::Schedule => true,
            Source::Kept => state.kept.len() + state.to_replay.len() > 0,
            Source::Variant => state.recipes.len() > 0,
        };
        let source = SOURCES.into_iter().filter(has_leads).min_by(|a, b| used(a).total_cmp(&used(b)))?;
        // A turn that gives no mutant must cost something too.
        state.spent[source as usize] += 0.001;

        let random = &mut rand::rng();
        let (turn, options, may_change_options) = match source {
            Source::Schedule => return None,
            Source::Kept if !state.to_replay.is_empty() => {
                return self.shelf.read(&state.to_replay.pop()?).map(GuidedTurn::Replay);
            }
            Source::Kept => {
                let (first, label) = state.kept.draw(self.edges, |_| true, random)?;
                let is_partner =
                    |(path, own): &(PathBuf, Answer)| *own == label && label != Answer::Unknown && *path != first;
                let second = state.kept.draw(self.edges, is_partner, random);
                drop(state);
                let (turn, options) = self.turn_of(&first, second.map(|(path, _)| path), label)?;
                (turn, options, true)
            }
            Source::Variant => {
                let (recipe, options) = state.recipes.draw(self.edges, |_| true, random)?;
                let may_change_options = !recipe.is_wide;
                (Turn::of_variants(recipe, random.random(), MUTANTS_PER_TURN), options, may_change_options)
            }
        };
        let keeps_options = !may_change_options || random.random_ratio(3, 4);
        Some(GuidedTurn::Draw(Box::new(turn), source, keeps_options.then_some(options)))
    }

    fn turn_of(&self, first: &Path, second: Option<PathBuf>, label: Answer) -> Option<(Turn, Vec<String>)> {
        let (first, options) = self.shelf.admit(first)?;
        let second = second.and_then(|path| self.shelf.admit(&path)).map(|(second, _)| second);
        let partner =
            second.as_ref().map(|it| Partner { label, can_fuse: self.mutator.can_fuse(&first.parent, &it.parent) });
        let (seeds, arms) = (std::iter::once(first).chain(second).collect(), arms::on_seeds(self.settings, partner));
        Some((Turn::new(0, seeds, arms, rand::random(), MUTANTS_PER_TURN), options))
    }

    /// Learns from a run, and makes a lead of a script that has reached something.
    pub fn note(&self, sample: Sample) -> io::Result<()> {
        let Sample { mutant, execution, options, source, harvest, .. } = sample;
        let kept = self.shelf.keep(mutant, execution, options, harvest.unheld)?;
        let (mut state, seconds) = (lock(&self.state), sample.time.as_secs_f64());

        let own = options.is_empty().then(|| NO_OPTION.into());
        let accounts: Vec<String> = options.iter().cloned().chain(own).chain([source.name()]).collect();
        state.promise.note(&accounts, harvest.new.len(), sample.time);
        state.novelty.note(sample.makings, harvest.new.len(), sample.time);
        state.spent[source as usize] += seconds;
        if state.spent.iter().sum::<f64>() > 30.0 {
            state.spent = state.spent.map(|seconds| seconds / 2.0);
        }

        // The variants of a script that shows a bug would show it again.
        if let Some(recipe) = sample.recipe.filter(|_| !harvest.new.is_empty() && !execution.has_suspects()) {
            state.recipes.add((recipe.clone(), options.to_vec()), harvest.new, seconds);
            if state.recipes.len() > kept_scripts::MOST {
                state.recipes.remove_poorest();
            }
        }
        if let Some((path, record)) = kept {
            self.edges.hold(&record.edges);
            state.kept.note_offspring(|(own, _)| Some(own.as_path()) == sample.seed);
            state.kept.add((path, record.label), record.edges, record.seconds);
            if state.kept.len() + state.to_replay.len() > kept_scripts::MOST
                && let Some((poorest, _)) = state.kept.remove_poorest()
            {
                let _ = std::fs::remove_file(poorest);
            }
        }
        Ok(())
    }
}
