//! The order in which findings are reduced. The findings themselves wait on disk, so what is left here is not lost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use crate::findings::Finding;
use crate::sync::lock;

/// How often a look-alike that waits is considered again.
const TICK: Duration = Duration::from_millis(200);

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket {
    /// Its number among the look-alikes of one finding, so that each finding's get their turn. 0 if it looks new.
    pub turn: u64,
    tokens: usize,
    pub id: String,
}

#[derive(Default)]
struct State {
    tickets: BinaryHeap<Reverse<Ticket>>,
    look_alikes: FxHashMap<String, u64>,
    closed_at: Option<Instant>,
}

#[derive(Default)]
pub struct ReductionQueue {
    state: Mutex<State>,
    changed: Condvar,
    pub running: AtomicUsize,
}

impl Ticket {
    pub fn of(finding: &Finding) -> Ticket {
        Ticket { turn: 0, tokens: finding.tokens, id: finding.id.clone() }
    }
}

impl ReductionQueue {
    pub fn push(&self, ticket: Ticket) {
        lock(&self.state).tickets.push(Reverse(ticket));
        self.changed.notify_all();
    }

    /// Puts it behind all that looks new, and behind the earlier look-alikes of the finding with this id.
    pub fn defer(&self, ticket: Ticket, resembled: &str) {
        let turn = *lock(&self.state).look_alikes.entry(resembled.into()).and_modify(|count| *count += 1).or_insert(1);
        self.push(Ticket { turn, ..ticket });
    }

    /// Fuzzing has ended.
    pub fn close(&self) {
        lock(&self.state).closed_at.get_or_insert_with(Instant::now);
        self.changed.notify_all();
    }

    pub fn running(&self) -> usize {
        self.running.load(Ordering::Relaxed)
    }

    /// Waits for a ticket. A look-alike is given only if there is time, which is asked with the time since closing.
    pub fn next(&self, has_time: impl Fn(Option<Duration>) -> bool) -> Option<Ticket> {
        let mut state = lock(&self.state);
        loop {
            let since_closing = state.closed_at.map(|at| at.elapsed());
            if state.tickets.peek().is_some_and(|Reverse(first)| first.turn == 0 || has_time(since_closing)) {
                return state.tickets.pop().map(|Reverse(ticket)| ticket);
            } else if since_closing.is_some() {
                return None;
            }
            state = self.changed.wait_timeout(state, TICK).unwrap_or_else(|poisoned| poisoned.into_inner()).0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_looks_new_goes_first_and_the_look_alikes_of_each_finding_take_turns() {
        let (queue, ticket) = (ReductionQueue::default(), |id: &str, tokens| Ticket { turn: 0, tokens, id: id.into() });
        for (id, resembled) in [("a1", "a"), ("a2", "a"), ("a3", "a"), ("b1", "b")] {
            queue.defer(ticket(id, 1), resembled);
        }
        [("large", 900), ("small", 9)].into_iter().for_each(|(id, tokens)| queue.push(ticket(id, tokens)));
        queue.close();
        let taken = |has_time| std::iter::from_fn(|| Some(queue.next(|_| has_time)?.id)).collect::<Vec<_>>();
        assert_eq!(taken(false), ["small", "large"]);
        assert_eq!(taken(true), ["a1", "b1", "a2", "a3"]);
    }
}
