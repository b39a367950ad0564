//! Walks terms with explicit stacks, in three-valued logic, evaluating what is shared once.

mod calls;
mod higher_order;
mod lambdas;
mod open_points;
mod quantifiers;
mod state;

pub use state::{Choices, Reading};
use state::{Machine, Slot, State, Step, Task};

use super::domains::{Domains, Universes};
use super::limits::{Work, check_bits};
use super::program::{Program, Term};
use super::theories::fields;
use super::values::{Outcome, Value, literal};
use super::{Model, Unknown, roots};
use crate::smtlib::literal::{MAX_DIGITS, field_element, is_algebraic};
use crate::smtlib::text::excerpt;
use crate::smtlib::{Analysis, BindingId, BindingKind, Id, Node, Op, Role, Sort};

/// The values of a script's terms under a model.
pub struct Evaluator<'a> {
    program: Program<'a>,
    domains: Domains<'a>,
    reading: Reading,
    work: Work,
    state: State,
}

impl<'a> Evaluator<'a> {
    pub fn new(script: &'a Analysis, model: &'a Model) -> Self {
        let mut evaluator = Evaluator::with_reading(script, model, Reading::Stated);
        evaluator.state.remembers_all = true;
        evaluator
    }

    /// Gives only the values that hold whatever the standard and the model leave open.
    pub fn certain(script: &'a Analysis, model: &'a Model) -> Self {
        Evaluator::with_reading(script, model, Reading::Certain)
    }

    /// Gives what is left open the defaults that [`check`](super::check) tries first.
    pub fn completing(script: &'a Analysis, model: &'a Model) -> Self {
        Evaluator::with_reading(script, model, Reading::Completed)
    }

    pub(super) fn with_reading(script: &'a Analysis, model: &'a Model, reading: Reading) -> Self {
        // Only a quantifier can need a finite universe, and solvers tell arrays apart as if there were none.
        let ranges_over_declared = script.bindings().iter().any(|binding| {
            let is_declared = |sort: &Sort| sort.mentions(&|part| matches!(part, Sort::Declared(_)));
            binding.kind == BindingKind::Quantified && binding.sort.as_ref().is_some_and(is_declared)
        });
        let universes = match reading {
            Reading::Certain => Universes::Unsure,
            _ if ranges_over_declared => Universes::NothingMore,
            _ => Universes::InfinitelyMore,
        };
        let (program, domains) = (Program::new(script, model), Domains::new(script, model, universes));
        let work = Work::new();
        work.allow_for(script.ids().len());
        Evaluator { program, domains, reading, work, state: State::default() }
    }

    /// The value of a term that depends on no parameter or quantified variable. Each call has its own budget.
    pub fn value(&mut self, id: Id) -> Result<Value, Unknown> {
        self.work.renew();
        self.work.allow_for(self.program.script.ids().len());
        self.value_on_budget(id)
    }

    /// Like [`Evaluator::value`], but gives up after about so many steps.
    pub fn value_within(&mut self, id: Id, steps: u64) -> Result<Value, Unknown> {
        self.work.renew();
        self.work.cut_to(steps);
        self.value_on_budget(id)
    }

    /// Shares one budget with earlier calls, but a term always gets enough for its own size.
    pub(super) fn value_on_budget(&mut self, id: Id) -> Outcome {
        let term = Term { in_model: false, id };
        if self.program.script.role(id) != Role::Term {
            return Err(Unknown::IllSorted);
        }
        if !self.program.is_closed(term) {
            return Err(Unknown::Variable);
        }
        self.work.allow_for(self.program.script.node(id).count());
        self.machine().run(|machine| machine.visit(term))
    }

    /// Like [`Evaluator::completing`], but with these values at some open points.
    pub(super) fn choosing(script: &'a Analysis, model: &'a Model, choices: Choices) -> Self {
        let mut evaluator = Evaluator::completing(script, model);
        evaluator.state.choices = Some(Choices { met: Vec::new(), ..choices });
        evaluator
    }

    pub(super) fn choices(&self) -> Choices {
        self.state.choices.clone().unwrap_or_default()
    }

    pub(super) fn spent(&self) -> u64 {
        self.work.spent()
    }

    /// The value of a constant that the script declares.
    pub(super) fn constant(&mut self, binding: BindingId) -> Outcome {
        self.machine().run(|machine| machine.variable(Slot { in_model: false, binding }))
    }

