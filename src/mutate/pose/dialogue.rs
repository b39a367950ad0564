//! Writes a script of several queries about a problem, and tracks which of its assignments satisfy each.

use rand::Rng;
use rustc_hash::FxHashMap;

use super::posed::{Posed, assertion, check_sat, push};
use crate::eval::Model;
use crate::mutate::formula::declaration;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::{Clauses, Constraint, Mask, Problem};
use crate::smtlib::{Answer, Node, Op, Sort, literal};

pub struct Dialogue<'a> {
    pub problem: &'a Problem,
    /// What the first query must be, if anything.
    pub status: Answer,
    /// The solvers have `check-sat-assuming`.
    may_assume: bool,
    /// The script is to reach restarts and in-processing.
    is_deep: bool,
    commands: Vec<Node>,
    /// The assignments that satisfy all that is asserted, now and before each open `push`.
    alive: Mask,
    outer: Vec<Mask>,
    /// The Boolean constants that stand for formulas in assumptions.
    flags: Vec<Constraint>,
    /// For a formula, its flag and the level at which the two were tied.
    ties: FxHashMap<Node, (Node, usize)>,
    /// For each query, the assignments that satisfy it.
    queries: Vec<Mask>,
}

impl<'a> Dialogue<'a> {
    pub fn new(problem: &'a Problem, status: Answer, may_assume: bool, is_deep: bool) -> Self {
        Dialogue {
            problem,
            status,
            may_assume,
            is_deep,
            commands: Vec::new(),
            alive: (1 << problem.assignments.len()) - 1,
            outer: Vec::new(),
            flags: Vec::new(),
            ties: FxHashMap::default(),
            queries: Vec::new(),
        }
    }

    /// Asserts the facts and the base. If a status is asked for, a first query has it.
    pub fn open(&mut self, base: &[Constraint], random: &mut Random) -> Option<()> {
        self.assert(&self.problem.facts);
        self.assert(base);
        match self.status {
            Answer::Sat => self.check(),
            Answer::Unsat => self.check_under_push(&Clauses::over_pool(self.problem, random).refutation(random)?),
            Answer::Unknown => {}
        }
        // Clauses are what in-processing works on.
        let share = if self.is_deep { 0.3 } else { 0.0 } + self.problem.style.threshold.map_or(0.0, |_| 0.4);
        if random.random_bool(share) {
            self.check_pigeons(random);
        }
        Some(())
    }

    /// A query that has nothing to do with the problem: more pigeons than holes. Its hundreds of conflicts make a solver
    /// restart and simplify all that it has been told, however easy that is.
    fn check_pigeons(&mut self, random: &mut Random) {
        let holes = random.pick([5, 5, 6]);
        let seats: Vec<Constraint> = (0..holes * (holes + 1)).map(|_| self.flag(0)).collect();
        let mut clauses: Vec<Constraint> = seats.chunks(holes).map(Constraint::any).collect();
        for (place, seat) in seats.iter().enumerate() {
            let rivals = seats[place..].iter().step_by(holes).skip(1);
            clauses.extend(rivals.map(|rival| Constraint::any(&[seat.negated(), rival.negated()])));
        }
        self.check_assuming(&[Constraint::all(&clauses)], random);
    }

    /// A new Boolean constant, which is true in these assignments.
    fn flag(&mut self, holds: Mask) -> Constraint {
        let flag = Constraint { formula: Node::atom(&format!("z_flag{}", self.flags.len())), holds };
        self.flags.push(flag.clone());
        flag
    }

    pub fn level(&self) -> usize {
        self.outer.len()
    }

    /// The assignments that satisfy all that is asserted.
    pub fn satisfying(&self) -> Vec<usize> {
        (0..self.problem.assignments.len()).filter(|assignment| self.alive >> assignment & 1 == 1).collect()
    }

    pub fn assert(&mut self, constraints: &[Constraint]) {
        self.commands.extend(constraints.iter().map(|it| assertion(&it.formula)));
        self.alive = constraints.iter().fold(self.alive, |alive, it| alive & it.holds);
    }

