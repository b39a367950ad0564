//! Tries a finding on other releases of its solver.

use std::io;

use super::finding::{Finding, MUTANT};
use super::releases::{Presence, Release, Releases};
use super::store::Store;
use crate::oracle::{Basis, Frequency, Kind, Observation, Runner, TestCase, is_refuted, is_still_slow};
use crate::smtlib::{Answer, Script};
use crate::solver::{Cancel, Limits, Outcome, Solver, SolverCommand, option_key};

pub enum Status {
    Fixed,
    /// With the file that shows it.
    StillFailing(&'static str),
    /// With what the solver did instead of answering.
    Undecided(String),
}

/// What one release does with one script.
pub struct Trial {
    pub status: Status,
    /// Stricter than the status: another failure is not this bug, and a refused option is no cure.
    presence: Presence,
}

pub struct Rechecker<'a> {
    /// Oldest first.
    pub releases: &'a [Solver],
    pub limits: Limits,
    pub cancel: &'a Cancel,
}

impl Rechecker<'_> {
    /// Whether the finding says how each of the releases does.
    pub fn has_tried(&self, finding: &Finding) -> bool {
        let is_known = |solver: &Solver| finding.releases.0.iter().any(|it| it.command == solver.command.to_string());
        self.releases.iter().all(is_known)
    }

    /// The trials of the script that the finding shows first.
    pub fn trials(&self, finding: &Finding, script: &Script) -> io::Result<Vec<Trial>> {
        self.releases.iter().map(|solver| self.trial(solver, finding, script, finding.best().0)).collect()
    }

    /// Like [`Rechecker::trials`], but the newest release also gets the mutant if it has no trouble with the rest.
    pub fn stored_trials(&self, store: &Store, finding: &Finding) -> io::Result<Vec<Trial>> {
        let (file, _) = finding.best();
        let mut trials = match store.script(finding, file) {
            Ok(script) => self.trials(finding, &script)?,
            Err(error) => return Ok(self.releases.iter().map(|_| Trial::undecided(&error)).collect()),
        };
        if let (Some(last), Some(solver), Ok(mutant)) =
            (trials.last_mut(), self.releases.last(), store.script(finding, MUTANT))
            && file != MUTANT
            && !matches!(last.status, Status::StillFailing(_))
            && let failing @ Trial { status: Status::StillFailing(_), .. } =
                self.trial(solver, finding, &mutant, MUTANT)?
        {
            *last = failing;
        }
        Ok(trials)
    }

    /// The finding's releases after these trials. A list replaces what was known, and one release adds to it.
    /// The solver that it was found in joins them by its version, or else as the newest or the oldest.
    pub fn history(&self, finding: &Finding, trials: &[Trial], is_found_in_newest: bool) -> Releases {
        let name = |version: &Option<String>| version.as_ref()?.split_whitespace().next().map(str::to_lowercase);
        let is_same_solver = |(solver, _): &(&Solver, &Trial)| {
            name(&solver.abilities.version).zip(name(&finding.solver_version)).is_none_or(|(a, b)| a == b)
        };
        let release = |(solver, trial): (&Solver, &Trial)| Release {
            command: solver.command.to_string(),
            version: solver.abilities.version.clone(),
            presence: trial.presence,
        };
        let tried: Vec<Release> = self.releases.iter().zip(trials).filter(is_same_solver).map(release).collect();
        let mut history = match &tried[..] {
            [] => return finding.releases.clone(),
            [only] => {
                let mut known = finding.releases.clone();
                known.insert(only.clone(), true);
                known
            }
            _ => Releases(tried),
        };

        let own = Release {
            command: SolverCommand::quote(SolverCommand::without_options(&finding.command)),
            version: finding.solver_version.clone(),
            presence: Presence::Shows,
        };
        let stands_for_own = |it: &Release| {
            it.version == own.version
                && (it.command == own.command || (it.version.is_some() && it.presence == own.presence))
        };
        if !history.0.iter().any(stands_for_own) {
            history.insert(own, is_found_in_newest);
        }
        history
    }

    fn trial(&self, solver: &Solver, finding: &Finding, script: &Script, file: &'static str) -> io::Result<Trial> {
        let (case, mut runner) = (TestCase::new(script), Runner::fresh(self.limits, self.cancel));
        let mut trial = judge(solver, finding, &case, file, &mut runner)?;
        // A crash that is sure in one release may come only now and then in another.
        let least = if finding.kind == Kind::Crash { 3 } else { 1 };
        for _ in 1..finding.frequency().map_or(1, Frequency::sure_runs).max(least) {
            if trial.presence == Presence::Absent {
                trial = judge(solver, finding, &case, file, &mut runner)?;
            }
        }
        Ok(trial)
    }
}

