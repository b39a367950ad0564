//! Random well-sorted terms over some symbols, which share their parts.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::costs;
use super::palette::Palette;
use super::shapes::{Shape, may_give};
use super::sorts::holds_array;
use super::symbols::{Constructor, Function, Symbols};
use super::topics::Topic;
use super::traits::Trait;
use super::values::Values;
use crate::mutate::random::Random;
use crate::smtlib::{Builder, Node, Op, Sort, Theory, literal};

/// Larger terms are not used again, or formulas would double in size.
const MAX_SHARED_NODES: usize = 30;

/// Checking a model tries every value of the bound variables, and should take less time than solving.
const MAX_ENUMERATED_BITS: u32 = 8;

pub type Sorted = (Node, Sort);

pub struct Terms<'a> {
    pub palette: &'a Palette,
    pub symbols: Symbols,
    pub random: &'a mut Random,
    /// Functions with a definition, which terms may apply.
    pub defined: Vec<Function>,
    /// What operators may take as arguments.
    operand_sorts: Vec<Sort>,
    bound: Vec<Sorted>,
    shared: Vec<Sorted>,
    constants_per_sort: usize,
    /// Of a hundred leaves.
    literal_share: u32,
    budget: u32,
    quantifiers_left: u32,
}

pub fn sorted_list(variables: &[Sorted]) -> Node {
    Node::list(variables.iter().map(|(name, sort)| Node::list([name.clone(), sort.to_node()])))
}

