//! Draws clauses over a problem's atoms that keep some of its assignments.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::constraint::{Constraint, Mask};
use super::problem::Problem;
use crate::mutate::random::{Draws, Random};

pub struct Clauses<'a> {
    problem: &'a Problem,
    /// Without one, each literal is a new atom that is tight in a decoy.
    pool: Vec<Constraint>,
    /// The share of the clauses that have two literals and not three.
    binary: f64,
    /// The share that list the values of one subject. Such equations hold in several solutions at once.
    choices: f64,
    /// How many make a search.
    pub count: usize,
}

impl<'a> Clauses<'a> {
    /// Over one or two atoms for each subject, which the clauses share.
    pub fn over_pool(problem: &'a Problem, random: &mut Random) -> Clauses<'a> {
        let mut pool = Vec::new();
        let rounds = if problem.style.threshold.is_some() { 1 } else { random.pick([1, 2, 2]) };
        for subject in (0..rounds).flat_map(|_| &problem.subjects) {
            pool.extend(problem.atom(subject, random.random_range(0..problem.assignments.len()), random));
        }
        Clauses::of_size(problem, pool.len(), random).with(pool)
    }

    /// Over ever new atoms, which lure the search toward assignments that are no solutions.
    pub fn of_decoys(problem: &'a Problem, random: &mut Random) -> Clauses<'a> {
        Clauses::of_size(problem, problem.subjects.len(), random)
    }

    fn of_size(problem: &'a Problem, atoms: usize, random: &mut Random) -> Clauses<'a> {
        let (binary, ratio) = match problem.style.threshold {
            // A clause of two literals constrains about as much as two or three longer ones.
            Some(threshold) => {
                random.pick([0.0, 0.0, 0.1, 0.3].map(|binary| (binary, threshold / (1.0 + 1.5 * binary))))
            }
            None => (random.pick([0.1, 0.5, 0.9]), random.pick([0.7, 1.5, 2.5])),
        };
        let choices = if problem.style.threshold.is_some() { 0.0 } else { random.pick([0.0, 0.0, 0.1, 0.4]) };
        Clauses { problem, pool: Vec::new(), binary, choices, count: (atoms as f64 * ratio).ceil() as usize }
    }

    fn with(self, pool: Vec<Constraint>) -> Clauses<'a> {
        Clauses { pool, ..self }
    }

    pub fn pool(&self) -> &[Constraint] {
        &self.pool
    }

    pub fn literal(&self, random: &mut Random) -> Option<Constraint> {
        let (solutions, all) = (self.problem.solutions, self.problem.assignments.len());
        match self.pool.choose(random) {
            Some(atom) => Some(if random.random() { atom.clone() } else { atom.negated() }),
            None => self.problem.any_atom(random.random_range(solutions.min(all - 1)..all), random),
        }
    }

    /// A literal that holds in the assignment.
    pub fn literal_of(&self, assignment: usize, random: &mut Random) -> Option<Constraint> {
        match self.pool.choose(random) {
            Some(atom) => Some(atom.true_in(assignment)),
            None => self.problem.any_atom(assignment, random),
        }
    }

    /// A clause that holds in the assignments that are to be kept.
    pub fn clause(&self, kept: Mask, random: &mut Random) -> Option<Constraint> {
        if random.random_bool(self.choices)
            && let Some(choice) =
                self.problem.choice(self.problem.subjects.choose(random)?, kept | random.random::<Mask>(), random)
        {
            return Some(choice);
        }
        let width = if random.random_bool(self.binary) { 2 } else { 3 };
        let lost = |literals: &[Constraint]| literals.iter().fold(kept, |lost, literal| lost & !literal.holds);
        let mut literals = Vec::new();
        // Drawing again hides the solutions better than adding to a clause does, but new atoms cost more.
        for _ in 0..if self.pool.is_empty() && self.problem.style.threshold.is_none() { 1 } else { 6 } {
            literals = (0..width).map(|_| self.literal(random)).collect::<Option<_>>()?;
            if lost(&literals) == 0 {
                return Some(Constraint::any(&literals));
            }
        }

        literals.pop();
        while let lost @ 1.. = lost(&literals) {
            literals.push(self.literal_of(lost.trailing_zeros() as usize, random)?);
        }
        literals.shuffle(random);
        Some(Constraint::any(&literals))
    }

    pub fn some(&self, count: usize, kept: Mask, random: &mut Random) -> Vec<Constraint> {
        (0..count).filter_map(|_| self.clause(kept, random)).collect()
    }

    /// A formula of any connectives over the literals.
    pub fn nested(&self, depth: u32, random: &mut Random) -> Option<Constraint> {
        if depth == 0 {
            let assignment = random.random_range(0..self.problem.assignments.len());
            return self.literal_of(assignment, random);
        }
        let mut part = || self.nested(random.random_range(0..depth), random);
        let parts = [part()?, part()?, part()?];
        let [first, second, third] = &parts;
        Some(match random.random_range(0..12) {
            0..=3 => Constraint::any(&parts[..random.random_range(2..=3)]),
            4..=7 => Constraint::all(&parts[..random.random_range(2..=3)]),
            8 => first.implies(second),
            9 => first.ite(second, third),
            10 => first.iff(second),
            _ => first.xor(second),
        })
    }

    /// Clauses that no assignment satisfies, whatever their atoms mean: the leaves of a tree of case splits.
    pub fn refutation(&self, random: &mut Random) -> Option<Vec<Constraint>> {
        let mut leaves: Vec<Vec<Constraint>> = vec![Vec::new()];
        for _ in 0..random.random_range(2..=self.count.clamp(2, 12)) {
            let (leaf, split) = (leaves.swap_remove(random.random_range(0..leaves.len())), self.literal(random)?);
            leaves.extend([split.negated(), split].map(|literal| [&leaf[..], &[literal]].concat()));
        }
        Some(leaves.iter().map(|literals| Constraint::any(literals)).collect())
    }
}
