//! What strings and sequences have in common, and the operators of sequences.

use num_traits::{Signed, ToPrimitive};

use super::Application;
use crate::eval::Unknown;
use crate::eval::limits::{Work, check_size};
use crate::eval::values::{Outcome, Value};
use crate::smtlib::{Op, Sort};

/// A character, or an element of a sequence.
pub trait Item: Clone + PartialEq {
    fn all_of(value: &Value) -> Result<&[Self], Unknown>;
    fn gather(items: Vec<Self>) -> Outcome;
}

impl Item for u32 {
    fn all_of(value: &Value) -> Result<&[u32], Unknown> {
        value.codes()
    }

    fn gather(codes: Vec<u32>) -> Outcome {
        check_size(codes.len() as u64)?;
        Ok(Value::String(codes.into()))
    }
}

impl Item for Value {
    fn all_of(value: &Value) -> Result<&[Value], Unknown> {
        value.items()
    }

    fn gather(values: Vec<Value>) -> Outcome {
        Value::sequence(values)
    }
}

pub fn apply(call: &Application) -> Outcome {
    match (call.op, call.arguments) {
        (Op::SeqEmpty, _) => match call.sort {
            Some(Sort::String) => u32::gather(Vec::new()),
            Some(Sort::Seq(_)) => Value::sequence(Vec::new()),
            _ => Err(call.unsupported()),
        },
        (Op::SeqUnit, [code]) if call.sort == Some(&Sort::String) => {
            u32::gather(vec![code.whole()?.to_u32().ok_or(Unknown::IllSorted)?])
        }
        // Searching compares items as data.
        (Op::SeqUnit, [item]) if item.measure().canonical => Value::sequence(vec![item.clone()]),
        (Op::SeqUnit, _) => Err(Unknown::Equality),
        (Op::SeqNth, [Value::Sequence(items), position]) => {
            let item = position.whole()?.to_usize().and_then(|position| items.values.get(position));
            item.cloned().ok_or(Unknown::Open("`seq.nth` out of range"))
        }
        (_, [Value::String(_), ..]) => shared::<u32>(call),
        _ => shared::<Value>(call),
    }
}

pub fn shared<T: Item>(call: &Application) -> Outcome {
    let items = |position: usize| T::all_of(call.argument(position)?);
    let offset = |position: usize| Ok::<_, Unknown>(call.argument(position)?.whole()?.to_usize());
    let first = items(0)?;
    let search = |from: Option<usize>| match from {
        Some(from) => find(first, items(1)?, from, call.argument(1)?.measure().size, call.work),
        None => Ok(None),
    };
    let part = |length: usize| {
        let rest = offset(1)?.and_then(|start| first.get(start..)).unwrap_or_default();
        T::gather(rest[..length.min(rest.len())].to_vec())
    };
    let place = |found: Option<usize>| Ok(found.map_or(Value::integer(-1), Value::integer));
    match call.op {
        Op::StrLen | Op::SeqLen => Ok(Value::integer(first.len())),
        Op::StrConcat | Op::SeqConcat => {
            T::gather(call.arguments.iter().map(T::all_of).collect::<Result<Vec<_>, _>>()?.concat())
        }
        Op::StrAt | Op::SeqAt => part(1),
        Op::StrSubstr | Op::SeqExtract if call.argument(2)?.whole()?.is_negative() => part(0),
        Op::StrSubstr | Op::SeqExtract => part(offset(2)?.unwrap_or(usize::MAX)),
        Op::StrPrefixOf | Op::SeqPrefixOf => Ok(Value::Bool(items(1)?.starts_with(first))),
        Op::StrSuffixOf | Op::SeqSuffixOf => Ok(Value::Bool(items(1)?.ends_with(first))),
        Op::StrContains | Op::SeqContains => Ok(Value::Bool(search(Some(0))?.is_some())),
        Op::StrIndexOf | Op::SeqIndexOf => place(search(offset(2)?)?),
        Op::StrIndexOfFromStart | Op::SeqIndexOfFromStart => place(search(Some(0))?),
        Op::StrReplaceAll | Op::SeqReplaceAll if items(1)?.is_empty() => T::gather(first.to_vec()),
        Op::StrReplace | Op::SeqReplace | Op::StrReplaceAll | Op::SeqReplaceAll => {
            let length = items(1)?.len();
            let everywhere = matches!(call.op, Op::StrReplaceAll | Op::SeqReplaceAll);
            replace::<T>(call, everywhere, |from| Ok(search(Some(from))?.map(|start| start..start + length)))
        }
        Op::SeqUpdate => {
            let mut updated = first.to_vec();
            let places = updated.iter_mut().skip(offset(1)?.unwrap_or(usize::MAX));
            places.zip(items(2)?).for_each(|(place, item)| *place = item.clone());
            T::gather(updated)
        }
        Op::StrPower | Op::SeqPower if first.is_empty() || call.argument(1)?.whole()?.is_negative() => {
            T::gather(Vec::new())
        }
        Op::StrPower | Op::SeqPower => {
            let length = offset(1)?.unwrap_or(usize::MAX).saturating_mul(first.len());
            check_size(length as u64)?;
            call.work.charge(length as u64)?;
            T::gather(first.iter().cycle().take(length).cloned().collect())
        }
        Op::SeqRev => T::gather(first.iter().rev().cloned().collect()),
        _ => Err(call.unsupported()),
    }
}

fn find<T: Item>(items: &[T], wanted: &[T], from: usize, size: u64, work: &Work) -> Result<Option<usize>, Unknown> {
    for start in from..(items.len() + 1).saturating_sub(wanted.len()) {
        let common = items[start..].iter().zip(wanted).take_while(|(a, b)| a == b).count();
        work.charge((common as u64 + 1) * size / (wanted.len() as u64 + 1))?;
        if common == wanted.len() {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// Puts the third argument in the place of the first match, or of all. `next_match` searches from an offset.
pub fn replace<T: Item>(
    call: &Application,
    everywhere: bool,
    mut next_match: impl FnMut(usize) -> Result<Option<std::ops::Range<usize>>, Unknown>,
) -> Outcome {
    let (items, replacement) = (T::all_of(call.argument(0)?)?, call.argument(2)?);
    let (mut result, mut done) = (Vec::new(), 0);
    while let Some(found) = next_match(done)? {
        call.work.charge(replacement.measure().size)?;
        result.extend_from_slice(&items[done..found.start]);
        result.extend_from_slice(T::all_of(replacement)?);
        done = found.end;
        if !everywhere {
            break;
        }
    }
    result.extend_from_slice(&items[done..]);
    T::gather(result)
}
