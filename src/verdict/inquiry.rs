//! What an oracle has at hand when it gathers the evidence against a suspect reply. Every call is a fresh process.

use std::io;

use super::bug::{Basis, Bug, Kind, Proof};
use super::caller::Caller;
use super::meaning::has_one_answer;
use super::opinion::Opinion;
use super::panel::Panel;
use super::rephrasing::Rephrasing;
use super::subject::Subject;
use crate::eval::Model;
use crate::smtlib::logic::Features;
use crate::smtlib::{Answer, Script};
use crate::solver::{Cancel, Solver};

/// A reply that looks wrong.
#[derive(Clone)]
pub struct Suspect {
    /// The solver's place in the panel.
    pub seat: usize,
    pub opinion: Opinion,
    /// Ends with the query in question, unless the solver crashed or a later command is in question.
    pub script: Script,
    pub query: usize,
    pub features: Features,
    pub expected: Answer,
    /// The label, another solver or a witness spoke against it at the time.
    pub was_disputed: bool,
    pub witness: Option<Model>,
    /// What its process had been sent before.
    pub history: Vec<Script>,
}

/// The end of trying one form of the script.
pub enum Attempt {
    Bug(Box<Bug>),
    /// The reply repeats, and nothing shows that it is wrong.
    Innocent,
    NotRepeated,
}

/// Another solver that gives the opposite answer.
pub enum Accuser {
    Sure(Solver),
    /// It may be the one who is wrong, or both may be right.
    Unsure(Solver, Basis),
}

pub struct Inquiry<'a> {
    pub panel: &'a Panel,
    pub suspect: &'a Suspect,
    pub caller: Caller<'a>,
    /// The other solvers' opinions with their seats, once they have been asked.
    others: Option<Vec<(usize, Opinion)>>,
    rephrased: Option<Vec<(Rephrasing, Opinion, Script)>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(panel: &'a Panel, suspect: &'a Suspect, cancel: &'a Cancel) -> Self {
        Inquiry { panel, suspect, caller: Caller::fresh(panel.limits, cancel), others: None, rephrased: None }
    }

    pub fn solver(&self) -> &'a Solver {
        &self.suspect.opinion.solver
    }

    pub fn bug(&self, kind: Kind, basis: Basis, script: &Script, proof: Proof) -> Bug {
        Bug { query: self.suspect.query, proof, ..Bug::new(kind, basis, script.clone(), self.solver().clone()) }
    }

    pub fn others(&mut self, subject: &Subject) -> io::Result<Vec<(usize, Opinion)>> {
        if self.others.is_none() {
            let Suspect { seat: own, features, .. } = *self.suspect;
            let able = self
                .panel
                .all()
                .enumerate()
                .filter(|(seat, it)| *seat != own && !it.abilities.lacks.intersects(features));
            let ask = |(seat, solver)| Ok((seat, self.caller.second_opinion(solver, subject, true)?));
            self.others = Some(able.map(ask).collect::<io::Result<_>>()?);
        }
        Ok(self.others.clone().unwrap_or_default())
    }

    /// What the suspect's own solver says when it is asked in other ways.
    pub fn rephrased(&mut self, subject: &Subject) -> io::Result<Vec<(Rephrasing, Opinion, Script)>> {
        if self.rephrased.is_none() {
            let mut all = Vec::new();
            for how in Rephrasing::ALL {
                let heard = self.caller.rephrased(self.solver(), subject, how)?;
                all.extend(heard.map(|(opinion, script)| (how, opinion, script)));
            }
            self.rephrased = Some(all);
        }
        Ok(self.rephrased.clone().unwrap_or_default())
    }

    /// A solver whose opposite answer outweighs the suspect's.
    pub fn accuser(&mut self, subject: &Subject, own: &Opinion) -> io::Result<Option<Accuser>> {
        let (others, answer, expected) = (self.others(subject)?, own.answer, self.suspect.expected);
        let against: Vec<_> = others.iter().filter(|(_, other)| other.credible_answer().contradicts(answer)).collect();
        let allies = others.iter().filter(|(_, other)| other.credible_answer() == answer).count();
        let is_baseline = |seat: usize| seat == self.panel.tested.len() + self.panel.references.len();
        let weightiest = against.iter().max_by_key(|(seat, _)| !is_baseline(*seat));
        let Some(&(seat, accuser)) = weightiest.filter(|_| expected != answer) else { return Ok(None) };
        let is_only_older = is_baseline(*seat) && !expected.contradicts(answer);

        // Where nothing else is known, whoever contradicts itself is the one who is wrong.
        let sat_model = accuser.model.as_ref().or(own.model.as_ref());
        let is_blamed = expected.contradicts(answer)
            || against.len() > allies + 1
            || self.caller.says_when_pinned(&own.solver, subject, sat_model, accuser.answer)?
            || (!self.caller.says_when_pinned(
                &accuser.solver,
                &Subject::new(&subject.portable()),
                sat_model,
                answer,
            )? && (*seat >= self.panel.tested.len() || (against.len() > allies && self.suspect.seat < *seat)));

        let solver = accuser.solver.clone();
        Ok(is_blamed.then(|| match has_one_answer(&subject.formulas, [&own.solver, &accuser.solver]) {
            false => Accuser::Unsure(solver, Basis::BeyondStandard),
            true if is_only_older => Accuser::Unsure(solver, Basis::OlderRelease),
            true => Accuser::Sure(solver),
        }))
    }
}
