//! Runs a seed alone before it is used: for its label, its time and its model, and to blame it first.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use super::corpus::{Entry, Skip};
use super::findings::SeedRecord;
use super::rewards::attention_for;
use super::run::Campaign;
use crate::mutate::{Knowledge, Parent, Seed};
use crate::solver::{Answer, Outcome};
use crate::sync::lock;
use crate::verdict::{Evidence, Examination, Examiner, Opinion};

/// Beyond this many bytes of models, a seed's model is asked for again when it is needed.
const KEPT_MODEL_BYTES: usize = 48 << 20;

#[derive(Clone)]
pub struct Vetting {
    pub record: SeedRecord,
    pub time: Duration,
    /// A solver has answered sat or unsat, or has had the full time limit.
    is_settled: bool,
}

/// A seed that is ready for mutation.
#[derive(Clone)]
pub struct Vetted {
    pub entry: Arc<Entry>,
    pub parent: Parent,
    pub vetting: Vetting,
}

impl Campaign<'_> {
    /// Takes a seed out of the corpus. What the user should hear at once is also shown.
    fn set_aside(&self, entry: &Entry, skip: Skip, is_urgent: bool) {
        if entry.set_aside() {
            let mut tally = lock(&self.tally);
            let count = tally.skipped.entry(skip.cause).or_default();
            *count += 1;
            let is_shown =
                *count <= if is_urgent { 20 } else { 1 } || self.settings.seeds.contains(&entry.path) && *count <= 5;
            drop(tally);
            let line = format!("{}: skipped, {}: {}", entry.path.display(), skip.cause, skip.detail);
            if is_shown { self.say(&line) } else { self.log.write(&line) }
        }
    }

    /// Reads the seed, unless it is of no use.
    pub(super) fn load(&self, entry: &Entry) -> Option<Arc<Seed>> {
        let checked = |seed: Arc<Seed>| {
            let lacks =
                self.panel.tested.iter().map(|solver| solver.abilities.lacks.common(seed.body().features).names());
            let operator = seed
                .body()
                .operators()
                .find(|op| self.mutator.vocabulary.lacks_operators.iter().any(|name| name == op.name()));
            match (lacks.min_by_key(Vec::len).filter(|names| !names.is_empty()), operator) {
                (Some(names), _) => Err(Skip { cause: "theory that the solver lacks", detail: names.join(", ") }),
                (_, Some(op)) => Err(Skip { cause: "operator that a solver lacks", detail: op.name().into() }),
                _ => Ok(seed),
            }
        };
        entry.is_live().then(|| {
            self.corpus.seed(entry).and_then(checked).map_err(|skip| self.set_aside(entry, skip, false)).ok()
        })?
    }

    /// The label as far as it is known without running a solver now.
    pub(super) fn label(&self, entry: &Entry) -> Answer {
        let solved = || lock(&entry.vetting).as_ref().map_or(Answer::Unknown, |vetting| vetting.record.label);
        let stated = entry.facts.get().map(|facts| facts.stated).filter(|&stated| stated != Answer::Unknown);
        self.settings.oracle.or(stated).unwrap_or_else(solved)
    }

    pub(super) fn vetted(&self, entry: &Arc<Entry>, examiner: &mut Examiner) -> io::Result<Option<Vetted>> {
        let Some(seed) = self.load(entry) else { return Ok(None) };
        let label = self.label(entry);
        let mut known = lock(&entry.vetting);
        let vetting = match known.clone() {
            Some(vetting) => Some(vetting),
            None if entry.is_live() => self.run_alone(entry, &seed, label, self.time_limits.for_seed(), examiner)?,
            None => None,
        };
        let Some(vetting) = vetting else { return Ok(None) };
        let bytes = vetting.record.model.as_ref().filter(|_| known.is_none()).map_or(0, String::len);
        if bytes == 0 || self.model_bytes.fetch_add(bytes, Ordering::Relaxed) < KEPT_MODEL_BYTES {
            *known = Some(vetting.clone());
        }
        Ok(Some(Vetted { entry: entry.clone(), parent: vetting.record.parent(seed), vetting }))
    }

    /// After a mismatch: whether the seed keeps its label when it runs alone under the full time limit.
    pub(super) fn stands_alone(&self, vetted: &Vetted, examiner: &mut Examiner) -> io::Result<bool> {
        let mut known = lock(&vetted.entry.vetting);
        if vetted.entry.is_live() && !known.as_ref().unwrap_or(&vetted.vetting).is_settled {
            *known = self.run_alone(
                &vetted.entry,
                &vetted.parent.seed,
                vetted.vetting.record.label,
                self.panel.limits.time,
                examiner,
            )?;
            return Ok(known.is_some());
        }
        Ok(vetted.entry.is_live())
    }

    /// `None` if the seed has left the corpus, or the campaign is ending.
    fn run_alone(
        &self,
        entry: &Entry,
        seed: &Arc<Seed>,
        label: Answer,
        limit: Duration,
        examiner: &mut Examiner,
    ) -> io::Result<Option<Vetting>> {
        let parent = Parent { seed: seed.clone(), knowledge: Knowledge { label, model: None, is_proved: false } };
        let examination = examiner.examine(&self.mutator.vocabulary.alone(&parent), limit, true)?;
        if examination.was_cancelled() {
            return Ok(None);
        }
        self.note_replies(&examination);
        let opinions = &examination.opinions;
        let decided = opinions.iter().map(|opinion| opinion.answer()).find(|&answer| answer != Answer::Unknown);
        let best = opinions
            .iter()
            .filter(|opinion| opinion.model.is_some() && opinion.broken.is_none())
            .max_by_key(|opinion| opinion.is_proved);
        let analysis = &seed.body().analysis;
        let record = SeedRecord {
            path: std::path::absolute(&entry.path)?.to_string_lossy().into(),
            label: if label == Answer::Unknown { decided.unwrap_or(label) } else { label },
            model: best.and_then(|best| Some(best.model.as_ref()?.completed(analysis).to_string())),
            is_proved: best.is_some_and(|best| best.is_proved),
        };
        if let Some((skip, is_urgent)) = self.fault_of(entry, &record, &examination, examiner)? {
            self.set_aside(entry, skip, is_urgent);
            return Ok(None);
        }
        let time = opinions.iter().map(|opinion| opinion.reply.elapsed).max().unwrap_or_default();
        *lock(&entry.attention) = attention_for(if decided.is_some() { self.time_limits.net(time) } else { limit });
        Ok(Some(Vetting { record, time, is_settled: decided.is_some() || limit >= self.panel.limits.time }))
    }

    /// Why the seed must go, and whether that is news. A bug that it shows by itself is recorded.
    fn fault_of(
        &self,
        entry: &Entry,
        record: &SeedRecord,
        examination: &Examination,
        examiner: &Examiner,
    ) -> io::Result<Option<(Skip, bool)>> {
        let (label, opinions) = (record.label, &examination.opinions);
        let urgent = |cause, detail| Ok(Some((Skip { cause, detail }, true)));
        if label == Answer::Unsat
            && record.is_proved
            && !opinions.iter().any(|opinion| opinion.answer() == Answer::Unsat)
        {
            return urgent("mislabelled", "it is labelled unsat, but has a model that was checked".into());
        }
        let mut bugs = examiner.investigate(examination, self.stop)?;
        bugs.retain(|bug| bug.basis.evidence() != Evidence::Unconfirmed);
        let shown: Vec<String> = bugs.iter().map(|bug| format!("{} in `{}`", bug.kind, bug.solver.command)).collect();
        for bug in bugs {
            self.record(bug, self.origin(vec![record.clone()], None), None)?;
        }
        if !shown.is_empty() {
            return urgent("fails alone", shown.join(", "));
        }
        if let Some(opinion) = opinions.iter().find(|opinion| opinion.answer().contradicts(label)) {
            let detail = format!(
                "it is labelled {}, but `{}` says {}",
                label.name(),
                opinion.solver.command,
                opinion.answer().name()
            );
            return urgent("mislabelled, or fails alone", detail);
        }
        let stated = entry.facts.get().map_or(Answer::Unknown, |facts| facts.stated);
        if stated.contradicts(label) && opinions.iter().all(|opinion| opinion.answer() != label) {
            return urgent(
                "mislabelled",
                format!("its :status or folder says {}, not {}", stated.name(), label.name()),
            );
        }
        // A solver that refuses everything says nothing about this seed.
        let refusal = |opinion: &Opinion| match &opinion.reply.outcome {
            Outcome::Rejected(cause) if opinion.solver.abilities.failed_trivial.is_none() => Some(cause.clone()),
            _ => None,
        };
        let refusals: Option<Vec<String>> = opinions.iter().map(refusal).collect();
        Ok(refusals.map(|causes| (Skip { cause: "rejected by the solver", detail: causes.join("; ") }, false)))
    }
}
