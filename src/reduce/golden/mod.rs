//! The predicate for any command: it behaves as it did on the input, in the golden run.

mod clock;
mod comparison;
mod reading;
mod setup;
mod workspace;

use std::io;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::{Check, Predicate};
use crate::smtlib::Script;
use crate::solver::{Cancel, Ending, Limits, Run, SolverCommand, run};
use crate::sync::lock;
use clock::Clock;
pub use comparison::Comparison;
use comparison::Expectation;
pub use setup::{Setup, SetupError, Start};
use workspace::Workspace;

/// A command as the user describes it.
#[derive(Clone, Debug)]
pub struct Watched {
    pub command: SolverCommand,
    pub comparison: Comparison,
    pub timeout: Option<Duration>,
}

/// What must stay true of the command and the second one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    /// Each behaves as in its golden run.
    Same,
    /// One says sat and the other unsat.
    Differs,
    /// The first takes `factor` times as long as the second, and `least` at least.
    Slower { factor: f64, least: Duration },
}

#[derive(Clone)]
struct Member {
    command: SolverCommand,
    expectation: Expectation,
    /// Those of the golden run. With any other, an answer is about another script.
    complaints: Vec<Vec<u8>>,
}

/// What has been learnt about a member.
struct Record {
    clock: Clock,
    spent: Duration,
    rejections: u32,
    /// Its run times on the candidates that it has passed since the last new best.
    elapsed: FxHashMap<u64, Duration>,
}

pub struct Golden {
    goal: Goal,
    members: Vec<Member>,
    records: Mutex<Vec<Record>>,
    megabytes: Option<u64>,
    workspace: Arc<Workspace>,
    /// The golden runs show a solver that read the script and answered.
    pub is_clean_answer: bool,
}

impl Record {
    fn new(clock: Clock) -> Record {
        Record { clock, spent: Duration::ZERO, rejections: 0, elapsed: FxHashMap::default() }
    }

    fn cost_of_rejection(&self) -> Duration {
        self.spent / (self.rejections + 1)
    }
}

impl Golden {
    /// The same expectations of another command, with the full time limits.
    pub fn with_command(&self, command: &SolverCommand) -> Golden {
        let mut members = self.members.clone();
        members[0].command = command.clone();
        let records = Mutex::new(self.records().iter().map(|record| Record::new(record.clock.restarted())).collect());
        Golden { members, records, workspace: self.workspace.clone(), ..*self }
    }

    fn records(&self) -> MutexGuard<'_, Vec<Record>> {
        lock(&self.records)
    }

    fn limit(&self, member: usize) -> Duration {
        self.records()[member].clock.limit()
    }

    /// Runs a member, and keeps its record. `key` names the candidate.
    fn ask(&self, member: usize, file: &Path, key: u64, cancel: &Cancel) -> io::Result<Result<Run, Check>> {
        let limits = Limits { time: self.limit(member), megabytes: self.megabytes };
        let run = run(&self.members[member].command, file, limits, cancel)?;
        let passes = self.passes(member, &run);
        let record = &mut self.records()[member];
        record.spent += run.elapsed;
        if passes {
            record.elapsed.insert(key, run.elapsed);
            return Ok(Ok(run));
        }
        record.rejections += u32::from(run.ending != Ending::Cancelled);
        if run.ending == Ending::TimedOut {
            record.clock.timed_out();
            return Ok(Err(Check::TimedOut));
        }
        Ok(Err(Check::Fails))
    }

    /// Whether a member's run, taken alone, leaves the goal within reach.
    fn passes(&self, member: usize, run: &Run) -> bool {
        let Member { expectation, complaints, .. } = &self.members[member];
        let is_understood =
            || reading::complaints(run).all(|line| complaints.contains(&self.workspace.without_places(line)));
        let has_ended = matches!(run.ending, Ending::Exited(_));
        match self.goal {
            Goal::Same => expectation.difference(run, &self.workspace).is_none(),
            Goal::Differs => has_ended && is_understood() && reading::answers(run).iter().any(Option::is_some),
            Goal::Slower { .. } => has_ended && is_understood(),
        }
    }

    fn judge(&self, contents: &[u8], key: u64, cancel: &Cancel) -> io::Result<Check> {
        let verdict = |holds| if holds { Check::Holds } else { Check::Fails };
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        match self.goal {
            Goal::Slower { .. } => order = vec![1],
            _ => order.sort_by_cached_key(|&member| self.records()[member].cost_of_rejection()),
        }
        self.workspace.with_file(contents, |file| {
            let mut runs = Vec::new();
            for member in order {
                match self.ask(member, file, key, cancel)? {
                    Ok(run) => runs.push(run),
                    Err(check) => return Ok(check),
                }
            }
            Ok(verdict(match self.goal {
                Goal::Same => true,
                Goal::Differs => disagree(&runs[0], &runs[1]),
                // There is no need to wait for the end of a run that is slow enough already.
                Goal::Slower { factor, least } => {
                    let limits = Limits { time: slow_enough(&runs[0], factor, least), megabytes: self.megabytes };
                    run(&self.members[0].command, file, limits, cancel)?.ending == Ending::TimedOut
                }
            }))
        })
    }
}

fn disagree(one: &Run, other: &Run) -> bool {
    let (one, other) = (reading::answers(one), reading::answers(other));
    one.len() == other.len() && one.into_iter().zip(other).any(|pair| matches!(pair, (Some(a), Some(b)) if a != b))
}

fn slow_enough(faster: &Run, factor: f64, least: Duration) -> Duration {
    Duration::try_from_secs_f64(faster.elapsed.as_secs_f64() * factor).unwrap_or(Duration::MAX).max(least)
}

impl Predicate for Golden {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        self.judge(candidate.bytes(), candidate.root().fingerprint(), cancel)
    }

    fn check_file(&self, contents: &[u8], cancel: &Cancel) -> io::Result<Check> {
        self.judge(contents, 0, cancel)
    }

    fn accepted(&self, script: &Script) {
        for record in self.records().iter_mut() {
            if let Some(elapsed) = std::mem::take(&mut record.elapsed).get(&script.root().fingerprint()) {
                record.clock.follow(*elapsed);
            }
        }
    }

    fn extend_time_limit(&self) -> bool {
        self.records().iter_mut().filter_map(|record| record.clock.extend().then_some(())).count() > 0
    }
}
