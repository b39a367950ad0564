//! Decides whether a bug is new, a repeat, or known, and stores it so.

use std::collections::BTreeSet;
use std::io;

use rustc_hash::FxHashMap;

use super::findings::{Finding, Locked, Origin, Reduction, SeedRecord};
use super::rewards::Arm;
use super::run::Campaign;
use crate::mutate::Recipe;
use crate::smtlib::logic::Features;
use crate::sync::lock;
use crate::verdict::{Bug, Kind, Signature};

/// So many look-alikes may wait for reduction; further ones are kept beside them as repeats.
const MAX_WAITING_ALIKE: usize = 8;

/// How the reductions of look-alikes have ended lately.
#[derive(Default)]
struct Streak {
    repeats_in_a_row: u32,
    passed_over: u32,
}

#[derive(Default)]
pub struct Triage {
    streaks: FxHashMap<(Kind, BTreeSet<String>), Streak>,
    /// Who gets the credit if a finding that waits for reduction turns out to be new.
    credit: FxHashMap<String, (Features, Arm)>,
}

impl Triage {
    fn streak(&mut self, unreduced: &Signature) -> &mut Streak {
        self.streaks.entry((unreduced.kind, unreduced.theories.clone())).or_default()
    }

    /// The reduced finding that this one very likely repeats. Ever fewer are reduced to make sure.
    pub fn likely_original(&mut self, unreduced: &Signature, findings: &[Finding]) -> Option<Finding> {
        let explaining = findings.iter().filter(|known| {
            known.reduction == Reduction::Done && known.kind <= unreduced.kind && known.signature.may_explain(unreduced)
        });
        let original = explaining.max_by_key(|known| (known.signature.operators.len(), known.hits))?;
        let streak = self.streak(unreduced);
        let to_pass_over = (1 << streak.repeats_in_a_row.saturating_sub(2).min(6)) - 1;
        streak.passed_over = if streak.passed_over < to_pass_over { streak.passed_over + 1 } else { 0 };
        (streak.passed_over > 0).then(|| original.clone())
    }

    pub fn note_reduced(&mut self, unreduced: &Signature, was_repeat: bool) {
        let streak = self.streak(unreduced);
        streak.repeats_in_a_row = if was_repeat { streak.repeats_in_a_row + 1 } else { 0 };
    }
}

impl Campaign<'_> {
    pub(super) fn origin(&self, seeds: Vec<SeedRecord>, recipe: Option<Recipe>) -> Origin {
        Origin { seeds, recipe, random_seed: self.random_seed, mutator: self.source.clone() }
    }

    pub(super) fn is_known(&self, signature: &Signature, output: &str) -> bool {
        let config = &self.workspace.config;
        config.is_known_bug(&format!("{}: {signature}", signature.kind))
            || (signature.kind == Kind::Crash && config.is_known_bug(output))
    }

    /// Stores the bug before anything else is done with it. True if it may be new.
    pub(super) fn record(&self, bug: Bug, origin: Origin, credit: Option<(Features, Arm)>) -> io::Result<bool> {
        let will_reduce = self.settings.reduce_time.is_some() && bug.is_reducible();
        let finding = Finding::new(&bug, origin, if will_reduce { Reduction::Waiting } else { Reduction::None });
        let signature = &finding.signature;
        // What a script is made of says little until it is reduced.
        if (signature.message.is_some() || !will_reduce) && self.is_known(signature, &bug.proof.output) {
            lock(&self.tally).known_bug_hits += 1;
            return Ok(false);
        }
        let store = self.store.lock()?;
        let findings = store.findings();
        let alike: Vec<&Finding> = findings
            .iter()
            .filter(|known| known.reduction != Reduction::Done && known.signature.has_same_theories(signature))
            .collect();
        let waiting = alike.iter().filter(|known| known.reduction == Reduction::Waiting).count();
        let original = (findings
            .iter()
            .find(|known| {
                known.includes(&finding.id)
                    || known.signature.has_same_message(signature)
                    || known.explains_single(&finding)
            })
            .cloned())
        .or_else(|| lock(&self.triage).likely_original(signature, &findings))
        .or_else(|| alike.last().filter(|_| !will_reduce || waiting >= MAX_WAITING_ALIKE).map(|&known| known.clone()));
        let id = original.as_ref().unwrap_or(&finding).id.clone();
        match &original {
            Some(original) => store.add_hit(original.clone(), &finding.id, &bug)?,
            None => store.create(&finding, &bug)?,
        }
        *lock(&self.tally).hits.entry(id.clone()).or_default() += 1;
        if original.is_none() {
            lock(&self.triage).credit.extend(credit.map(|credit| (id, credit)));
            if will_reduce {
                self.log.write(&format!("saved {}", finding.id))
            } else {
                self.announce(&finding, &finding.id)
            }
        }
        drop(store);
        if original.is_none() {
            self.save_state(false)?;
            self.backlog.wake();
        }
        Ok(original.is_none())
    }

    /// Tells the user of a finding that is known to be distinct, and rewards what found it.
    pub(super) fn announce(&self, finding: &Finding, saved_as: &str) {
        if let Some((class, arm)) =
            lock(&self.triage).credit.remove(saved_as).filter(|_| finding.signature.is_confirmed)
        {
            lock(&self.rewards).reward(class, arm);
        }
        let folder = self.store.folder(&finding.id);
        self.say(&format!(
            "found {} ({}): {}  {}",
            finding.kind,
            finding.evidence,
            finding.signature,
            folder.display()
        ));
    }

    /// Moves a finding's hits to the one that it repeats, or to the known bugs.
    pub(super) fn retire(&self, store: &Locked, repeat: &Finding, original: Option<Finding>) -> io::Result<()> {
        let original_id = original.as_ref().map(|original| original.id.clone());
        if let Some(original) = original {
            store.absorb(original, repeat, &self.store.folder(&repeat.id))?;
        }
        store.remove(&repeat.id)?;
        self.log.write(&format!("{} repeats {}", repeat.id, original_id.as_deref().unwrap_or("a known bug")));
        lock(&self.triage).credit.remove(&repeat.id);
        self.move_hits(&repeat.id, original_id.as_deref());
        Ok(())
    }

    pub(super) fn move_hits(&self, from: &str, to: Option<&str>) {
        let mut tally = lock(&self.tally);
        match (tally.hits.remove(from), to) {
            (Some(hits), Some(id)) => *tally.hits.entry(id.into()).or_default() += hits,
            (Some(hits), None) => tally.known_bug_hits += hits,
            (None, _) => {}
        }
    }
}
