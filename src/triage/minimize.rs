//! Makes a bug as small as its time allows: formula, pose, options and names.

use std::collections::BTreeSet;
use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::cures;
use super::predicate::OraclePredicate;
use super::signature::Signature;
use super::trim::Trimmer;
use crate::oracle::{Bug, Kind, Runner, kinds};
use crate::reduce::{self, Check, Options, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script};
use crate::solver::{Cancel, Limits, SolverSet};
use crate::sync::lock;

/// For a run that only helps to tell bugs apart.
const TELLING_TIME: Duration = Duration::from_secs(1);

pub struct Minimizer<'a, Permit> {
    pub solvers: &'a SolverSet,
    /// Ends the work with no result.
    pub stop: &'a Cancel,
    /// Ends the search, with the best result so far.
    pub hurry: &'a Cancel,
    /// The solver time that the search may take.
    pub budget: Duration,
    /// Waits for a processor, which is held until the value is dropped.
    pub take_cpu: &'a (dyn Fn() -> Permit + Sync),
}

pub struct Minimized {
    pub bug: Bug,
    /// The search ran out of time, so a smaller script may exist.
    pub is_unfinished: bool,
    cures: Option<BTreeSet<String>>,
}

impl Minimized {
    pub fn signature(&self) -> Signature {
        Signature { cures: self.cures.clone(), ..Signature::of(&self.bug) }
    }
}

impl<Permit> Minimizer<'_, Permit> {
    /// The bug with only the pose and the options that it needs, and with its stack. That takes a few runs.
    pub fn screen(&self, bug: Bug) -> io::Result<Bug> {
        let (_permit, limits) = ((self.take_cpu)(), self.solvers.limits.at_most(TELLING_TIME));
        let trimmed = Trimmer { limits, attempts: 1, cancel: self.hurry }.without_pose_and_options(bug)?;
        match trimmed.kind {
            Kind::Crash => {
                kinds::of(Kind::Crash).sharpens(trimmed, self.solvers, &mut Runner::fresh(limits, self.hurry))
            }
            _ => Ok(trimmed),
        }
    }

    /// Whether one of the switches that cure a known bug cures this one too, or there are none.
    pub fn has_cure_of(&self, known: &Signature, bug: &Bug) -> io::Result<bool> {
        let _permit = (self.take_cpu)();
        let mut runner = Runner::fresh(self.solvers.limits.at_most(TELLING_TIME), self.hurry);
        for switch in known.cures.iter().flatten() {
            if cures::is_cured_by(bug, std::slice::from_ref(switch), &mut runner)? {
                return Ok(true);
            }
        }
        Ok(known.cures.as_ref().is_none_or(BTreeSet::is_empty))
    }

    /// `None` if the bug does not show any more.
    pub fn minimize(&self, bug: Bug) -> io::Result<Option<Minimized>> {
        let (out_of_time, time_left) = (self.hurry.child()?, Mutex::new(self.budget));
        let meter = Meter { take_cpu: self.take_cpu, time_left: &time_left, out_of_time: &out_of_time };
        let first = OraclePredicate::new(bug.clone(), self.solvers.limits);
        if !meter.spend(|| first.start(self.stop))? {
            return Ok(None);
        }
        let limits = Limits { time: (2 * first.limits().time).min(self.solvers.limits.time), ..self.solvers.limits };
        let trimmer = Trimmer { limits, attempts: 2 * first.attempts() - 1, cancel: &out_of_time };

        // A smaller formula may do without more of its pose and options, and then shrink further.
        let mut best = meter.spend(|| trimmer.without_pose_and_options(bug))?;
        loop {
            let predicate = OraclePredicate::new(best.clone(), self.solvers.limits).repeating(first.attempts());
            meter.spend(|| predicate.start(&out_of_time))?;
            let (metered, options) = (
                Metered { predicate: &predicate, meter: &meter },
                Options { jobs: 1, well_sorted_only: true, ..Options::default() },
            );
            let reduction = reduce::reduce(&best.script, &metered, &options, &out_of_time, &mut |_| {})?;

            let prove = |script: Script| Ok(predicate.prove(&script, self.stop)?.map(|proof| (script, proof)));
            let results = reduction.unconfirmed.into_iter().chain([reduction.script]);
            let proved: io::Result<_> = meter.spend(|| results.map(prove).find_map(Result::transpose).transpose());
            let Some((script, proof)) = proved? else { return Ok(None) };
            let reduced = Bug { script, proof, ..best };
            best = meter.spend(|| trimmer.without_pose_and_options(reduced.clone()))?;
            if best.script == reduced.script && best.solver.command == reduced.solver.command {
                let is_unfinished = out_of_time.is_cancelled();
                let last = Trimmer { cancel: self.stop, ..trimmer };
                let bug = meter.spend(|| last.sharpened(last.with_short_names(reduced)?, self.solvers))?;
                let mut runner = Runner::fresh(limits.at_most(TELLING_TIME), self.hurry);
                let cures = meter.spend(|| cures::find(&bug, &mut runner))?;
                return Ok(Some(Minimized { bug, is_unfinished, cures }));
            }
        }
    }
}

/// Runs each piece of work on a shared processor, and ends the search when its time is spent.
struct Meter<'a, Permit> {
    take_cpu: &'a (dyn Fn() -> Permit + Sync),
    time_left: &'a Mutex<Duration>,
    out_of_time: &'a Cancel,
}

impl<Permit> Meter<'_, Permit> {
    fn spend<T>(&self, work: impl FnOnce() -> T) -> T {
        let _permit = (self.take_cpu)();
        let started = Instant::now();
        let outcome = work();

        let mut time_left = lock(self.time_left);
        *time_left = time_left.saturating_sub(started.elapsed());
        if time_left.is_zero() {
            self.out_of_time.cancel();
        }
        outcome
    }
}

struct Metered<'a, Permit> {
    predicate: &'a OraclePredicate,
    meter: &'a Meter<'a, Permit>,
}

impl<Permit> Predicate for Metered<'_, Permit> {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        self.meter.spend(|| self.predicate.check(candidate, cancel))
    }

    fn is_hasty(&self) -> bool {
        self.predicate.is_hasty()
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        self.meter.spend(|| self.predicate.confirm(script, cancel))
    }

    fn accepted(&self, script: &Script) {
        self.predicate.accepted(script);
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.predicate.value_of(analysis, term)
    }

    fn keeps_names(&self) -> bool {
        self.predicate.keeps_names()
    }
}
