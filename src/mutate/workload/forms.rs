//! A problem as one formula, for the poses that take any formula.

use rand::Rng;
use rand::seq::SliceRandom;

use super::clauses::Clauses;
use super::constraint::{Constraint, Mask};
use super::problem::Problem;
use crate::eval::{self, Judgement, Model};
use crate::mutate::formula::{Body, Formula};
use crate::mutate::random::{Draws, Random};
use crate::smtlib::{Answer, Node, Script};

/// The conjunction of problems that share no name. `Answer::Unknown` asks for one of any status, or of none.
pub fn formula(problems: &[Problem], status: Answer, divides_linearly: bool, random: &mut Random) -> Option<Formula> {
    // A part that is unsat would hide what the others show.
    let status = match (status, random.random_range(0..20 * problems.len().max(1))) {
        (Answer::Unknown, 0) => Answer::Unsat,
        (Answer::Unknown, 5..) => Answer::Sat,
        (status, _) => status,
    };
    let (mut declarations, mut assertions, mut witness) = (Vec::new(), Vec::new(), Some(Model::default()));
    for (number, problem) in problems.iter().enumerate() {
        let mut constraints = problem.constraints((status != Answer::Unknown || number > 0).then_some(0), random);
        if status == Answer::Unsat && number == 0 {
            constraints.extend(Clauses::over_pool(problem, random).refutation(random)?);
            constraints.shuffle(random);
        }
        let all = problem.facts.iter().chain(&constraints);
        let alive = all.clone().fold(problem.solution_mask(), |alive, it| alive & it.holds);
        witness =
            problem.assignments.get(alive.trailing_zeros() as usize).zip(witness).map(|(own, all)| all.merged(own));
        declarations.extend_from_slice(&problem.declarations);
        assertions.extend(all.map(|it| Node::call("assert", [it.formula.clone()])));
    }

    (!assertions.is_empty()).then_some(())?;
    let body = Body::for_solver(&Script::new([declarations, assertions].concat()), divides_linearly);
    match witness {
        Some(witness) => (eval::check(&body.analysis, &witness) == Judgement::Valid).then_some(Formula {
            body,
            expected: Answer::Sat,
            witness: Some(witness),
            is_proved: true,
        }),
        None => (status != Answer::Sat).then(|| Formula { expected: status, ..Formula::of_unknown_status(body) }),
    }
}

impl Problem {
    /// Constraints of some form that the assignment satisfies. Without one they are a near miss, or clauses with no
    /// solution planted, where a conflict that the solver overlooks shows as a false model.
    pub fn constraints(&self, kept: Option<usize>, random: &mut Random) -> Vec<Constraint> {
        let (assignment, count) = (kept.unwrap_or(0), self.subjects.len());
        let may_arrange = self.style.threshold.is_none() && !self.style.is_pinned;
        let mut constraints = match random.random_range(0..12) {
            _ if may_arrange && random.random_bool(self.style.pairs.max(0.15)) => self.arrangement(assignment, random),
            form if form < 2 || (self.style.threshold.is_some() && form < 11) => {
                let (clauses, others) = (Clauses::over_pool(self, random), random.pick([0, self.solution_mask()]));
                return clauses.some(clauses.count, kept.map_or(0, |kept| 1 << kept | others), random);
            }
            _ if self.style.is_pinned => self.commitment(assignment, count, random),
            2 | 3 => self.nested(assignment, random),
            4 => self.cases(assignment, random),
            5 => self.choices(assignment, random),
            _ if random.random_bool(0.4) => {
                let atoms = random.random_range(count..=2 * count);
                (0..atoms).filter_map(|_| self.any_atom(assignment, random)).collect()
            }
            _ => self.commitment(assignment, random.random_range(count.div_ceil(2)..=count), random),
        };
        constraints.shuffle(random);
        if let Some(first) = constraints.first_mut().filter(|_| kept.is_none()) {
            *first = first.negated();
        }
        constraints
    }

    fn nested(&self, assignment: usize, random: &mut Random) -> Vec<Constraint> {
        let clauses = Clauses::over_pool(self, random);
        let mut constraints = self.commitment(assignment, self.subjects.len() / 4, random);
        for _ in 0..self.subjects.len().div_ceil(3) {
            constraints.extend(clauses.nested(random.pick([1, 2, 2, 3]), random).map(|it| it.true_in(assignment)));
        }
        constraints
    }

    /// A few values for most subjects, which fit together in one assignment and seldom otherwise.
    fn choices(&self, assignment: usize, random: &mut Random) -> Vec<Constraint> {
        let mut constraints = self.commitment(assignment, self.subjects.len() / 4, random);
        for subject in &self.subjects {
            let among = 1 << assignment | random.random::<Mask>();
            constraints.extend(self.choice(subject, among, random).filter(|_| !random.one_in(4)));
        }
        constraints
    }

    /// Disjunctions of cases, each of which commits to one assignment, and some constraints beside them.
    fn cases(&self, assignment: usize, random: &mut Random) -> Vec<Constraint> {
        let mut constraints = self.commitment(assignment, random.random_range(0..=self.subjects.len() / 2), random);
        for _ in 0..random.random_range(1..=self.subjects.len().div_ceil(4)) {
            let chosen: Mask = 1 << assignment | random.random::<Mask>();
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