    pub fn push(&mut self) {
        self.commands.push(push());
        self.outer.push(self.alive);
    }

    /// Pops as many of these levels as are open.
    pub fn pop(&mut self, levels: usize) {
        let level = self.level().saturating_sub(levels);
        if let Some(&alive) = self.outer.get(level) {
            self.commands.push(Node::call("pop", [Node::numeral(self.level() - level)]));
            self.alive = alive;
            self.outer.truncate(level);
            self.ties.retain(|_, (_, tied_at)| *tied_at <= level);
        }
    }

    pub fn check(&mut self) {
        self.commands.push(check_sat());
        self.queries.push(self.alive);
    }

    pub fn check_under_push(&mut self, constraints: &[Constraint]) {
        self.push();
        self.assert(constraints);
        self.check();
        self.pop(1);
    }

    pub fn check_assuming(&mut self, constraints: &[Constraint], random: &mut Random) {
        if !self.may_assume {
            return self.check_under_push(constraints);
        }
        let literals: Vec<Node> =
            constraints.iter().map(|it| self.assumption(it, random.pick([Op::Eq, Op::Implies]), random)).collect();
        let query = Node::call("check-sat-assuming", [Node::list(literals)]);
        self.commands.push(if constraints.is_empty() { check_sat() } else { query });
        self.queries.push(constraints.iter().fold(self.alive, |alive, it| alive & it.holds));
    }

    /// Gives each atom its flag before any query, so that every search has to decide them all.
    pub fn tie_to_flags(&mut self, atoms: &[Constraint], random: &mut Random) {
        for atom in atoms {
            self.assumption(atom, Op::Eq, random);
        }
    }

    /// A literal that implies the constraint, since the standard assumes only constants and their negations.
    fn assumption(&mut self, constraint: &Constraint, tie: Op, random: &mut Random) -> Node {
        let denial = constraint.negated();
        if !constraint.formula.is_list() || !denial.formula.is_list() {
            return constraint.formula.clone();
        } else if let Some((literal, _)) = self.ties.get(&constraint.formula) {
            return literal.clone();
        }
        let is_positive = !random.one_in(4);
        let literal = if is_positive { self.flag(constraint.holds) } else { self.flag(denial.holds).negated() };

        self.commands.push(assertion(&tie.of([literal.formula.clone(), constraint.formula.clone()])));
        self.ties.insert(constraint.formula.clone(), (literal.formula.clone(), self.level()));
        if tie == Op::Eq {
            self.ties.insert(denial.formula, (literal.negated().formula, self.level()));
        }
        literal.formula
    }

    /// A query that an assignment satisfies gets no label. Only that assignment, once the evaluator has checked it
    /// on the script, speaks against an answer of unsat.
    pub fn finish(self) -> Option<Posed> {
        let witness = |(number, assignment): (usize, &Model)| {
            let meaning = |flag: &Constraint| {
                let value = literal::bool_term(flag.holds_in(number));
                Node::call("define-fun", [flag.formula.clone(), Node::list([]), Sort::Bool.to_node(), value])
            };
            assignment.extended(&self.flags.iter().map(meaning).collect::<Vec<_>>())
        };
        let witnesses: Vec<Model> = self.problem.assignments.iter().enumerate().map(witness).collect();
        let solutions = self.queries.iter().map(|alive| witnesses.get(alive.trailing_zeros() as usize).cloned());

        let mut known = vec![Answer::Unknown; self.queries.len()];
        *known.first_mut()? = if self.status == Answer::Unsat { Answer::Unsat } else { Answer::Unknown };
        let flags = self.flags.iter().map(|flag| declaration(flag.formula.clone(), &[], &Sort::Bool));
        let mut commands: Vec<Node> = self.problem.declarations.iter().cloned().chain(flags).collect();
        commands.extend(self.commands);
        let solutions = solutions.collect();
        Some(Posed {
            options: Vec::new(),
            logic: None,
            commands,
            known,
            witness: None,
            solutions,
            is_same_query: false,
        })
    }
}
