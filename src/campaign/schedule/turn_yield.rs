//! When a turn has gone on long enough, and what its seeds deserve for it.

use std::time::Duration;

use super::rewards::attention_for;

/// An adaptive campaign ends a turn after this much time, so that all seeds get theirs.
const TURN_TIME: Duration = Duration::from_millis(400);

/// How a turn has gone so far.
#[derive(Default)]
pub struct Yield {
    pub useful: Duration,
    pub wasted: Duration,
    pub decided: u32,
    pub failures: u32,
    pub repeats: i32,
}

impl Yield {
    pub fn is_spent(&self) -> bool {
        self.useful + self.wasted > TURN_TIME || (self.failures > 0 && self.wasted > self.useful) || self.repeats >= 2
    }

    /// The share of its turns that a seed deserves for this.
    pub fn merit(&self) -> f64 {
        attention_for((self.useful + self.wasted) * 2 / (2 * self.decided).max(1)) * 0.5f64.powi(self.repeats.min(3))
    }
}
