//! Values in canonical form, so that equal values of one sort are mostly equal as data.

mod algebraic;
mod array;
mod collection;
mod float;
pub mod literal;
mod regex;
mod table;

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::Unknown;
use super::limits::{check_bits, check_depth, check_size};
use crate::smtlib::{Sort, Symbol};
pub use algebraic::Algebraic;
pub use array::{Array, Base, Function};
pub use collection::Counts;
pub use float::{Exact, Float, Format, Rounding};
pub use regex::{Regex, Regexes};

pub type Outcome = Result<Value, Unknown>;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Bool(bool),
    /// An Int, a Real that is whole, the code of a character, or an element of a field from 0.
    Integer(BigInt),
    /// A Real that is not whole.
    Fraction(Arc<BigRational>),
    /// A Real that was computed from an irrational one.
    Algebraic(Arc<Algebraic>),
    /// The unsigned value and the width.
    Bits(BigUint, u32),
    Float(Arc<Float>),
    Rounding(Rounding),
    String(Arc<[u32]>),
    /// Has a meaning only in the evaluator that made it.
    Regex(Regex),
    /// Also a tuple, a nullable as none or one item, and a set or bag as its elements in order, each with its count.
    Sequence(Arc<Items>),
    Array(Arc<Array>),
    Data(Arc<Data>),
    /// An element of an uninterpreted sort.
    Abstract(Arc<str>),
    /// Stands for "any other index" while a function is turned into an array. Never a result.
    Probe(usize),
}

/// What is known of a value without walking it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Measure {
    pub size: u64,
    depth: u32,
    /// Two canonical values that differ as data are different values.
    pub canonical: bool,
}

impl Measure {
    fn around(parts: impl IntoIterator<Item = Measure>) -> Result<Measure, Unknown> {
        let mut whole = Measure { size: 1, depth: 1, canonical: true };
        for part in parts {
            whole.size = whole.size.saturating_add(part.size);
            whole.depth = whole.depth.max(part.depth + 1);
            whole.canonical &= part.canonical;
        }
        check_size(whole.size)?;
        check_depth(whole.depth)?;
        Ok(whole)
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Items {
    measure: Measure,
    pub values: Vec<Value>,
}

impl Items {
    fn new(values: Vec<Value>) -> Result<Items, Unknown> {
        Ok(Items { measure: Measure::around(values.iter().map(Value::measure))?, values })
    }
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Data {
    /// The constructor's position in its datatype.
    pub position: usize,
    pub fields: Items,
    pub constructor: Note<Constructor>,
}

#[derive(Debug)]
pub struct Constructor {
    pub name: Symbol,
    /// As declared, with the datatype's parameters.
    pub fields: Vec<Option<Sort>>,
}

/// Carried along with a value, but no part of its identity.
#[derive(Clone, Debug)]
pub struct Note<T>(pub T);

impl<T> PartialEq for Note<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Note<T> {}

impl<T> PartialOrd for Note<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Note<T> {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl<T> Hash for Note<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Value {
    pub fn as_bool(&self) -> Option<bool> {
        match self {
            Value::Bool(truth) => Some(*truth),
            _ => None,
        }
    }

    pub(super) fn integer(value: impl Into<BigInt>) -> Value {
        Value::Integer(value.into())
    }

    pub fn number(value: BigRational) -> Value {
        if value.is_integer() { Value::Integer(value.into_raw().0) } else { Value::Fraction(Arc::new(value)) }
    }

    pub(super) fn bits(value: BigUint, width: u32) -> Outcome {
        check_bits(width.into())?;
        Ok(Value::Bits(value, width))
    }

    pub(super) fn float(value: Float) -> Value {
        Value::Float(Arc::new(value))
    }

    pub(super) fn sequence(values: Vec<Value>) -> Outcome {
        Ok(Value::Sequence(Arc::new(Items::new(values)?)))
    }

    pub(super) fn data(position: usize, constructor: Constructor, fields: Vec<Value>) -> Outcome {
        Ok(Value::Data(Arc::new(Data { position, fields: Items::new(fields)?, constructor: Note(constructor) })))
    }

    pub(super) fn measure(&self) -> Measure {
        let flat = |bits: u64| Measure { size: 1 + bits / 64, depth: 0, canonical: true };
        match self {
            Value::Bool(_) | Value::Rounding(_) | Value::Abstract(_) => flat(0),
            Value::Integer(value) => flat(value.bits()),
            Value::Fraction(value) => flat(value.numer().bits() + value.denom().bits()),
            Value::Bits(_, width) => flat((*width).into()),
            Value::Float(value) => flat(value.format.precision.into()),
            Value::String(codes) => flat(codes.len() as u64 * 32),
            Value::Algebraic(_) | Value::Regex(_) | Value::Probe(_) => Measure { canonical: false, ..flat(0) },
            Value::Sequence(items) => items.measure,
            Value::Array(array) => array.measure(),
            Value::Data(data) => data.fields.measure,
        }
    }

    pub(super) fn truth(&self) -> Result<bool, Unknown> {
        self.as_bool().ok_or(Unknown::IllSorted)
    }

    pub(super) fn whole(&self) -> Result<&BigInt, Unknown> {
        match self {
            Value::Integer(value) => Ok(value),
            _ => Err(Unknown::IllSorted),
        }
    }

    pub(super) fn rational(&self) -> Result<BigRational, Unknown> {
        match self {
            Value::Fraction(value) => Ok((**value).clone()),
            _ => Ok(BigRational::from_integer(self.whole()?.clone())),
        }
    }

    pub(super) fn bit_vector(&self) -> Result<(&BigUint, u32), Unknown> {
        match self {
            Value::Bits(value, width) => Ok((value, *width)),
            _ => Err(Unknown::IllSorted),
        }
    }

    pub(super) fn codes(&self) -> Result<&[u32], Unknown> {
        match self {
            Value::String(codes) => Ok(codes),
            _ => Err(Unknown::IllSorted),
        }
    }
}
