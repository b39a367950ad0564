//! What a script has cost a solver, and how deep many scripts have gone.

use std::time::Duration;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// With making the script and judging the answers.
    pub spent: Duration,
    pub solving: Duration,
    /// Over all queries, if the solver tells.
    pub conflicts: Option<u64>,
    pub is_answered: bool,
    pub has_timed_out: bool,
}

/// The names of its fields are those of the JSON summary.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Reach {
    pub seconds: f64,
    pub largest_size: usize,
    /// Of the scripts that were answered.
    pub over_10_ms: u64,
    pub over_100_ms: u64,
    /// The scripts whose conflicts the solver has told.
    pub counted: u64,
    pub over_100_conflicts: u64,
    pub over_5000_conflicts: u64,
    pub most_conflicts: u64,
}

impl Reach {
    pub fn of(size: usize, effort: Effort) -> Reach {
        let conflicts = effort.conflicts.unwrap_or(0);
        let took = |milliseconds| u64::from(effort.is_answered && effort.solving.as_millis() >= milliseconds);
        Reach {
            seconds: effort.spent.as_secs_f64(),
            largest_size: size,
            over_10_ms: took(10),
            over_100_ms: took(100),
            counted: effort.conflicts.is_some().into(),
            over_100_conflicts: (conflicts > 100).into(),
            over_5000_conflicts: (conflicts > 5000).into(),
            most_conflicts: conflicts,
        }
    }

    pub fn add(&mut self, other: Reach) {
        self.seconds += other.seconds;
        self.largest_size = self.largest_size.max(other.largest_size);
        self.over_10_ms += other.over_10_ms;
        self.over_100_ms += other.over_100_ms;
        self.counted += other.counted;
        self.over_100_conflicts += other.over_100_conflicts;
        self.over_5000_conflicts += other.over_5000_conflicts;
        self.most_conflicts = self.most_conflicts.max(other.most_conflicts);
    }
}
