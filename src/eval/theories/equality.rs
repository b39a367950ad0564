//! Equality, also of the values that have no canonical form.

use rustc_hash::FxHashSet;

use super::irrationals::number;
use crate::eval::Unknown;
use crate::eval::limits::Work;
use crate::eval::values::{Array, Regexes, Value};

type Answer = Result<bool, Unknown>;

pub fn all_equal(values: &[Value], regexes: &mut Regexes, work: &Work) -> Answer {
    all(values.windows(2).map(|pair| equal(&pair[0], &pair[1], regexes, work)))
}

pub fn all_distinct(values: &[Value], regexes: &mut Regexes, work: &Work) -> Answer {
    if values.iter().all(|value| value.measure().canonical) {
        work.charge(values.iter().map(|value| value.measure().size).sum())?;
        return Ok(values.iter().collect::<FxHashSet<_>>().len() == values.len());
    }
    work.charge((values.len() as u64).saturating_pow(2))?;
    let pairs = values.iter().enumerate().flat_map(|(position, a)| values[..position].iter().map(move |b| (a, b)));
    all(pairs.map(|(a, b)| equal(a, b, regexes, work).map(|equal| !equal)))
}

/// One false answer outweighs any unknown one.
fn all(answers: impl Iterator<Item = Answer>) -> Answer {
    let mut whole = Ok(true);
    for answer in answers {
        match answer {
            Ok(true) => {}
            Ok(false) => return answer,
            Err(_) => whole = answer,
        }
    }
    whole
}

fn equal(a: &Value, b: &Value, regexes: &mut Regexes, work: &Work) -> Answer {
    let (of_a, of_b) = (a.measure(), b.measure());
    work.charge(of_a.size.min(of_b.size))?;
    match (a, b) {
        _ if a == b => Ok(true),
        _ if of_a.canonical && of_b.canonical => Ok(false),
        (Value::Algebraic(_), _) | (_, Value::Algebraic(_)) => Ok(number(a)?.compare(&number(b)?)?.is_eq()),
        (Value::Sequence(a), Value::Sequence(b)) if a.values.len() != b.values.len() => Ok(false),
        (Value::Sequence(a), Value::Sequence(b)) => {
            all(a.values.iter().zip(&b.values).map(|(a, b)| equal(a, b, regexes, work)))
        }
        (Value::Regex(a), Value::Regex(b)) => regexes.are_equivalent(*a, *b, work),
        (Value::Array(a), Value::Array(b)) => equal_arrays(a, b, regexes, work),
        (Value::Data(a), Value::Data(b)) if a.position != b.position => Ok(false),
        (Value::Data(a), Value::Data(b)) => {
            all(a.fields.values.iter().zip(&b.fields.values).map(|(a, b)| equal(a, b, regexes, work)))
        }
        _ => Err(Unknown::IllSorted),
    }
}

fn equal_arrays(a: &Array, b: &Array, regexes: &mut Regexes, work: &Work) -> Answer {
    let exceptions = a.exception_count() + b.exception_count();
    work.charge(exceptions)?;
    let elsewhere = match (a.base.constant(), b.base.constant()) {
        _ if a.base == b.base => Ok(true),
        (Some(a), Some(b)) => match equal(a, b, regexes, work) {
            // The exceptions may cover every index.
            Ok(false) if exceptions > 0 => Err(Unknown::Equality),
            answer => answer,
        },
        _ => Err(Unknown::Equality),
    };
    let at_exceptions = a.exceptions().chain(b.exceptions()).map(|(key, _)| match (a.get(key), b.get(key)) {
        (Some(a), Some(b)) => equal(a, b, regexes, work),
        _ => Err(Unknown::Equality),
    });
    all(std::iter::once(elsewhere).chain(at_exceptions))
}
