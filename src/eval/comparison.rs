//! Compares values and finds their neighbours, with no script around them.

use num_bigint::BigUint;
use num_rational::BigRational;
use num_traits::Signed;

use super::limits::Work;
use super::theories::Application;
use super::values::Value;
use crate::smtlib::{Op, Sort};

impl Value {
    /// The truth of `(relation self other)`, for an equality or an order.
    pub fn relates(&self, relation: Op, other: &Value) -> Option<bool> {
        let (arguments, work) = (&[self.clone(), other.clone()], &Work::new());
        Application { op: relation, indices: &[], arguments, sort: Some(&Sort::Bool), work }
            .comparison()
            .ok()?
            .as_bool()
    }

    /// A number plus the step. A bit-vector takes only whole steps, and wraps around.
    pub fn shifted(&self, step: &BigRational) -> Option<Value> {
        let Value::Bits(bits, width) = self else { return Some(Value::number(self.rational().ok()? + step)) };
        let limit = BigUint::from(1u8) << width;
        let length = step.to_integer().magnitude() % &limit;
        let sum = if step.is_negative() { bits + &limit - length } else { bits + length };
        Some(Value::Bits(sum % limit, *width))
    }
}
