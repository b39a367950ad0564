//! Finite sets and bags. A set is a bag that has each element once.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Signed;

use super::{Outcome, Value};
use crate::eval::Unknown;

/// Each element, and how often it is there.
pub type Counts = BTreeMap<Value, BigInt>;

impl Value {
    /// Adds up the counts of an element that is given twice, and leaves out those that are not positive.
    pub(in crate::eval) fn bag(pairs: impl IntoIterator<Item = (Value, BigInt)>) -> Outcome {
        let mut counts = Counts::new();
        for (element, count) in pairs.into_iter().filter(|(_, count)| count.is_positive()) {
            *counts.entry(element.as_element()?.clone()).or_default() += count;
        }
        Value::sequence(counts.into_iter().flat_map(|(element, count)| [element, Value::Integer(count)]).collect())
    }

    pub(in crate::eval) fn set(elements: impl IntoIterator<Item = Value>) -> Outcome {
        let once: Counts = elements.into_iter().map(|element| (element, 1.into())).collect();
        Value::bag(once)
    }

    /// Elements are compared as data.
    pub(in crate::eval) fn as_element(&self) -> Result<&Value, Unknown> {
        if self.measure().canonical { Ok(self) } else { Err(Unknown::Equality) }
    }

    pub(in crate::eval) fn items(&self) -> Result<&[Value], Unknown> {
        match self {
            Value::Sequence(items) => Ok(&items.values),
            _ => Err(Unknown::IllSorted),
        }
    }

    pub(in crate::eval) fn counts(&self) -> Result<Counts, Unknown> {
        let pair = |pair: &[Value]| match pair {
            [element, Value::Integer(count)] => Ok((element.clone(), count.clone())),
            _ => Err(Unknown::IllSorted),
        };
        self.items()?.chunks(2).map(pair).collect()
    }

    pub(in crate::eval) fn elements(&self) -> Result<Vec<Value>, Unknown> {
        Ok(self.counts()?.into_keys().collect())
    }
}
