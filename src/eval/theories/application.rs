//! An operator applied to values, and the ways in which the theories take its arguments apart.

use std::cmp::Ordering;

use crate::eval::Unknown;
use crate::eval::limits::Work;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::{Op, Sort};

/// An operator with evaluated arguments.
pub struct Application<'a> {
    pub op: Op,
    pub indices: &'a [u32],
    pub arguments: &'a [Value],
    /// The sort of the result.
    pub sort: Option<&'a Sort>,
    pub work: &'a Work,
}

impl Application<'_> {
    pub(super) fn argument(&self, position: usize) -> Result<&Value, Unknown> {
        self.arguments.get(position).ok_or(Unknown::IllSorted)
    }

    pub(super) fn index(&self, position: usize) -> Result<u32, Unknown> {
        self.indices.get(position).copied().ok_or(Unknown::IllSorted)
    }

    pub(super) fn unsupported(&self) -> Unknown {
        Unknown::Unsupported(self.op.atom())
    }

    /// Combines the arguments from the left.
    pub(super) fn fold(&self, combine: impl Fn(&Value, &Value) -> Outcome) -> Outcome {
        let first = self.argument(0)?.clone();
        self.arguments[1..].iter().try_fold(first, |left, right| combine(&left, right))
    }

    /// Whether each argument stands to the next in an order that passes the test.
    pub(super) fn chain(
        &self,
        test: fn(Ordering) -> bool,
        compare: impl Fn(&Value, &Value) -> Result<Option<Ordering>, Unknown>,
    ) -> Outcome {
        let holds = |all: bool, pair: &[Value]| Ok(all && compare(&pair[0], &pair[1])?.is_some_and(test));
        self.arguments.windows(2).try_fold(true, holds).map(Value::Bool)
    }
}
