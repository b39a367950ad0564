//! Keeps two satisfiable seeds from disagreeing where the standard leaves a value open.
//!
//! `(div 3 0)` has one value in a whole formula. If both seeds may reach such a point, the right
//! one gets a copy of the operator that calls a fresh function there. The copy may call it on more
//! arguments than the open ones: that only allows more models.

use num_bigint::BigUint;
use num_traits::Zero;
use rustc_hash::FxHashSet;

use super::formula::{Body, Formula, Parts, declaration};
use crate::smtlib::{Analysis, Id, Node, Op, Role, Script, Sort, Symbol, literal, logic};

/// The operators that solvers tie to each other at their open points.
fn family(op: Op) -> Op {
    match op {
        Op::Mod | Op::Rem => Op::IntDiv,
        Op::FpMax => Op::FpMin,
        Op::FpToSbv => Op::FpToUbv,
        _ => op,
    }
}

pub fn is_division(op: Op) -> bool {
    matches!(family(op), Op::IntDiv | Op::RealDiv)
}

/// The divisors of a division that are not plainly other than zero.
pub fn doubtful_divisors(analysis: &Analysis, id: Id) -> impl Iterator<Item = Id> {
    let is_zero = |id: Id| analysis.node(id).walk().filter_map(literal::number).any(|value| value.is_zero());
    analysis.arguments(id).skip(1).filter(move |&divisor| !logic::is_coefficient(analysis, divisor) || is_zero(divisor))
}

/// The operator of this term, if its arguments may be a point that is left open.
fn open_operator(analysis: &Analysis, id: Id) -> Option<Op> {
    let op = analysis.op(id).filter(|op| op.info().underspecified)?;
    (!is_division(op) || doubtful_divisors(analysis, id).next().is_some()).then_some(op)
}

fn open_families(body: &Body) -> FxHashSet<Op> {
    body.analysis.ids().filter_map(|id| open_operator(&body.analysis, id)).map(family).collect()
}

/// Whether it applies an operator of some solver, whose open points are not known here.
fn has_extension(body: &Body) -> bool {
    let analysis = &body.analysis;
    let is_extension = |id: Id| analysis.role(id) == Role::Term && analysis.sort(id).is_none();
    body.features.contains(logic::Features::OTHER) && analysis.ids().any(is_extension)
}

/// The right formula, changed so that its models can be joined with any of the left's.
pub fn separate(left: &Formula, right: Formula) -> Option<Formula> {
    let families = open_families(&left.body);
    let (left_is_vague, right_is_vague) = (has_extension(&left.body), has_extension(&right.body));
    if right_is_vague && (left_is_vague || !families.is_empty()) {
        return None;
    }
    let analysis = &right.body.analysis;
    let shared = |id: Id| open_operator(analysis, id).filter(|&op| left_is_vague || families.contains(&family(op)));
    if (families.is_empty() && !left_is_vague) || analysis.ids().all(|id| shared(id).is_none()) {
        return Some(right);
    }
    let mut copies = Copies { parts: Parts::default(), made: Vec::new() };
    let mut is_possible = true;
    let root = analysis.script().root().rewritten(0, |id, node| {
        let op = shared(id)?;
        let call = copies.call(analysis, id, op, node);
        is_possible &= call.is_some();
        call
    });
    let mut witness = right.witness.clone();
    for (name, overload) in copies.made.iter().enumerate().map(|(number, overload)| (open_name(number), overload)) {
        let definition = right.witness.as_ref().and_then(|model| model.open_point_definition(overload.op, &name));
        witness = witness.zip(definition).map(|(model, definition)| model.with_definition(definition));
    }
    let mut parts = Parts::of(&Script::new(root.items().iter().cloned()));
    parts.declarations.append(&mut copies.parts.declarations);
    parts.definitions.splice(0..0, copies.parts.definitions);
    is_possible.then(|| Formula {
        body: parts.into_body(),
        is_proved: right.is_proved && witness.is_some(),
        witness,
        ..right
    })
}

fn open_name(number: usize) -> Symbol {
    Symbol::new(&format!("z_open{number}"))
}

#[derive(PartialEq)]
struct Overload {
    op: Op,
    indices: Vec<u32>,
    arguments: Vec<Sort>,
    result: Sort,
}

struct Copies {
    parts: Parts,
    made: Vec<Overload>,
}

