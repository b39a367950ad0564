//! Names and applications: operators, definitions, the model's entries, datatypes, and open points.

use super::state::{Call, Machine, Slot, Step, Task};
use crate::eval::Unknown;
use crate::eval::domains::construct;
use crate::eval::program::Term;
use crate::eval::theories::Application;
use crate::eval::values::{Base, Function, Outcome, Value};
use crate::smtlib::{Analysis, Binding, BindingId, BindingKind, Node, Op, Sort, Theory, literal};

/// What remembering a call costs, mostly in memory.
const CALL_WORK: u64 = 16;

/// A constructor's position in its datatype, or a selector's in its constructor.
pub fn position_in_owner(analysis: &Analysis, member: BindingId) -> Result<usize, Unknown> {
    let owner = analysis.binding(analysis.binding(member).owner.ok_or(Unknown::IllSorted)?);
    owner.members.binary_search(&member).map_err(|_| Unknown::IllSorted)
}

impl Machine<'_, '_> {
    /// A name without arguments.
    pub(super) fn variable(&mut self, slot: Slot) -> Step {
        if let Some(known) = self.slot(slot).clone() {
            return self.reuse(known);
        }
        let analysis = self.program.analysis(slot.in_model);
        let binding = analysis.binding(slot.binding);
        match binding.kind {
            BindingKind::Quantified | BindingKind::Parameter | BindingKind::Pattern => Err(Unknown::Variable),
            BindingKind::Let | BindingKind::Label => {
                let body = Term { in_model: slot.in_model, id: binding.body.ok_or(Unknown::IllSorted)? };
                if binding.kind == BindingKind::Label && !self.program.is_closed(body) {
                    return Err(Unknown::Variable);
                }
                self.after(body, Task::Fill(slot))
            }
            _ if binding.arguments.len() == 1 => self.function_as_array(slot),
            _ => {
                self.state.tasks.push(Task::Fill(slot));
                self.function(slot, Vec::new(), binding.sort.as_ref())
            }
        }
    }

    pub(super) fn apply(&mut self, term: Term, count: usize) -> Step {
        let analysis = self.analysis(term);
        let start = self.state.results.len().saturating_sub(count);
        let arguments = self.state.results.drain(start..);
        match (analysis.op(term.id), analysis.binding_at(term.id)) {
            (Some(Op::Is), Some(constructor)) => {
                let arguments: Vec<Outcome> = arguments.collect();
                is_made_by(analysis, constructor, &arguments)
            }
            (Some(op), _) => {
                let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                if op.info().theory == Theory::HigherOrder {
                    return self.start_iteration(term, op, &arguments);
                }
                self.operator(term, op, &arguments)
            }
            (None, binding) => {
                let arguments = arguments.collect();
                let slot = Slot { in_model: term.in_model, binding: binding.ok_or(Unknown::IllSorted)? };
                self.function(slot, arguments, analysis.sort(term.id))
            }
        }
    }

    /// `sort` is that of the result, with a datatype's parameters filled in.
    pub(super) fn function(&mut self, slot: Slot, arguments: Vec<Outcome>, sort: Option<&Sort>) -> Step {
        let analysis = self.program.analysis(slot.in_model);
        let binding = analysis.binding(slot.binding);
        if binding.arguments.is_empty() && !arguments.is_empty() {
            let indices: Vec<Value> = arguments.into_iter().collect::<Result<_, _>>()?;
            self.state.tasks.extend(indices.into_iter().rev().map(Task::Select));
            return self.variable(slot);
        } else if binding.arguments.len() != arguments.len() {
            return Err(Unknown::Unsupported(binding.name.node()));
        }
        let owner = || binding.owner.ok_or(Unknown::IllSorted);
        match binding.kind {
            BindingKind::Declared => self.declared(binding, arguments),
            BindingKind::Defined | BindingKind::Recursive => self.call_definition(slot, arguments),
            BindingKind::Constructor => {
                let fields = arguments.into_iter().collect::<Result<Vec<_>, _>>()?;
                if fields.iter().any(|field| matches!(field, Value::Probe(_))) {
                    return Err(Unknown::Variable);
                }
                construct(position_in_owner(analysis, slot.binding)?, binding, fields).map(Some)
            }
            BindingKind::Tester => is_made_by(analysis, owner()?, &arguments),
            BindingKind::Selector => match arguments.into_iter().next().transpose()? {
                Some(Value::Data(data)) if data.position == position_in_owner(analysis, owner()?)? => {
                    let field = data.fields.values.get(position_in_owner(analysis, slot.binding)?);
                    self.reuse(field.cloned().ok_or(Unknown::IllSorted))
                }
                Some(other @ Value::Data(_)) => match self.chosen(binding.name.node(), &[other], sort, &[])? {
                    None => self.by_default(Unknown::Open("a selector of another constructor"), sort),
                    chosen => Ok(chosen),
                },
                _ => Err(Unknown::IllSorted),
            },
            _ => Err(Unknown::Unsupported(binding.name.node())),
        }
    }

