//! Decides which hits that look like a reduced finding are still reduced to make sure.

use rustc_hash::FxHashMap;

use crate::findings::{Finding, Reduction};
use crate::verdict::Signature;

/// How the reductions of one finding's look-alikes have ended lately.
#[derive(Default)]
struct Streak {
    repeats_in_a_row: u32,
    passed_over: u32,
}

#[derive(Default)]
pub struct LookAlikes {
    streaks: FxHashMap<Signature, Streak>,
}

/// The reduced finding that most likely explains an unreduced one.
pub fn explanation<'a>(unreduced: &Signature, findings: &'a [Finding]) -> Option<&'a Finding> {
    let explaining = findings.iter().filter(|known| {
        known.reduction == Reduction::Done && known.kind <= unreduced.kind && known.signature.may_explain(unreduced)
    });
    explaining.max_by_key(|known| {
        let traits = &known.signature.traits;
        (traits.configuration().count() + traits.operators.len(), known.hits)
    })
}

impl LookAlikes {
    /// Whether this look-alike is to count as a repeat unreduced. Ever more do while the reductions end in repeats.
    pub fn passes_over(&mut self, explaining: &Signature) -> bool {
        let streak = self.streaks.entry(explaining.clone()).or_default();
        let to_pass_over = (1 << streak.repeats_in_a_row.saturating_sub(2).min(6)) - 1;
        streak.passed_over = if streak.passed_over < to_pass_over { streak.passed_over + 1 } else { 0 };
        streak.passed_over > 0
    }

    pub fn note_reduced(&mut self, explaining: &Signature, was_repeat: bool) {
        let streak = self.streaks.entry(explaining.clone()).or_default();
        streak.repeats_in_a_row = if was_repeat { streak.repeats_in_a_row + 1 } else { 0 };
    }
}
