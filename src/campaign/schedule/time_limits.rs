//! Chooses each call's time limit: mostly a short one, and a long one for a set share of the time.

use std::sync::Mutex;
use std::time::Duration;

use crate::sync::lock;

/// The share of solver time that goes to calls beyond their short limit.
const LONG_SHARE: f64 = 0.1;

/// Only one call in this many is offered a long limit.
const LONG_EVERY: u64 = 8;

const SHORT_FLOOR: Duration = Duration::from_millis(40);
const SEED_LIMIT: Duration = Duration::from_millis(200);

#[derive(Default)]
struct Credit {
    saved: Duration,
    calls: u64,
    /// How often the savings have been spent. It sets how much is saved up next.
    spent: u32,
}

pub struct TimeLimits {
    ceiling: Duration,
    /// What the slowest solver needs for a trivial script.
    overhead: Duration,
    /// Without these, each call gets the ceiling.
    hurries_mutants: bool,
    hurries_seeds: bool,
    credit: Mutex<Credit>,
    /// A running estimate of the median time for a fresh formula.
    usual_fresh_time: Mutex<Duration>,
}

impl TimeLimits {
    pub fn new(ceiling: Duration, overhead: Duration, hurries_mutants: bool, hurries_seeds: bool) -> TimeLimits {
        TimeLimits {
            ceiling,
            overhead,
            hurries_mutants,
            hurries_seeds,
            credit: Mutex::default(),
            usual_fresh_time: Mutex::new(SHORT_FLOOR / 4),
        }
    }

    fn capped(&self, limit: Duration) -> Duration {
        if self.hurries_mutants { (limit + 3 * self.overhead).min(self.ceiling) } else { self.ceiling }
    }

    /// A call's time without what every call costs.
    fn net(&self, elapsed: Duration) -> Duration {
        elapsed.saturating_sub(self.overhead)
    }

    pub fn for_seed(&self) -> Duration {
        if self.hurries_seeds { self.capped(SEED_LIMIT) } else { self.ceiling }
    }

    /// The usual limit for a mutant of seeds that took this long together.
    pub fn short(&self, seed_time: Duration) -> Duration {
        self.capped(SHORT_FLOOR + 2 * seed_time)
    }

    /// A fresh formula that takes long is not worth waiting for, since the next is as good. A slow build gets longer.
    pub fn for_fresh(&self) -> Duration {
        self.capped(SHORT_FLOOR.max(self.net(*lock(&self.usual_fresh_time)) * 4))
    }

    /// A small script that takes longer than this is a slow one.
    pub fn usual(&self) -> Duration {
        (SHORT_FLOOR / 2).max(self.net(*lock(&self.usual_fresh_time)) * 2) + self.overhead
    }

    /// A workload is sized to its own limit.
    pub fn for_workload(&self, own: Duration, seed_time: Duration) -> Duration {
        self.capped(own + 2 * seed_time).max(self.for_fresh())
    }

    pub fn note_fresh(&self, elapsed: Duration) {
        let mut usual = lock(&self.usual_fresh_time);
        *usual = usual.mul_f64(if elapsed > *usual { 1.05 } else { 1.0 / 1.05 }).min(self.ceiling);
    }

    /// The limit for the next call. What a long one takes beyond `short` is borrowed from the savings.
    pub fn lend(&self, short: Duration) -> Duration {
        let mut credit = lock(&self.credit);
        credit.calls += 1;
        // Many calls of middling length, and now and then one up to the ceiling.
        let long = (self.ceiling / (1 << 3u32.saturating_sub((credit.spent + 1).trailing_zeros()))).max(short);
        if !credit.calls.is_multiple_of(LONG_EVERY) || credit.saved < long - short {
            return short;
        }
        credit.saved -= long - short;
        long
    }

    pub fn settle(&self, short: Duration, lent: Duration, elapsed: Duration) {
        let mut credit = lock(&self.credit);
        let earned = elapsed.min(short).mul_f64(LONG_SHARE / (1.0 - LONG_SHARE));
        credit.saved =
            (credit.saved + earned + lent.saturating_sub(elapsed.max(short))).min(self.ceiling.saturating_mul(4));
        credit.spent = credit.spent.wrapping_add(u32::from(lent > short && elapsed >= lent)) % 64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_for_fresh_formulas_follows_the_solvers_speed() {
        for (usual, expected) in [(2, 40..=40), (200, 700..=900)] {
            let limits = TimeLimits::new(Duration::from_secs(8), Duration::ZERO, true, true);
            (0..200).for_each(|_| limits.note_fresh(Duration::from_millis(usual).min(limits.for_fresh())));
            assert!(expected.contains(&limits.for_fresh().as_millis()));
        }
    }

    #[test]
    fn calls_that_never_end_spend_the_set_share_on_long_limits() {
        let limits = TimeLimits::new(Duration::from_secs(8), Duration::ZERO, true, true);
        let short = limits.short(Duration::from_millis(10));
        let call = |_| {
            let lent = limits.lend(short);
            limits.settle(short, lent, lent);
            lent
        };
        let lent: Vec<Duration> = (0..20_000).map(call).collect();
        let beyond: Duration = lent.iter().map(|&lent| lent - short).sum();
        assert!((0.09..=0.1).contains(&beyond.div_duration_f64(lent.iter().sum())));
        assert_eq!(lent.iter().max(), Some(&Duration::from_secs(8)));
    }
}
