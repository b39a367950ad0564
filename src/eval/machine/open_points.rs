//! Values where the standard or a solver leaves them open. Each is a function of the operator's arguments.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::state::{Machine, Point, Reading, Step};
use crate::eval::Unknown;
use crate::eval::domains::Count;
use crate::eval::theories::Application;
use crate::eval::values::{Value, literal};
use crate::smtlib::{Builder, Node, Op, Sort, Theory};

impl Machine<'_, '_> {
    /// The value that a search has put at this point. It is one of `among`, unless that is empty.
    pub(super) fn chosen(&mut self, function: Node, arguments: &[Value], sort: Option<&Sort>, among: &[Value]) -> Step {
        let (Some(choices), Some(sort)) = (&mut self.state.choices, sort) else { return Ok(None) };
        let arguments = arguments.iter().map(|it| it.as_element().cloned()).collect::<Result<_, _>>()?;
        let point = Point { function, arguments, sort: sort.clone(), among: among.to_vec() };
        let value = choices.made.get(&point).cloned();
        choices.met.push(point);
        Ok(value)
    }

    pub(super) fn open_point(&mut self, open: Unknown, application: &Application) -> Step {
        let &Application { op, indices, arguments, sort, .. } = application;
        if self.reading == Reading::Certain || arguments.len() > 2 {
            return Err(open);
        }
        self.state.assumed = true;
        let (function, is_completed) = (op.indexed_of(indices, []), self.reading == Reading::Completed);
        // The order of values, or its reverse, is an order of every kind.
        if let ([a, b], Theory::Orders, true) = (arguments, op.info().theory, is_completed) {
            let is_reversed = self.chosen(function, &[], sort, &[])? == Some(Value::Bool(true));
            return Ok(Some(Value::Bool((a.as_element()? < b.as_element()?) != is_reversed)));
        }

        let among = match op {
            Op::FpMin | Op::FpMax => arguments.to_vec(),
            Op::SetChoose | Op::BagChoose => arguments.first().ok_or(Unknown::IllSorted)?.elements()?,
            _ => Vec::new(),
        };
        match (self.chosen(function, arguments, sort, &among)?, self.program.division(op)) {
            (Some(chosen), _) => Ok(Some(chosen)),
            (None, Some(binding)) => self.call_model(binding, arguments.iter().cloned().map(Ok).collect()),
            _ if is_completed && op == Op::Mod => Ok(arguments.first().cloned()),
            _ if is_completed && !among.is_empty() => Ok(among.into_iter().next()),
            _ => self.by_default(open, sort),
        }
    }

    /// z3's `((as set.unique SORT) NAME SIZE)`: some set of that size. A search takes a run of values for it.
    pub(super) fn some_set(&mut self, node: &Node, sort: Option<&Sort>) -> Step {
        let open = Unknown::Open("a set of which only the size is given");
        let number = |position: usize| literal::plain(node.items().get(position)?)?.whole().ok()?.to_u16();
        let element =
            sort.and_then(|sort| sort.parts_as(Builder::Set)?.first()).filter(|_| self.state.choices.is_some());
        let (Some(name), Some(size), Some(element)) = (number(1), number(2), element) else { return Err(open) };
        let start = match self.chosen(node.clone(), &[], Some(&Sort::Int), &[])? {
            Some(start) => start.whole()?.clone(),
            None => BigInt::from(name) * 1_000_003,
        };
        self.work.charge(u64::from(size) * 16)?;

        let run = (0..size).map(|step| &start + step);
        match self.domains.count(element, self.work)? {
            _ if element.is_numeric() => Value::set(run.map(Value::Integer)).map(Some),
            Count::Finite(count @ ..=0x1_0000) => {
                let values = self.domains.values(element, self.work)?;
                Value::set(run.filter_map(|it| values.get(it.mod_floor(&count.into()).to_usize()?).cloned())).map(Some)
            }
            _ => Err(open),
        }
    }

    pub(super) fn by_default(&mut self, unknown: Unknown, sort: Option<&Sort>) -> Step {
        let Some(sort) = sort.filter(|_| self.reading == Reading::Completed) else { return Err(unknown) };
        self.state.assumed = true;
        self.domains.default(sort, self.work).map(Some)
    }
}
