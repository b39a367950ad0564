//! Makes a bug as small as its time allows: formula, pose, options and names.

use std::collections::BTreeSet;
use std::io;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::bug::{Bug, Kind};
use super::caller::Caller;
use super::keeper::Keeper;
use super::panel::Panel;
use super::signature::Signature;
use super::trimming::Trimmer;
use super::{cures, oracles};
use crate::reduce::{self, Check, Options, Predicate};
use crate::smtlib::{Analysis, Id, Node, Script};
use crate::solver::{Cancel, Limits};
use crate::sync::lock;

/// For a run that only helps to tell bugs apart.
const TELLING_TIME: Duration = Duration::from_secs(1);

pub struct Shrinker<'a, Seat> {
    pub panel: &'a Panel,
    /// Ends the work with no result.
    pub stop: &'a Cancel,
    /// Ends the search, with the best result so far.
    pub hurry: &'a Cancel,
    /// The solver time that the search may take.
    pub budget: Duration,
    /// Waits for a core, which is held until the value is dropped.
    pub take_core: &'a (dyn Fn() -> Seat + Sync),
}

pub struct Shrunk {
    pub bug: Bug,
    /// The search ran out of time, so a smaller script may exist.
    pub is_unfinished: bool,
    cures: Option<BTreeSet<String>>,
}

impl Shrunk {
    pub fn signature(&self) -> Signature {
        Signature { cures: self.cures.clone(), ..Signature::of(&self.bug) }
    }
}

impl<Seat> Shrinker<'_, Seat> {
    /// The bug with only the pose and the options that it needs, and with its stack. That takes a few runs.
    pub fn screen(&self, bug: Bug) -> io::Result<Bug> {
        let (_seat, limits) = ((self.take_core)(), self.panel.limits.at_most(TELLING_TIME));
        let trimmed = Trimmer { limits, attempts: 1, cancel: self.hurry }.without_pose_and_options(bug)?;
        match trimmed.kind {
            Kind::Crash => {
                oracles::of(Kind::Crash).sharpens(trimmed, self.panel, &mut Caller::fresh(limits, self.hurry))
            }
            _ => Ok(trimmed),
        }
    }

    /// Whether one of the switches that cure a known bug cures this one too, or there are none.
    pub fn has_cure_of(&self, known: &Signature, bug: &Bug) -> io::Result<bool> {
        let _seat = (self.take_core)();
        let mut caller = Caller::fresh(self.panel.limits.at_most(TELLING_TIME), self.hurry);
        for switch in known.cures.iter().flatten() {
            if cures::is_cured_by(bug, std::slice::from_ref(switch), &mut caller)? {
                return Ok(true);
            }
        }
        Ok(known.cures.as_ref().is_none_or(BTreeSet::is_empty))
    }

    /// `None` if the bug does not show any more.
    pub fn shrink(&self, bug: Bug) -> io::Result<Option<Shrunk>> {
        let (out_of_time, time_left) = (self.hurry.child()?, Mutex::new(self.budget));
        let meter = Meter { take_core: self.take_core, time_left: &time_left, out_of_time: &out_of_time };
        let first = Keeper::new(bug.clone(), self.panel.limits);
        if !meter.spend(|| first.start(self.stop))? {
            return Ok(None);
        }
        let limits = Limits { time: (2 * first.limits().time).min(self.panel.limits.time), ..self.panel.limits };
        let trimmer = Trimmer { limits, attempts: 2 * first.attempts() - 1, cancel: &out_of_time };

        // A smaller formula may do without more of its pose and options, and then shrink further.
        let mut best = meter.spend(|| trimmer.without_pose_and_options(bug))?;
        loop {
            let keeper = Keeper::new(best.clone(), self.panel.limits).repeating(first.attempts());
            meter.spend(|| keeper.start(&out_of_time))?;
            let (metered, options) = (
                Metered { keeper: &keeper, meter: &meter },
                Options { jobs: 1, well_sorted_only: true, ..Options::default() },
            );
            let reduction = reduce::reduce(&best.script, &metered, &options, &out_of_time, &mut |_| {})?;

            let prove = |script: Script| Ok(keeper.prove(&script, self.stop)?.map(|proof| (script, proof)));
            let results = reduction.unconfirmed.into_iter().chain([reduction.script]);
            let proved: io::Result<_> = meter.spend(|| results.map(prove).find_map(Result::transpose).transpose());
            let Some((script, proof)) = proved? else { return Ok(None) };
            let reduced = Bug { script, proof, ..best };
            best = meter.spend(|| trimmer.without_pose_and_options(reduced.clone()))?;
            if best.script == reduced.script && best.solver.command == reduced.solver.command {
                let is_unfinished = out_of_time.is_cancelled();
                let last = Trimmer { cancel: self.stop, ..trimmer };
                let bug = meter.spend(|| last.sharpened(last.with_short_names(reduced)?, self.panel))?;
                let mut caller = Caller::fresh(limits.at_most(TELLING_TIME), self.hurry);
                let cures = meter.spend(|| cures::find(&bug, &mut caller))?;
                return Ok(Some(Shrunk { bug, is_unfinished, cures }));
            }
        }
    }
}

/// Runs each piece of work on a shared core, and ends the search when its time is spent.
struct Meter<'a, Seat> {
    take_core: &'a (dyn Fn() -> Seat + Sync),
    time_left: &'a Mutex<Duration>,
    out_of_time: &'a Cancel,
}

impl<Seat> Meter<'_, Seat> {
    fn spend<T>(&self, work: impl FnOnce() -> T) -> T {
        let _seat = (self.take_core)();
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

struct Metered<'a, Seat> {
    keeper: &'a Keeper,
    meter: &'a Meter<'a, Seat>,
}

impl<Seat> Predicate for Metered<'_, Seat> {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        self.meter.spend(|| self.keeper.check(candidate, cancel))
    }

    fn is_hasty(&self) -> bool {
        self.keeper.is_hasty()
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        self.meter.spend(|| self.keeper.confirm(script, cancel))
    }

    fn accepted(&self, script: &Script) {
        self.keeper.accepted(script);
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.keeper.value_of(analysis, term)
    }

    fn keeps_names(&self) -> bool {
        self.keeper.keeps_names()
    }
}
