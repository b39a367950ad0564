//! Runs checks: never the same text twice, several at once, and accepted in order.

use std::collections::VecDeque;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;

use rustc_hash::FxHashMap;

use super::Check;
use crate::solver::Cancel;

/// How many candidates per job may be settled while an earlier one is still running.
const LOOKAHEAD: usize = 32;

/// Why a reduction ends early.
pub enum Stop {
    Cancelled,
    /// A hasty check has passed a script that does not hold.
    Misled,
    Failed(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Stop {
        Stop::Failed(error)
    }
}

impl Stop {
    /// Whether the work ran to its end.
    pub fn finished(outcome: Result<(), Stop>) -> io::Result<bool> {
        match outcome {
            Ok(()) => Ok(true),
            Err(Stop::Cancelled | Stop::Misled) => Ok(false),
            Err(Stop::Failed(error)) => Err(error),
        }
    }
}

pub trait Candidate: Clone + Send {
    /// A hash of the text.
    fn key(&self) -> u64;
}

pub type Checker<'a, C> = dyn Fn(&C, &Cancel) -> io::Result<Check> + Sync + 'a;

pub struct Trials<'a> {
    jobs: usize,
    cancel: &'a Cancel,
    known: FxHashMap<u64, Check>,
    checks: u64,
}

struct Pending<L, C> {
    label: L,
    candidate: C,
    outcome: Option<io::Result<Check>>,
}

impl<'a> Trials<'a> {
    /// `input` is taken to hold.
    pub fn new(input: &impl Candidate, jobs: usize, cancel: &'a Cancel) -> Trials<'a> {
        Trials { jobs: jobs.max(1), cancel, known: [(input.key(), Check::Holds)].into_iter().collect(), checks: 0 }
    }

    pub fn checks(&self) -> u64 {
        self.checks
    }

    pub fn has_timeouts(&self) -> bool {
        self.known.values().any(|&check| check == Check::TimedOut)
    }

    pub fn forget_timeouts(&mut self) {
        self.known.retain(|_, check| *check != Check::TimedOut);
    }

    /// Forgets all checks but that of this candidate, which holds.
    pub fn start_over(&mut self, from: &impl Candidate) {
        self.known = [(from.key(), Check::Holds)].into_iter().collect();
    }

    pub fn go_on(&self) -> Result<(), Stop> {
        if self.cancel.is_cancelled() { Err(Stop::Cancelled) } else { Ok(()) }
    }

    /// The first candidate that holds, with its label. A `None` stands for one that needs no check.
    ///
    /// The iterator may be read beyond that candidate; nothing that comes of this is remembered.
    /// `rejected` gets the number of checks so far after each one that does not hold.
    pub fn first_holding<L, C: Candidate>(
        &mut self,
        mut candidates: impl Iterator<Item = Option<(L, C)>>,
        check: &Checker<C>,
        rejected: &mut dyn FnMut(u64),
    ) -> Result<Option<(L, C)>, Stop> {
        let speculation = self.cancel.child()?;
        let (sender, receiver) = mpsc::channel();
        let mut pending: VecDeque<Pending<L, C>> = VecDeque::new();
        let (mut running, mut settled, mut wants_more) = (0, 0, true);
        std::thread::scope(|scope| {
            let mut search = || loop {
                self.go_on()?;
                if pending.front().is_some_and(|front| front.outcome.is_some())
                    && let Some(Pending { label, candidate, outcome: Some(outcome) }) = pending.pop_front()
                {
                    let outcome = outcome?;
                    settled += 1;
                    self.checks += u64::from(self.known.insert(candidate.key(), outcome).is_none());
                    if outcome == Check::Holds {
                        return Ok(Some((label, candidate)));
                    }
                    rejected(self.checks);
                } else if wants_more && running < self.jobs && pending.len() < self.jobs.saturating_mul(LOOKAHEAD) {
                    let next = candidates.next();
                    wants_more = next.is_some();
                    let Some((label, candidate)) = next.flatten() else { continue };
                    let key = candidate.key();
                    let outcome = match self.known.get(&key) {
                        Some(Check::Holds) => Some(Ok(Check::Holds)),
                        Some(_) => continue,
                        None if pending.iter().any(|other| other.candidate.key() == key) => continue,
                        None if self.jobs == 1 => Some(check(&candidate, &speculation)),
                        None => {
                            let (index, sender, copy) = (settled + pending.len(), sender.clone(), candidate.clone());
                            let cancel = &speculation;
                            std::thread::Builder::new().spawn_scoped(scope, move || {
                                let outcome = panic::catch_unwind(AssertUnwindSafe(|| check(&copy, cancel)));
                                let _ = sender.send((index, outcome));
                            })?;
                            running += 1;
                            None
                        }
                    };
                    wants_more &= !matches!(outcome, Some(Ok(Check::Holds)));
                    pending.push_back(Pending { label, candidate, outcome });
                } else if running == 0 {
                    return Ok(None);
                } else {
                    let (index, outcome) = receiver.recv().map_err(io::Error::other)?;
                    let outcome = outcome.unwrap_or_else(|payload| panic::resume_unwind(payload));
                    running -= 1;
                    wants_more &= !matches!(outcome, Ok(Check::Holds));
                    pending[index - settled].outcome = Some(outcome);
                }
            };
            let found = search();
            speculation.cancel();
            found
        })
    }
}
