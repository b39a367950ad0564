//! Applies functions that are terms, and the operators that take one: maps, filters and folds.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::state::{Iteration, Machine, Slot, Step, Task};
use crate::eval::Unknown;
use crate::eval::program::Term;
use crate::eval::theories::Application;
use crate::eval::theories::subsets::Columns;
use crate::eval::values::{Base, Outcome, Value};
use crate::smtlib::{Node, Op};

/// A fold over a set or bag has a value only if every order gives it, and no more elements are tried.
const MAX_UNORDERED: usize = 4;

impl Machine<'_, '_> {
    pub(super) fn call_term(&mut self, function: Term, arguments: Vec<Value>) -> Step {
        let analysis = self.analysis(function);
        let node = analysis.node(function.id);
        if let Some(binding) = analysis.binding_at(function.id).filter(|_| !node.is_list()) {
            let (slot, sort) = (Slot { in_model: function.in_model, binding }, analysis.binding(binding).sort.as_ref());
            return self.function(slot, arguments.into_iter().map(Ok).collect(), sort);
        }
        if node.head() == Some("lambda")
            && let parameters = self.bound_by(function)?
            && parameters.len() == arguments.len()
        {
            let values = arguments.into_iter().map(|argument| Some(Ok(argument)));
            return self.within(parameters.into_iter().zip(values), self.child(function, 2)?);
        }
        self.state.tasks.extend(arguments.into_iter().rev().map(Task::Select));
        self.evaluate(function)
    }

    pub(super) fn select(&mut self, array: &Value, index: Value) -> Step {
        let Value::Array(array) = array else { return Err(Unknown::IllSorted) };
        self.work.charge(index.measure().size * 8)?;
        match (array.get(index.as_element()?), &array.base) {
            (Some(element), _) => Ok(Some(element.clone())),
            (None, &Base::Function(function)) => self.call_function(function, index),
            (None, _) => Err(Unknown::IllSorted),
        }
    }

    pub(super) fn start_iteration(&mut self, term: Term, op: Op, arguments: &[Value]) -> Step {
        let collection = arguments.last().ok_or(Unknown::IllSorted)?;
        if arguments.iter().any(|argument| matches!(argument, Value::Probe(_))) {
            return Err(Unknown::Variable);
        }
        self.work.charge(collection.measure().size * 4)?;
        let alone = |items: Vec<Value>| items.into_iter().map(|item| vec![item]).collect::<Vec<_>>();
        let (calls, length) = match op {
            Op::ArrayMap => (Columns::of(arguments, self.work)?.rows, None),
            Op::SeqMap | Op::SeqFold => (alone(collection.items()?.to_vec()), None),
            Op::SeqMapIndexed | Op::SeqFoldIndexed => {
                let first = arguments[0].whole()?;
                let indexed = |(item, step): (&Value, u32)| vec![Value::Integer(first + step), item.clone()];
                (collection.items()?.iter().zip(0..).map(indexed).collect(), None)
            }
            Op::SetFold | Op::BagFold => {
                let elements = repeated(collection).ok_or(Unknown::Unsupported(op.atom()))?;
                (alone(orders(&elements).concat()), Some(elements.len()))
            }
            _ => (alone(collection.elements()?), None),
        };
        let (length, arguments) = (length.unwrap_or(calls.len()).max(1), arguments.to_vec());
        self.iterate(Box::new(Iteration { term, op, arguments, calls, length, results: Vec::new() }))
    }

    pub(super) fn continue_iteration(&mut self, mut iteration: Box<Iteration>) -> Step {
        match self.pop()? {
            Value::Probe(_) => return Err(Unknown::Variable),
            result => iteration.results.push(result),
        }
        self.iterate(iteration)
    }

