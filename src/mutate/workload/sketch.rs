//! What a family writes: symbols with a meaning in each assignment, facts, and the terms that atoms are to be about.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::formula::declaration;
use crate::mutate::fresh::{Allowance, Topic, Trait};
use crate::mutate::random::{Draws, Random};
use crate::smtlib::{Node, Op, Sort, literal, reader};

pub type Sorted = (Node, Sort);

/// What the two sides of a fusion share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub allowance: &'a Allowance,
    /// How many there are. The first half are the hidden solutions, and the others are decoys.
    pub assignments: usize,
    /// Of bit-vectors.
    pub width: u32,
    /// It counts up from one problem to the next.
    pub turn: u64,
}

/// A way to build a term: the holes of the template are filled with terms of these sorts.
#[derive(Clone)]
pub struct Production {
    pub template: Node,
    pub arguments: Vec<Sort>,
    pub result: Sort,
}

/// How atoms and clauses are drawn about the subjects. A family may overrule what chance has set.
#[derive(Clone, Copy)]
pub struct Style {
    /// The clauses for each subject at which a search is hardest, if the family knows.
    pub threshold: Option<f64>,
    /// The shares of the atoms that are equations, and that compare two subjects. The second also holds for the formulas
    /// that do nothing but compare.
    pub equations: f64,
    pub pairs: f64,
    /// The least box around the hidden solutions is among the facts.
    pub is_boxed: bool,
    /// A commitment holds most unknowns at their values, so that little is left but to compute.
    pub is_pinned: bool,
    /// Reals have whole values and bounds, as a difference logic demands.
    pub is_whole: bool,
}

impl Style {
    pub fn draw(random: &mut Random) -> Style {
        let (equations, pairs) = (random.pick([0.0, 0.1, 0.3, 0.3, 0.8]), random.pick([0.0, 0.0, 0.15, 0.5]));
        Style { threshold: None, equations, pairs, is_boxed: random.random(), is_pinned: false, is_whole: false }
    }
}

pub struct Sketch<'a> {
    pub setting: Setting<'a>,
    pub random: &'a mut Random,
    /// From 1. The number of symbols and terms grows in step with it.
    pub size: usize,
    /// The values of numbers lie within so much of zero.
    pub spread: i64,
    pub style: Style,
    pub declarations: Vec<Node>,
    /// For each assignment, a `define-fun` for each symbol.
    pub meanings: Vec<Vec<Node>>,
    pub facts: Vec<Node>,
    pub subjects: Vec<Sorted>,
    /// The constants whose values were drawn. They fix those of all the others.
    pub unknowns: Vec<Sorted>,
    /// What terms end in.
    pub leaves: Vec<Sorted>,
    pub productions: Vec<Production>,
    /// Of the declared sorts. An uninterpreted sort has its elements here. The first of a sort does not recur.
    pub constructors: Vec<Production>,
    prefix: &'a str,
    names: usize,
}

/// An Int or a Real.
pub fn number(value: i64, sort: &Sort) -> Node {
    let value = value.into();
    if *sort == Sort::Real {
        literal::real_term(&num_rational::BigRational::from_integer(value))
    } else {
        literal::int_term(&value)
    }
}

pub fn sorted_list(variables: &[Sorted]) -> Node {
    Node::list(variables.iter().map(|(name, sort)| Node::list([name.clone(), sort.to_node()])))
}

/// The place of an argument in a template.
pub fn hole() -> Node {
    Node::atom("?")
}

/// The text with `?0`, `?1` and so on replaced by the parts.
pub fn filled(text: &str, parts: &[Node]) -> Option<Node> {
    let part = |_, node: &Node| parts.get(node.text()?.strip_prefix('?')?.parse::<usize>().ok()?).cloned();
    Some(reader::read(&format!("({text})")).script.commands().first()?.items().first()?.rewritten(0, part))
}

impl Production {
    pub fn of(&self, arguments: Vec<Node>) -> Node {
        let mut arguments = arguments.into_iter();
        self.template.rewritten(0, |_, node| node.is("?").then(|| arguments.next()).flatten())
    }
}

impl Setting<'_> {
    pub fn has(&self, topic: Topic) -> bool {
        self.allowance.topics.contains(&topic)
    }

    pub fn is_non_linear(&self) -> bool {
        self.allowance.has(Trait::NonLinear)
    }

    /// Whether `div` and `mod` may be taken by a numeral.
    pub fn divides(&self) -> bool {
        self.allowance.has(Trait::LinearDivision) || self.allowance.has_operator(Op::Mod)
    }
}

