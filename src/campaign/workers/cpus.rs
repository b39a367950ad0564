//! Shares the processors between fuzzing and reducing, so that neither starves the other.

use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use crate::sync::lock;

/// How far one kind of work may get ahead after the other has been idle.
const LONGEST_LEAD: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, PartialEq, Eq)]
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
    reducing_time: Duration,
}

pub struct Cpus {
    count: usize,
    state: Mutex<State>,
    freed: Condvar,
}

pub struct Permit<'a> {
    cpus: &'a Cpus,
    work: usize,
    taken: Instant,
}

impl Cpus {
    pub fn new(count: usize) -> Cpus {
        Cpus { count, state: Mutex::default(), freed: Condvar::new() }
    }

    /// Waits for a processor. When both kinds of work wait, the one that has had less time goes first.
    pub fn take(&self, work: Work) -> Permit<'_> {
        let (own, other) = (work as usize, 1 - work as usize);
        let mut state = lock(&self.state);
        state.waiting[own] += 1;
        let must_wait = |state: &mut State| {
            let is_next = if state.favours_reducing {
                own == Work::Reducing as usize
            } else {
                state.used[own] <= state.used[other]
            };
            state.busy >= self.count || (state.waiting[other] > 0 && !is_next)
        };
        let mut state = self.freed.wait_while(state, must_wait).unwrap_or_else(|poisoned| poisoned.into_inner());
        state.waiting[own] -= 1;
        state.busy += 1;
        self.freed.notify_all();
        Permit { cpus: self, work: own, taken: Instant::now() }
    }

    /// The time that reducing has had since the last call.
    pub fn take_reducing_time(&self) -> Duration {
        std::mem::take(&mut lock(&self.state).reducing_time)
    }

    /// Near the end of a campaign, finishing what was found matters more than finding more.
    pub fn favour_reducing(&self) {
        lock(&self.state).favours_reducing = true;
    }
}

impl Drop for Permit<'_> {
    fn drop(&mut self) {
        let mut state = lock(&self.cpus.state);
        state.busy -= 1;
        state.used[self.work] += self.taken.elapsed();
        if self.work == Work::Reducing as usize {
            state.reducing_time += self.taken.elapsed();
        }
        // Work that has waited is owed all of that time.
        let other = 1 - self.work;
        if state.waiting[other] == 0 {
            state.used[other] = state.used[other].max(state.used[self.work].saturating_sub(LONGEST_LEAD));
        }
        self.cpus.freed.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn work_that_waits_is_owed_the_whole_of_a_long_turn_and_idle_work_only_some() {
        let lead_after_long_turn = |waiting: usize| {
            let cpus = Cpus::new(1);
            let mut permit = cpus.take(Work::Reducing);
            permit.taken -= 3 * LONGEST_LEAD;
            lock(&cpus.state).waiting[Work::Fuzzing as usize] = waiting;
            drop(permit);
            let used = lock(&cpus.state).used;
            used[Work::Reducing as usize] - used[Work::Fuzzing as usize]
        };
        assert!(lead_after_long_turn(1) >= 3 * LONGEST_LEAD);
        assert_eq!(lead_after_long_turn(0), LONGEST_LEAD);
    }

    #[test]
    fn no_more_work_runs_at_once_than_there_are_processors() {
        let (cpus, running, most) = (Cpus::new(2), AtomicUsize::new(0), AtomicUsize::new(0));
        let work = |kind| {
            for _ in 0..200 {
                let _permit = cpus.take(kind);
                most.fetch_max(running.fetch_add(1, Ordering::SeqCst) + 1, Ordering::SeqCst);
                std::thread::yield_now();
                running.fetch_sub(1, Ordering::SeqCst);
            }
        };
        std::thread::scope(|scope| {
            for kind in [Work::Fuzzing, Work::Reducing].repeat(3) {
                scope.spawn(move || work(kind));
            }
        });
        assert!((1..=2).contains(&most.into_inner()));
    }
}
