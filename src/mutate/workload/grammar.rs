//! Draws terms from the productions that a sketch offers, and offers the usual ones of each theory.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::meanings::bits;
use super::sketch::{Production, Sketch, Sorted, hole, number};
use crate::mutate::fresh::{Topic, Trait};
use crate::mutate::random::Draws;
use crate::smtlib::{Node, Op, Sort};

/// Larger terms are not used again in others, since the tree would grow with each use.
const MAX_REUSED_NODES: usize = 20;

impl Sketch<'_> {
    /// A constant or an earlier term, which is declared if there is none; now and then a literal.
    pub fn leaf(&mut self, sort: &Sort) -> Option<Node> {
        let has_literals = matches!(sort, Sort::Int | Sort::Real | Sort::BitVec(_) | Sort::String | Sort::Float(..));
        if has_literals && self.random.one_in(8) {
            return self.value(sort);
        }
        self.symbolic_leaf(sort)
    }

    pub fn symbolic_leaf(&mut self, sort: &Sort) -> Option<Node> {
        let fitting: Vec<&Sorted> = self.leaves.iter().filter(|(_, own)| own == sort).collect();
        fitting.choose(self.random).map(|(leaf, _)| leaf.clone()).or_else(|| self.unknown(sort))
    }

    pub fn term(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let production = self.productions.iter().filter(|it| depth > 0 && it.result == *sort).choose(self.random);
        match production.cloned() {
            Some(production) => self.applied(&production, depth - 1),
            None => self.leaf(sort),
        }
    }

    /// With arguments of at most this depth.
    pub fn applied(&mut self, production: &Production, depth: u32) -> Option<Node> {
        let argument = |sort: &Sort| {
            let depth = self.random.random_range(0..=depth);
            self.term(sort, depth)
        };
        Some(production.of(production.arguments.iter().map(argument).collect::<Option<_>>()?))
    }

    /// Makes so many terms subjects. Some are named or used again, so that later terms build on them.
    pub fn grow(&mut self, count: usize, depth: u32) -> Option<()> {
        for _ in 0..count {
            let production = self.productions.choose(self.random)?.clone();
            let mut term = self.applied(&production, depth.saturating_sub(1))?;
            if self.random.one_in(6) {
                term = self.named(term, &production.result);
            }
            if term.count() <= MAX_REUSED_NODES && self.random.one_in(3) {
                self.leaves.push((term.clone(), production.result.clone()));
            }
            self.subject(term, &production.result);
        }
        Some(())
    }

    /// Puts so many equations between the subjects of this sort in their place.
    pub fn equate(&mut self, sort: &Sort, count: usize) -> Option<()> {
        let terms: Vec<Node> = self.subjects.extract_if(.., |(_, own)| own == sort).map(|(term, _)| term).collect();
        for _ in 0..count {
            let equation = Op::Eq.of([terms.choose(self.random)?.clone(), terms.choose(self.random)?.clone()]);
            self.subject(equation, &Sort::Bool);
        }
        Some(())
    }

    /// A constant that no other term will hold and no commitment will bound, which a solver may take for unconstrained.
    pub fn loner(&mut self, sort: &Sort) -> Option<Node> {
        let name = self.unknown(sort)?;
        self.unknowns.pop();
        self.leaves.pop();
        Some(name)
    }

    /// Declares so many constants, and makes each a subject.
    pub fn open_with(&mut self, sort: &Sort, count: usize) -> Option<Vec<Node>> {
        let unknowns = self.unknowns(sort, count)?;
        self.subjects.extend(unknowns.iter().map(|name| (name.clone(), sort.clone())));
        Some(unknowns)
    }

    /// Offers the operator on so many arguments of the sort, if the solver has it.
    pub fn offer_operator(&mut self, op: Op, count: usize, sort: &Sort, result: &Sort) {
        if self.setting.allowance.has_operator(op) {
            self.offer(op.atom(), &vec![sort.clone(); count], result);
        }
    }

    /// Offers a few cheap operators of the sort's theory, and perhaps `ite`.
    pub fn offer_basics(&mut self, sort: &Sort) {
        let one = std::slice::from_ref(sort);
        match *sort {
            Sort::Int | Sort::Real => {
                let [offset, factor] = [2, 3].map(|largest| number(self.coefficient(largest), sort));
                self.offer_template(Op::Add.of([hole(), offset]), one, sort);
                let op = self.random.pick([Op::Add, Op::Sub]);
                self.offer_operator(op, 2, sort, sort);
                let scaled = self.random.pick([Op::Neg.of([hole()]), Op::Mul.of([factor, hole()])]);
                self.offer_template(scaled, one, sort);
            }
            Sort::BitVec(width) => {
                let offset = bits(self.coefficient(2), width);
                self.offer_template(Op::BvAdd.of([hole(), offset]), one, sort);
                for ops in [[Op::BvAdd, Op::BvSub, Op::BvXor], [Op::BvAnd, Op::BvOr, Op::BvLshr]] {
                    let op = self.random.pick(ops);
                    self.offer_operator(op, 2, sort, sort);
                }
            }
            Sort::String => self.offer_operator(Op::StrConcat, 2, sort, sort),
            Sort::Float(..) => [Op::FpNeg, Op::FpAbs].into_iter().for_each(|op| self.offer_operator(op, 1, sort, sort)),
            _ => {}
        }
        if self.random.one_in(3) && *sort != Sort::Bool {
            let relation = if sort.is_numeric() { self.random.pick([Op::Eq, Op::Le, Op::Lt]) } else { Op::Eq };
            let choice = Op::Ite.of([relation.of([hole(), hole()]), hole(), hole()]);
            self.offer_template(choice, &vec![sort.clone(); 4], sort);
        }
    }

    /// The sort of arrays between these, with `select` and `store` on offer; `None` if the scope has none.
    pub fn offer_arrays(&mut self, index: &Sort, element: &Sort) -> Option<Sort> {
        let array = Sort::array(index.clone(), element.clone());
        if !self.setting.has(Topic::Arrays) || !self.setting.allowance.has_sort(&array) {
            return None;
        }
        for _ in 0..2 {
            self.offer(Op::Select.atom(), &[array.clone(), index.clone()], element);
        }
        self.offer(Op::Store.atom(), &[array.clone(), index.clone(), element.clone()], &array);
        Some(array)
    }

    /// A sort of one of these theories or, with the odds of one more, an uninterpreted one.
    pub fn plain_or_declared_sort(&mut self, topics: &[Topic]) -> Option<Sort> {
        let may_declare = self.setting.allowance.has(Trait::DeclaredSorts);
        let declares = may_declare && self.random.one_in(topics.len() as u32 + 1);
        let elements = self.random.random_range(2..=3 + self.size.min(8) / 2);
        match self.sort_among(topics).filter(|_| !declares) {
            None if may_declare => self.uninterpreted_sort(elements),
            sort => sort,
        }
    }
}