impl Trial {
    fn undecided(cause: impl ToString) -> Trial {
        Trial { status: Status::Undecided(cause.to_string()), presence: Presence::Undecided }
    }
}

/// With the options that the bug needs, if the solver has them.
fn judge(
    solver: &Solver,
    finding: &Finding,
    case: &TestCase,
    file: &'static str,
    runner: &mut Runner,
) -> io::Result<Trial> {
    let is_missing = |option: &&String| solver.command.options().iter().all(|it| option_key(it) != option_key(option));
    let needed: Vec<String> = finding.signature.traits.options.iter().filter(is_missing).cloned().collect();
    let mut ask = |solver: Solver| -> io::Result<(Outcome, Observation)> {
        let solver = solver.fit_for(&case.script);
        let reply = runner.reply(&solver, &case.script, finding.kind.answer() == Answer::Sat)?;
        Ok((reply.outcome.clone(), Observation::on_last(&solver, &case.script, &reply, &case.formulas)))
    };
    let (lacks_options, (outcome, seen)) = match ask(solver.with_more_options(&needed))? {
        (Outcome::Rejected(_), _) if !needed.is_empty() => (true, ask(solver.clone())?),
        runs => (false, runs),
    };

    let is_known_unsat = match file {
        MUTANT => finding.kind_of_mutant == Kind::WrongSat,
        _ => finding.kind == Kind::WrongSat && !finding.may_show_only_an_invalid_model(),
    };
    let fails = match (&outcome, finding.kind) {
        (Outcome::Crashed(_), _) => true,
        (_, Kind::GivesUp) if seen.gives_up => true,
        (Outcome::TimedOut | Outcome::Answered(_), Kind::Slowdown)
            if finding.timing().is_some_and(|timing| is_still_slow(timing, seen.elapsed)) =>
        {
            true
        }
        (Outcome::Answered(Answer::Unknown), kind) if kind != Kind::Crash => return Ok(Trial::undecided("unknown")),
        (Outcome::Answered(_), Kind::Crash | Kind::GivesUp | Kind::Slowdown) => false,
        (Outcome::Answered(_), kind) if kind.is_claim() && seen.tail.contains("(error") => {
            return Ok(Trial {
                presence: Presence::Unsupported,
                ..Trial::undecided("an error in the place of a response")
            });
        }
        (Outcome::Answered(_), kind) if kind.is_claim() => is_refuted(kind, &seen.solver, case, runner)?,
        (Outcome::Answered(answer), Kind::WrongUnsat) => *answer == Answer::Unsat,
        (Outcome::Answered(Answer::Sat), _) if !seen.is_proved => {
            let is_pinned = finding.basis == Basis::UnsatWhenPinned;
            is_known_unsat
                || seen.broken.is_some()
                || seen.complains
                || (is_pinned && runner.denies_own_model(&seen, case)?)
        }
        (Outcome::Answered(_), _) => false,
        (Outcome::Rejected(_), _) => return Ok(Trial { presence: Presence::Unsupported, ..Trial::undecided(outcome) }),
        _ => return Ok(Trial::undecided(outcome)),
    };
    let has_unjudged_model = finding.basis == Basis::FalseModel && seen.answer == Answer::Sat && !seen.is_proved;
    let presence = match fails {
        true if seen.crash.is_some() != (finding.kind == Kind::Crash) => Presence::Undecided,
        true => Presence::Shows,
        false if lacks_options => Presence::Unsupported,
        false if has_unjudged_model => Presence::Undecided,
        false => Presence::Absent,
    };
    Ok(Trial { status: if fails { Status::StillFailing(file) } else { Status::Fixed }, presence })
}
