//! Shares the cores between fuzzing and reducing, so that neither starves the other.

use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use crate::sync::lock;

/// How far one kind of work may get ahead after the other has been idle.
const LONGEST_LEAD: Duration = Duration::from_secs(3);

#[derive(Clone, Copy)]
pub enum Work {
    Fuzzing,
    Reducing,
}

#[derive(Default)]
struct State {
    busy: usize,
    waiting: [usize; 2],
    used: [Duration; 2],
    favours_reducing: bool,
}

pub struct Gate {
    seats: usize,
    state: Mutex<State>,
    freed: Condvar,
}

pub struct Seat<'a> {
    gate: &'a Gate,
    work: usize,
    taken: Instant,
}

impl Gate {
    pub fn new(seats: usize) -> Gate {
        Gate { seats, state: Mutex::default(), freed: Condvar::new() }
    }

    /// Waits for a core. When both kinds of work wait, the one that has had less time goes first.
    pub fn enter(&self, work: Work) -> Seat<'_> {
        let (own, other) = (work as usize, 1 - work as usize);
        let mut state = lock(&self.state);
        state.waiting[own] += 1;
        let must_wait = |state: &mut State| {
            let is_next = if state.favours_reducing {
                own == Work::Reducing as usize
            } else {
                state.used[own] <= state.used[other]
            };
            state.busy >= self.seats || (state.waiting[other] > 0 && !is_next)
        };
        let mut state = self.freed.wait_while(state, must_wait).unwrap_or_else(|poisoned| poisoned.into_inner());
        state.waiting[own] -= 1;
        state.busy += 1;
        self.freed.notify_all();
        Seat { gate: self, work: own, taken: Instant::now() }
    }

    /// Near the end of a campaign, finishing what was found matters more than finding more.
    pub fn favour_reducing(&self) {
        lock(&self.state).favours_reducing = true;
    }
}

impl Drop for Seat<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.gate.state);
        state.busy -= 1;
        state.used[self.work] += self.taken.elapsed();
        state.used[1 - self.work] = state.used[1 - self.work].max(state.used[self.work].saturating_sub(LONGEST_LEAD));
        self.gate.freed.notify_all();
    }
}
