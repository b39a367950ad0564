//! Tries a finding on another solver.

use std::io;

use super::finding::{Finding, MUTANT};
use super::store::Store;
use crate::smtlib::Answer;
use crate::solver::{Cancel, Limits, Outcome, Solver, option_key};
use crate::verdict::{Basis, Caller, Kind, Opinion, Subject};

pub enum Status {
    Fixed,
    /// With the file that shows it.
    StillFailing(&'static str),
    /// With what the solver did instead of answering.
    Undecided(String),
}

pub struct Rechecker<'a> {
    pub store: &'a Store,
    pub solver: &'a Solver,
    pub limits: Limits,
    pub cancel: &'a Cancel,
}

impl Rechecker<'_> {
    /// The reduced script decides, unless the mutant still fails where the reduced one is fixed.
    pub fn recheck(&self, finding: &Finding) -> io::Result<Status> {
        let (file, _) = finding.best();
        let status = self.status(finding, file)?;
        if file == MUTANT || matches!(status, Status::StillFailing(_)) {
            return Ok(status);
        }
        Ok(match self.status(finding, MUTANT)? {
            failing @ Status::StillFailing(_) => failing,
            _ => status,
        })
    }

    /// With the options that the bug needs, if the solver still has them.
    fn ask(&self, finding: &Finding, subject: &Subject, caller: &mut Caller) -> io::Result<(Outcome, Opinion)> {
        let is_missing =
            |option: &&String| self.solver.command.options().iter().all(|it| option_key(it) != option_key(option));
        let needed: Vec<String> = finding.signature.traits.options.iter().filter(is_missing).cloned().collect();
        let mut ask = |solver: Solver| {
            let solver = solver.fit_for(&subject.script);
            let reply = caller.reply(&solver, &subject.script, finding.kind.answer() == Answer::Sat)?;
            Ok((reply.outcome.clone(), Opinion::on_last(&solver, &subject.script, &reply, &subject.formulas)))
        };
        match ask(self.solver.with_more_options(&needed)) {
            Ok((Outcome::Rejected(_), _)) if !needed.is_empty() => ask(self.solver.clone()),
            heard => heard,
        }
    }

    fn status(&self, finding: &Finding, file: &'static str) -> io::Result<Status> {
        let script = match self.store.script(finding, file) {
            Ok(script) => script,
            Err(error) => return Ok(Status::Undecided(error.to_string())),
        };
        let (subject, mut caller) = (Subject::new(&script), Caller::fresh(self.limits, self.cancel));
        let (outcome, opinion) = self.ask(finding, &subject, &mut caller)?;
        let is_known_unsat = match file {
            MUTANT => finding.kind_of_mutant == Kind::WrongSat,
            _ => finding.kind == Kind::WrongSat && !finding.may_show_only_an_invalid_model(),
        };
        let fails = match (&outcome, finding.kind) {
            (Outcome::Crashed(_), _) => true,
            (Outcome::Answered(Answer::Unknown), kind) if kind != Kind::Crash => {
                return Ok(Status::Undecided("unknown".into()));
            }
            (Outcome::Answered(_), Kind::Crash) => false,
            (Outcome::Answered(answer), Kind::WrongUnsat) => *answer == Answer::Unsat,
            (Outcome::Answered(Answer::Sat), _) if !opinion.is_proved => {
                let is_unsat_when_pinned =
                    finding.basis == Basis::UnsatWhenPinned && caller.denies_own_model(&opinion, &subject)?;
                is_known_unsat || opinion.broken.is_some() || opinion.complains || is_unsat_when_pinned
            }
            (Outcome::Answered(_), _) => false,
            (other, _) => return Ok(Status::Undecided(other.to_string())),
        };
        Ok(if fails { Status::StillFailing(file) } else { Status::Fixed })
    }
}
