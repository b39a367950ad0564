//! Reals that are built from roots of polynomials: a narrow interval, and a bound that tells zero from near zero.
//!
//! Each is a quotient of two algebraic integers. With U and L above all their conjugates and D above their
//! degree, it is zero or at least 1 / (L U^(D-1)) in size (Burnikel, Funke, Mehlhorn, Schirra and Schmitt).

use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hash};

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rustc_hash::FxBuildHasher;

use crate::eval::Unknown;
use crate::eval::limits::check_bits;

/// The ends of an interval are whole multiples of two to minus this.
const PRECISION: u64 = 768;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Algebraic {
    low: BigInt,
    high: BigInt,
    /// The logarithms of U and L.
    above: u64,
    below: u64,
    /// The degree of each root that it is built from.
    roots: BTreeMap<u64, u64>,
    /// How it was computed, so that two that are equal as data are one number.
    history: u64,
}

fn hash(what: impl Hash) -> u64 {
    xxhash_rust::xxh3::xxh3_64(&FxBuildHasher.hash_one(what).to_le_bytes())
}

/// At a multiple of the unit of precision. The constant coefficient comes first.
fn sign_at(polynomial: &[BigInt], point: &BigInt) -> Sign {
    let terms = polynomial.iter().rev().zip(0..);
    terms.fold(BigInt::ZERO, |sum, (coefficient, power)| sum * point + (coefficient << (PRECISION * power))).sign()
}

impl Algebraic {
    pub fn of(number: &BigRational) -> Algebraic {
        let (scaled, denominator) = (number.numer() << PRECISION, number.denom());
        let (above, below) = (number.numer().bits(), (denominator - 1u8).bits());
        let (low, high) = (scaled.div_floor(denominator), Integer::div_ceil(&scaled, denominator));
        Algebraic { low, high, above, below, roots: BTreeMap::new(), history: hash((number.numer(), denominator)) }
    }

    /// The only root between two numbers, at which the polynomial must change its sign.
    pub fn root(polynomial: &[BigInt], from: &BigRational, to: &BigRational) -> Option<Algebraic> {
        let (mut low, mut high) = (Algebraic::of(from).high, Algebraic::of(to).low);
        let first = sign_at(polynomial, &low);
        if low > high || first * sign_at(polynomial, &high) != Sign::Minus {
            return None;
        }
        while &high - &low > BigInt::from(1) {
            let middle: BigInt = (&low + &high) >> 1;
            let end = if sign_at(polynomial, &middle) == first { &mut low } else { &mut high };
            *end = middle;
        }
        // The leading coefficient times a root is an algebraic integer.
        let (above, below) = (polynomial.iter().map(BigInt::bits).max()? + 1, polynomial.last()?.bits());
        let history = hash((polynomial, &low));
        Some(Algebraic { low, high, above, below, roots: [(history, polynomial.len() as u64 - 1)].into(), history })
    }

    fn joined(&self, other: &Algebraic, how: char, ends: [BigInt; 2], above: u64) -> Result<Algebraic, Unknown> {
        let ([low, high], below) = (ends, self.below + other.below);
        check_bits(low.bits().max(high.bits()).max(above).max(below))?;
        let roots = self.roots.iter().chain(&other.roots).map(|(&root, &degree)| (root, degree)).collect();
        Ok(Algebraic { low, high, above, below, roots, history: hash((self.history, how, other.history)) })
    }

    pub fn negated(&self) -> Algebraic {
        Algebraic { low: -&self.high, high: -&self.low, history: hash((self.history, '-')), ..self.clone() }
    }

    pub fn plus(&self, other: &Algebraic) -> Result<Algebraic, Unknown> {
        let above = (self.above + other.below).max(self.below + other.above) + 1;
        self.joined(other, '+', [&self.low + &other.low, &self.high + &other.high], above)
    }

    pub fn times(&self, other: &Algebraic) -> Result<Algebraic, Unknown> {
        let mut corners =
            [&self.low * &other.low, &self.low * &other.high, &self.high * &other.low, &self.high * &other.high];
        corners.sort();
        let [least, _, _, most] = corners;
        self.joined(other, '*', [least >> PRECISION, -(-most >> PRECISION)], self.above + other.above)
    }

    /// `None` for zero.
    pub fn inverse(&self) -> Result<Option<Algebraic>, Unknown> {
        if self.sign()?.is_eq() {
            return Ok(None);
        }
        let one = BigInt::from(1) << (2 * PRECISION);
        let (low, high) = (one.div_floor(&self.high), Integer::div_ceil(&one, &self.low));
        let (roots, history) = (self.roots.clone(), hash((self.history, '/')));
        Ok(Some(Algebraic { low, high, above: self.below, below: self.above, roots, history }))
    }

    pub fn sign(&self) -> Result<Ordering, Unknown> {
        if self.low.is_positive() || self.high.is_negative() {
            return Ok(self.low.cmp(&BigInt::ZERO));
        }
        let degree = self.roots.values().fold(1, |all: u64, &degree| all.saturating_mul(degree));
        let gap = self.above.saturating_mul(degree - 1).saturating_add(self.below);
        let is_zero = (self.low.is_zero() && self.high.is_zero())
            || gap.saturating_add(self.low.bits().max(self.high.bits())) <= PRECISION;
        if is_zero { Ok(Ordering::Equal) } else { Err(Unknown::Algebraic) }
    }

    pub fn compare(&self, other: &Algebraic) -> Result<Ordering, Unknown> {
        self.plus(&other.negated())?.sign()
    }

    /// The greatest whole number that is not above it, and whether it is that number.
    pub fn floor(&self) -> Result<(BigInt, bool), Unknown> {
        let (least, most): (BigInt, BigInt) = (&self.low >> PRECISION, &self.high >> PRECISION);
        match self.compare(&Algebraic::of(&most.clone().into()))? {
            Ordering::Less if &least + 1 == most => Ok((least, false)),
            Ordering::Less => Err(Unknown::Algebraic),
            order => Ok((most, order.is_eq())),
        }
    }
}
