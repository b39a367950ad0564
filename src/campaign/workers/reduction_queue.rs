//! Tells the reducing threads when to look for findings that wait. The findings themselves wait on disk.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex};

use crate::sync::lock;

#[derive(Default)]
pub struct ReductionQueue {
    /// A count of events, and whether no more will come.
    state: Mutex<(u64, bool)>,
    changed: Condvar,
    running: AtomicUsize,
}

impl ReductionQueue {
    pub fn wake(&self) {
        lock(&self.state).0 += 1;
        self.changed.notify_all();
    }

    pub fn close(&self) {
        lock(&self.state).1 = true;
        self.wake();
    }

    pub fn running(&self) -> usize {
        self.running.load(Ordering::Relaxed)
    }

    /// Works off what `lease` gives, until the queue is closed and nothing is left.
    pub fn serve<T>(
        &self,
        lease: impl Fn() -> io::Result<Option<T>>,
        work: impl Fn(T) -> io::Result<()>,
    ) -> io::Result<()> {
        loop {
            let (events, is_closed) = *lock(&self.state);
            match lease()? {
                Some(leased) => {
                    self.running.fetch_add(1, Ordering::Relaxed);
                    let outcome = work(leased);
                    self.running.fetch_sub(1, Ordering::Relaxed);
                    outcome?;
                }
                None if is_closed => return Ok(()),
                None => drop(self.changed.wait_while(lock(&self.state), |state| state.0 == events)),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_comes_before_the_queue_closes_is_worked_off() {
        let (queue, waiting, done) = (ReductionQueue::default(), Mutex::new(Vec::new()), AtomicUsize::new(0));
        std::thread::scope(|scope| {
            let work = |amount| Ok(_ = done.fetch_add(amount, Ordering::SeqCst));
            let (queue, waiting) = (&queue, &waiting);
            scope.spawn(move || queue.serve(|| Ok(lock(waiting).pop()), work));
            for amount in 1..=100 {
                lock(waiting).push(amount);
                queue.wake();
            }
            queue.close();
        });
        assert_eq!((done.into_inner(), queue.running()), (5050, 0));
    }
}
