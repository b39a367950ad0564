//! Ints and Reals.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};

use super::Application;
use crate::eval::Unknown;
use crate::eval::limits::{Work, check_bits};
use crate::eval::values::{Outcome, Value};
use crate::smtlib::{Op, Sort};

pub fn apply(call: &Application) -> Outcome {
    let (first, work) = (call.argument(0)?, call.work);
    let order = |a: &Value, b: &Value| compare(a, b, work).map(Some);
    match call.op {
        Op::Neg => Ok(Value::number(-first.rational()?)),
        Op::Abs | Op::RealAbs => Ok(Value::number(first.rational()?.abs())),
        Op::Add | Op::Sub | Op::Mul | Op::RealDiv | Op::IntDiv | Op::Mod | Op::Rem => {
            call.fold(|a, b| binary(call.op, a, b, work))
        }
        Op::IntPower if call.argument(1)?.whole()?.is_zero() => Ok(Value::integer(1)),
        Op::Power | Op::IntPower => power(call),
        Op::Le => call.chain(Ordering::is_le, order),
        Op::Lt => call.chain(Ordering::is_lt, order),
        Op::Ge => call.chain(Ordering::is_ge, order),
        Op::Gt => call.chain(Ordering::is_gt, order),
        // No standard allows a real here. Some solvers keep it, and others round it down first.
        Op::RealToReal if !first.rational()?.is_integer() => Err(call.unsupported()),
        Op::ToReal | Op::RealToReal => Ok(first.clone()),
        Op::ToInt => {
            work.charge_product(bits(first), bits(first))?;
            let (above, below) = first.rational()?.into_raw();
            Ok(Value::Integer(above.div_floor(&below)))
        }
        Op::IsInt => Ok(Value::Bool(matches!(first, Value::Integer(_)))),
        Op::Divisible if call.index(0)? > 0 => Ok(Value::Bool((first.whole()? % call.index(0)?).is_zero())),
        _ => Err(call.unsupported()),
    }
}

fn bits(value: &Value) -> u64 {
    match value {
        Value::Integer(value) => value.bits(),
        _ => value.measure().size * 64,
    }
}

fn compare(a: &Value, b: &Value, work: &Work) -> Result<Ordering, Unknown> {
    if let (Value::Integer(a), Value::Integer(b)) = (a, b) {
        return Ok(a.cmp(b));
    }
    work.charge_product(bits(a), bits(b))?;
    // The library compares by continued fractions, which recurses.
    let (a, b) = (a.rational()?, b.rational()?);
    Ok((a.numer() * b.denom()).cmp(&(b.numer() * a.denom())))
}

fn binary(op: Op, a: &Value, b: &Value, work: &Work) -> Outcome {
    let is_zero = matches!(b, Value::Integer(b) if b.is_zero());
    let result = match (op, a, b) {
        (Op::RealDiv | Op::IntDiv | Op::Mod, ..) if is_zero => return Err(Unknown::Open("a division by zero")),
        // z3's versions differ on whether this is tied to `mod` by zero.
        (Op::Rem, ..) if is_zero => return Err(Unknown::Unsupported(op.atom())),
        (_, Value::Integer(a), Value::Integer(b)) if op != Op::RealDiv => Value::Integer(of_integers(op, a, b, work)?),
        _ => {
            work.charge_reduction(bits(a) + bits(b))?;
            Value::number(of_rationals(op, a.rational()?, b.rational()?)?)
        }
    };
    work.charge(result.measure().size)?;
    check_bits(bits(&result))?;
    Ok(result)
}

fn of_integers(op: Op, a: &BigInt, b: &BigInt, work: &Work) -> Result<BigInt, Unknown> {
    if !matches!(op, Op::Add | Op::Sub) {
        work.charge_product(a.bits(), b.bits())?;
    }
    Ok(match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::IntDiv => a.div_euclid(b),
        Op::Rem if b.is_negative() => -a.rem_euclid(b),
        _ => a.rem_euclid(b),
    })
}

fn of_rationals(op: Op, a: BigRational, b: BigRational) -> Result<BigRational, Unknown> {
    match op {
        Op::Add => Ok(a + b),
        Op::Sub => Ok(a - b),
        Op::Mul => Ok(a * b),
        Op::RealDiv => Ok(a / b),
        _ => Err(Unknown::IllSorted),
    }
}

/// Only where solvers agree: a whole exponent, not `0^0`, and a negative one only for Reals.
fn power(call: &Application) -> Outcome {
    let base = call.argument(0)?.rational()?;
    let exponent = call.argument(1)?.whole().ok().and_then(BigInt::to_i32).ok_or_else(|| call.unsupported())?;
    if (exponent <= 0 && base.is_zero()) || (exponent < 0 && call.sort != Some(&Sort::Real)) {
        return Err(call.unsupported());
    }
    let base_length = base.numer().bits().max(base.denom().bits());
    let length = if base_length > 1 { base_length * u64::from(exponent.unsigned_abs()) } else { 1 };
    check_bits(length)?;
    call.work.charge_product(length, length)?;
    Ok(Value::number(base.pow(exponent)))
}
