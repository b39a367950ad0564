//! A problem as one formula, for the poses that take any formula.

use rand::Rng;
use rand::seq::SliceRandom;

use super::clauses::Clauses;
use super::constraint::{Constraint, Mask};
use super::problem::Problem;
use crate::eval::{self, Judgement};
use crate::mutate::formula::{Body, Formula};
use crate::mutate::random::{Draws, Random};
use crate::smtlib::{Answer, Node, Script};

impl Problem {
    /// `Answer::Unknown` asks for one of any status, or of none.
    pub fn formula(&self, status: Answer, divides_linearly: bool, random: &mut Random) -> Option<Formula> {
        let status = match (status, random.random_range(0..20)) {
            (Answer::Unknown, 0..=14) => Answer::Sat,
            (Answer::Unknown, 15) => Answer::Unsat,
            (status, _) => status,
        };
        let (clauses, keeps_solutions) = (Clauses::over_pool(self, random), status != Answer::Unknown);
        let mut constraints = match random.random_range(0..10) {
            form if form < 2 || (self.style.threshold.is_some() && form < 9) => {
                clauses.some(clauses.count, if keeps_solutions { self.solution_mask() } else { 0 }, random)
            }
            2 | 3 => self.nested(&clauses, random),
            4 => self.cases(random),
            5 => self.choices(random),
            _ => self.commitment(0, random.random_range(self.subjects.len().div_ceil(4)..=self.subjects.len()), random),
        };
        match status {
            Answer::Sat => {}
            Answer::Unsat => constraints.extend(clauses.refutation(random)?),
            // A near miss: a conflict that the solver overlooks shows as a false model.
            Answer::Unknown => constraints.first_mut().into_iter().for_each(|first| *first = first.negated()),
        }
        constraints.shuffle(random);

        let all = self.facts.iter().chain(&constraints);
        let alive = all.clone().fold(self.solution_mask(), |alive, it| alive & it.holds);
        let assertions = all.map(|it| Node::call("assert", [it.formula.clone()]));
        let script = Script::new(self.declarations.iter().cloned().chain(assertions));
        let body = Some(Body::for_solver(&script, divides_linearly)).filter(|_| !constraints.is_empty())?;
        match self.assignments.get(alive.trailing_zeros() as usize) {
            Some(witness) => (eval::check(&body.analysis, witness) == Judgement::Valid).then(|| Formula {
                body,
                expected: Answer::Sat,
                witness: Some(witness.clone()),
                is_proved: true,
            }),
            None => (status != Answer::Sat).then(|| Formula { expected: status, ..Formula::of_unknown_status(body) }),
        }
    }

    fn nested(&self, clauses: &Clauses, random: &mut Random) -> Vec<Constraint> {
        let mut constraints = self.commitment(0, self.subjects.len() / 4, random);
        for _ in 0..self.subjects.len().div_ceil(3) {
            constraints.extend(clauses.nested(random.pick([1, 2, 2, 3]), random).map(|it| it.true_in(0)));
        }
        constraints
    }

    /// A few values for most subjects, which fit together in one assignment and seldom otherwise.
    fn choices(&self, random: &mut Random) -> Vec<Constraint> {
        let mut constraints = self.commitment(0, self.subjects.len() / 4, random);
        for subject in &self.subjects {
            constraints.extend(self.choice(subject, 1 | random.random::<Mask>(), random).filter(|_| !random.one_in(4)));
        }
        constraints
    }

    /// Disjunctions of cases, each of which commits to one assignment, and some constraints beside them.
    fn cases(&self, random: &mut Random) -> Vec<Constraint> {
        let mut constraints = self.commitment(0, random.random_range(0..=self.subjects.len() / 2), random);
        for _ in 0..random.random_range(1..=self.subjects.len().div_ceil(4)) {
            let chosen: Mask = 1 | 1 << random.random_range(1..self.assignments.len().max(2)) | random.random::<Mask>();
            let case = |assignment: usize| {
                let mut case = self.commitment(assignment, 3, random);
                case.truncate(random.random_range(1..=3));
                Constraint::all(&case)
            };
            let mut cases: Vec<_> = (0..self.assignments.len()).filter(|it| chosen >> it & 1 == 1).map(case).collect();
            cases.shuffle(random);
            constraints.push(Constraint::any(&cases));
        }
        constraints
    }
}