impl<'a> Sketch<'a> {
    /// Its declared names start with `prefix`.
    pub fn new(setting: Setting<'a>, size: usize, prefix: &'a str, random: &'a mut Random) -> Sketch<'a> {
        Sketch {
            setting,
            size,
            spread: random.pick([2, 3, 5, 10, 30]),
            style: Style::draw(random),
            random,
            declarations: Vec::new(),
            meanings: vec![Vec::new(); setting.assignments],
            facts: Vec::new(),
            subjects: Vec::new(),
            unknowns: Vec::new(),
            leaves: Vec::new(),
            productions: Vec::new(),
            constructors: Vec::new(),
            prefix,
            names: 0,
        }
    }

    pub fn name(&mut self, stem: &str) -> Node {
        self.names += 1;
        Node::atom(&format!("{}{stem}{}", self.prefix, self.names))
    }

    /// A variable for a binder.
    pub fn variable(&mut self, sort: &Sort) -> Sorted {
        self.names += 1;
        (Node::atom(&format!("v_{}", self.names)), sort.clone())
    }

    /// Declares a symbol, which stands for one of the bodies in each assignment.
    pub fn symbol(&mut self, parameters: &[Sorted], sort: &Sort, bodies: Vec<Node>) -> Node {
        let name = self.name(if parameters.is_empty() { "x" } else { "f" });
        let arguments: Vec<Sort> = parameters.iter().map(|(_, sort)| sort.clone()).collect();
        self.declarations.push(declaration(name.clone(), &arguments, sort));
        let head = [Node::atom("define-fun"), name.clone(), sorted_list(parameters), sort.to_node()];
        for (meanings, body) in self.meanings.iter_mut().zip(bodies) {
            meanings.push(Node::list(head.iter().cloned().chain([body])));
        }
        name
    }

    /// A constant with one of these values in each assignment.
    pub fn unknown_with(&mut self, sort: &Sort, values: Vec<Node>) -> Node {
        let name = self.symbol(&[], sort, values);
        self.unknowns.push((name.clone(), sort.clone()));
        self.leaves.push((name.clone(), sort.clone()));
        name
    }

    /// A constant that has the term's value in every assignment. Nothing tells the solver so.
    pub fn twin(&mut self, term: &Node, sort: &Sort) -> Node {
        self.symbol(&[], sort, vec![term.clone(); self.setting.assignments])
    }

    /// A constant that a fact makes equal to the term.
    pub fn named(&mut self, term: Node, sort: &Sort) -> Node {
        let name = self.twin(&term, sort);
        // Preprocessing would put the term back in the place of a name that an equation defines.
        let order = match sort {
            Sort::Int | Sort::Real => Some(Op::Le),
            Sort::Bool => Some(Op::Implies),
            _ => None,
        };
        match order.filter(|_| self.random.one_in(3)) {
            Some(order) => self.facts.extend([order.of([name.clone(), term.clone()]), order.of([term, name.clone()])]),
            None => self.facts.push(Op::Eq.of([name.clone(), term])),
        }
        name
    }

    /// Lets terms apply this function or operator.
    pub fn offer(&mut self, head: Node, arguments: &[Sort], result: &Sort) {
        let template = Node::list([head].into_iter().chain(arguments.iter().map(|_| hole())));
        self.offer_template(template, arguments, result);
    }

    pub fn offer_template(&mut self, template: Node, arguments: &[Sort], result: &Sort) {
        self.productions.push(Production { template, arguments: arguments.to_vec(), result: result.clone() });
    }

    pub fn subject(&mut self, term: Node, sort: &Sort) {
        self.subjects.push((term, sort.clone()));
    }

    /// A subject that later terms may end in.
    pub fn reusable(&mut self, term: Node, sort: &Sort) {
        self.leaves.push((term.clone(), sort.clone()));
        self.subject(term, sort);
    }

    /// One of the sorts of these theories, as far as they are allowed.
    pub fn sort_among(&mut self, topics: &[Topic]) -> Option<Sort> {
        let allowed: Vec<Topic> = topics.iter().copied().filter(|&topic| self.setting.has(topic)).collect();
        Some(match allowed.choose(self.random)? {
            Topic::Integers => Sort::Int,
            Topic::Reals => Sort::Real,
            Topic::BitVectors => Sort::BitVec(self.setting.width),
            Topic::Strings => Sort::String,
            Topic::Floats => self.float_format(),
            _ => Sort::Bool,
        })
    }

    /// The wide formats cost most, and so come with size.
    fn float_format(&mut self) -> Sort {
        let has = |which| self.setting.allowance.has(which);
        match self.random.random_range(0..6 + self.size.min(5)) {
            0..=3 if has(Trait::OddFloats) => {
                self.random.pick([(3, 4), (3, 5), (4, 6), (3, 8)].map(|(e, s)| Sort::Float(e, s)))
            }
            0..=6 if has(Trait::HalfFloats) => Sort::Float(5, 11),
            0..=8 => Sort::Float(8, 24),
            _ => Sort::Float(11, 53),
        }
    }

    /// A number other than zero, of at most this size.
    pub fn coefficient(&mut self, largest: i64) -> i64 {
        self.random.random_range(1..=largest.max(1)) * self.random.pick([1, -1])
    }

    /// A sum of so many of the terms, each times a coefficient.
    pub fn sum(&mut self, terms: &[Node], count: usize, largest: i64, sort: &Sort) -> Option<Node> {
        let chosen: Vec<&Node> = terms.choose_multiple(self.random, count).collect();
        let scaled = chosen.into_iter().map(|term| match self.coefficient(largest) {
            1 => term.clone(),
            -1 => Op::Neg.of([term.clone()]),
            factor => Op::Mul.of([number(factor, sort), term.clone()]),
        });
        Op::Add.join(scaled.collect::<Vec<_>>())
    }
}
