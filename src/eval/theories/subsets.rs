//! z3's sets, which are arrays of Booleans, and arrays that are computed index by index.

use super::{Application, arrays};
use crate::eval::Unknown;
use crate::eval::domains::Domains;
use crate::eval::limits::Work;
use crate::eval::values::{Base, Outcome, Value};
use crate::smtlib::{Op, Sort};

/// Some arrays side by side.
pub struct Columns {
    index: Sort,
    keys: Vec<Value>,
    /// Their elements at all other indices, then at each key.
    pub rows: Vec<Vec<Value>>,
}

impl Columns {
    pub fn of(values: &[Value], work: &Work) -> Result<Columns, Unknown> {
        let as_array =
            |value: &Value| if let Value::Array(array) = value { Ok(array.clone()) } else { Err(Unknown::IllSorted) };
        let arrays = values.iter().map(as_array).collect::<Result<Vec<_>, _>>()?;
        let index = arrays.first().ok_or(Unknown::IllSorted)?.index.0.clone();
        let keys: Vec<Value> = arrays.iter().flat_map(|array| array.exceptions()).map(|(key, _)| key.clone()).collect();
        work.charge((keys.len() as u64 + 1) * values.len() as u64 * 8)?;

        let elsewhere = arrays.iter().map(|array| array.base.constant().cloned()).collect();
        let at_keys = keys.iter().map(|key| arrays.iter().map(|array| array.get(key).cloned()).collect());
        let rows: Option<Vec<Vec<Value>>> = std::iter::once(elsewhere).chain(at_keys).collect();
        Ok(Columns { index, keys, rows: rows.ok_or(Unknown::Equality)? })
    }

    /// The array that has one of these for each row.
    pub fn array(&self, elements: &[Value], domains: &Domains, work: &Work) -> Outcome {
        let (elsewhere, at_keys) = elements.split_first().ok_or(Unknown::IllSorted)?;
        let blank = arrays::over(&self.index, Base::Constant(elsewhere.clone()), domains, work)?;
        let store = |array, (key, element)| arrays::store(&array, key, element, domains, work);
        Ok(self.keys.iter().zip(at_keys).try_fold(blank, store)?.into_value())
    }
}

pub fn apply(call: &Application, domains: &Domains) -> Outcome {
    let columns = Columns::of(call.arguments, call.work)?;
    let element = |row: &Vec<Value>| {
        let is_in: Vec<bool> = row.iter().map(Value::truth).collect::<Result<_, _>>()?;
        Ok(Value::Bool(match call.op {
            Op::Union => is_in.contains(&true),
            Op::Intersection => !is_in.contains(&false),
            Op::Complement => is_in == [false],
            _ => is_in == [true, false],
        }))
    };
    let elements: Vec<Value> = columns.rows.iter().map(element).collect::<Result<_, Unknown>>()?;
    let result = columns.array(&elements, domains, call.work)?;
    match &result {
        _ if call.op != Op::Subset => Ok(result),
        _ if !elements.contains(&Value::Bool(true)) => Ok(Value::Bool(true)),
        // What is left of the first without the second is empty if the keys cover every index.
        Value::Array(rest) if result.measure().canonical => {
            Ok(Value::Bool(rest.exception_count() == 0 && rest.base == Base::Constant(Value::Bool(false))))
        }
        _ => Err(Unknown::Equality),
    }
}
