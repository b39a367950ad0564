//! What a reduction learns about one command: how long a candidate may take, and whether a shortcut shows the failure.

use std::io;
use std::sync::Mutex;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::clock::Clock;
use crate::reduce::Check;
use crate::smtlib::Script;
use crate::sync::lock;

pub struct Lane(Mutex<State>);

struct State {
    clock: Clock,
    /// Its run times on the candidates that it has passed since the last new best.
    elapsed: FxHashMap<u64, Duration>,
    has_shortcut: bool,
    /// A shortcut that failed is tried again only on a script of fewer nodes than this.
    next_try_below: usize,
}

impl Lane {
    pub(super) fn new(clock: Clock) -> Lane {
        Lane(Mutex::new(State {
            clock,
            elapsed: FxHashMap::default(),
            has_shortcut: false,
            next_try_below: usize::MAX,
        }))
    }

    /// Whether candidates are to take the quicker way, such as a warm process.
    pub fn has_shortcut(&self) -> bool {
        lock(&self.0).has_shortcut
    }

    pub fn limit(&self, is_warm: bool) -> Duration {
        lock(&self.0).clock.limit(is_warm)
    }

    /// How the command has fared on a candidate.
    pub fn note(&self, script: &Script, check: Check, elapsed: Duration) {
        match (check, &mut *lock(&self.0)) {
            (Check::Holds, state) => _ = state.elapsed.insert(script.root().fingerprint(), elapsed),
            (Check::TimedOut, state) => state.clock.timed_out(),
            (Check::Fails, _) => {}
        }
    }

    pub(super) fn try_shortcut(
        &self,
        script: &Script,
        shows: impl FnOnce() -> io::Result<Option<bool>>,
    ) -> io::Result<()> {
        let (nodes, mut state) = (script.root().count(), lock(&self.0));
        if !state.has_shortcut
            && nodes < state.next_try_below
            && state.clock.is_quick()
            && let Some(shows) = shows()?
        {
            (state.has_shortcut, state.next_try_below) = (shows, nodes / 2);
        }
        Ok(())
    }

    pub(super) fn start_from(&self, elapsed: Duration) {
        lock(&self.0).clock.start_from(elapsed);
    }

    /// After a script has passed that does not hold.
    pub(super) fn start_over(&self, keeps_shortcut: bool) {
        let mut state = lock(&self.0);
        state.clock = state.clock.restarted();
        if !keeps_shortcut {
            (state.has_shortcut, state.next_try_below) = (false, 0);
        }
    }

    pub(super) fn follow(&self, best: &Script) {
        let mut state = lock(&self.0);
        if let Some(&elapsed) = std::mem::take(&mut state.elapsed).get(&best.root().fingerprint()) {
            state.clock.follow(elapsed);
        }
    }

    pub(super) fn extend(&self) -> bool {
        lock(&self.0).clock.extend()
    }
}
