//! Runs a campaign's threads and watches the clock.

use std::io;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use super::run::{Campaign, Snapshot};
use super::tally::Tally;
use crate::sync::lock;

const TICK: Duration = Duration::from_millis(200);
const SAVE_EVERY: Duration = Duration::from_secs(1);

/// After this many calls without a single answer, the solver is given up.
const MUTE_CALLS: u64 = 200;

impl Campaign<'_> {
    fn abort(&self) {
        self.fuzzing.cancel();
        self.reducing.cancel();
        self.backlog.close();
    }

    /// Runs the threads to their end, and gives the first error.
    pub(super) fn supervise(&self) -> io::Result<()> {
        let jobs = self.settings.jobs;
        std::thread::scope(|scope| {
            let (sender, ended) = mpsc::channel::<(bool, io::Result<()>)>();
            let reducers =
                self.settings.reduce_time.into_iter().flat_map(|budget| std::iter::repeat_n(Some(budget), jobs));
            for budget in std::iter::repeat_n(None, jobs).chain(reducers) {
                let sender = sender.clone();
                let work = move || {
                    let work = std::panic::AssertUnwindSafe(|| {
                        budget.map_or_else(|| self.fuzz(), |budget| self.reduce_findings(budget))
                    });
                    let outcome = std::panic::catch_unwind(work).unwrap_or_else(|_| Err(io::Error::other(Panicked)));
                    sender.send((budget.is_none(), outcome))
                };
                std::thread::Builder::new().spawn_scoped(scope, work).inspect_err(|_| self.abort())?;
            }
            drop(sender);
            let (mut fuzzers, mut first_error, mut watch) = (jobs, Ok(()), Watch::default());
            loop {
                let outcome = match ended
                    .recv_timeout(self.time_left().filter(|left| !left.is_zero()).map_or(TICK, |left| left.min(TICK)))
                {
                    Ok((was_fuzzer, outcome)) => {
                        fuzzers -= usize::from(was_fuzzer);
                        if was_fuzzer && fuzzers == 0 {
                            self.backlog.close();
                        }
                        outcome
                    }
                    Err(RecvTimeoutError::Timeout) => self.tick(&mut watch),
                    Err(RecvTimeoutError::Disconnected) => return first_error,
                };
                if outcome.is_err() {
                    self.abort();
                    first_error = first_error.and(outcome);
                }
            }
        })
    }

    fn time_left(&self) -> Option<Duration> {
        self.settings.duration.map(|duration| duration.saturating_sub(self.elapsed()))
    }

    fn tick(&self, watch: &mut Watch) -> io::Result<()> {
        let time_left = self.time_left();
        if let (Some(left), Some(duration)) = (time_left, self.settings.duration) {
            if left < duration / 5 {
                self.gate.favour_reducing();
            }
            if left.is_zero() {
                self.fuzzing.cancel();
                // What is still waiting after one more budget is left to the next run.
                if watch.deadline_passed.get_or_insert_with(Instant::now).elapsed()
                    > self.settings.reduce_time.unwrap_or_default()
                {
                    self.reducing.cancel();
                }
            }
        }
        if !self.has_spoken.load(Ordering::Relaxed) && self.mute_calls.load(Ordering::Relaxed) >= MUTE_CALLS {
            self.fuzzing.cancel();
        }
        let tally = Tally { seconds: self.elapsed().as_secs_f64(), ..lock(&self.tally).clone() };
        if let Some(waste) = tally.waste().filter(|_| !watch.has_warned) {
            watch.has_warned = true;
            self.say(&format!("warning: {waste}"));
        }
        self.observer.progress(&Snapshot {
            tally: &tally,
            time_left,
            running_reductions: self.running_reductions.load(Ordering::Relaxed),
        });
        if watch.saved.is_none_or(|saved| saved.elapsed() >= SAVE_EVERY) {
            watch.saved = Some(Instant::now());
            self.save_state(false)?;
        }
        Ok(())
    }
}

#[derive(Default)]
struct Watch {
    saved: Option<Instant>,
    deadline_passed: Option<Instant>,
    has_warned: bool,
}

/// A fault of ours. The other threads stop in good order, so that no finding is lost to it.
#[derive(Debug, thiserror::Error)]
#[error("a worker thread failed; this is a bug in yinyang")]
pub struct Panicked;
