//! Keeps the scripts that reach new edges, and gives them turns as seeds.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::edges::Edges;
use super::promise::Promise;
use crate::campaign::admission::Admitted;
use crate::campaign::arms::{self, Partner};
use crate::campaign::corpus::parse_seed;
use crate::campaign::settings::Settings;
use crate::campaign::turn::Turn;
use crate::eval::Model;
use crate::findings::SeedRecord;
use crate::findings::kept_scripts::{self, KeptRecord, KeptScripts};
use crate::mutate::{Mutant, Mutator};
use crate::smtlib::{Answer, Script};
use crate::solver::{Config, Outcome};
use crate::sync::lock;
use crate::verdict::Examination;

/// Fusion doubles a script, so without a bound the kept ones would grow for ever.
const MOST_NODES: usize = 1200;

const MUTANTS_PER_TURN: u64 = 24;

/// The names under which the two sources of scripts are judged.
const FROM_KEPT: &str = "from kept scripts";
const FROM_OTHERS: &str = "from other sources";

struct Kept {
    path: PathBuf,
    label: Answer,
    edges: usize,
    seconds: f64,
    turns: u32,
    /// How many of its mutants were kept.
    offspring: u32,
}

#[derive(Default)]
struct State {
    kept: Vec<Kept>,
    /// Those of another build of the solver, the best last.
    to_replay: Vec<PathBuf>,
    promise: Promise,
    /// The seconds that have lately gone to other scripts, and to kept ones.
    spent: [f64; 2],
}

pub struct Guide<'a> {
    edges: &'a Edges,
    settings: &'a Settings,
    config: &'a Config,
    mutator: &'a Mutator,
    solver_name: String,
    /// A stored file has no say in a command beyond these.
    allowed_options: Vec<String>,
    scripts: KeptScripts,
    state: Mutex<State>,
}

pub enum KeptTurn {
    /// With the options that the first seed was kept with, unless others are to be tried.
    Mutate(Box<Turn>, Option<Vec<String>>),
    /// To be run as it is, for its edges in this build.
    Replay { seed: SeedRecord, text: String, options: Vec<String> },
}

/// A script that has run, and what came of it.
pub struct Sample<'a> {
    pub mutant: &'a Mutant,
    pub examination: &'a Examination,
    pub traits: &'a [String],
    pub options: &'a [String],
    /// The kept script that it was made from, or is.
    pub parent: Option<&'a Path>,
    pub time: Duration,
    pub new_edges: Vec<u32>,
}

impl Kept {
    fn new(path: PathBuf, record: &KeptRecord) -> Kept {
        Kept { path, label: record.label, edges: record.edges.len(), seconds: record.seconds, turns: 0, offspring: 0 }
    }

    fn weight(&self) -> f64 {
        let success = f64::from(1 + self.offspring) / f64::from(1 + self.turns).powi(2);
        (self.edges.clamp(1, 1000) as f64).sqrt() * success / (0.02 + self.seconds.clamp(0.0, 60.0))
    }
}

