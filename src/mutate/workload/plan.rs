//! A problem before it is evaluated: a script of facts and subjects, and the assignments. Plans can be fused.

use std::sync::Arc;

use rand::seq::IndexedRandom;

use super::sketch::{Sketch, Sorted, Style};
use crate::eval::Model;
use crate::mutate::formula::{Body, Formula, Parts, declaration};
use crate::mutate::fresh::{Allowance, Trait};
use crate::mutate::fusion::{Functions, Pair};
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node, Op, Script, Sort, Symbol, literal};

/// A term that is no fact is asserted as `(let ((NAME TERM)) true)`, since `let` takes a term of any sort.
pub const SUBJECT: &str = "v_subject";
pub const UNKNOWN: &str = "v_unknown";

/// Of a formula that was not made as a workload.
const MOST_SUBJECTS: usize = 12;
const MAX_SUBJECT_NODES: usize = 60;

pub struct Plan {
    pub body: Arc<Body>,
    /// The first half are the hidden solutions.
    pub assignments: Vec<Model>,
    pub style: Style,
}

fn held(name: &str, term: &Node) -> Node {
    Node::call("let", [Node::list([Node::list([Node::atom(name), term.clone()])]), Op::True.atom()])
}

impl Plan {
    pub fn of_sketch(sketch: Sketch) -> Plan {
        let all = |name: &str, terms: &[Sorted]| terms.iter().map(|(term, _)| held(name, term)).collect();
        let formulas = [sketch.facts, all(SUBJECT, &sketch.subjects), all(UNKNOWN, &sketch.unknowns)].concat();
        Plan {
            body: Parts { declarations: sketch.declarations, definitions: Vec::new(), formulas }.into_body(),
            assignments: sketch.meanings.iter().map(|meanings| Model::default().extended(meanings)).collect(),
            style: sketch.style,
        }
    }

    /// Its assertions are the facts, and some of its terms the subjects. `None` without a witness that is proved.
    pub fn of_formula(formula: &Formula, assignments: usize, random: &mut Random) -> Option<Plan> {
        let witness = formula.witness.as_ref().filter(|_| formula.is_proved && formula.expected == Answer::Sat)?;
        let mut parts = Parts::of(formula.body.script());
        let mut terms = formula.body.closed_terms();
        terms.retain(|(term, _)| term.count() <= MAX_SUBJECT_NODES);
        parts.formulas.extend(terms.choose_multiple(random, MOST_SUBJECTS).map(|(term, _)| held(SUBJECT, term)));
        let variables = formula.body.variables().choose_multiple(random, MOST_SUBJECTS);
        parts.formulas.extend(variables.map(|variable| held(UNKNOWN, &variable.name)));
        Some(Plan {
            body: parts.into_body(),
            assignments: vec![witness.clone(); assignments],
            style: Style::draw(random),
        })
    }

    pub fn fits(&self, allowance: &Allowance) -> bool {
        allowance.admits(&Body::for_solver(self.body.script(), allowance.has(Trait::LinearDivision)))
    }

    /// Each assignment of the one is joined with one of the other. Their names must differ. Those that fusion
    /// adds get the number.
    pub fn fused(
        self,
        other: Plan,
        number: usize,
        is_linear: bool,
        functions: &Functions,
        least: usize,
        random: &mut Random,
    ) -> Option<Plan> {
        let mut sides = [self, other];
        let fuse = |sides: &[Plan; 2], random: &mut Random| {
            let bodies = sides.each_ref().map(|side| side.body.clone());
            Pair::fused_for_all_values(bodies, is_linear, functions, least, random)
        };
        let (body, meanings) = fuse(&sides, random).or_else(|| {
            sides.iter_mut().zip(["l", "r"]).for_each(|(side, name)| side.add_boolean(&format!("{name}{number}_tie")));
            fuse(&sides, random)
        })?;

        let numbered = |node: &Node| {
            node.rewritten(0, |_, it| Some(Node::symbol(&format!("z{number}_{}", it.name()?.strip_prefix("z_")?))))
        };
        let body = body.alike(&Script::new(body.script().commands().iter().map(numbered)));
        let meanings: Vec<Node> = meanings.iter().map(numbered).collect();

        let [left, right] = sides;
        let pairs = left.assignments.iter().zip(&right.assignments);
        let assignments = pairs.map(|(left, right)| left.merged(right).extended(&meanings)).collect();
        Some(Plan { body, assignments, style: left.style })
    }

    /// Gives fusion something to tie where the two sides have no sort in common.
    fn add_boolean(&mut self, name: &str) {
        let (name, mut parts) = (Symbol::new(name), Parts::of(self.body.script()));
        parts.declarations.push(declaration(name.node(), &[], &Sort::Bool));
        parts.formulas.extend([held(SUBJECT, &name.node()), held(SUBJECT, &name.node())]);
        self.body = parts.into_body();
        for (number, assignment) in self.assignments.iter_mut().enumerate() {
            *assignment = assignment.with_constant(&name, &Sort::Bool, literal::bool_term(number % 2 == 0));
        }
    }
}
