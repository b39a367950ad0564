//! Tuples, and nullables, which hold one value or none.

use super::Application;
use crate::eval::Unknown;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::Op;

pub fn apply(call: &Application) -> Outcome {
    let fields = || call.argument(0)?.items();
    let field = |index: &u32| fields()?.get(*index as usize).cloned().ok_or(Unknown::IllSorted);
    match call.op {
        Op::TupleUnit | Op::Tuple | Op::Null | Op::NullableSome => Value::sequence(call.arguments.to_vec()),
        Op::TupleSelect => field(&call.index(0)?),
        Op::TupleProject => Value::sequence(call.indices.iter().map(field).collect::<Result<_, _>>()?),
        Op::TupleUpdate => {
            let mut updated = fields()?.to_vec();
            *updated.get_mut(call.index(0)? as usize).ok_or(Unknown::IllSorted)? = call.argument(1)?.clone();
            Value::sequence(updated)
        }
        Op::NullableValue => fields()?.first().cloned().ok_or(Unknown::Open("`nullable.val` of null")),
        Op::IsNull | Op::IsSome => Ok(Value::Bool(fields()?.is_empty() == (call.op == Op::IsNull))),
        _ => Err(call.unsupported()),
    }
}
