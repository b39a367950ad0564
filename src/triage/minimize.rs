//! Makes a bug as small as its time allows: formula, pose, options and names.

use std::collections::BTreeSet;
use std::io;
use std::time::{Duration, Instant};

use super::question::ShowsBug;
use super::signature::Signature;
use super::trim::Trimmer;
use super::{cures, part, traits};
use crate::oracle::{Bug, Kind, Runner, kinds};
use crate::reduce::{self, Options};
use crate::solver::{Cancel, SolverSet};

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
    part: Option<String>,
}

impl Minimized {
    pub fn signature(&self) -> Signature {
        Signature { cures: self.cures.clone(), part: self.part.clone(), ..Signature::of(&self.bug) }
    }
}

impl<Permit> Minimizer<'_, Permit> {
    /// A crash with only the pose and the options that it needs, and with its stack. That takes a few runs.
    pub fn screen(&self, crash: Bug) -> io::Result<Bug> {
        let (_permit, limits) = ((self.take_cpu)(), self.solvers.limits.at_most(TELLING_TIME));
        let trimmed = Trimmer { limits, attempts: 1, cancel: self.hurry }.without_pose_and_options(crash)?;
        kinds::of(Kind::Crash).sharpens(trimmed, self.solvers, &mut Runner::fresh(limits, self.hurry))
    }

    /// The bug that the unreduced script still shows without the assertions that hold the trigger of the first.
    pub fn bug_beside(&self, first: &Minimized, unreduced: Bug) -> io::Result<Option<Bug>> {
        let signature = first.signature();
        let script = traits::without_assertions_with(&unreduced.script, &signature.traits);
        if script == unreduced.script || signature.has_place() || unreduced.rests_on_labels() {
            return Ok(None);
        }
        let (_permit, limits) = ((self.take_cpu)(), self.solvers.limits.at_most(TELLING_TIME));
        let trimmer = Trimmer { limits, attempts: 1, cancel: self.hurry };
        let second = trimmer.proved(Bug { script, ..unreduced })?;
        second.map(|bug| trimmer.sharpened(bug, self.solvers)).transpose()
    }

    /// `None` if the bug does not show any more.
    pub fn minimize(&self, bug: Bug) -> io::Result<Option<Minimized>> {
        let (out_of_time, ceiling) = (&self.hurry.child()?, self.solvers.limits);
        let mut meter = Meter { minimizer: self, out_of_time, left: self.budget, permit: None };
        meter.tick();
        let mut first = ShowsBug::harnessed(bug.clone(), ceiling, None, 1);
        if !first.start(self.stop)? {
            return Ok(None);
        }
        let limits = ceiling.at_most(first.time_limit());
        let trimmer = Trimmer { limits, attempts: 2 * first.repeats - 1, cancel: out_of_time };

        // A smaller formula may do without more of its pose and options, and then shrink further.
        let mut best = trimmer.without_pose_and_options(bug)?;
        loop {
            meter.tick();
            let mut harness = ShowsBug::harnessed(best.clone(), ceiling, None, first.repeats);
            harness.start(out_of_time)?;
            let options = Options { jobs: 1, well_sorted_only: true, ..Options::default() };
            let reduction = reduce::reduce(&best.script, &harness, &options, out_of_time, &mut |_| meter.tick())?;

            let prove = |script| Ok(harness.final_proof(&script, self.stop)?.map(|proof| (script, proof)));
            let results = reduction.unconfirmed.into_iter().chain([reduction.script]);
            let proved: io::Result<_> = results.map(prove).find_map(Result::transpose).transpose();
            let Some((script, proof)) = proved? else { return Ok(None) };
            let reduced = Bug { script, proof, ..best };
            meter.tick();
            best = trimmer.without_pose_and_options(reduced.clone())?;
            if best.script == reduced.script && best.solver.command == reduced.solver.command {
                let (is_unfinished, last) = (out_of_time.is_cancelled(), Trimmer { cancel: self.stop, ..trimmer });
                let bug = last.sharpened(last.with_short_names(reduced)?, self.solvers)?;
                meter.tick();
                let runner = &mut Runner::fresh(limits.at_most(TELLING_TIME), self.hurry);
                let cures = cures::find(&bug, runner)?;
                // What an unfinished reduction has left over sets other parts to work too.
                let part = if is_unfinished { None } else { part::find(&bug, runner)? };
                return Ok(Some(Minimized { bug, is_unfinished, cures, part }));
            }
        }
    }
}

/// Holds a shared processor, and ends the search when its time is spent.
struct Meter<'a, Permit> {
    minimizer: &'a Minimizer<'a, Permit>,
    out_of_time: &'a Cancel,
    left: Duration,
    permit: Option<(Permit, Instant)>,
}

impl<Permit> Meter<'_, Permit> {
    /// Charges the time since the last call, and gives other work its turn.
    fn tick(&mut self) {
        self.left = self.left.saturating_sub(self.permit.take().map_or(Duration::ZERO, |(_, since)| since.elapsed()));
        if self.left.is_zero() {
            self.out_of_time.cancel();
        }
        self.permit = Some(((self.minimizer.take_cpu)(), Instant::now()));
    }
}
