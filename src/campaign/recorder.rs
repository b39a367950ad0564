//! Decides whether a bug is new, a repeat, or known, and stores it so.

use std::io;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::journal::Journal;
use super::look_alikes::{Known, LookAlikes, all_known, explanations, family_to_join, sure_explanation};
use super::schedule::rewards::{Arm, Rewards};
use super::schedule::steering::Steering;
use super::workers::reduction_queue::ReductionQueue;
use crate::findings::releases::Releases;
use crate::findings::{Filed, Finding, Locked, MutatorSource, Origin, Place, Reduction, SeedRecord, Store};
use crate::mutate::Recipe;
use crate::oracle::{Bug, Kind};
use crate::smtlib::logic::Features;
use crate::solver::Config;
use crate::sync::lock;
use crate::triage::{Minimized, Signature};

/// So many look-alikes may wait for reduction; further ones are kept beside them as repeats.
const MAX_WAITING_ALIKE: usize = 8;

/// While triage has had more of the processors' time than this, look-alikes are judged by their looks alone.
const TRIAGE_SHARE: f64 = 0.18;

/// The class of seeds and the strategy that found a bug.
pub type Credit = (Features, Arm);

pub struct Recorder<'a> {
    pub store: &'a Store,
    pub config: &'a Config,
    pub journal: &'a Journal<'a>,
    pub rewards: &'a Mutex<Rewards>,
    pub steering: &'a Mutex<Steering>,
    /// `None` if findings are not reduced.
    pub queue: Option<&'a ReductionQueue>,
    pub jobs: usize,
    pub random_seed: u64,
    pub mutator: &'a MutatorSource,
    pub look_alikes: Mutex<LookAlikes>,
    /// Who is rewarded if a finding that waits for reduction turns out to be new.
    pub credits: Mutex<FxHashMap<String, Credit>>,
}