impl<'a> Guide<'a> {
    /// Takes up what earlier runs in the bugs folder have kept.
    pub fn new(
        edges: &'a Edges,
        settings: &'a Settings,
        config: &'a Config,
        mutator: &'a Mutator,
        solver_name: &str,
        allowed_options: Vec<String>,
    ) -> Guide<'a> {
        let (scripts, mut state) = (KeptScripts::in_folder(&settings.bugs_folder), State::default());
        scripts.trim();
        for (path, record) in scripts.all().into_iter().rev().filter(|(_, record)| record.solver == solver_name) {
            if record.build == edges.build {
                edges.take_as_reached(&record.edges);
                state.kept.push(Kept::new(path, &record));
            } else {
                state.to_replay.push(path);
            }
        }
        let (solver_name, state) = (solver_name.into(), Mutex::new(state));
        Guide { edges, settings, config, mutator, solver_name, allowed_options, scripts, state }
    }

    pub fn kept(&self) -> usize {
        let state = lock(&self.state);
        state.kept.len() + state.to_replay.len()
    }

    pub fn worth(&self, name: &str) -> f64 {
        lock(&self.state).promise.worth(name)
    }

    pub fn passes(&self, traits: &[String]) -> bool {
        lock(&self.state).promise.passes(traits, rand::random())
    }

    /// `None` while kept scripts have had their share of the time, which follows what they reach.
    pub fn next_turn(&self) -> Option<KeptTurn> {
        let (random, mut state) = (&mut rand::rng(), lock(&self.state));
        let (own, others) = (state.promise.worth(FROM_KEPT).powi(2), state.promise.worth(FROM_OTHERS).powi(2));
        let share = if state.to_replay.is_empty() { (own / (own + others)).clamp(0.1, 0.7) } else { 0.7 };
        if state.spent[1] > share * (state.spent[0] + state.spent[1]) {
            return None;
        }
        // A turn that gives no mutant must cost something too.
        state.spent[1] += 0.001;
        if let Some(path) = state.to_replay.pop() {
            let (record, text) = KeptScripts::read(&path)?;
            return Some(KeptTurn::Replay {
                seed: seed_record(&path, &text, &record),
                text,
                options: self.options(record),
            });
        }

        let first = state.kept.choose_weighted(random, Kept::weight).ok()?;
        let (path, label) = (first.path.clone(), first.label);
        let alike: Vec<&Kept> = state.kept.iter().filter(|it| it.label == label && label != Answer::Unknown).collect();
        let other = alike.choose_weighted(random, |it| it.weight()).ok().map(|it| it.path.clone());
        state.kept.iter_mut().filter(|it| it.path == path).for_each(|it| it.turns += 1);
        drop(state);

        let (first, record) = self.admitted(&path)?;
        let second = other.and_then(|path| self.admitted(&path)).map(|(second, _)| second);
        let partner =
            second.as_ref().map(|it| Partner { label, can_fuse: self.mutator.can_fuse(&first.parent, &it.parent) });
        let (seeds, arms) = (std::iter::once(first).chain(second).collect(), arms::on_seeds(self.settings, partner));
        let turn = Turn::new(0, seeds, arms, random.random(), MUTANTS_PER_TURN);
        Some(KeptTurn::Mutate(Box::new(turn), random.random_ratio(3, 4).then(|| self.options(record))))
    }

    fn options(&self, record: KeptRecord) -> Vec<String> {
        record.options.into_iter().filter(|option| self.allowed_options.contains(option)).collect()
    }

    fn admitted(&self, path: &Path) -> Option<(Admitted, KeptRecord)> {
        let (record, text) = KeptScripts::read(path)?;
        let seed = Arc::new(parse_seed(&text, self.config).ok()?);
        let time = Duration::try_from_secs_f64(record.seconds.min(60.0)).unwrap_or_default();
        Some((Admitted::apart(seed, seed_record(path, &text, &record), time), record))
    }

    /// Learns from a run, and keeps its script if that has reached new edges and ended well.
    pub fn note(&self, sample: Sample) -> io::Result<()> {
        let source = if sample.parent.is_some() { FROM_KEPT } else { FROM_OTHERS };
        let traits: Vec<String> = sample.traits.iter().chain(sample.options).cloned().chain([source.into()]).collect();
        let mut state = lock(&self.state);
        state.promise.note(&traits, sample.new_edges.len(), sample.time);
        state.spent[usize::from(sample.parent.is_some())] += sample.time.as_secs_f64();
        if state.spent[0] + state.spent[1] > 30.0 {
            state.spent = state.spent.map(|seconds| seconds / 2.0);
        }
        drop(state);

        let (script, parent) = (&sample.mutant.script, sample.parent);
        let Some(record) = self.record(sample) else { return Ok(()) };
        let path = self.scripts.write(&record, script)?;
        let mut state = lock(&self.state);
        state.kept.iter_mut().filter(|it| Some(it.path.as_path()) == parent).for_each(|it| it.offspring += 1);
        state.kept.retain(|it| it.path != path);
        state.kept.push(Kept::new(path, &record));
        if state.kept.len() + state.to_replay.len() > kept_scripts::MOST
            && let Some(least) = (0..state.kept.len()).min_by_key(|&index| state.kept[index].edges)
        {
            let _ = std::fs::remove_file(state.kept.remove(least).path);
        }
        Ok(())
    }

    /// A script of another build goes once it has run and others reach all that it does.
    pub fn note_replayed(&self, path: &Path, examination: &Examination) {
        let is_renewed = KeptScripts::read(path).is_some_and(|(record, _)| record.build == self.edges.build);
        if !is_renewed
            && examination.replies().all(|reply| matches!(reply.outcome, Outcome::Answered(_)))
            && !examination.has_suspects()
        {
            let _ = std::fs::remove_file(path);
        }
    }

    fn record(&self, sample: Sample) -> Option<KeptRecord> {
        let Sample { mutant, examination, options, new_edges, .. } = sample;
        let testimony = examination.testimonies.iter().find(|testimony| testimony.seat == self.edges.seat)?;
        let has_ended_well = matches!(testimony.reply.outcome, Outcome::Answered(_)) && !examination.has_suspects();
        if new_edges.is_empty() || !has_ended_well || mutant.script.root().count() > MOST_NODES {
            return None;
        }

        // A label that is wrong would make false alarms of its mutants, so the solver's word is not enough.
        let opinion = testimony.opinions.first()?;
        let model = opinion.model.as_ref().and_then(|model| self.checked(&mutant.script, model));
        let is_unsat = mutant.known.first() == Some(&Answer::Unsat) && opinion.answer == Answer::Unsat;
        Some(KeptRecord {
            solver: self.solver_name.clone(),
            build: self.edges.build.clone(),
            options: options.to_vec(),
            label: if model.is_some() {
                Answer::Sat
            } else if is_unsat {
                Answer::Unsat
            } else {
                Answer::Unknown
            },
            model,
            seconds: testimony.reply.elapsed.as_secs_f64(),
            edges: new_edges,
        })
    }

    /// The model with the names of the script's normal form, if it satisfies that.
    fn checked(&self, script: &Script, model: &Model) -> Option<String> {
        let seed = parse_seed(&script.to_string(), self.config).ok()?;
        let model = Some(seed.adopted(model)).filter(|model| seed.is_satisfied_by(model))?;
        Some(model.completed(&seed.body().analysis).to_string())
    }
}

fn seed_record(path: &Path, text: &str, record: &KeptRecord) -> SeedRecord {
    SeedRecord {
        path: path.to_string_lossy().into(),
        fingerprint: SeedRecord::fingerprint_of(text),
        label: record.label,
        model: record.model.clone(),
        is_proved: record.model.is_some(),
    }
}
