//! The operators of Reals, where an argument is algebraic.

use std::cmp::Ordering;
use std::sync::Arc;

use num_traits::ToPrimitive;

use super::Application;
use crate::eval::Unknown;
use crate::eval::values::{Algebraic, Outcome, Value};
use crate::smtlib::Op;

/// Of an operation on intervals.
const WORK: u64 = 60;

pub fn number(value: &Value) -> Result<Algebraic, Unknown> {
    match value {
        Value::Algebraic(number) => Ok((**number).clone()),
        _ => Ok(Algebraic::of(&value.rational()?)),
    }
}

pub fn apply(call: &Application) -> Outcome {
    let (first, value) = (number(call.argument(0)?)?, |number| Value::Algebraic(Arc::new(number)));
    call.work.charge(WORK * call.arguments.len() as u64)?;
    let order = |a: &Value, b: &Value| number(a)?.compare(&number(b)?).map(Some);
    let binary = |a: &Value, b: &Value| {
        let (a, b) = (number(a)?, number(b)?);
        Ok(value(match call.op {
            Op::Add => a.plus(&b)?,
            Op::Sub => a.plus(&b.negated())?,
            Op::Mul => a.times(&b)?,
            _ => a.times(&b.inverse()?.ok_or(Unknown::Open("a division by zero"))?)?,
        }))
    };
    match call.op {
        Op::Neg => Ok(value(first.negated())),
        Op::RealAbs => Ok(value(if first.sign()?.is_lt() { first.negated() } else { first })),
        Op::Add | Op::Sub | Op::Mul | Op::RealDiv => call.fold(binary),
        Op::Power => match call.argument(1)?.whole().ok().and_then(ToPrimitive::to_u8) {
            Some(power @ 1..=32) => (1..power).try_fold(first.clone(), |product, _| product.times(&first)).map(value),
            _ => Err(call.unsupported()),
        },
        Op::Le => call.chain(Ordering::is_le, order),
        Op::Lt => call.chain(Ordering::is_lt, order),
        Op::Ge => call.chain(Ordering::is_ge, order),
        Op::Gt => call.chain(Ordering::is_gt, order),
        Op::ToInt => Ok(Value::Integer(first.floor()?.0)),
        Op::IsInt => Ok(Value::Bool(first.floor()?.1)),
        _ => Err(Unknown::Algebraic),
    }
}
