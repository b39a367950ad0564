//! Decides whether a bug is new, a repeat, or known, and stores it so.

use std::io;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::journal::Journal;
use super::look_alikes::{LookAlikes, explanation};
use super::reduction_queue::ReductionQueue;
use super::rewards::{Arm, Rewards};
use super::steering::Steering;
use crate::findings::{Finding, Locked, MutatorSource, Origin, Reduction, SeedRecord, Store};
use crate::mutate::Recipe;
use crate::smtlib::logic::Features;
use crate::solver::Config;
use crate::sync::lock;
use crate::verdict::{Bug, Kind, Shrunk, Signature};

/// So many look-alikes may wait for reduction; further ones are kept beside them as repeats.
const MAX_WAITING_ALIKE: usize = 8;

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
        if let Some(original) = self.original_of(&finding, &store.findings()) {
            store.add_hit(original.clone(), &finding.id, &bug)?;
            *self.journal.tally().hits.entry(original.id).or_default() += 1;
            return Ok(false);
        }
        store.create(&finding, &bug)?;
        *self.journal.tally().hits.entry(finding.id.clone()).or_default() += 1;
        lock(&self.credits).extend(credit.map(|credit| (finding.id.clone(), credit)));
        match queue {
            Some(_) => self.journal.log.write(&format!("saved {}", finding.id)),
            None => self.announce(&finding, &finding.id),
        }
        drop(store);

        self.journal.save(false)?;
        queue.into_iter().for_each(ReductionQueue::wake);
        Ok(true)
    }

    /// The finding that a new one repeats, as far as one can tell before it is reduced.
    fn original_of(&self, new: &Finding, findings: &[Finding]) -> Option<Finding> {
        let is_same = |known: &&Finding| {
            known.includes(&new.id) || known.signature.has_same_message(&new.signature) || known.explains_single(new)
        };
        let is_alike =
            |known: &&Finding| known.reduction != Reduction::Done && known.signature.has_same_theories(&new.signature);
        let alike: Vec<&Finding> = findings.iter().filter(is_alike).collect();
        let waiting = alike.iter().filter(|known| known.reduction == Reduction::Waiting).count();

        let passed_over =
            || explanation(&new.signature, findings).filter(|it| lock(&self.look_alikes).passes_over(&it.signature));
        let crowded =
            || alike.last().copied().filter(|_| new.reduction == Reduction::None || waiting >= MAX_WAITING_ALIKE);
        findings.iter().find(is_same).or_else(passed_over).or_else(crowded).cloned()
    }

    /// Counts a waiting finding as a repeat if it has come to look like one. True if so.
    pub fn retire_if_repeat(&self, store: &Locked, waiting: &Finding, findings: &[Finding]) -> io::Result<bool> {
        let merged = findings.iter().find(|known| known.id != waiting.id && known.includes(&waiting.id));
        let explaining =
            || explanation(&waiting.signature, findings).filter(|known| known.found_at >= waiting.found_at);
        let Some(original) =
            merged.or_else(|| explaining().filter(|it| lock(&self.look_alikes).passes_over(&it.signature)))
        else {
            return Ok(false);
        };
        // Read again, since an earlier repeat may have added to it.
        self.retire(store, waiting, store.finding(&original.id).ok().or(Some(original.clone())))?;
        Ok(true)
    }

    /// Files the end of a reduction: as a distinct finding, or as a repeat.
    pub fn record_reduced(&self, unreduced: &Finding, reduced: Option<Shrunk>) -> io::Result<()> {
        let store = self.store.lock()?;
        // The user may have deleted it meanwhile.
        let Ok(finding) = store.finding(&unreduced.id) else { return Ok(()) };
        let bug = reduced.as_ref().map(|shrunk| &shrunk.bug);
        let (signature, findings) = (bug.map_or(finding.signature.clone(), Signature::of), store.findings());

        let is_original = |known: &&Finding| {
            known.id != finding.id
                && known.reduction != Reduction::Waiting
                && known.signature.is_same_bug(&signature)
                && (known.reduction == Reduction::Done) == reduced.is_some()
        };
        let original = findings.iter().find(is_original).cloned();
        let is_known = self.is_known(&signature, bug.map_or("", |bug| &bug.proof.output));
        if let Some(explaining) = explanation(&unreduced.signature, &findings) {
            lock(&self.look_alikes).note_reduced(&explaining.signature, original.is_some() || is_known);
        }
        if reduced.is_some() {
            lock(self.steering).add_trigger(&signature.traits);
        }

        // Of two reports of one bug, the graver kind stays.
        let (lesser, original) = match original {
            Some(known) if signature.kind < known.kind && !is_known => (Some(known), None),
            original => (None, original),
        };
        if original.is_some() || is_known {
            bug.iter().try_for_each(|bug| store.write_reduced(&finding, bug))?;
            self.retire(&store, &finding, original.filter(|_| !is_known))?;
        } else {
            let finished = store.finish(finding, reduced.as_ref())?;
            self.move_hits(&unreduced.id, Some(&finished.id));
            self.announce(&finished, &unreduced.id);
            let singles =
                findings.into_iter().filter(|single| single.id != unreduced.id && finished.explains_single(single));
            for repeat in lesser.into_iter().chain(singles) {
                // Read again, since each repeat adds to it.
                self.retire(&store, &repeat, store.finding(&finished.id).ok().or(Some(finished.clone())))?;
            }
        }
        drop(store);
        self.journal.save(false)
    }

    /// Tells the user of a finding that is known to be distinct, and rewards what found it.
    fn announce(&self, finding: &Finding, saved_as: &str) {
        if let Some((class, arm)) = lock(&self.credits).remove(saved_as).filter(|_| finding.signature.is_confirmed) {
            lock(self.rewards).reward(class, arm);
        }
        let (Finding { kind, evidence, signature, .. }, folder) = (finding, self.store.folder(&finding.id));
        self.journal.say(&format!("found {kind} ({evidence}): {signature}  {}", folder.display()));
    }

    /// Moves a finding's hits to the one that it repeats, or to the known bugs.
    fn retire(&self, store: &Locked, repeat: &Finding, original: Option<Finding>) -> io::Result<()> {
        let original_id = original.as_ref().map(|original| original.id.clone());
        if let Some(original) = original {
            store.absorb(original, repeat, &self.store.folder(&repeat.id))?;
        }
        store.remove(&repeat.id)?;
        self.journal.log.write(&format!("{} repeats {}", repeat.id, original_id.as_deref().unwrap_or("a known bug")));
        lock(&self.credits).remove(&repeat.id);
        self.move_hits(&repeat.id, original_id.as_deref());
        Ok(())
    }

    fn move_hits(&self, from: &str, to: Option<&str>) {
        let mut tally = self.journal.tally();
        match (tally.hits.remove(from), to) {
            (Some(hits), Some(id)) => *tally.hits.entry(id.into()).or_default() += hits,
            (Some(hits), None) => tally.known_bug_hits += hits,
            (None, _) => {}
        }
    }
}