    fn iterate(&mut self, iteration: Box<Iteration>) -> Step {
        let Iteration { term, op, ref arguments, ref calls, length, ref results } = *iteration;
        let Some(mut call) = calls.get(results.len()).cloned() else { return self.outcome(&iteration).map(Some) };
        let reached =
            || results.last().filter(|_| results.len() % length > 0).or(arguments.iter().nth_back(1)).cloned();
        match op {
            Op::SetFold | Op::BagFold => call.extend(reached()),
            Op::SeqFold | Op::SeqFoldIndexed => call.insert(call.len() - 1, reached().ok_or(Unknown::IllSorted)?),
            _ => {}
        }

        let function = if op == Op::ArrayMap { self.mapped_function(term)? } else { self.child(term, 1)? };
        self.state.tasks.push(Task::Iterate(iteration));
        let analysis = self.analysis(term);
        match analysis
            .node(function.id)
            .spelled_op()
            .filter(|_| op == Op::ArrayMap && analysis.binding_at(function.id).is_none())
        {
            Some(named) => {
                let sorts: Vec<_> =
                    analysis.arguments(term.id).map(|id| analysis.sort(id)?.arguments().get(1).cloned()).collect();
                let op = named.overloads().find(|op| op.check(&[], &sorts).is_ok()).ok_or(Unknown::IllSorted)?;
                let sort = analysis.sort(term.id).and_then(|array| array.arguments().get(1));
                let application = Application { op, indices: &[], arguments: &call, sort, work: self.work };
                application.value(self.domains, &mut self.state.regexes).map(Some)
            }
            None => self.call_term(function, call),
        }
    }

    /// The name in `((_ map f) …)` or `((_ map (f SORTS SORT)) …)`.
    fn mapped_function(&self, term: Term) -> Result<Term, Unknown> {
        let index = self.child(self.child(term, 0)?, 2)?;
        if self.analysis(term).node(index.id).is_list() { self.child(index, 0) } else { Ok(index) }
    }

    fn outcome(&self, iteration: &Iteration) -> Outcome {
        let Iteration { op, arguments, results, length, .. } = iteration;
        let counts = || arguments.last().ok_or(Unknown::IllSorted)?.counts();
        let is_true = |result: &Value| *result == Value::Bool(true);
        match op {
            Op::ArrayMap => Columns::of(arguments, self.work)?.array(results, self.domains, self.work),
            Op::SeqMap | Op::SeqMapIndexed => {
                Value::sequence(results.iter().map(|it| it.as_element().cloned()).collect::<Result<_, _>>()?)
            }
            Op::SetMap => Value::set(results.clone()),
            Op::BagMap => Value::bag(results.iter().cloned().zip(counts()?.into_values())),
            Op::SetFilter | Op::BagFilter => {
                Value::bag(counts()?.into_iter().zip(results).filter(|(_, kept)| is_true(kept)).map(|(pair, _)| pair))
            }
            Op::SetAll | Op::BagAll => Ok(Value::Bool(results.iter().all(is_true))),
            Op::SetSome | Op::BagSome => Ok(Value::Bool(results.iter().any(is_true))),
            _ if results.chunks(*length).any(|run| run.last() != results.last()) => {
                Err(Unknown::Unsupported(Node::atom(op.name())))
            }
            _ => results.last().or(arguments.iter().nth_back(1)).cloned().ok_or(Unknown::IllSorted),
        }
    }
}

/// Each element as often as it is there, if those are few.
fn repeated(collection: &Value) -> Option<Vec<Value>> {
    let counts = collection.counts().ok().filter(|counts| counts.values().sum::<BigInt>() <= MAX_UNORDERED.into())?;
    Some(counts.into_iter().flat_map(|(element, count)| vec![element; count.to_usize().unwrap_or(0)]).collect())
}

fn orders(elements: &[Value]) -> Vec<Vec<Value>> {
    let with = |order: &Vec<Value>, place: usize, new: &Value| {
        [&order[..place], std::slice::from_ref(new), &order[place..]].concat()
    };
    elements.iter().fold(vec![Vec::new()], |orders, new| {
        orders.iter().flat_map(|order| (0..=order.len()).map(move |place| with(order, place, new))).collect()
    })
}
