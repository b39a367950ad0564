//! Follows up the scripts that reach new edges: with their mutants, and with fresh formulas of the same makings.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use rand::Rng;

use super::edges::{Edges, Harvest};
use super::leads::Leads;
use super::novelty::{Makings, Novelty};
use super::shelf::{Shelf, Shelved};
use crate::campaign::schedule::arms::{self, Partner};
use crate::campaign::schedule::label::Source;
use crate::campaign::schedule::turn::Turn;
use crate::campaign::settings::Settings;
use crate::findings::kept_scripts;
use crate::mutate::{Mutant, Mutator, Recipe};
use crate::oracle::Execution;
use crate::smtlib::Answer;
use crate::sync::lock;

const MUTANTS_PER_TURN: u64 = 12;

#[derive(Default)]
struct State {
    kept: Leads<(PathBuf, Answer)>,
    /// With their options. They are not stored, and need not have had an answer.
    recipes: Leads<(Recipe, Vec<String>)>,
    /// Those of another build of the solver, the best last.
    to_replay: Vec<PathBuf>,
    novelty: Novelty,
}

pub struct Guide<'a> {
    edges: &'a Edges,
    settings: &'a Settings,
    mutator: &'a Mutator,
    pub shelf: Shelf<'a>,
    state: Mutex<State>,
}

pub struct GuidedTurn {
    pub turn: Turn,
    /// Those that reached the edges, unless others are to be tried.
    pub options: Option<Vec<String>>,
}

/// A script that has run, and what came of it.
pub struct Sample<'a> {
    pub mutant: &'a Mutant,
    pub execution: &'a Execution,
    pub makings: &'a Makings,
    pub options: &'a [String],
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

    pub fn expected_gain(&self, makings: &Makings) -> f64 {
        lock(&self.state).novelty.gain(makings)
    }

    pub fn passes(&self, makings: &Makings, random: &mut impl Rng) -> bool {
        lock(&self.state).novelty.passes(makings, random.random())
    }

    /// A script of another build, which is to be run as it is, for its edges in this one.
    pub fn next_replay(&self) -> Option<Shelved> {
        std::iter::from_fn(|| lock(&self.state).to_replay.pop()).find_map(|path| self.shelf.read(&path))
    }

    /// `None` if the source has nothing to follow up.
    pub fn next_turn(&self, source: Source, random: &mut impl Rng) -> Option<GuidedTurn> {
        let keeps_options = random.random_ratio(3, 4);
        if source == Source::Variants {
            let (recipe, options) = lock(&self.state).recipes.draw(self.edges, |_| true, random)?;
            let options = (keeps_options || recipe.is_wide).then_some(options);
            return Some(GuidedTurn { turn: Turn::of_variants(recipe, random.random(), MUTANTS_PER_TURN), options });
        }

        let (path, label) = lock(&self.state).kept.draw(self.edges, |_| true, random)?;
        let is_partner = |(other, own): &(PathBuf, Answer)| *own == label && label != Answer::Unknown && *other != path;
        let second = lock(&self.state).kept.draw(self.edges, is_partner, random);
        let (first, options) = self.shelf.admit(&path)?;
        let second = second.and_then(|(path, _)| self.shelf.admit(&path)).map(|(second, _)| second);
        let partner =
            second.as_ref().map(|it| Partner { label, can_fuse: self.mutator.can_fuse(&first.parent, &it.parent) });
        let (seeds, arms) = (std::iter::once(first).chain(second).collect(), arms::on_seeds(self.settings, partner));
        let turn = Turn::new(0, seeds, arms, random.random(), MUTANTS_PER_TURN);
        Some(GuidedTurn { turn, options: keeps_options.then_some(options) })
    }

    /// Learns from a run, and makes a lead of a script that has reached something.
    pub fn note(&self, sample: Sample) -> io::Result<()> {
        let Sample { mutant, execution, options, harvest, .. } = sample;
        let kept = self.shelf.keep(mutant, execution, options, harvest.unheld)?;
        let (mut state, seconds) = (lock(&self.state), sample.time.as_secs_f64());
        state.novelty.note(sample.makings, harvest.new.len(), sample.time);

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
