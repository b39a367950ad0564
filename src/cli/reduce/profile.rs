//! `--profile`: the checks and the time of each stage.

use std::time::{Duration, Instant};

pub struct Profile {
    /// In the order in which they first came.
    stages: Vec<(String, u64, Duration)>,
    checks: u64,
    last: Instant,
}

impl Profile {
    pub fn since(started: Instant) -> Profile {
        Profile { stages: vec![("first runs".into(), 0, started.elapsed())], checks: 0, last: Instant::now() }
    }

    /// Puts all since the last call down to this stage. `checks` counts from the start.
    pub fn note(&mut self, stage: &str, checks: u64) {
        if self.stages.iter().all(|(name, ..)| name != stage) {
            self.stages.push((stage.into(), 0, Duration::ZERO));
        }
        let (checks, time) = (checks.saturating_sub(std::mem::replace(&mut self.checks, checks)), self.last.elapsed());
        self.last = Instant::now();
        for (_, its_checks, its_time) in self.stages.iter_mut().filter(|(name, ..)| name == stage) {
            (*its_checks, *its_time) = (*its_checks + checks, *its_time + time);
        }
    }

    pub fn lines(&self) -> Vec<String> {
        let row = |(name, checks, time): &(String, u64, Duration)| {
            format!("{name:24} {checks:>7} {:>8.2}", time.as_secs_f64())
        };
        std::iter::once(format!("{:24} {:>7} {:>8}", "stage", "checks", "seconds"))
            .chain(self.stages.iter().map(row))
            .collect()
    }
}
