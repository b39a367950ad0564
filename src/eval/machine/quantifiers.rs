//! Quantifiers: enumerated over small sorts and ranges; elsewhere decided only by a witness among likely values.

use std::rc::Rc;

use super::state::{Machine, Search, Step, Task};
use crate::eval::Unknown;
use crate::eval::domains::Count;
use crate::eval::limits::MAX_INSTANCES;
use crate::eval::program::Term;
use crate::eval::values::{Value, literal};
use crate::smtlib::{Analysis, BindingId, BindingKind, Id, Node, Op, Sort};

const MAX_SAMPLES: usize = 16;
/// The most combinations of samples for one quantifier.
const MAX_GUESSES: u64 = 256;
/// Guessing seldom pays, so it stops when an evaluation has done this much work.
const GUESSING_WORK: u64 = 50_000;

/// The longest range of integers that is enumerated.
const MAX_RANGE: i64 = 64;

/// The values between the numerals in `(and (<= LOW x) (<= x HIGH) …)`, where that is the premise under `forall` or
/// the body of `exists`. No other value can decide the quantifier. Empty if there is no such guard.
fn guarded_range(analysis: &Analysis, body: Id, is_existential: bool, variable: BindingId) -> Vec<Value> {
    let body = if analysis.node(body).head() == Some("!") { body + 2 } else { body };
    let guard = if is_existential { Some(body) } else { (analysis.op(body) == Some(Op::Implies)).then_some(body + 2) };
    let is_integer = analysis.binding(variable).sort == Some(Sort::Int);
    let guard = guard.filter(|&guard| is_integer && analysis.op(guard) == Some(Op::And));
    let bound = |position: usize| {
        analysis.arguments(guard?).find_map(|id| {
            let sides = match (analysis.op(id)?, &analysis.arguments(id).collect::<Vec<_>>()[..]) {
                (Op::Le, &[low, high]) | (Op::Ge, &[high, low]) => [low, high],
                _ => return None,
            };
            let other = sides[1 - position];
            let is_variable = !analysis.node(other).is_list() && analysis.binding_at(other) == Some(variable);
            let is_literal = analysis.free_uses(sides[position]).next().is_none();
            let number = literal::plain(analysis.node(sides[position])).filter(|_| is_variable && is_literal)?;
            i32::try_from(number.whole().ok()?).ok().map(i64::from)
        })
    };
    match (bound(0), bound(1)) {
        (Some(low), Some(high)) if high - low < MAX_RANGE => (low..=high).map(Value::integer).collect(),
        _ => Vec::new(),
    }
}

impl Machine<'_, '_> {
    pub(super) fn start_search(&mut self, term: Term, wanted: bool) -> Step {
        let analysis = self.analysis(term);
        let (mut variables, mut end, mut doubt) = (Vec::new(), 1u64, None);
        for variable in self.bound_by(term)? {
            let binding = analysis.binding(variable);
            // No sort is empty, so a variable that is never used changes nothing.
            if binding.uses.is_empty() {
                continue;
            }
            let sort = binding.sort.as_ref().ok_or_else(|| Unknown::Unsupported(binding.name.node()))?;
            let range = guarded_range(analysis, self.child(term, 2)?.id, wanted, variable);
            let values = match self.domains.count(sort, self.work)? {
                _ if !range.is_empty() && (range.len() as u64).saturating_mul(end) <= MAX_INSTANCES => range.into(),
                Count::Finite(count) if count.saturating_mul(end) <= MAX_INSTANCES => {
                    self.domains.values(sort, self.work)?
                }
                _ => {
                    doubt = doubt.or_else(|| Some(Unknown::Domain(sort.clone())));
                    self.samples(sort)?
                }
            };
            end = end.saturating_mul(values.len() as u64);
            variables.push((variable, values));
        }
        let is_guessing = doubt.is_some();
        let end = if is_guessing { end.min(MAX_GUESSES) } else { end };
        self.try_next(Box::new(Search {
            body: self.child(term, 2)?,
            wanted,
            variables,
            next: 0,
            end,
            is_guessing,
            doubt,
        }))
    }

    pub(super) fn continue_search(&mut self, mut search: Box<Search>) -> Step {
        match self.pop().and_then(|value| value.truth()) {
            Ok(truth) if truth == search.wanted => return Ok(Some(Value::Bool(truth))),
            Ok(_) => {}
            // Only a witness can still decide.
            Err(unknown) => (search.doubt, search.is_guessing) = (search.doubt.take().or(Some(unknown)), true),
        }
        self.try_next(search)
    }

    fn try_next(&mut self, mut search: Box<Search>) -> Step {
        if search.next == search.end || (search.is_guessing && search.next > 0 && self.work.spent() > GUESSING_WORK) {
            return search.doubt.map_or(Ok(Some(Value::Bool(!search.wanted))), Err);
        }
        let mut digits = search.next as usize;
        let choose = |(variable, values): &(BindingId, Rc<[Value]>)| {
            let value = values[digits % values.len()].clone();
            digits /= values.len();
            (*variable, Some(Ok(value)))
        };
        let (instance, body): (Vec<_>, _) = (search.variables.iter().map(choose).collect(), search.body);
        search.next += 1;
        self.state.tasks.push(Task::Quantify(search));
        self.within(instance, body)
    }

    /// The default, and the constants of this sort in the model and the script, with their neighbours.
    fn samples(&mut self, sort: &Sort) -> Result<Rc<[Value]>, Unknown> {
        if self.domains.is_uninterpreted(sort) {
            return self.domains.universe(sort, self.work);
        }
        if let Some(known) = self.state.samples.get(sort) {
            return Ok(known.clone());
        }
        let (script, model) = (self.program.script, self.program.model);
        self.work.charge(script.ids().len() as u64 / 8)?;
        let declared = script.bindings().iter().filter(|binding| binding.kind == BindingKind::Declared);
        let entries = declared.flat_map(|binding| model.entries_named(binding.name.name()));
        let in_model = entries.flat_map(|entry| entry.body.walk());
        let in_script = script.ids().filter(|&id| script.sort(id).is_some()).map(|id| script.node(id));
        let is_short = |node: &&Node| node.bytes() <= 200;
        let constants = in_model.chain(in_script).filter(is_short).filter_map(literal::plain);
        let mut samples = vec![self.domains.default(sort, self.work)?];
        for value in constants.filter(|value| value.has_plain_sort(sort)) {
            if samples.len() < MAX_SAMPLES && !samples.contains(&value) {
                samples.push(value);
            }
        }
        // Characters and the elements of a field are numbers too, but their neighbours may lie outside the sort.
        let numbers: Vec<_> =
            samples.iter().filter(|_| sort.is_numeric()).filter_map(|it| it.rational().ok()).collect();
        let one = num_bigint::BigInt::from(1);
        for neighbour in numbers.iter().flat_map(|number| [number + &one, number - &one]).map(Value::number) {
            if samples.len() < 2 * MAX_SAMPLES && !samples.contains(&neighbour) {
                samples.push(neighbour);
            }
        }
        Ok(self.state.samples.entry(sort.clone()).or_insert(samples.into()).clone())
    }
}