    /// Whether a value so far has rested on more than [`Reading::Certain`] allows.
    pub(super) fn has_assumed(&self) -> bool {
        self.state.assumed || self.domains.assumed.get()
    }

    fn machine(&mut self) -> Machine<'_, 'a> {
        let Evaluator { program, domains, reading, work, state } = self;
        Machine { program, domains, reading: *reading, work, state }
    }
}

impl<'m> Machine<'m, '_> {
    fn run(&mut self, start: impl FnOnce(&mut Self) -> Step) -> Outcome {
        let mut step = start(self);
        loop {
            self.state.results.extend(step.transpose());
            let Some(task) = self.state.tasks.pop() else { return self.pop() };
            // Stopping before the next task keeps a result that lacked work out of every memo.
            if let Err(exhausted) = self.work.charge(1) {
                self.state.tasks.clear();
                self.state.results.clear();
                self.state.calls.clear();
                self.restore(0);
                return Err(exhausted);
            }
            step = self.perform(task);
        }
    }

    fn perform(&mut self, task: Task) -> Step {
        match task {
            Task::Evaluate(term) => return self.visit(term),
            Task::Apply(term, count) => return self.apply(term, count),
            Task::Connect { term, last, doubt } => return self.connect(term, last, doubt),
            Task::Branch(term) => {
                let position = if self.pop()?.truth()? { 2 } else { 3 };
                return self.evaluate(self.child(term, position)?);
            }
            Task::Match(term) => return self.enter_case(term),
            Task::Quantify(search) => return self.continue_search(search),
            Task::Tabulate(tabulation) => return self.continue_tabulation(tabulation),
            Task::Call(function, count) => {
                let arguments = self.state.results.split_off(self.state.results.len().saturating_sub(count));
                return self.call_term(function, arguments.into_iter().collect::<Result<_, _>>()?);
            }
            Task::Select(index) => return self.pop().and_then(|array| self.select(&array, index)),
            Task::Divide(term, op, divisor) => {
                return self.pop().and_then(|it| self.operator(term, op, &[it, divisor]));
            }
            Task::Iterate(iteration) => return self.continue_iteration(iteration),
            Task::CheckSort(sort) => {
                let value = self.pop()?;
                return self.domains.check(&value, &sort, self.work).map(|()| Some(value));
            }
            Task::Remember(term) => drop(self.state.closed_terms.insert(term, self.top())),
            Task::Fill(slot) => *self.slot(slot) = Some(self.top()),
            Task::Return(call) => drop(self.state.calls.insert(call, self.top())),
            Task::Restore(mark) => self.restore(mark),
        }
        Ok(None)
    }

    fn analysis(&self, term: Term) -> &'m Analysis {
        self.program.analysis(term.in_model)
    }

    fn child(&self, term: Term, position: usize) -> Result<Term, Unknown> {
        self.analysis(term).child(term.id, position).map(|id| term.at(id)).ok_or(Unknown::IllSorted)
    }

    fn pop(&mut self) -> Outcome {
        self.state.results.pop().unwrap_or(Err(Unknown::IllSorted))
    }

    fn top(&self) -> Outcome {
        self.state.results.last().cloned().unwrap_or(Err(Unknown::IllSorted))
    }

    fn evaluate(&mut self, term: Term) -> Step {
        self.state.tasks.push(Task::Evaluate(term));
        Ok(None)
    }

    /// Evaluates the term, then performs the task.
    fn after(&mut self, term: Term, task: Task) -> Step {
        self.state.tasks.push(task);
        self.evaluate(term)
    }

    fn slot(&mut self, slot: Slot) -> &mut Option<Outcome> {
        let slots = &mut self.state.slots[usize::from(slot.in_model)];
        slots.resize(self.program.analysis(slot.in_model).bindings().len(), None);
        &mut slots[slot.binding]
    }

    /// Evaluates the body with the bindings set. Every binder has its own bindings, so no name can be captured.
    fn within(&mut self, bindings: impl IntoIterator<Item = (BindingId, Option<Outcome>)>, body: Term) -> Step {
        let mark = self.state.trail.len();
        for (binding, value) in bindings {
            let slot = Slot { in_model: body.in_model, binding };
            let before = std::mem::replace(self.slot(slot), value);
            self.state.trail.push((slot, before));
        }
        self.work.charge((self.state.trail.len() - mark) as u64 * 4).inspect_err(|_| self.restore(mark))?;
        self.after(body, Task::Restore(mark))
    }

    fn restore(&mut self, mark: usize) {
        while self.state.trail.len() > mark
            && let Some((slot, before)) = self.state.trail.pop()
        {
            *self.slot(slot) = before;
        }
    }

    fn visit(&mut self, term: Term) -> Step {
        let analysis = self.analysis(term);
        let node = analysis.node(term.id);
        let may_recur = self.state.remembers_all || !self.state.trail.is_empty();
        if may_recur && node.is_list() && self.program.is_closed(term) {
            if let Some(known) = self.state.closed_terms.get(&term) {
                return self.reuse(known.clone());
            }
            self.state.tasks.push(Task::Remember(term));
        }
        match (analysis.op(term.id), analysis.binding_at(term.id)) {
            (Some(Op::And | Op::Or | Op::Implies), _) => {
                let first = self.child(term, 1)?;
                self.after(first, Task::Connect { term, last: first.id, doubt: None })
            }
            (Some(Op::Ite), _) => self.after(self.child(term, 1)?, Task::Branch(term)),
            (Some(Op::Apply), _) => self.after_arguments(term, 1, |count| Task::Call(term.at(term.id + 2), count)),
            (Some(op), _) if op.info().takes_function() => {
                self.after_arguments(term, 1, |count| Task::Apply(term, count))
            }
            (None, None)
                if node.is_list()
                    && analysis.child(term.id, 0).is_some_and(|head| analysis.role(head) == Role::Term) =>
            {
                self.after_arguments(term, 1, |count| Task::Call(term.at(term.id + 1), count))
            }
            (None, None) => self.special_form(term, node),
            (None, Some(binding)) if analysis.arguments(term.id).next().is_none() => {
                self.variable(Slot { in_model: term.in_model, binding })
            }
            _ => self.after_arguments(term, 0, |count| Task::Apply(term, count)),
        }
    }

    /// Evaluates all arguments but so many first ones, then performs the task, which is given their number.
    fn after_arguments(&mut self, term: Term, skipped: usize, task: impl FnOnce(usize) -> Task) -> Step {
        let (position, arguments) = (self.state.tasks.len(), self.analysis(term).arguments(term.id).skip(skipped));
        self.state.tasks.extend(arguments.map(|id| Task::Evaluate(term.at(id))));
        self.state.tasks.push(task(self.state.tasks.len() - position));
        self.state.tasks[position..].reverse();
        Ok(None)
    }

    /// Pays for a copy of a known outcome. Only numbers are copied; the rest is shared.
    fn reuse(&self, known: Outcome) -> Step {
        if let Ok(number @ (Value::Integer(_) | Value::Bits(..))) = &known {
            self.work.charge(number.measure().size)?;
        }
        known.map(Some)
    }

    /// What is neither an operator nor a declared name.
    fn special_form(&mut self, term: Term, node: &Node) -> Step {
        let is_abstract = |name: &Node| term.in_model && name.name().is_some_and(|name| name.starts_with('@'));
        let abstract_value = |name: &Node| Ok(name.name().map(|name| Value::Abstract(name.into())));
        let sort = self.analysis(term).sort(term.id);
        match (node.head(), node.items()) {
            _ if is_algebraic(node) => Ok(Some(Value::Algebraic(roots::value(node, self.work)?.into()))),
            (None, []) | (Some("as"), _) if matches!(sort, Some(Sort::Field(_))) => {
                self.work.charge_product(node.bytes() as u64 * 4, node.bytes() as u64 * 4)?;
                let (number, _) = field_element(node.items().get(1).unwrap_or(node)).ok_or(Unknown::IllSorted)?;
                fields::element(&number, sort).map(Some)
            }
            (None, [head, _, _]) if head.items().get(1).is_some_and(|name| name.is("set.unique")) => {
                self.some_set(node, sort)
            }
            (Some("let"), _) => self.enter_let(term),
            (Some("!"), _) => self.evaluate(self.child(term, 1)?),
            (Some("match"), _) => self.after(self.child(term, 1)?, Task::Match(term)),
            (Some(binder @ ("forall" | "exists")), _) => self.start_search(term, binder == "exists"),
            (Some("lambda"), _) => self.lambda(term),
            (Some("_"), [_, name, _]) if name.is("as-array") => self.as_array(term),
            (Some("as"), [_, name, _])
                if is_abstract(name) && sort.is_some_and(|it| self.domains.is_uninterpreted(it)) =>
            {
                abstract_value(name)
            }
            (None, []) if is_abstract(node) => abstract_value(node),
            _ => self.literal(node).map(Some),
        }
    }

    fn literal(&self, node: &Node) -> Outcome {
        let (decimal, width) = match node.items() {
            [_, value, width] if node.head() == Some("_") => (value.bytes(), width.as_u32().map_or(0, u64::from)),
            [] if !node.text().is_some_and(|text| text.starts_with(['"', '#'])) => (node.bytes(), 0),
            _ => (0, 0),
        };
        check_bits(width)?;
        if decimal > MAX_DIGITS {
            return Err(Unknown::Limit("the digits of a numeral"));
        }
        let (bits, has_point) = (decimal as u64 * 4, node.text().is_some_and(|text| text.contains(['.', '/'])));
        if has_point { self.work.charge_reduction(bits) } else { self.work.charge_product(bits, bits) }?;
        self.work.charge(node.text().map_or(0, str::len) as u64 / 2)?;
        literal::token(node).ok_or_else(|| Unknown::Unsupported(short_name(node)))
    }

    fn connect(&mut self, term: Term, last: Id, mut doubt: Option<Box<Unknown>>) -> Step {
        let analysis = self.analysis(term);
        let (op, next) = (analysis.op(term.id), analysis.span(last).end);
        let is_done = next == analysis.span(term.id).end;
        let deciding = op == Some(Op::Or) || (op == Some(Op::Implies) && is_done);
        match self.pop().and_then(|value| value.truth()) {
            Ok(truth) if truth == deciding => return Ok(Some(Value::Bool(op != Some(Op::And)))),
            Ok(_) => {}
            Err(unknown) => doubt = doubt.or_else(|| Some(Box::new(unknown))),
        }
        if is_done {
            return doubt.map_or(Ok(Some(Value::Bool(op == Some(Op::And)))), |unknown| Err(*unknown));
        }
        self.after(term.at(next), Task::Connect { term, last: next, doubt })
    }

    /// The bindings that the pairs in a binder's list introduce.
    fn bound_by(&self, term: Term) -> Result<Vec<BindingId>, Unknown> {
        let analysis = self.analysis(term);
        let binding = |pair: Id| analysis.binding_at(analysis.child(pair, 0)?);
        let bindings: Option<Vec<_>> = analysis.children(self.child(term, 1)?.id).map(binding).collect();
        self.work.charge(bindings.as_ref().map_or(0, Vec::len) as u64)?;
        bindings.ok_or(Unknown::IllSorted)
    }

    /// Values are evaluated at their first use. Those that depend on a variable start afresh each time.
    fn enter_let(&mut self, term: Term) -> Step {
        let analysis = self.analysis(term);
        let mut varying = self.bound_by(term)?;
        varying
            .retain(|&binding| analysis.binding(binding).body.is_some_and(|id| !self.program.is_closed(term.at(id))));
        self.within(varying.into_iter().map(|binding| (binding, None)), self.child(term, 2)?)
    }

    fn enter_case(&mut self, term: Term) -> Step {
        let analysis = self.analysis(term);
        let matched = self.pop()?;
        let Value::Data(data) = &matched else { return Err(Unknown::IllSorted) };
        for case in analysis.children(self.child(term, 2)?.id) {
            self.work.charge(1)?;
            let (pattern, body) = (self.child(term.at(case), 0)?.id, self.child(term.at(case), 1)?);
            let head = analysis.child(pattern, 0).unwrap_or(pattern);
            let binding = analysis.binding_at(head).ok_or(Unknown::IllSorted)?;
            if analysis.binding(binding).kind == BindingKind::Pattern {
                return self.within([(binding, Some(Ok(matched.clone())))], body);
            }
            if calls::position_in_owner(analysis, binding)? == data.position {
                let variables = analysis.children(pattern).skip(1).filter_map(|site| analysis.binding_at(site));
                return self
                    .within(variables.zip(data.fields.values.iter().map(|field| Some(Ok(field.clone())))), body);
            }
        }
        Err(Unknown::Unsupported(Node::atom("match")))
    }
}

/// What to call a term in a message.
fn short_name(node: &Node) -> Node {
    let named = if node.count() <= 4 { node } else { node.walk().find(|part| !part.is_list()).unwrap_or(node) };
    if named.bytes() <= 60 { named.clone() } else { Node::atom(&excerpt(&named.to_string(), 60)) }
}
