//! Bags, and what sets have in common with them.

use num_bigint::BigInt;
use num_traits::Zero;

use super::Application;
use crate::eval::Unknown;
use crate::eval::values::{Counts, Outcome, Value};
use crate::smtlib::Op;

pub fn apply(call: &Application) -> Outcome {
    let counts = |position: usize| call.argument(position)?.counts();
    let count = || Ok::<_, Unknown>(count_in(&counts(1)?, call.argument(0)?.as_element()?));
    let pointwise = |combine: fn(BigInt, BigInt) -> BigInt| {
        call.fold(|a, b| {
            let (a, b) = (a.counts()?, b.counts()?);
            let combined = |element: &Value| (element.clone(), combine(count_in(&a, element), count_in(&b, element)));
            Value::bag(a.keys().chain(b.keys()).map(combined).collect::<Counts>())
        })
    };
    match call.op {
        Op::BagEmpty => Value::bag([]),
        Op::Bag => Value::bag([(call.argument(0)?.clone(), call.argument(1)?.whole()?.clone())]),
        Op::BagUnionMax | Op::SetUnion => pointwise(BigInt::max),
        Op::BagUnionDisjoint => pointwise(|a, b| a + b),
        Op::BagInterMin | Op::SetInter => pointwise(BigInt::min),
        Op::BagSubtract | Op::SetMinus => pointwise(|a, b| a - b),
        Op::BagRemove => pointwise(|a, b| if b.is_zero() { a } else { BigInt::ZERO }),
        Op::BagSubbag | Op::SetSubset => Ok(Value::Bool(pointwise(|a, b| a - b)?.items()?.is_empty())),
        Op::BagCount => Ok(Value::Integer(count()?)),
        Op::BagMember | Op::SetMember => Ok(Value::Bool(!count()?.is_zero())),
        Op::BagSetOf => Value::set(counts(0)?.into_keys()),
        Op::BagCard | Op::SetCard => Ok(Value::Integer(counts(0)?.into_values().sum())),
        Op::BagChoose | Op::SetChoose => match &call.argument(0)?.elements()?[..] {
            [] => Err(Unknown::Open("a choice from nothing")),
            [only] => Ok(only.clone()),
            _ => Err(Unknown::Open("a choice among several elements")),
        },
        _ => Err(call.unsupported()),
    }
}

fn count_in(counts: &Counts, element: &Value) -> BigInt {
    counts.get(element).cloned().unwrap_or_default()
}
