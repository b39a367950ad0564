//! Draws what symbols stand for in the assignments: values for constants, and bodies for functions.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::sketch::{Production, Sketch, Sorted, number};
use crate::mutate::constants::constant;
use crate::mutate::random::Draws;
use crate::smtlib::{Node, Op, Sort, Symbol, literal};

/// The value in two's complement.
pub fn bits(value: impl Into<BigInt>, width: u32) -> Node {
    literal::bit_vector_term(value.into().mod_floor(&(BigInt::from(1) << width)).magnitude(), width)
}

impl Sketch<'_> {
    /// A constant with drawn values. They are often those of another assignment or constant, since near misses are
    /// what a wrong lemma confuses.
    pub fn unknown(&mut self, sort: &Sort) -> Option<Node> {
        let alike = self.unknowns.iter().rfind(|(_, own)| own == sort).map(|(name, _)| name.clone());
        let mut values: Vec<Node> = Vec::new();
        for assignment in 0..self.setting.assignments {
            let is_of_alike = |meaning: &&Node| meaning.items().get(1) == alike.as_ref();
            let copied = match self.random.random_range(0..12) {
                _ if *sort == Sort::Bool => None,
                0 | 1 => values.choose(self.random),
                2 => self.meanings[assignment].iter().rfind(is_of_alike).and_then(|it| it.items().last()),
                _ => None,
            };
            values.push(match copied.cloned() {
                Some(value) => value,
                None => self.value(sort)?,
            });
        }
        Some(self.unknown_with(sort, values))
    }

    pub fn unknowns(&mut self, sort: &Sort, count: usize) -> Option<Vec<Node>> {
        (0..count).map(|_| self.unknown(sort)).collect()
    }

    /// As a model has it, which is not always as a formula may.
    pub fn value(&mut self, sort: &Sort) -> Option<Node> {
        self.value_within(sort, 3)
    }

    fn value_within(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let (near_zero, below) = (self.random.random_range(-self.spread..=self.spread), depth.saturating_sub(1));
        Some(match sort {
            Sort::Int => number(near_zero, sort),
            Sort::Real if self.style.is_whole => number(near_zero, sort),
            Sort::Real => {
                literal::real_term(&BigRational::new(near_zero.into(), self.random.pick([1, 1, 1, 2, 2, 3]).into()))
            }
            &Sort::BitVec(width) if self.spread == 1 => bits(near_zero.abs(), width),
            &Sort::BitVec(width) if self.spread <= 10 && !self.random.one_in(12) => bits(near_zero, width),
            &Sort::Float(exponent, significand) if self.spread <= 10 && !self.random.one_in(4) => {
                self.near_one(exponent, significand)
            }
            Sort::String => {
                let length = self.random.pick([0, 1, 1, 2, 2, 3, 4]);
                literal::string_term(&(0..length).map(|_| self.random.pick(*b"aab").into()).collect::<Vec<_>>())
            }
            Sort::Array(parts) => {
                let constant = Node::call("as", [Op::ConstArray.atom(), sort.to_node()]);
                let mut array = Node::list([constant, self.value_within(&parts[1], below)?]);
                for _ in 0..self.random.random_range(0..=depth) {
                    let [index, element] = [0, 1].map(|part| self.value_within(&parts[part], below));
                    array = Op::Store.of([array, index?, element?]);
                }
                array
            }
            Sort::Declared(_) => {
                let mut own: Vec<&Production> = self.constructors.iter().filter(|it| it.result == *sort).collect();
                own.retain(|it| depth > 0 || it.arguments.is_empty());
                let first = self.constructors.iter().find(|it| it.result == *sort);
                let constructor = own.choose(self.random).copied().or(first)?.clone();
                let fields = constructor.arguments.iter().map(|field| self.value_within(field, below));
                constructor.of(fields.collect::<Option<_>>()?)
            }
            _ => self.boundary(sort)?,
        })
    }

    /// A literal at or beside a place where an operator's behaviour changes.
    pub fn boundary(&mut self, sort: &Sort) -> Option<Node> {
        match *sort {
            Sort::BitVec(width) if self.random.random() => {
                let power = BigInt::from(1) << self.random.random_range(0..=width);
                let centre = self.random.pick([power.clone(), -power, width.into(), 0.into()]);
                Some(bits(centre + self.random.pick([-2, -1, -1, 0, 0, 1, 2]), width))
            }
            Sort::Float(exponent, significand) if self.random.random() => Some(self.near_one(exponent, significand)),
            _ => constant(sort, self.random),
        }
    }

    /// A float at which operations round but stay finite.
    fn near_one(&mut self, exponent: u32, significand: u32) -> Node {
        let kept = if self.random.one_in(4) { self.random.pick([2, 4]) } else { significand };
        self.float([exponent, significand], 3, kept)
    }

    /// Within so many powers of two from one, and with only so many leading bits of its fraction drawn.
    pub fn float(&mut self, [exponent, significand]: [u32; 2], powers: i64, kept: u32) -> Node {
        let biased = (1i64 << (exponent - 1).min(40)) - 1 + self.random.random_range(-powers..=powers);
        let fraction = BigUint::from(self.random.random::<u64>()) << (significand - 1).saturating_sub(kept);
        let sign = u8::from(self.random.one_in(4));
        Op::Fp.of([bits(sign, 1), bits(biased, exponent), bits(fraction, significand - 1)])
    }

    /// An uninterpreted sort with so many elements in each assignment.
    pub fn uninterpreted_sort(&mut self, elements: usize) -> Option<Sort> {
        let name = self.name("U");
        let sort = Sort::declared(Symbol::new(name.name()?), Vec::new());
        self.declarations.push(Node::call("declare-sort", [name.clone(), Node::numeral(0)]));
        for element in 0..elements {
            let template = Node::call("as", [Node::symbol(&format!("@{name}_{element}")), name.clone()]);
            self.constructors.push(Production { template, arguments: Vec::new(), result: sort.clone() });
        }
        Some(sort)
    }

    /// An uninterpreted function that terms may apply. It seldom maps different arguments to one value, so an
    /// equality that is wrongly inferred cuts the assignment off.
    pub fn function(&mut self, arguments: &[Sort], result: &Sort) -> Option<Node> {
        let parameters: Vec<Sorted> = arguments.iter().map(|sort| self.variable(sort)).collect();
        let bodies = (0..self.setting.assignments).map(|_| self.hash(&parameters, result)).collect::<Option<_>>()?;
        let name = self.symbol(&parameters, result, bodies);
        self.offer(name.clone(), arguments, result);
        Some(name)
    }

    fn hash(&mut self, parameters: &[Sorted], result: &Sort) -> Option<Node> {
        let int = |value: i64| number(value, &Sort::Int);
        let mut summands = vec![int(self.random.random_range(0..7))];
        for (name, sort) in parameters {
            summands.push(Op::Mul.of([int(self.random.pick([1, 2, 3, 4, 6, -1])), self.code(name.clone(), sort)?]));
        }
        let sum = Op::Add.of(summands);
        let near_zero = Op::Sub.of([Op::Mod.of([sum.clone(), int(2 * self.spread + 1)]), int(self.spread)]);
        Some(match *result {
            Sort::Int => near_zero,
            Sort::Real => Op::ToReal.of([near_zero]),
            Sort::BitVec(width) => Op::IntToBv.indexed_of(&[width], [near_zero]),
            _ => (1..5).try_fold(self.value(result)?, |otherwise, case| {
                let is_case = Op::Eq.of([Op::Mod.of([sum.clone(), int(5)]), int(case)]);
                Some(Op::Ite.of([is_case, self.value(result)?, otherwise]))
            })?,
        })
    }

    /// An integer that tells most values of the term apart.
    fn code(&mut self, term: Node, sort: &Sort) -> Option<Node> {
        Some(match sort {
            Sort::Int => term,
            Sort::Real => Op::ToInt.of([Op::Mul.of([number(6, sort), term])]),
            Sort::BitVec(_) => Op::BvToNat.of([term]),
            Sort::String => Op::StrLen.of([term]),
            Sort::Array(parts) => {
                let index = self.value(&parts[0])?;
                self.code(Op::Select.of([term, index]), &parts[1])?
            }
            _ => (1..5).try_fold(Node::numeral(0), |otherwise, code| {
                Some(Op::Ite.of([Op::Eq.of([term.clone(), self.value(sort)?]), Node::numeral(code), otherwise]))
            })?,
        })
    }
}