impl Copies {
    /// The application with the operator's copy in its place.
    fn call(&mut self, analysis: &Analysis, id: Id, op: Op, node: &Node) -> Option<Node> {
        let result = analysis.sort(id)?.clone();
        let arguments = match op {
            Op::RealDiv | Op::IntDiv | Op::Power => vec![result.clone(); 2],
            _ => analysis.arguments(id).map(|argument| analysis.sort(argument).cloned()).collect::<Option<_>>()?,
        };
        // Strict solvers take an Int for a Real in arithmetic, but not as a function's argument.
        let terms =
            analysis.arguments(id).zip(&node.items()[1..]).map(|(argument, term)| match analysis.sort(argument) {
                Some(Sort::Int) if arguments[0] == Sort::Real => Op::ToReal.of([term.clone()]),
                _ => term.clone(),
            });
        let terms: Vec<Node> = terms.collect();
        let overload = Overload { op, indices: analysis.indices(id), arguments, result };
        let number = self.made.iter().position(|made| *made == overload).unwrap_or(self.made.len());
        let name = Node::atom(&format!("z_copy{number}"));
        if number == self.made.len() {
            self.define(name.clone(), open_name(number).node(), &overload)?;
            self.made.push(overload);
        }
        match terms.len() {
            3.. => terms.into_iter().reduce(|so_far, divisor| Node::list([name.clone(), so_far, divisor])),
            _ => Some(Node::list(std::iter::once(name).chain(terms))),
        }
    }

    fn define(&mut self, name: Node, fresh: Node, overload: &Overload) -> Option<()> {
        let parameters: Vec<Node> =
            (0..overload.arguments.len()).map(|index| Node::atom(&format!("v_{index}"))).collect();
        let open_value = Node::list(std::iter::once(fresh.clone()).chain(parameters.clone()));
        let body = Op::Ite.of([
            may_be_open(overload, &parameters)?,
            open_value,
            overload.op.indexed_of(&overload.indices, parameters.clone()),
        ]);
        let sorted =
            parameters.into_iter().zip(&overload.arguments).map(|(name, sort)| Node::list([name, sort.to_node()]));
        self.parts.declarations.push(declaration(fresh, &overload.arguments, &overload.result));
        self.parts
            .definitions
            .push(Node::call("define-fun", [name, Node::list(sorted), overload.result.to_node(), body]));
        Some(())
    }
}

pub fn zero(sort: Option<&Sort>) -> Node {
    Node::atom(if sort == Some(&Sort::Real) { "0.0" } else { "0" })
}

/// A condition that holds wherever the operator's value is open.
fn may_be_open(overload: &Overload, parameters: &[Node]) -> Option<Node> {
    let (first, last) = (parameters.first()?.clone(), parameters.last()?.clone());
    let zero = zero(overload.arguments.last());
    Some(match (overload.op, overload.arguments.last()?) {
        (Op::Power, _) => Op::Or.of([Op::Le.of([first, zero.clone()]), Op::Lt.of([last, zero])]),
        (Op::FpMin | Op::FpMax, _) => Op::And.of([Op::FpIsZero.of([first]), Op::FpIsZero.of([last])]),
        (Op::FpToReal, _) => Op::Or.of([Op::FpIsNaN.of([first]), Op::FpIsInfinite.of([last])]),
        (Op::SeqNth, _) => Op::Or.of([Op::Lt.of([last.clone(), zero]), Op::Ge.of([last, Op::SeqLen.of([first])])]),
        (Op::FpToUbv | Op::FpToSbv, &Sort::Float(exponent, significand)) => {
            // From zero up to the largest signed value, rounded down, both conversions are defined.
            let width = (*overload.indices.first()?).min(64);
            let largest = literal::bit_vector_term(&((BigUint::from(1u8) << (width - 1)) - 1u8), width);
            let top = Op::FpFromUnsigned.indexed_of(&[exponent, significand], [Op::Rtz.of([]), largest]);
            let bottom = Op::PlusZero.indexed_of(&[exponent, significand], []);
            Op::Not.of([Op::And.of([Op::FpLeq.of([bottom, last.clone()]), Op::FpLeq.of([last, top])])])
        }
        (Op::NullableValue, _) => Op::IsNull.of([last]),
        (op, _) if is_division(op) => Op::Eq.of([last, zero]),
        _ => return None,
    })
}
