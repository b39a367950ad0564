//! Runs the commands on a candidate, the one that rejects more cheaply first.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock};
use std::time::Duration;

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_64;

use super::clock::Clock;
use super::foresight::{Foresight, Outlook};
use super::goal::{Demand, Goal, disagree_as, slow_enough};
use super::reading;
use super::shortcut::Shortcut;
use super::workspace::Workspace;
use crate::eval::Model;
use crate::reduce::{Check, Predicate};
use crate::smtlib::{Analysis, Id, Node, Query, Script, outline, reader, text};
use crate::solver::{Cancel, Ending, Limits, Run, SolverCommand, run, with_model_request};
use crate::sync::lock;

/// A script that has shown a flaky behaviour gets this many times the runs to show it again.
const PATIENCE: u32 = 3;

#[derive(Clone)]
pub struct Member {
    pub command: SolverCommand,
    pub demand: Demand,
    pub shortcut: Option<Arc<Shortcut>>,
}

/// What has been learnt about a member.
pub struct Record {
    clock: Clock,
    spent: Duration,
    rejections: u32,
    /// Its run times on the candidates that it has passed since the last new best.
    elapsed: FxHashMap<u64, Duration>,
}

pub struct Golden {
    pub goal: Goal,
    /// Only the last query counts.
    pub is_focused: bool,
    pub repeat: u32,
    pub members: Vec<Member>,
    pub records: Mutex<Vec<Record>>,
    pub megabytes: Option<u64>,
    pub workspace: Arc<Workspace>,
    /// Settled once the best script is small enough for the evaluator.
    pub foresight: OnceLock<Option<Foresight>>,
    /// Until a confirmation fails, a solver that is right to say sat is not run where the evaluator finds a model.
    pub takes_evaluators_word: AtomicBool,
    /// The hash of the text that was confirmed last.
    pub confirmed: Mutex<Option<u64>>,
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    contents: &'a [u8],
    /// Present if shortcuts may be taken.
    script: Option<&'a Script>,
    focus: Option<usize>,
    /// The evaluator has found a model.
    is_sat: bool,
}

impl Record {
    pub fn new(clock: Clock) -> Record {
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
        members[0].shortcut = members[0].shortcut.as_ref().map(|it| Arc::new(it.with_command(command)));
        let records = Mutex::new(self.records().iter().map(|record| Record::new(record.clock.restarted())).collect());
        let (workspace, foresight, confirmed) = (self.workspace.clone(), OnceLock::new(), Mutex::default());
        Golden { members, records, workspace, foresight, takes_evaluators_word: true.into(), confirmed, ..*self }
    }

    /// How often a script is run before it counts as not failing, where a mistake would be final.
    pub(super) fn patient_runs(&self) -> u32 {
        if self.repeat > 1 { self.repeat.saturating_mul(PATIENCE) } else { 1 }
    }

