//! z3's characters.

use num_bigint::BigInt;

use super::Application;
use crate::eval::values::{Outcome, Value};
use crate::smtlib::Op;

pub fn apply(call: &Application) -> Outcome {
    let code = |position: usize| call.argument(position)?.whole();
    match call.op {
        Op::CharOfCode => Ok(Value::integer(call.index(0)?)),
        Op::CharToInt => call.argument(0).cloned(),
        Op::CharLe => Ok(Value::Bool(code(0)? <= code(1)?)),
        Op::CharIsDigit => Ok(Value::Bool((BigInt::from(b'0')..=BigInt::from(b'9')).contains(code(0)?))),
        _ => Err(call.unsupported()),
    }
}