impl<'a> Terms<'a> {
    pub fn new(palette: &'a Palette, symbols: Symbols, random: &'a mut Random) -> Terms<'a> {
        let helpers = palette.helpers.iter().filter(|sort| !matches!(sort, Sort::RegLan | Sort::Bool));
        let mut operand_sorts: Vec<Sort> = symbols.sorts.iter().chain(&symbols.sorts).chain(helpers).cloned().collect();
        if palette.has_sort(&Sort::RegLan) && palette.allowance.has(Trait::RegexEqualities) && random.random_ratio(1, 8)
        {
            operand_sorts.push(Sort::RegLan);
        }
        Terms {
            palette,
            symbols,
            defined: Vec::new(),
            operand_sorts,
            bound: Vec::new(),
            shared: Vec::new(),
            constants_per_sort: *[1, 2, 2, 2, 3, 3, 3, 4].choose(random).unwrap_or(&2),
            literal_share: *[10, 20, 25, 35, 55].choose(random).unwrap_or(&25),
            budget: costs::BUDGET,
            quantifiers_left: if palette.is_about(Topic::Quantifiers) { random.random_range(1..=3) } else { 0 },
            random,
        }
    }

    pub fn chance(&mut self, times: u32, out_of: u32) -> bool {
        self.random.random_ratio(times, out_of)
    }

    /// One of the sorts that the formula is about.
    pub fn sort(&mut self) -> Option<Sort> {
        self.symbols.sorts.choose(self.random).cloned()
    }

    /// What the terms so far cost a solver.
    pub fn cost(&self) -> u32 {
        costs::BUDGET - self.budget
    }

    pub fn value(&mut self, sort: &Sort) -> Option<Node> {
        Values { symbols: &self.symbols, allowance: &self.palette.allowance }.draw(sort, self.random)
    }

    /// A value that may be written in a formula.
    pub fn literal(&mut self, sort: &Sort) -> Option<Node> {
        self.value(sort).filter(|value| self.palette.allowance.has_value(value))
    }

    /// A formula that is not just a leaf.
    pub fn formula(&mut self, depth: u32) -> Option<Node> {
        let is_quantified = self.quantifiers_left > 0 && self.chance(1, 2);
        is_quantified.then(|| self.quantified(depth)).flatten().or_else(|| self.term(&Sort::Bool, depth))
    }

    pub fn term(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        if let Some((result, arguments)) = sort.parts_as(Builder::Function).and_then(<[Sort]>::split_last) {
            return self.function(arguments, result, depth);
        }
        let tries = if depth == 0 { 0 } else { 4 };
        let Some(term) = (0..tries).find_map(|_| self.compound(sort, depth - 1)) else { return self.leaf(sort) };
        if term.count() <= MAX_SHARED_NODES {
            self.shared.push((term.clone(), sort.clone()));
        }
        Some(term)
    }

    /// What `build` makes while these names are bound. No part of it is used outside.
    pub fn binding<T>(&mut self, variables: &[Sorted], build: impl FnOnce(&mut Self) -> T) -> T {
        let (bound, shared) = (self.bound.len(), self.shared.len());
        self.bound.extend_from_slice(variables);
        let built = build(self);
        self.bound.truncate(bound);
        self.shared.truncate(shared);
        built
    }

    pub fn variables(&mut self, sorts: &[Sort]) -> Vec<Sorted> {
        sorts.iter().map(|sort| (self.symbols.bound_name(), sort.clone())).collect()
    }

    fn operand(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        // A Boolean leaf says little, and ends the way down to the theories.
        let depth = match sort {
            Sort::Bool if depth == 0 && self.chance(1, 3) => 1,
            Sort::Bool => depth,
            Sort::RegLan if self.chance(1, 3) => depth.max(1),
            _ if self.chance(1, 3) => 0,
            _ => depth,
        };
        self.term(sort, depth)
    }

    /// Mostly not one of these, since `(< x x)` is decided by the first rewrite.
    fn other_operand(&mut self, sort: &Sort, depth: u32, earlier: &[Node]) -> Option<Node> {
        let operand = self.operand(sort, depth)?;
        if earlier.contains(&operand) && self.chance(5, 6) {
            self.term(sort, depth.max(u32::from(operand.is_list())))
        } else {
            Some(operand)
        }
    }

    fn leaf(&mut self, sort: &Sort) -> Option<Node> {
        let among = |terms: &[Sorted], random: &mut Random| {
            terms.iter().filter(|(_, own)| own == sort).choose(random).map(|(term, _)| term.clone())
        };
        let known = match self.random.random_range(0..10) {
            0..=5 if !self.bound.is_empty() => among(&self.bound, self.random),
            8.. => among(&self.shared, self.random),
            _ => None,
        };
        if known.is_some() {
            return known;
        }

        let literal_share = match sort {
            Sort::RegLan => return self.regex_leaf(),
            Sort::RoundingMode => 80,
            Sort::Bool => 10,
            _ => self.literal_share,
        };
        if self.chance(literal_share, 100)
            && let Some(literal) = self.literal(sort)
        {
            self.shared.push((literal.clone(), sort.clone()));
            return Some(literal);
        }
        let position = self.random.random_range(0..self.constants_per_sort);
        let existing = self.symbols.constants.iter().filter(|constant| constant.result == *sort).nth(position);
        Some(existing.map(|constant| constant.name.clone()).unwrap_or_else(|| self.symbols.declare_constant(sort)))
    }

    fn regex_leaf(&mut self) -> Option<Node> {
        if self.chance(1, 6) { Some(Op::StrToRe.of([self.leaf(&Sort::String)?])) } else { self.value(&Sort::RegLan) }
    }

    /// `depth` is that of the parts.
    fn compound(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let has_datatypes = !self.symbols.constructors.is_empty();
        let special = match self.random.random_range(0..40) {
            _ if *sort == Sort::RegLan => None,
            0 if depth > 0 => self.with_let(sort, depth),
            1..=4 if *sort == Sort::Bool && depth > 0 && self.quantifiers_left > 0 => self.quantified(depth),
            5..=14 => self.call(sort, depth),
            27..=36 if self.palette.is_about(Topic::HigherOrder) => self.array_by_lambda(sort, depth),
            15..=16 if has_datatypes && self.palette.allowance.has(Trait::Match) => self.any_match(sort, depth),
            17..=26 if has_datatypes => self.of_datatype(sort, depth),
            _ if !self.symbols.constructors_of(sort).is_empty() && self.chance(2, 3) => self.of_datatype(sort, depth),
            _ => None,
        };
        special.or_else(|| self.application(sort, depth))
    }

    fn applied(&mut self, function: &Function, depth: u32) -> Option<Node> {
        let arguments = function.arguments.iter().map(|sort| self.operand(sort, depth));
        Some(function.of(arguments.collect::<Option<Vec<_>>>()?))
    }

    fn call(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let functions = self.symbols.functions.iter().chain(&self.defined);
        let function = functions.filter(|function| function.result == *sort).choose(self.random)?.clone();
        self.applied(&function, depth)
    }

    /// A constructor, a selector or a tester.
    fn of_datatype(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        if *sort == Sort::Bool && self.palette.allowance.has_operator(Op::Is) && self.chance(1, 2) {
            let constructor = self.symbols.constructors.choose(self.random)?.clone();
            return Some(tester(&constructor, self.operand(&constructor.function.result, depth)?));
        }
        let functions = self.symbols.constructors.iter().flat_map(|it| it.selectors.iter().chain([&it.function]));
        let function = functions.filter(|function| function.result == *sort).choose(self.random)?.clone();
        self.applied(&function, depth)
    }

    /// The name of a function that fits, or a lambda.
    fn function(&mut self, arguments: &[Sort], result: &Sort, depth: u32) -> Option<Node> {
        let fitting = self.symbols.functions.iter().filter(|it| it.arguments == arguments && it.result == *result);
        let name = fitting.choose(self.random).map(|function| function.name.clone());
        name.filter(|_| self.chance(1, 2)).or_else(|| self.lambda(arguments, result, depth))
    }

    fn lambda(&mut self, arguments: &[Sort], result: &Sort, depth: u32) -> Option<Node> {
        let variables = self.variables(arguments);
        // A body that is only a leaf says little, but lambdas within lambdas must end.
        let depth = depth.clamp(u32::from(self.bound.is_empty()), 2);
        let body = self.binding(&variables, |terms| terms.term(result, depth))?;
        Some(Node::call("lambda", [sorted_list(&variables), body]))
    }

    fn array_by_lambda(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        match sort {
            Sort::Array(parts) if self.palette.allowance.has(Trait::ArrayLambdas) => {
                self.lambda(&parts[..1], &parts[1], depth)
            }
            _ => None,
        }
    }

    fn with_let(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let own = self.sort()?;
        let value = self.term(&own, depth)?;
        let name = self.symbols.bound_name();
        let body = self.binding(&[(name.clone(), own)], |terms| terms.term(sort, depth))?;
        Some(Node::call("let", [Node::list([Node::list([name, value])]), body]))
    }

    fn quantified(&mut self, depth: u32) -> Option<Node> {
        let mut sorts = Vec::new();
        for _ in 0..*[1, 1, 1, 2].choose(self.random)? {
            let sort = self.sort()?;
            let is_allowed = !holds_array(&sort) || self.palette.allowance.has(Trait::QuantifiedArrays);
            sorts.push(if is_allowed { sort } else { Sort::Bool });
        }
        let bits = self.bound.iter().map(|(_, sort)| sort).chain(&sorts).map(costs::enumerated_bits).sum::<u32>();
        if bits > MAX_ENUMERATED_BITS {
            return None;
        }

        self.quantifiers_left = self.quantifiers_left.saturating_sub(1);
        let variables = self.variables(&sorts);
        let uses_one = |body: &Node| body.walk().any(|part| variables.iter().any(|(name, _)| name == part));
        let body =
            (0..3).find_map(|_| self.binding(&variables, |terms| terms.term(&Sort::Bool, depth)).filter(uses_one))?;
        Some(Node::call(if self.chance(1, 2) { "forall" } else { "exists" }, [sorted_list(&variables), body]))
    }

    fn any_match(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let datatype = self.symbols.constructors.choose(self.random)?.function.result.clone();
        let matched = self.operand(&datatype, depth)?;
        self.matching(matched, &datatype, |terms, _| terms.operand(sort, depth))
    }

    /// A `match` whose cases `case` makes, given the variables of their patterns.
    pub fn matching(
        &mut self,
        matched: Node,
        datatype: &Sort,
        mut case: impl FnMut(&mut Self, &[Sorted]) -> Option<Node>,
    ) -> Option<Node> {
        let mut cases = Vec::new();
        for constructor in self.symbols.constructors_of(datatype).to_vec() {
            if !cases.is_empty() && self.chance(1, 5) {
                let rest = self.variables(std::slice::from_ref(datatype));
                cases.push(Node::list([rest.first()?.0.clone(), self.binding(&rest, |terms| case(terms, &[]))?]));
                break;
            }
            let fields = self.variables(&constructor.function.arguments);
            let pattern = Function { name: constructor.name, ..constructor.function };
            let pattern = pattern.of(fields.iter().map(|(name, _)| name.clone()));
            cases.push(Node::list([pattern, self.binding(&fields, |terms| case(terms, &fields))?]));
        }
        Some(Node::call("match", [matched, Node::list(cases)]))
    }

    fn application(&mut self, sort: &Sort, depth: u32) -> Option<Node> {
        let allowance = &self.palette.allowance;
        let is_barred = |op: Op| {
            *sort == Sort::RegLan && op.info().theory != Theory::Strings && !allowance.has(Trait::RegexChoices)
        };
        let candidates: Vec<(Op, u32)> =
            self.palette.operators.iter().copied().filter(|&(op, _)| may_give(op, sort) && !is_barred(op)).collect();
        let &(op, _) = candidates.choose_weighted(self.random, |&(_, weight)| weight).ok()?;
        let shape = Shape::draw(op, sort, &self.operand_sorts, self.random)?;

        let is_infinite =
            |sort: &Sort| sort.mentions(&|part| matches!(part, Sort::Int | Sort::Real | Sort::String | Sort::Seq(_)));
        if op == Op::SetCard && !shape.arguments.iter().all(is_infinite) && !allowance.has(Trait::SizesOfFiniteSorts) {
            return None;
        }

        // What is too costly to solve is still cheap to compute, and that code has its bugs too.
        let cost = costs::of_application(op, &shape.arguments, sort);
        let is_ground = cost > self.budget || (cost > 0 && self.chance(1, 8));
        if !is_ground {
            self.budget -= cost;
        }

        let free_factor = self.random.random_range(0..shape.arguments.len().max(1));
        let mut arguments: Vec<Node> = Vec::with_capacity(shape.arguments.len());
        for (position, sort) in shape.arguments.iter().enumerate() {
            arguments.push(match self.required_literal(op, position, position == free_factor, sort) {
                Some(literal) => literal,
                None if is_ground => self.literal(sort)?,
                None => self.other_operand(sort, depth, &arguments)?,
            });
        }
        if op == Op::ReLoopByArguments {
            arguments[1..].sort_by_key(Node::as_u32);
        }
        Some(shape.of(arguments)).filter(|term| op != Op::ConstArray || allowance.has_value(term))
    }

    /// The argument, if solvers want a constant in its place or are lost without one.
    fn required_literal(&mut self, op: Op, position: usize, is_free_factor: bool, sort: &Sort) -> Option<Node> {
        let (allowance, is_linear) = (&self.palette.allowance, !self.palette.is_non_linear);
        let mut seldom_free = |which: Trait| allowance.has(which) && self.random.random_ratio(1, 5);
        match (op, position) {
            (Op::Power, 1) if !is_linear && seldom_free(Trait::PowersOfTerms) => None,
            (Op::ReRange, _) if seldom_free(Trait::RangesOfTerms) => None,
            (Op::FpFromReal, 1) if seldom_free(Trait::FloatsOfRealTerms) => None,
            (Op::ConstArray, _) if allowance.has(Trait::ConstantArraysOfTerms) => None,
            (Op::StrPower | Op::SeqPower, 1) if self.chance(1, 3) => None,
            // Solvers differ on `0^0`.
            (Op::Power, 1) => Some(number(self.random.random_range(1..=3), sort)),
            (Op::IntPower | Op::StrPower | Op::SeqPower, 1) | (Op::ReLoopByArguments, 1..) => {
                Some(number(self.random.random_range(0..=3), sort))
            }
            (Op::ReRange, _) => {
                let code = Values { symbols: &self.symbols, allowance }.character(self.random);
                Some(literal::string_term(&[code]))
            }
            (Op::FpFromReal, 1) | (Op::ConstArray, _) => self.literal(sort),
            (Op::Power | Op::IntPower, 0) if is_linear && !allowance.has(Trait::NonLinearMixed) => self.literal(sort),
            (Op::Mul, _) if is_linear && !is_free_factor => self.literal(sort),
            (Op::Rem, 1..) if !is_linear && self.chance(1, 5) => None,
            (Op::RealDiv | Op::IntDiv | Op::Mod | Op::Rem, 1..) if is_linear || op == Op::Rem => {
                let divisors = [1, 2, 2, 3, 4, 7, -1, -2, -3, 0];
                // Division by zero is a function, which a solver without non-linear terms may not have.
                // Releases differ on what `rem` makes of it, so such a model is never judged.
                let count = divisors.len() - usize::from(!allowance.has(Trait::NonLinearMixed) || op == Op::Rem);
                Some(number(*divisors[..count].choose(self.random)?, sort))
            }
            _ => None,
        }
    }
}

pub fn number(value: i32, sort: &Sort) -> Node {
    let value = num_bigint::BigInt::from(value);
    if *sort == Sort::Real { literal::real_term(&value.into()) } else { literal::int_term(&value) }
}

pub fn tester(constructor: &Constructor, term: Node) -> Node {
    Node::list([Node::call("_", [Op::Is.atom(), constructor.name.clone()]), term])
}