    fn records(&self) -> MutexGuard<'_, Vec<Record>> {
        lock(&self.records)
    }

    fn limits(&self, member: usize, is_warm: bool) -> Limits {
        Limits { time: self.records()[member].clock.limit(is_warm), megabytes: self.megabytes }
    }

    pub fn full_limits(&self, member: usize) -> Limits {
        Limits { time: self.records()[member].clock.restarted().limit(false), megabytes: self.megabytes }
    }

    pub fn passes(&self, member: usize, run: &Run, focus: Option<usize>) -> bool {
        self.members[member].demand.is_met(self.goal, run, focus, &self.workspace)
    }

    /// Tries the shortcuts on a script that holds. True if they show the behaviour for every command.
    pub fn warm_up(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        let focus = self.is_focused.then(|| Query::count(script));
        for (member, Member { shortcut, .. }) in self.members.iter().enumerate() {
            let passes = |run: &Run| self.passes(member, run, focus) && reading::complaints(run).next().is_none();
            let is_quick = self.records()[member].clock.is_quick();
            if let Some(shortcut) = shortcut.as_ref().filter(|_| is_quick) {
                shortcut.try_on(script, self.full_limits(member), cancel, passes)?;
            }
        }
        Ok(self.members.iter().all(|member| member.shortcut.as_ref().is_some_and(|it| it.is_open())))
    }

    /// Only of two real solvers, since a wrapper's sat and unsat may mean anything.
    fn foresee(&self, script: &Script, cancel: &Cancel) -> io::Result<()> {
        let [first, second] = &self.members[..] else { return Ok(()) };
        let are_solvers = [first, second].iter().all(|member| member.shortcut.as_ref().is_some_and(|it| it.is_warm()));
        let Some(second_says_sat) = second.demand.says_sat.filter(|_| are_solvers) else { return Ok(()) };
        let is_single = self.is_focused || Query::count(script) == 1;
        if self.foresight.get().is_none() && is_single && Foresight::is_affordable(script) {
            let (member, asking) = (usize::from(second_says_sat), with_model_request(script));
            let run = self.run(
                member,
                Candidate { contents: asking.bytes(), script: Some(&asking), focus: None, is_sat: false },
                cancel,
            )?;
            let model = reading::from_query(&run, Query::count(script))
                .and_then(|last| Model::parse(&text::decode(&last.stdout)).ok());
            self.foresight.get_or_init(|| Foresight::of(script, model.unwrap_or_default(), second_says_sat));
        }
        Ok(())
    }

    fn run(&self, member: usize, candidate: Candidate, cancel: &Cancel) -> io::Result<Run> {
        let Member { command, shortcut, .. } = &self.members[member];
        let limits = if candidate.script.is_some() { self.limits(member, false) } else { self.full_limits(member) };
        if let (Some(shortcut), Some(script)) = (shortcut.as_ref().filter(|it| it.is_open()), candidate.script)
            && let Some(run) = shortcut.run(script, self.limits(member, shortcut.is_warm()), cancel)?
            // After an error, only a process that ends tells its exit status.
            && (!shortcut.is_warm() || reading::complaints(&run).next().is_none() || !self.passes(member, &run, candidate.focus))
        {
            return Ok(run);
        }
        self.workspace.with_file(candidate.contents, |file| run(command, file, limits, cancel))
    }

    /// Runs a member, and keeps its record.
    fn ask(&self, member: usize, candidate: Candidate, cancel: &Cancel) -> io::Result<Result<Run, Check>> {
        let run = self.run(member, candidate, cancel)?;
        let passes = self.passes(member, &run, candidate.focus);
        let record = &mut self.records()[member];
        record.spent += run.elapsed;
        if passes {
            record.elapsed.extend(candidate.script.map(|script| (script.root().fingerprint(), run.elapsed)));
            return Ok(Ok(run));
        }
        record.rejections += u32::from(run.ending != Ending::Cancelled);
        if run.ending == Ending::TimedOut {
            record.clock.timed_out();
            return Ok(Err(Check::TimedOut));
        }
        Ok(Err(Check::Fails))
    }

    fn judge_once(&self, candidate: Candidate, cancel: &Cancel) -> io::Result<Check> {
        let mut order: Vec<usize> = (0..self.members.len()).collect();
        match self.goal {
            Goal::Slower { .. } => order = vec![1],
            _ => order.sort_by_cached_key(|&member| self.records()[member].cost_of_rejection()),
        }
        order.retain(|&member| !(candidate.is_sat && self.members[member].demand.says_sat == Some(true)));
        let mut runs = Vec::new();
        for &member in &order {
            match self.ask(member, candidate, cancel)? {
                Ok(run) => runs.push(run),
                Err(check) => return Ok(check),
            }
        }
        let holds = match self.goal {
            Goal::Same => true,
            Goal::Differs if candidate.is_sat => true,
            Goal::Differs => disagree_as(&self.members[order[0]].demand, &runs[0], &runs[1], candidate.focus),
            // There is no need to wait for the end of a run that is slow enough already.
            Goal::Slower { factor, least } => {
                let limits = Limits { time: slow_enough(&runs[0], factor, least), megabytes: self.megabytes };
                let slower = |file: &_| run(&self.members[0].command, file, limits, cancel);
                self.workspace.with_file(candidate.contents, slower)?.ending == Ending::TimedOut
            }
        };
        Ok(if holds { Check::Holds } else { Check::Fails })
    }

    fn judge(&self, candidate: Candidate, runs: u32, cancel: &Cancel) -> io::Result<Check> {
        let mut checks = (0..runs).take_while(|_| !cancel.is_cancelled()).map(|_| self.judge_once(candidate, cancel));
        checks.find(|check| !matches!(check, Ok(Check::Fails))).unwrap_or(Ok(Check::Fails))
    }
}

impl Predicate for Golden {
    fn check(&self, script: &Script, cancel: &Cancel) -> io::Result<Check> {
        let has_lost_query = self.is_focused && !script.commands().last().is_some_and(outline::is_query);
        let outlook = self.foresight.get().and_then(Option::as_ref).map_or(Outlook::Open, |it| it.on(script));
        if has_lost_query || outlook == Outlook::OtherAnswer {
            return Ok(Check::Fails);
        }
        let is_sat =
            outlook == Outlook::StillSat && self.takes_evaluators_word.load(Ordering::Relaxed) && self.is_hasty();
        let focus = self.is_focused.then(|| Query::count(script));
        self.judge(Candidate { contents: script.bytes(), script: Some(script), focus, is_sat }, self.repeat, cancel)
    }

    fn check_file(&self, contents: &[u8], cancel: &Cancel) -> io::Result<Check> {
        if *lock(&self.confirmed) == Some(xxh3_64(contents)) {
            return Ok(Check::Holds);
        }
        let focus = self.is_focused.then(|| Query::count(&reader::read(&text::decode_file(contents)).script));
        self.judge(Candidate { contents, script: None, focus, is_sat: false }, self.patient_runs(), cancel)
    }

    fn is_hasty(&self) -> bool {
        self.members.iter().flat_map(|member| &member.shortcut).any(|shortcut| shortcut.is_open())
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        let holds = self.check_file(script.bytes(), cancel)? == Check::Holds;
        if holds {
            *lock(&self.confirmed) = Some(xxh3_64(script.bytes()));
        } else {
            // The cheaper shortcut goes first.
            let has_witness = matches!(self.foresight.get(), Some(Some(Foresight::Sat(_))));
            if !(self.takes_evaluators_word.swap(false, Ordering::Relaxed) && has_witness) {
                self.members.iter().flat_map(|member| &member.shortcut).for_each(|shortcut| shortcut.close_for_good());
            }
            self.records().iter_mut().for_each(|record| record.clock = record.clock.restarted());
        }
        Ok(holds)
    }

    fn accepted(&self, script: &Script) {
        for record in self.records().iter_mut() {
            if let Some(elapsed) = std::mem::take(&mut record.elapsed).get(&script.root().fingerprint()) {
                record.clock.follow(*elapsed);
            }
        }
    }

    fn prepare(&self, best: &Script, cancel: &Cancel) -> io::Result<()> {
        self.warm_up(best, cancel)?;
        self.foresee(best, cancel)
    }

    fn extend_time_limit(&self) -> bool {
        self.records().iter_mut().filter_map(|record| record.clock.extend().then_some(())).count() > 0
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.foresight.get()?.as_ref()?.value_of(analysis, term)
    }
}
