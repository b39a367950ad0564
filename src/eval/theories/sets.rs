//! Finite sets, and relations, which are sets of tuples.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Application, bags};
use crate::eval::Unknown;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::Op;

pub fn apply(call: &Application) -> Outcome {
    let elements = |position: usize| call.argument(position)?.elements();
    match call.op {
        Op::SetEmpty | Op::SetSingleton => Value::set(call.arguments.iter().cloned()),
        Op::SetInsert => {
            let (set, new) = call.arguments.split_last().ok_or(Unknown::IllSorted)?;
            Value::set(set.elements()?.into_iter().chain(new.iter().cloned()))
        }
        Op::SetIsEmpty => Ok(Value::Bool(elements(0)?.is_empty())),
        Op::SetIsSingleton => Ok(Value::Bool(elements(0)?.len() == 1)),
        Op::SetRange => {
            let (first, last) = (call.argument(0)?.whole()?, call.argument(1)?.whole()?);
            let count: BigInt = last - first + 1;
            let count = count.max(BigInt::ZERO).to_u16().ok_or(Unknown::Limit("the size of a value"))?;
            call.work.charge(u64::from(count) * (16 + first.bits() / 64))?;
            Value::set((0..count).map(|step| Value::Integer(first + step)))
        }
        Op::RelTranspose => of_rows(rows(call, 0)?.into_iter().map(|row| row.into_iter().rev().collect())),
        Op::RelIdentity => of_rows(rows(call, 0)?.into_iter().map(|row| [&row[..], &row[..]].concat())),
        Op::RelProduct | Op::RelJoin => of_rows(combined(call, &rows(call, 0)?, &rows(call, 1)?)?),
        Op::RelClosure => {
            let steps = rows(call, 0)?;
            let mut reached = steps.clone();
            loop {
                let (before, longer) = (reached.len(), combined(call, &reached, &steps)?);
                reached.extend(longer);
                reached.sort();
                reached.dedup();
                if reached.len() == before {
                    return of_rows(reached);
                }
            }
        }
        _ => bags::apply(call),
    }
}

fn rows(call: &Application, position: usize) -> Result<Vec<Vec<Value>>, Unknown> {
    call.argument(position)?.elements()?.iter().map(|tuple| Ok(tuple.items()?.to_vec())).collect()
}

fn of_rows(rows: impl IntoIterator<Item = Vec<Value>>) -> Outcome {
    Value::set(rows.into_iter().map(Value::sequence).collect::<Result<Vec<_>, _>>()?)
}

/// The product, or else the join, which drops the column that it is on.
fn combined(call: &Application, left: &[Vec<Value>], right: &[Vec<Value>]) -> Result<Vec<Vec<Value>>, Unknown> {
    let width = left.first().into_iter().chain(right.first()).map(Vec::len).sum::<usize>() + 8;
    call.work.charge((left.len() * right.len()).saturating_mul(width) as u64)?;
    let pair = |a: &[Value], b: &[Value]| match (a, b) {
        _ if call.op == Op::RelProduct => Some([a, b].concat()),
        ([start @ .., last], [first, end @ ..]) if last == first => Some([start, end].concat()),
        _ => None,
    };
    Ok(left.iter().flat_map(|a| right.iter().filter_map(move |b| pair(a, b))).collect())
}
