//! Finite fields of prime order.

use num_bigint::BigInt;
use num_traits::Euclid;

use super::Application;
use crate::eval::Unknown;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::{Op, Sort};

pub fn element(number: &BigInt, sort: Option<&Sort>) -> Outcome {
    match sort {
        Some(Sort::Field(order)) => Ok(Value::Integer(number.rem_euclid(&(**order).clone().into()))),
        _ => Err(Unknown::IllSorted),
    }
}

pub fn apply(call: &Application) -> Outcome {
    let reduced = |number: BigInt| {
        call.work.charge_product(number.bits(), number.bits())?;
        element(&number, call.sort)
    };
    match call.op {
        Op::FieldNeg => reduced(-call.argument(0)?.whole()?.clone()),
        Op::FieldAdd => call.fold(|a, b| reduced(a.whole()? + b.whole()?)),
        Op::FieldMul => call.fold(|a, b| reduced(a.whole()? * b.whole()?)),
        // The first argument is the lowest bit.
        Op::FieldBitSum => {
            call.arguments.iter().rev().try_fold(Value::integer(0), |sum, bit| reduced(sum.whole()? * 2 + bit.whole()?))
        }
        _ => Err(call.unsupported()),
    }
}
