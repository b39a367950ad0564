//! The time limit of one command.

use std::time::Duration;

/// The least limit, generous enough that a busy machine does not change the result.
const FLOOR: Duration = Duration::from_millis(500);

/// The least limit once the command has shown that it can hang, when waiting becomes the main cost.
const HASTY_FLOOR: Duration = Duration::from_millis(100);

/// The same two for a warm process, which has no start to wait for.
const WARM_FLOOR: Duration = Duration::from_millis(150);
const HASTY_WARM_FLOOR: Duration = Duration::from_millis(80);

#[derive(Clone)]
pub struct Clock {
    fixed: Option<Duration>,
    golden: Duration,
    /// The run time of the best script.
    current: Duration,
    has_hung: bool,
    is_extended: bool,
}

impl Clock {
    pub fn new(fixed: Option<Duration>, golden: Duration) -> Clock {
        Clock { fixed, golden, current: golden, has_hung: false, is_extended: false }
    }

    pub fn restarted(&self) -> Clock {
        Clock::new(self.fixed, self.golden)
    }

    pub fn start_from(&mut self, golden: Duration) {
        *self = Clock::new(self.fixed, golden);
    }

    pub fn limit(&self, is_warm: bool) -> Duration {
        let (floor, hasty_floor) = if is_warm { (WARM_FLOOR, HASTY_WARM_FLOOR) } else { (FLOOR, HASTY_FLOOR) };
        let full = (2 * self.golden).max(FLOOR);
        let following = (3 * self.current).max(if self.has_hung { hasty_floor } else { floor });
        self.fixed.unwrap_or(full.min(if self.is_extended { 2 * following.max(self.golden) } else { following }))
    }

    /// Whether the start of a process is a part of the run time worth saving.
    pub fn is_quick(&self) -> bool {
        self.current < FLOOR
    }

    pub fn follow(&mut self, elapsed: Duration) {
        self.current = elapsed;
    }

    pub fn timed_out(&mut self) {
        self.has_hung = true;
    }

    /// True if the limit has gone up, which it does only once.
    pub fn extend(&mut self) -> bool {
        let before = self.limit(true);
        self.is_extended = true;
        self.limit(true) > before
    }
}