impl Recorder<'_> {
    pub fn origin(&self, seeds: Vec<SeedRecord>, recipe: Option<Recipe>) -> Origin {
        Origin { seeds, recipe, is_as_written: false, random_seed: self.random_seed, mutator: self.mutator.clone() }
    }

    fn is_known(&self, signature: &Signature, output: &str) -> bool {
        self.config.is_known_bug(&format!("{}: {signature}", signature.kind))
            || (signature.kind == Kind::Crash && self.config.is_known_bug(output))
    }

    /// Stores the bug before anything else is done with it. True if it may be new.
    pub fn record(&self, bug: Bug, origin: Origin, credit: Option<Credit>) -> io::Result<bool> {
        let queue = self.queue.filter(|_| bug.is_reducible());
        let finding = Finding::new(&bug, origin, if queue.is_some() { Reduction::Waiting } else { Reduction::None });
        // What a script is made of says little until it is reduced.
        if (finding.signature.message.is_some() || queue.is_none())
            && self.is_known(&finding.signature, &bug.proof.output)
        {
            self.journal.tally().known_bug_hits += 1;
            return Ok(false);
        }

        let store = self.store.lock()?;
        if let Some(Known { entry, finding: original }) = self.original_of(&finding, &store.findings()) {
            store.add_hit(entry, original, &bug)?;
            self.add_hits(entry, 1);
            self.count_bugs(&store);
            return Ok(false);
        }
        store.create(&finding, &bug)?;
        self.add_hits(&finding, 1);
        lock(&self.credits).extend(credit.map(|credit| (finding.id.clone(), credit)));
        match queue {
            Some(_) => self.journal.log.write(&format!("saved {}", finding.id)),
            None => self.announce(&finding, &finding.id),
        }
        self.count_bugs(&store);
        drop(store);

        self.journal.save(false)?;
        queue.into_iter().for_each(ReductionQueue::wake);
        Ok(true)
    }

    fn is_short_of_time(&self) -> bool {
        let tally = self.journal.tally();
        tally.triage_seconds > TRIAGE_SHARE * tally.seconds * self.jobs as f64
    }

    /// The finding that a new one repeats, as far as one can tell without another run.
    fn original_of<'a>(&self, new: &Finding, entries: &'a [Finding]) -> Option<Known<'a>> {
        let is_same = |Known { finding, .. }: &Known| {
            finding.name() == new.id
                || finding.merged.contains(&new.id)
                || finding.explains_single(new)
                || (new.reduction == Reduction::None
                    && finding.signature_beside(&new.signature).has_same_message(&new.signature))
        };
        let is_alike = |Known { finding, .. }: &Known| {
            let is_close = finding.signature.has_same_theories(&new.signature)
                || finding.signature.has_same_message(&new.signature);
            finding.reduction != Reduction::Done && is_close
        };
        let alike: Vec<Known> = all_known(entries).filter(is_alike).collect();
        let waiting = alike.iter().filter(|known| known.finding.reduction == Reduction::Waiting).count();

        let likeliest = || explanations(&new.signature, entries).first().copied();
        let passed_over = || likeliest().filter(|&known| self.is_short_of_time() && self.passes_over(known));
        let joined = || family_to_join(&new.signature, entries).filter(|_| self.is_short_of_time());
        let crowded =
            || alike.last().copied().filter(|_| new.reduction == Reduction::None || waiting >= MAX_WAITING_ALIKE);
        let same = all_known(entries).find(is_same).or_else(|| sure_explanation(&new.signature, entries));
        same.or_else(passed_over).or_else(joined).or_else(crowded)
    }

    pub fn passes_over(&self, explaining: Known) -> bool {
        lock(&self.look_alikes).passes_over(explaining)
    }

    /// Counts a waiting finding as a repeat of the finding with the id `original`. False if either is gone.
    pub fn record_repeat(&self, waiting: &Finding, original: &str) -> io::Result<bool> {
        let store = self.store.lock()?;
        let entries = store.findings();
        let find = |id: &str| all_known(&entries).find(|known| known.finding.id == id);
        let (Some(repeat), Some(Known { entry, finding })) = (find(&waiting.id), find(original)) else {
            return Ok(false);
        };
        store.file_as_repeat(entry, finding, repeat.finding)?;
        self.journal.log.write(&format!("{} repeats {original}, unreduced", waiting.id));
        self.move_hits(&waiting.id, Some(entry));
        self.count_bugs(&store);
        Ok(true)
    }

    /// Files the end of a reduction, which has no result if the bug did not show any more.
    pub fn record_reduced(
        &self,
        unreduced: &Finding,
        minimized: Option<&Minimized>,
        releases: Releases,
    ) -> io::Result<()> {
        let store = self.store.lock()?;
        // The user may have deleted it meanwhile.
        let Ok(stored) = store.finding(&unreduced.id) else { return Ok(()) };
        let finding =
            Finding { releases, ..minimized.iter().fold(stored, |finding, minimized| finding.reduced_to(minimized)) };
        let (bug, entries) = (minimized.map(|minimized| &minimized.bug), store.findings());
        if bug.is_some() {
            lock(self.steering).add_trigger(&finding.signature.traits);
        }

        let is_repeat = if self.is_known(&finding.signature, bug.map_or("", |bug| &bug.proof.output)) {
            store.remove(&unreduced.id)?;
            self.journal.log.write(&format!("{} repeats a known bug", unreduced.id));
            self.move_hits(&unreduced.id, None);
            true
        } else {
            let filed = store.file(&store.finish(&unreduced.id, finding, bug)?)?;
            self.report_place(&unreduced.id, &filed);
            !matches!(filed.place, Place::New)
        };
        if let Some(&explaining) = explanations(&unreduced.signature, &entries).first() {
            lock(&self.look_alikes).note_reduced(explaining, is_repeat);
        }
        self.count_bugs(&store);
        drop(store);
        self.journal.save(false)
    }

    fn report_place(&self, saved_as: &str, Filed { place, entry }: &Filed) {
        match place {
            Place::New => self.announce(entry, saved_as),
            Place::Head(others) => {
                let folder = self.store.folder(&entry.id);
                self.journal.say(&format!(
                    "{} shows {} more plainly, and holds it now",
                    folder.display(),
                    others.join(", ")
                ));
                others.iter().for_each(|other| self.move_hits(other, Some(entry)));
            }
            Place::Member => self.journal.log.write(&format!("{saved_as} joins {}", entry.id)),
            Place::Repeat => self.journal.log.write(&format!("{saved_as} repeats {}", entry.id)),
        }
        // A kill may have come between storing it and counting it.
        self.journal.tally().hits.entry(saved_as.into()).or_insert(1);
        self.move_hits(saved_as, Some(entry));
    }

    /// Tells the user of a finding that is known to be distinct, and rewards what found it.
    fn announce(&self, finding: &Finding, saved_as: &str) {
        if let Some((class, arm)) = lock(&self.credits).remove(saved_as).filter(|_| finding.signature.is_confirmed) {
            lock(self.rewards).reward(class, arm);
        }
        let (Finding { kind, evidence, signature, .. }, folder) = (finding, self.store.folder(&finding.id));
        self.journal.say(&format!("found {kind} ({evidence}): {signature}  {}", folder.display()));
    }

    fn add_hits(&self, entry: &Finding, hits: u64) {
        let mut tally = self.journal.tally();
        *if entry.is_ignored { &mut tally.known_bug_hits } else { tally.hits.entry(entry.id.clone()).or_default() } +=
            hits;
    }

    /// To an entry, or to the known bugs.
    fn move_hits(&self, from: &str, to: Option<&Finding>) {
        lock(&self.credits).remove(from);
        let Some(hits) = self.journal.tally().hits.remove(from) else { return };
        match to {
            Some(entry) => self.add_hits(entry, hits),
            None => self.journal.tally().known_bug_hits += hits,
        }
    }

    /// For the progress line.
    pub fn count_bugs(&self, store: &Locked) {
        let (entries, tally) = (store.findings(), self.journal.tally().clone());
        self.journal.set_distinct_bugs(entries.iter().filter(|it| tally.has_hit(it) && it.is_distinct_bug()).count());
    }
}