    fn declared(&mut self, declared: &Binding, arguments: Vec<Outcome>) -> Step {
        if let Some(value) = self.program.plain_value(declared) {
            return Ok(Some(value.clone()));
        }
        match self.program.interpretation(declared) {
            Ok(binding) => self.call_model(binding, arguments),
            Err(missing @ Unknown::Missing(_)) => self.by_default(missing, declared.sort.as_ref()),
            Err(unknown) => Err(unknown),
        }
    }

    pub(super) fn call_model(&mut self, binding: BindingId, arguments: Vec<Outcome>) -> Step {
        let sort = self.program.analysis(true).binding(binding).sort.clone();
        self.state.tasks.extend(sort.map(Task::CheckSort));
        self.call_definition(Slot { in_model: true, binding }, arguments)
    }

    fn call_definition(&mut self, slot: Slot, arguments: Vec<Outcome>) -> Step {
        let body = self.program.body(slot.in_model, slot.binding)?;
        self.call(&self.analysis(body).binding(slot.binding).members, body, arguments)
    }

    pub(super) fn call(&mut self, parameters: &[BindingId], body: Term, arguments: Vec<Outcome>) -> Step {
        self.work.charge(CALL_WORK + arguments.iter().flatten().map(|value| value.measure().size).sum::<u64>())?;
        let call: Call = (body, arguments.iter().map(|argument| argument.clone().ok()).collect());
        if let Some(known) = self.state.calls.get(&call) {
            return self.reuse(known.clone());
        }
        // Stays until the call returns, for a call that needs itself.
        self.state.calls.insert(call.clone(), Err(Unknown::Recursion));
        self.state.tasks.push(Task::Return(call));
        self.within(parameters.iter().copied().zip(arguments.into_iter().map(Some)), body)
    }

    pub(super) fn operator(&mut self, term: Term, op: Op, arguments: &[Value]) -> Step {
        if arguments.iter().any(|argument| matches!(argument, Value::Probe(_))) {
            return self.compare_probe(op, arguments);
        }
        let analysis = self.analysis(term);
        let sort = analysis.sort(term.id);
        let indices = match op {
            Op::Char | Op::CharOfCode => {
                let code = |index: &Node| index.as_u32().or_else(|| literal::bit_vector(index)?.0.try_into().ok());
                analysis.node(term.id).items().last().and_then(code).into_iter().collect()
            }
            _ if op.info().indices > 0 => analysis.indices(term.id),
            _ => Vec::new(),
        };
        let application = Application { op, indices: &indices, arguments, sort, work: self.work };
        match (application.value(self.domains, &mut self.state.regexes), op, arguments) {
            // In `(div a 0 c)` the open point is not the result.
            (Err(Unknown::Open(_)), Op::RealDiv | Op::IntDiv, [dividend, divisors @ ..]) if divisors.len() > 1 => {
                self.state.tasks.extend(divisors.iter().rev().map(|it| Task::Divide(term, op, it.clone())));
                Ok(Some(dividend.clone()))
            }
            (Err(open @ Unknown::Open(_)), ..) => self.open_point(open, &application),
            (Err(Unknown::Variable), Op::Select, [Value::Array(array), key]) => {
                let Base::Function(function) = array.base else { return Err(Unknown::IllSorted) };
                self.state.tasks.extend(sort.cloned().map(Task::CheckSort));
                self.call_function(function, key.clone())
            }
            (outcome, ..) => outcome.map(Some),
        }
    }

    pub(super) fn call_function(&mut self, function: Function, argument: Value) -> Step {
        self.call(&[function.parameter], Term { in_model: function.in_model, id: function.body }, vec![Ok(argument)])
    }
}

fn is_made_by(analysis: &Analysis, constructor: BindingId, arguments: &[Outcome]) -> Step {
    match arguments {
        [Ok(Value::Data(data))] => Ok(Some(Value::Bool(data.position == position_in_owner(analysis, constructor)?))),
        [Err(unknown)] => Err(unknown.clone()),
        _ => Err(Unknown::IllSorted),
    }
}
