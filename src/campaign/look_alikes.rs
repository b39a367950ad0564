//! Decides which hits that look like a reduced finding are still reduced to make sure.

use rustc_hash::FxHashMap;

use crate::findings::{Finding, Reduction};
use crate::triage::Signature;

/// How the look-alikes of one finding have ended lately.
#[derive(Default)]
struct Streak {
    repeats_in_a_row: u32,
    passed_over: u32,
}

#[derive(Default)]
pub struct LookAlikes {
    streaks: FxHashMap<Signature, Streak>,
}

/// A finding, and the entry that it is or belongs to.
#[derive(Clone, Copy)]
pub struct Known<'a> {
    pub entry: &'a Finding,
    pub finding: &'a Finding,
}

pub fn all_known(entries: &[Finding]) -> impl Iterator<Item = Known<'_>> {
    entries.iter().flat_map(|entry| entry.family().map(move |finding| Known { entry, finding }))
}

/// The reduced finding that an unreduced crash certainly repeats.
pub fn sure_explanation<'a>(unreduced: &Signature, entries: &'a [Finding]) -> Option<Known<'a>> {
    all_known(entries).find(|Known { finding, .. }| {
        finding.reduction == Reduction::Done && finding.signature_beside(unreduced).surely_explains(unreduced)
    })
}

/// The reduced finding whose family an unreduced crash would join, if that family has had several hits.
pub fn family_to_join<'a>(unreduced: &Signature, entries: &'a [Finding]) -> Option<Known<'a>> {
    const SEVERAL_HITS: u64 = 3;
    all_known(entries).find(|Known { entry, finding }| {
        finding.reduction == Reduction::Done
            && entry.hits >= SEVERAL_HITS
            && finding.signature.would_be_joined_by(unreduced)
    })
}

/// The reduced findings that may explain an unreduced one, the likeliest first.
pub fn explanations<'a>(unreduced: &Signature, entries: &'a [Finding]) -> Vec<Known<'a>> {
    let may_explain = |Known { entry, finding }: &Known| {
        finding.reduction == Reduction::Done
            && entry.kind <= unreduced.kind
            && finding.signature_beside(unreduced).may_explain(unreduced)
    };
    let mut explaining: Vec<Known> = all_known(entries).filter(may_explain).collect();
    explaining.sort_by_key(|Known { finding, .. }| {
        let traits = &finding.signature.traits;
        std::cmp::Reverse((traits.configuration().count() + traits.operators.len(), finding.hits))
    });
    explaining
}

impl LookAlikes {
    /// Whether this look-alike is to count as a repeat unreduced. Ever more do while the reductions end in repeats.
    pub fn passes_over(&mut self, explaining: Known) -> bool {
        let streak = self.streaks.entry(explaining.entry.signature.clone()).or_default();
        let to_pass_over = (1 << streak.repeats_in_a_row.saturating_sub(2).min(5)) - 1;
        streak.passed_over = if streak.passed_over < to_pass_over { streak.passed_over + 1 } else { 0 };
        streak.passed_over > 0
    }

    pub fn note_reduced(&mut self, explaining: Known, was_repeat: bool) {
        let streak = self.streaks.entry(explaining.entry.signature.clone()).or_default();
        streak.repeats_in_a_row = if was_repeat { streak.repeats_in_a_row + 1 } else { 0 };
    }
}
