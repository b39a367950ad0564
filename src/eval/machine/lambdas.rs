//! Turns a `lambda` or an `as-array` into an array.
//!
//! The function is first applied to a probe, which equals nothing and notes what it is compared with.
//! If that gives a value, the function has it everywhere but at the noted indices.

use super::state::{Machine, Slot, Step, Tabulation, Task};
use crate::eval::Unknown;
use crate::eval::domains::Count;
use crate::eval::program::Term;
use crate::eval::theories::arrays;
use crate::eval::values::{Base, Function, Value};
use crate::smtlib::{BindingKind, Node, Op};

/// The most indices at which a function is evaluated when the probe fails.
const MAX_INDICES: u64 = 256;

impl Machine<'_, '_> {
    pub(super) fn lambda(&mut self, term: Term) -> Step {
        let [parameter] = self.bound_by(term)?[..] else { return Err(Unknown::Unsupported(Node::atom("lambda"))) };
        let function = Function { in_model: term.in_model, parameter, body: self.child(term, 2)?.id };
        self.start_tabulation(function, self.program.is_closed(term))
    }

    pub(super) fn as_array(&mut self, term: Term) -> Step {
        let analysis = self.analysis(term);
        let named = analysis.span(term.id).find_map(|id| analysis.binding_at(id));
        match named.map(|id| (id, analysis.binding(id).kind, &analysis.binding(id).members[..])) {
            Some((id, BindingKind::Defined | BindingKind::Recursive, &[parameter])) => {
                let body = self.program.body(term.in_model, id)?.id;
                self.start_tabulation(Function { in_model: term.in_model, parameter, body }, true)
            }
            _ => Err(Unknown::Unsupported(Node::atom("as-array"))),
        }
    }

    /// A function of one argument, named in the place of a value.
    pub(super) fn function_as_array(&mut self, slot: Slot) -> Step {
        let named = self.program.analysis(slot.in_model).binding(slot.binding);
        let (in_model, definition) = match named.kind {
            BindingKind::Declared => (true, self.program.interpretation(named)?),
            _ => (slot.in_model, slot.binding),
        };
        let body = self.program.body(in_model, definition)?.id;
        let [parameter] = self.program.analysis(in_model).binding(definition).members[..] else {
            return Err(Unknown::IllSorted);
        };
        self.state.tasks.extend(named.sort_after(0).map(Task::CheckSort));
        self.start_tabulation(Function { in_model, parameter, body }, true)
    }

    fn start_tabulation(&mut self, function: Function, is_closed: bool) -> Step {
        let index = self.program.analysis(function.in_model).binding(function.parameter).sort.clone();
        let index = index.ok_or(Unknown::IllSorted)?;
        let current = Value::Probe(self.state.probes.len());
        self.state.probes.push(Vec::new());
        self.tabulate(Box::new(Tabulation { function, is_closed, index, current, pending: Vec::new(), array: None }))
    }

    fn tabulate(&mut self, tabulation: Box<Tabulation>) -> Step {
        let (function, argument, is_closed) = (tabulation.function, tabulation.current.clone(), tabulation.is_closed);
        self.state.tasks.push(Task::Tabulate(tabulation));
        if is_closed {
            return self.call_function(function, argument);
        }
        // Remembering the call would ignore the variables around the lambda.
        self.within([(function.parameter, Some(Ok(argument)))], Term { in_model: function.in_model, id: function.body })
    }

    pub(super) fn continue_tabulation(&mut self, mut tabulation: Box<Tabulation>) -> Step {
        let (domains, work) = (self.domains, self.work);
        let result =
            self.pop().and_then(|value| if let Value::Probe(_) = value { Err(Unknown::Variable) } else { Ok(value) });
        let Tabulation { function, is_closed, index, current, pending, array } = &mut *tabulation;
        match (&*current, result) {
            (&Value::Probe(probe), Ok(elsewhere)) => {
                *pending = std::mem::take(&mut self.state.probes[probe]);
                pending.iter().try_for_each(|key| domains.check(key, index, work))?;
                *array = Some(arrays::over(index, Base::Constant(elsewhere), domains, work)?);
            }
            (Value::Probe(_), Err(_)) if matches!(domains.count(index, work)?, Count::Finite(..=MAX_INDICES)) => {
                *pending = domains.values(index, work)?.to_vec();
            }
            (key, Ok(value)) => {
                let blank = || arrays::over(index, Base::Constant(value.clone()), domains, work);
                *array = Some(arrays::store(&array.take().map_or_else(blank, Ok)?, key, &value, domains, work)?);
            }
            (_, Err(_)) if *is_closed => {
                return Ok(Some(arrays::over(index, Base::Function(*function), domains, work)?.into_value()));
            }
            (_, Err(unknown)) => return Err(unknown),
        }
        match pending.pop() {
            Some(key) => *current = key,
            None => return array.take().map(|array| Some(array.into_value())).ok_or(Unknown::IllSorted),
        }
        self.tabulate(tabulation)
    }

    /// An operator with a probe among its arguments.
    pub(super) fn compare_probe(&mut self, op: Op, arguments: &[Value]) -> Step {
        match (op, arguments) {
            (Op::Eq | Op::Distinct, [Value::Probe(probe), other] | [other, Value::Probe(probe)])
                if other.measure().canonical =>
            {
                self.work.charge(other.measure().size)?;
                self.state.probes[*probe].push(other.clone());
                Ok(Some(Value::Bool(op == Op::Distinct)))
            }
            (Op::Select, [Value::Array(array), Value::Probe(probe)]) => {
                self.work.charge(array.measure().size)?;
                self.state.probes[*probe].extend(array.exceptions().map(|(key, _)| key.clone()));
                array.base.constant().cloned().map(Some).ok_or(Unknown::Variable)
            }
            _ => Err(Unknown::Variable),
        }
    }
}
