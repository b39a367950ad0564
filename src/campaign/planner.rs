//! Decides which seeds are visited next, with which partner and by which strategies.

use std::io;
use std::sync::{Arc, Mutex};

use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::corpus::Entry;
use super::rewards::Arm;
use super::run::Campaign;
use super::schedule::{self, Slot};
use super::state::Cursor;
use super::vetting::Vetted;
use super::visit::Visit;
use crate::mutate::Strategy;
use crate::smtlib::logic::Features;
use crate::solver::Answer;
use crate::sync::lock;
use crate::verdict::Examiner;

/// How many seeds of each kind are remembered as partners.
const PARTNERS: usize = 256;

#[derive(Default)]
pub struct Plan {
    /// The next slot, and how many of its mutants ran before the campaign was stopped.
    pub next: Cursor,
    /// Slots since the last new mutant.
    pub barren: u64,
    partners: FxHashMap<(Answer, Features), Vec<Arc<Entry>>>,
}

impl Plan {
    pub fn starting_at(next: Cursor) -> Plan {
        Plan { next, ..Plan::default() }
    }
}

fn is_lucky(entry: &Entry) -> bool {
    rand::random::<f64>() < *lock(&entry.attention)
}

impl Campaign<'_> {
    /// The visit to draw from after `done`; `None` when the work has run out.
    ///
    /// An adaptive campaign gives each worker a visit of its own. Otherwise all workers share one
    /// at a time, so that the mutants and their order are the same with any number of jobs.
    pub(super) fn next_visit(
        &self,
        done: Option<&Arc<Mutex<Visit>>>,
        examiner: &mut Examiner,
    ) -> io::Result<Option<Arc<Mutex<Visit>>>> {
        if self.is_adaptive {
            return self.prepare_next(examiner);
        }
        let mut shared = lock(&self.shared_visit);
        if shared.as_ref().is_none_or(|visit| done.is_some_and(|done| Arc::ptr_eq(done, visit))) {
            *shared = self.prepare_next(examiner)?;
        }
        Ok(shared.clone())
    }

    fn prepare_next(&self, examiner: &mut Examiner) -> io::Result<Option<Arc<Mutex<Visit>>>> {
        while let Some((slot, already_run)) = self.claim_slot() {
            if self.passes_over(&slot.first) {
                continue;
            }
            // Only running a new seed shows how slow it is.
            let is_new =
                self.settings.duration.is_some() && slot.first.is_live() && lock(&slot.first.vetting).is_none();
            if is_new && self.vetted(&slot.first, examiner)?.is_some() && !is_lucky(&slot.first) {
                continue;
            }
            lock(&self.plan).barren += 1;
            if let Some(mut visit) = self.prepare(&slot, examiner)? {
                while visit.drawn < already_run && visit.draw(&self.mutator, || self.fuzzing.is_cancelled()).is_some() {
                }
                return Ok(Some(Arc::new(Mutex::new(visit))));
            }
        }
        Ok(None)
    }

    fn claim_slot(&self) -> Option<(Slot, u64)> {
        let (shard, in_pairs) = (self.settings.shard, self.settings.pairs_seeds());
        let mut plan = lock(&self.plan);
        let Cursor { slot, mutants } = plan.next;
        let number = slot + (shard.index + shard.count - slot % shard.count) % shard.count;
        let slot =
            schedule::slot(&self.corpus, number, in_pairs).filter(|slot| slot.round == 0 || self.settings.repeats())?;
        let seeds = self.corpus.found() as u64;
        // A whole round, or in a large corpus many passes, without a new mutant: there are no more.
        let is_exhausted = plan.barren
            > schedule::round_length(seeds, in_pairs).min(20 * seeds + 10_000) + 2 * self.settings.jobs as u64;
        if is_exhausted || self.fuzzing.is_cancelled() {
            return None;
        }
        plan.next = Cursor { slot: number + 1, mutants: 0 };
        Some((slot, mutants))
    }

    /// In a timed campaign, seeds that have paid little miss some of their turns.
    fn passes_over(&self, entry: &Entry) -> bool {
        let share = |class: Features| lock(&self.rewards).class_share(class) * *lock(&entry.attention);
        self.settings.duration.is_some()
            && self.load_facts(entry).is_some_and(|class| rand::random::<f64>() > share(class))
    }

    fn load_facts(&self, entry: &Entry) -> Option<Features> {
        entry.facts.get().map(drop).or_else(|| self.load(entry).map(drop))?;
        entry.facts.get().filter(|_| entry.is_live()).map(|facts| facts.class)
    }

    fn prepare(&self, slot: &Slot, examiner: &mut Examiner) -> io::Result<Option<Visit>> {
        let Some(first) = self.vetted(&slot.first, examiner)? else {
            // The other seed is told of even if this was its only turn.
            self.vetted(&slot.second, examiner)?;
            return Ok(None);
        };
        let second = if self.settings.pairs_seeds() { self.partner(&first, slot, examiner)? } else { None };
        let same_label = |second: &&Vetted| {
            Some(second.vetting.record.label)
                == Some(first.vetting.record.label).filter(|&label| label != Answer::Unknown)
        };
        let partner = second.as_ref().filter(same_label);
        let can_fuse = partner.is_some_and(|second| self.mutator.can_fuse(&first.parent, &second.parent));
        if partner.is_some() && !can_fuse && slot.round == 0 {
            lock(&self.tally).pairs_with_nothing_to_fuse += 1;
        }
        let applies = |arm: &Arm| match (self.settings.strategy, arm.strategy) {
            (Some(chosen), strategy) if chosen != strategy => false,
            (_, Strategy::Fusion) => arm.is_paired && can_fuse,
            (Some(_), _) => !arm.is_paired,
            // Atoms cannot make an unsatisfiable pair less so, and a pair has a witness only if it is satisfiable.
            (None, Strategy::Atoms | Strategy::Witness) if arm.is_paired => {
                partner.is_some_and(|second| second.vetting.record.label == Answer::Sat)
            }
            (None, _) => !arm.is_paired || partner.is_some(),
        };
        let arms =
            Strategy::ALL.into_iter().flat_map(|strategy| [false, true].map(|is_paired| Arm { strategy, is_paired }));
        let weight = |arm: Arm| if self.is_adaptive { lock(&self.rewards).arm_weight(arm) } else { 1.0 };
        let arms: Vec<(Arm, f64)> = arms.filter(applies).map(|arm| (arm, weight(arm))).collect();
        let seeds: Vec<Vetted> = std::iter::once(first).chain(second).collect();
        let turn = if self.is_adaptive { slot.number } else { slot.round };
        let contents = seeds.iter().map(|seed| seed.parent.seed.body().script().root().fingerprint());
        let series = xxh3_64(
            &[self.random_seed, turn].into_iter().chain(contents).flat_map(u64::to_le_bytes).collect::<Vec<u8>>(),
        );
        Ok((!arms.is_empty()).then(|| Visit::new(slot.number, seeds, arms, series, self.settings.mutants_per_visit())))
    }

    /// The slot's second seed; or, in a timed campaign, mostly one that is known to suit the first.
    fn partner(&self, first: &Vetted, slot: &Slot, examiner: &mut Examiner) -> io::Result<Option<Vetted>> {
        let label = first.vetting.record.label;
        if self.settings.duration.is_some() {
            let mut plan = lock(&self.plan);
            let alike = plan.partners.entry((label, first.parent.seed.body().features)).or_default();
            let is_other = |entry: &&Arc<Entry>| !Arc::ptr_eq(entry, &first.entry) && entry.is_live();
            let others: Vec<Arc<Entry>> = alike.iter().filter(is_other).cloned().collect();
            if !alike.iter().any(|entry| Arc::ptr_eq(entry, &first.entry)) {
                if alike.len() == PARTNERS {
                    alike.swap_remove(rand::random_range(0..PARTNERS));
                }
                alike.push(first.entry.clone());
            }
            drop(plan);
            let suits =
                self.load_facts(&slot.second).is_some_and(|class| class.intersects(first.parent.seed.body().features))
                    && self.label(&slot.second) == label;
            let keeps_slot = suits
                && rand::random_bool(0.4)
                && self.vetted(&slot.second, examiner)?.is_some()
                && is_lucky(&slot.second);
            if let Some(entry) =
                others.choose_weighted(&mut rand::rng(), |entry| *lock(&entry.attention)).ok().filter(|_| !keeps_slot)
            {
                return self.vetted(entry, examiner);
            }
        }
        let is_useless = self.settings.strategy.is_some()
            && self.load_facts(&slot.second).is_some()
            && self.label(&slot.second).contradicts(label);
        if is_useless { Ok(None) } else { self.vetted(&slot.second, examiner) }
    }
}
