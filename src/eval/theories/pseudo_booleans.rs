//! z3's bounds on a weighted sum of formulas. The first index is the bound, and the others are the weights.

use super::Application;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::Op;

pub fn apply(call: &Application) -> Outcome {
    let (bound, mut sum) = (u64::from(call.index(0)?), 0);
    for (argument, position) in call.arguments.iter().zip(1..) {
        sum += u64::from(argument.truth()?) * u64::from(call.indices.get(position).copied().unwrap_or(1));
    }
    Ok(Value::Bool(match call.op {
        Op::AtMost | Op::WeightedLe => sum <= bound,
        Op::AtLeast | Op::WeightedGe => sum >= bound,
        _ => sum == bound,
    }))
}
