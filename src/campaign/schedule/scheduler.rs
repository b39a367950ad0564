//! Decides whose turn is next: which seeds with which partner, or fresh formulas.

use std::io;
use std::sync::{Arc, Mutex};

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::arms::{self, Partner};
use super::label::{Arm, Label};
use super::slots::{self, Slot};
use super::turn::{Conditions, Draws, Turn};
use super::weights;
use crate::campaign::corpus::admission::{Admission, Admitted};
use crate::campaign::corpus::seeds::{Corpus, Entry};
use crate::campaign::journal::Journal;
use crate::campaign::settings::Settings;
use crate::findings::campaign_state::Cursor;
use crate::oracle::Executor;
use crate::smtlib::Answer;
use crate::smtlib::logic::Features;
use crate::solver::Cancel;
use crate::sync::lock;

/// How many seeds of each kind are remembered as partners.
const PARTNERS: usize = 256;

/// After this many slots without a new mutant, no seed misses its turn any more. A turn in vain counts as 100.
const IDLE_SLOTS: u64 = 1000;

const FRESH_PER_TURN: u64 = 200;

/// Fresh formulas have run out after this many turns in a row without a new one.
const BARREN_FRESH_TURNS: u64 = 20;

pub type SharedTurn = Arc<Mutex<Turn>>;

/// How far the schedule has got.
pub struct Progress {
    /// The next slot, and how many of its mutants ran before the campaign was stopped.
    next: Cursor,
    /// Since the last new mutant of seeds: the slots that were idle, then those that all seeds had.
    idle: u64,
    barren: u64,
    barren_fresh_turns: u64,
    random: ChaCha8Rng,
    partners: FxHashMap<(Answer, Features), Vec<Arc<Entry>>>,
}

impl Progress {
    pub fn new(next: Cursor, random_seed: u64) -> Progress {
        let (random, partners) = (ChaCha8Rng::seed_from_u64(random_seed), FxHashMap::default());
        Progress { next, idle: 0, barren: 0, barren_fresh_turns: 0, random, partners }
    }
}

pub struct Scheduler<'a> {
    pub settings: &'a Settings,
    pub corpus: &'a Corpus<'a>,
    pub admission: &'a Admission<'a>,
    pub draws: Draws<'a>,
    pub journal: &'a Journal<'a>,
    pub cancel: &'a Cancel,
    /// Turns follow what pays. Otherwise the mutants depend on the random seed alone.
    pub is_adaptive: bool,
    pub random_seed: u64,
    pub progress: Mutex<Progress>,
    pub shared_turn: Mutex<Option<SharedTurn>>,
}

fn hash(numbers: impl IntoIterator<Item = u64>) -> u64 {
    xxh3_64(&numbers.into_iter().flat_map(u64::to_le_bytes).collect::<Vec<u8>>())
}

