//! The bounds on values and on work that keep every evaluation short and small.

use std::cell::Cell;

use super::Unknown;

/// Of a number, a bit-vector or a float's significand.
pub const MAX_BITS: u64 = 1 << 20;
/// Exponents of floats are machine integers.
pub const MAX_EXPONENT_BITS: u32 = 60;
/// Of a string or a compound value, in about machine words.
pub const MAX_SIZE: u64 = 1 << 22;
/// Of compound values and regular expressions, which are walked by recursion.
pub const MAX_DEPTH: u32 = 400;
/// The most combinations of values that one quantifier enumerates.
pub const MAX_INSTANCES: u64 = 1 << 16;

const BASE_WORK: u64 = 5_000_000;
const WORK_PER_NODE: u64 = 50;

/// A budget. One unit is a step of the evaluator, or a machine word made or compared.
#[derive(Default)]
pub struct Work {
    left: Cell<u64>,
    spent: Cell<u64>,
}

impl Work {
    pub fn new() -> Work {
        Work { left: Cell::new(BASE_WORK), spent: Cell::new(0) }
    }

    pub fn renew(&self) {
        self.left.set(BASE_WORK);
        self.spent.set(0);
    }

    /// Leaves at most this much.
    pub fn cut_to(&self, units: u64) {
        self.left.set(self.left.get().min(units));
    }

    /// Adds to the budget, so that size alone never exhausts it.
    pub fn allow_for(&self, nodes: usize) {
        self.left.set(self.left.get().saturating_add(nodes as u64 * WORK_PER_NODE));
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// After a refusal nothing is left, so the evaluation stops at its next step.
    pub fn charge(&self, units: u64) -> Result<(), Unknown> {
        let left = self.left.get().checked_sub(units);
        self.left.set(left.unwrap_or(0));
        self.spent.set(self.spent.get().saturating_add(units));
        left.map(drop).ok_or(Unknown::Limit("work"))
    }

    /// Pays for multiplying or dividing numbers of these lengths.
    pub fn charge_product(&self, bits: u64, other_bits: u64) -> Result<(), Unknown> {
        self.charge((bits / 64 + 1).saturating_mul(other_bits / 64 + 1) / 32)
    }

    /// Pays for bringing a fraction to lowest terms, which takes a pass over it for every bit.
    pub fn charge_reduction(&self, bits: u64) -> Result<(), Unknown> {
        self.charge_product(bits * 64, bits)
    }
}

pub fn check_bits(bits: u64) -> Result<(), Unknown> {
    if bits <= MAX_BITS { Ok(()) } else { Err(Unknown::Limit("the bits of a value")) }
}

pub fn check_size(size: u64) -> Result<(), Unknown> {
    if size <= MAX_SIZE { Ok(()) } else { Err(Unknown::Limit("the size of a value")) }
}

pub fn check_depth(depth: u32) -> Result<(), Unknown> {
    if depth <= MAX_DEPTH { Ok(()) } else { Err(Unknown::Limit("the depth of a value")) }
}
