//! What an oracle has at hand when it gathers the evidence against a suspect reply. Every call is a fresh process.

use std::io;

use super::bug::{Basis, Bug, Kind, Proof};
use super::meaning::has_one_answer;
use super::observation::Observation;
use super::rephrasing::Rephrasing;
use super::runner::Runner;
use super::test_case::TestCase;
use crate::eval::Model;
use crate::smtlib::logic::Features;
use crate::smtlib::{Answer, Script};
use crate::solver::{Cancel, Sent, Solver, SolverSet};

/// A reply that looks wrong.
#[derive(Clone)]
pub struct Suspect {
    /// The solver's place in the set of solvers.
    pub index: usize,
    pub seen: Observation,
    /// Ends with the query in question, unless the solver crashed or a later command is in question.
    pub script: Script,
    /// As it was run, under the solver's resource limit, if that may have a part in the reply.
    pub limited: Option<Script>,
    pub query: usize,
    pub features: Features,
    pub expected: Answer,
    /// The label, another solver or a witness spoke against it at the time.
    pub was_disputed: bool,
    pub witness: Option<Model>,
    /// What its process had been sent before.
    pub history: Vec<Sent>,
}

/// The end of trying one form of the script.
pub enum Attempt {
    Bug(Box<Bug>),
    /// The reply repeats, and nothing shows that it is wrong.
    NoBug,
    NotRepeated,
}

/// Another solver that gives the opposite answer.
pub enum Opponent {
    Sure(Solver),
    /// Both are under test, one of the two is wrong, and nothing shows which.
    Tied(Solver),
    /// It may be the one who is wrong, or both may be right.
    Unsure(Solver, Basis),
}

pub struct Confirmation<'a> {
    pub solvers: &'a SolverSet,
    pub suspect: &'a Suspect,
    pub runner: Runner<'a>,
    /// The other solvers' observations with their indices, once they have been asked.
    others: Option<Vec<(usize, Observation)>>,
    rephrased: Option<Vec<(Rephrasing, Observation, Script)>>,
}

impl<'a> Confirmation<'a> {
    pub fn new(solvers: &'a SolverSet, suspect: &'a Suspect, cancel: &'a Cancel) -> Self {
        Confirmation { solvers, suspect, runner: Runner::fresh(solvers.limits, cancel), others: None, rephrased: None }
    }

    pub fn solver(&self) -> &'a Solver {
        &self.suspect.seen.solver
    }

    pub fn bug(&self, kind: Kind, basis: Basis, script: &Script, proof: Proof) -> Bug {
        Bug { query: self.suspect.query, proof, ..Bug::new(kind, basis, script.clone(), self.solver().clone()) }
    }

    pub fn others(&mut self, case: &TestCase) -> io::Result<Vec<(usize, Observation)>> {
        if self.others.is_none() {
            let Suspect { index: own, features, .. } = *self.suspect;
            let able = self
                .solvers
                .all()
                .enumerate()
                .filter(|(index, it)| *index != own && !it.abilities.lacks.intersects(features));
            let ask = |(index, solver)| Ok((index, self.runner.cross_check(solver, case, true)?));
            self.others = Some(able.map(ask).collect::<io::Result<_>>()?);
        }
        Ok(self.others.clone().unwrap_or_default())
    }

    /// What the suspect's own solver says when it is asked in other ways.
    pub fn rephrased(&mut self, case: &TestCase) -> io::Result<Vec<(Rephrasing, Observation, Script)>> {
        if self.rephrased.is_none() {
            let mut all = Vec::new();
            for how in Rephrasing::ALL {
                let runs = self.runner.rephrased(self.solver(), case, how)?;
                all.extend(runs.map(|(seen, script)| (how, seen, script)));
            }
            self.rephrased = Some(all);
        }
        Ok(self.rephrased.clone().unwrap_or_default())
    }

    /// A solver whose opposite answer outweighs the suspect's.
    pub fn opponent(&mut self, case: &TestCase, own: &Observation) -> io::Result<Option<Opponent>> {
        let (others, answer, expected) = (self.others(case)?, own.answer, self.suspect.expected);
        let against: Vec<_> = others.iter().filter(|(_, other)| other.credible_answer().contradicts(answer)).collect();
        let agreeing = others.iter().filter(|(_, other)| other.credible_answer() == answer).count();
        let is_baseline = |index: usize| index == self.solvers.tested.len() + self.solvers.references.len();
        let weightiest = against.iter().max_by_key(|(index, _)| !is_baseline(*index));
        let Some(&(index, opponent)) = weightiest.filter(|_| expected != answer) else { return Ok(None) };
        let is_only_older = is_baseline(*index) && !expected.contradicts(answer);

        // Where nothing else is known, whoever contradicts itself is the one who is wrong.
        let sat_model = opponent.model.as_ref().or(own.model.as_ref());
        let is_blamed = expected.contradicts(answer)
            || against.len() > agreeing + 1
            || self.runner.says_when_pinned(&own.solver, case, sat_model, opponent.answer)?;
        let is_tied = !is_blamed && *index < self.solvers.tested.len();
        // A tie is reported once, for the first of the two.
        if (is_tied && !(against.len() > agreeing && self.suspect.index < *index))
            || (!is_blamed
                && self.runner.says_when_pinned(
                    &opponent.solver,
                    &TestCase::new(&case.portable()),
                    sat_model,
                    answer,
                )?)
        {
            return Ok(None);
        }

        let solver = opponent.solver.clone();
        Ok(Some(match has_one_answer(&case.formulas, [&own.solver, &opponent.solver]) {
            false => Opponent::Unsure(solver, Basis::BeyondStandard),
            true if is_only_older => Opponent::Unsure(solver, Basis::OlderRelease),
            true if is_tied => Opponent::Tied(solver),
            true => Opponent::Sure(solver),
        }))
    }
}