impl Scheduler<'_> {
    /// The turn to draw from after `done`; `None` when the work has run out.
    ///
    /// An adaptive campaign gives each worker a turn of its own. Otherwise all workers share one
    /// at a time, so that the mutants and their order are the same with any number of jobs.
    pub fn next_turn(&self, done: Option<&SharedTurn>, executor: &mut Executor) -> io::Result<Option<SharedTurn>> {
        let mut prepare = || Ok::<_, io::Error>(self.prepare_next(executor)?.map(|turn| Arc::new(Mutex::new(turn))));
        if self.is_adaptive || self.settings.runs_only_seeds() {
            return prepare();
        }
        let mut shared = lock(&self.shared_turn);
        if shared.as_ref().is_none_or(|turn| done.is_some_and(|done| Arc::ptr_eq(done, turn))) {
            *shared = prepare()?;
        }
        Ok(shared.clone())
    }

    /// The turn has given a mutant that no turn gave before.
    pub fn note_new_mutant(&self, turn: &Turn, arm: Arm) {
        let mut progress = lock(&self.progress);
        if arm.seeds == 0 {
            progress.barren_fresh_turns = 0;
        }
        if arm.seeds > 0 || self.settings.duration.is_none() {
            (progress.idle, progress.barren) = (0, 0);
        }
        self.journal.advance(if self.is_adaptive {
            progress.next
        } else {
            Cursor { slot: turn.slot, mutants: turn.drawn - 1 }
        });
    }

    fn prepare_next(&self, executor: &mut Executor) -> io::Result<Option<Turn>> {
        if self.settings.runs_only_seeds() {
            let Some((slot, ..)) = self.take_slot() else { return Ok(None) };
            self.admission.admit(&slot.first, executor)?;
            return Ok(Some(Turn::new(slot.number, Vec::new(), Vec::new(), 0, 0)));
        }

        if self.settings.is_seedless() {
            return Ok(self.fresh_turn());
        }

        while let Some((slot, already_run, may_pass_over)) = self.take_slot() {
            if may_pass_over && self.passes_over(&slot.first, executor)? {
                continue;
            }
            if let Some(turn) = self.seed_turn(&slot, executor)? {
                lock(&self.progress).idle += 100;
                return Ok(Some(self.resumed(turn, already_run)));
            }
        }

        // Seeds that were of no use at all are a mistake, which the user must hear of now and not in the morning.
        let seeds_were_useful = self.corpus.has_live_seed() || !self.journal.tally().hits.is_empty();
        let has_fresh_turns = self.settings.mixes_fresh_formulas() && self.settings.duration.is_some();
        Ok((has_fresh_turns && seeds_were_useful).then(|| self.fresh_turn()).flatten())
    }

    fn resumed(&self, mut turn: Turn, already_run: u64) -> Turn {
        while turn.drawn < already_run
            && turn.draw(self.draws, Conditions::default(), || self.cancel.is_cancelled()).is_some()
        {}
        turn
    }

    /// The next number of this shard, and how many of its mutants have run.
    fn next_of_shard(&self, progress: &Progress) -> (u64, u64) {
        let (Cursor { slot, mutants }, shard) = (progress.next, self.settings.shard);
        (slot + (shard.index + shard.count - slot % shard.count) % shard.count, mutants)
    }

    fn fresh_turn(&self) -> Option<Turn> {
        let mut progress = lock(&self.progress);
        if progress.barren_fresh_turns > BARREN_FRESH_TURNS + 2 * self.settings.jobs as u64
            || self.cancel.is_cancelled()
        {
            return None;
        }
        progress.barren_fresh_turns += 1;
        let (slot, already_run) = self.next_of_shard(&progress);
        progress.next = Cursor { slot: slot + 1, mutants: 0 };
        drop(progress);

        let turn = Turn::new(slot, Vec::new(), self.fresh_arms(1.0), hash([self.random_seed, slot]), FRESH_PER_TURN);
        Some(self.resumed(turn, already_run))
    }

    /// Those of workloads and of other fresh formulas, which together get this share.
    fn fresh_arms(&self, share: f64) -> Vec<(Arm, f64)> {
        let workloads = self.draws.workloads.share;
        let others = arms::sharing(arms::on_fresh_formulas(self.settings), share * (1.0 - workloads));
        [others, arms::sharing(arms::on_workloads(self.settings), share * workloads)].concat()
    }

    /// The slot, how many of its mutants have run, and whether its seed may miss this turn.
    fn take_slot(&self) -> Option<(Slot, u64, bool)> {
        let (in_pairs, mut progress) = (self.settings.pairs_seeds(), lock(&self.progress));
        let (number, already_run) = self.next_of_shard(&progress);
        let slot =
            slots::slot(self.corpus, number, in_pairs).filter(|slot| slot.round == 0 || self.settings.repeats())?;

        // A whole round, or in a large corpus many passes, in which every seed had its turn in vain: there is no more.
        let seeds = self.corpus.found() as u64;
        let round = slots::round_length(seeds, in_pairs).min(20 * seeds + 10_000) + 2 * self.settings.jobs as u64;
        if progress.barren > round || self.cancel.is_cancelled() {
            return None;
        }
        let is_starving = progress.idle > IDLE_SLOTS;
        *if is_starving { &mut progress.barren } else { &mut progress.idle } += 1;
        progress.next = Cursor { slot: number + 1, mutants: 0 };
        Some((slot, already_run, self.settings.duration.is_some() && !is_starving))
    }

    /// Seeds that are slow or have paid little miss some of their turns. A new one is run alone in any case.
    fn passes_over(&self, entry: &Arc<Entry>, executor: &mut Executor) -> io::Result<bool> {
        if self.admission.is_new(entry) {
            self.admission.admit(entry, executor)?;
        }
        let theory = entry.facts.get().map(|facts| Label::Theory(facts.class));
        Ok(!entry.is_live() || !theory.into_iter().chain([Label::Seed(entry.position)]).all(|it| self.is_lucky(&it)))
    }

    fn is_lucky(&self, label: &Label) -> bool {
        let chance = lock(self.draws.table).chance(label);
        lock(&self.progress).random.random_bool(chance)
    }

    fn seed_turn(&self, slot: &Slot, executor: &mut Executor) -> io::Result<Option<Turn>> {
        let Some(first) = self.admission.admit(&slot.first, executor)? else {
            // The other seed is run even if this was its only turn.
            self.admission.admit(&slot.second, executor)?;
            return Ok(None);
        };
        let second = if self.settings.pairs_seeds() { self.second_seed(&first, slot, executor)? } else { None };

        let label = first.standing.record.label;
        let partner =
            second.as_ref().filter(|second| label != Answer::Unknown && second.standing.record.label == label);
        let partner = partner
            .map(|second| Partner { label, can_fuse: self.draws.mutator.can_fuse(&first.parent, &second.parent) });
        if partner.is_some_and(|partner| !partner.can_fuse) && slot.round == 0 {
            self.journal.tally().pairs_with_nothing_to_fuse += 1;
        }
        let mut arms = arms::on_seeds(self.settings, partner);
        if self.draws.workloads.share > 0.0 && first.parent.knowledge.is_proved {
            arms.push(arms::SEED_AND_WORKLOAD);
        }
        if self.settings.mixes_fresh_formulas() {
            let share = weights::seeds(self.settings.duration.is_some());
            arms = [arms::sharing(arms, share), self.fresh_arms(1.0 - share)].concat();
        }

        let seeds: Vec<Admitted> = std::iter::once(first).chain(second).collect();
        let contents = seeds.iter().map(|seed| seed.parent.seed.body().script().root().fingerprint());
        let series = hash(
            [self.random_seed, if self.is_adaptive { slot.number } else { slot.round }].into_iter().chain(contents),
        );
        let quota = self.settings.mutants_per_turn();
        Ok((!arms.is_empty()).then(|| Turn::new(slot.number, seeds, arms, series, quota)))
    }

    /// The slot's second seed; or, in a timed campaign, mostly one that is known to suit the first.
    fn second_seed(&self, first: &Admitted, slot: &Slot, executor: &mut Executor) -> io::Result<Option<Admitted>> {
        if self.settings.duration.is_none() {
            return self.admission.admit(&slot.second, executor);
        }
        let (label, features) = (first.standing.record.label, first.parent.seed.body().features);
        let others = self.earlier_partners(first);

        let class = slot.second.facts.get().map(|facts| facts.class);
        let class = class
            .or_else(|| Some(self.corpus.seed(&slot.second).ok().filter(|_| slot.second.is_live())?.body().features));
        let second_label = self.admission.label(&slot.second);
        let keeps_slot = class.is_some_and(|class| class.intersects(features))
            && second_label == label
            && lock(&self.progress).random.random_bool(weights::NEW_PARTNER)
            && self.admission.admit(&slot.second, executor)?.is_some()
            && self.is_lucky(&Label::Seed(slot.second.position));
        let chance = |entry: &Arc<Entry>| lock(self.draws.table).chance(&Label::Seed(entry.position));
        let chosen = others.choose_weighted(&mut lock(&self.progress).random, chance);
        match chosen {
            Ok(entry) if !keeps_slot => self.admission.admit(entry, executor),
            _ if self.settings.strategy.is_some() && second_label.contradicts(label) => Ok(None),
            _ => self.admission.admit(&slot.second, executor),
        }
    }

    /// The other seeds of its label and features that have had a turn. It joins them.
    fn earlier_partners(&self, seed: &Admitted) -> Vec<Arc<Entry>> {
        let Progress { partners, random, .. } = &mut *lock(&self.progress);
        let alike = partners.entry((seed.standing.record.label, seed.parent.seed.body().features)).or_default();
        let others =
            alike.iter().filter(|entry| !Arc::ptr_eq(entry, &seed.entry) && entry.is_live()).cloned().collect();
        if !alike.iter().any(|entry| Arc::ptr_eq(entry, &seed.entry)) {
            if alike.len() == PARTNERS {
                alike.swap_remove(random.random_range(0..PARTNERS));
            }
            alike.push(seed.entry.clone());
        }
        others
    }
}
