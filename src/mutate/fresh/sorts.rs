//! Draws sorts: widths and formats from tiny to standard, and arrays, sequences, sets and the like of anything.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::allowance::Allowance;
use super::topics::Topic;
use super::traits::Trait;
use crate::mutate::random::Random;
use crate::smtlib::{Builder, Op, Sort};

const WIDTHS: [u32; 24] = [1, 1, 1, 2, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 6, 7, 8, 8, 8, 16, 32, 33, 64, 65];
const PRIMES: [u32; 8] = [2, 2, 3, 3, 5, 7, 13, 65_537];
const ODD_FORMATS: [(u32, u32); 12] =
    [(2, 2), (2, 3), (2, 3), (2, 4), (2, 6), (3, 3), (3, 3), (3, 4), (3, 5), (3, 5), (4, 4), (4, 6)];

/// A sort of a theory whose sorts have no parts.
pub fn plain(topic: Topic, allowance: &Allowance, random: &mut Random) -> Option<Sort> {
    Some(match topic {
        Topic::Booleans => Sort::Bool,
        Topic::Integers => Sort::Int,
        Topic::Reals => Sort::Real,
        Topic::Strings => Sort::String,
        Topic::Characters => Sort::Char,
        Topic::Fields => Sort::Field(Arc::new((*PRIMES.choose(random)?).into())),
        Topic::BitVectors => Sort::BitVec(*WIDTHS.choose(random)?),
        Topic::Floats if allowance.has(Trait::OddFloats) && random.random_ratio(4, 5) => {
            let &(exponent, significand) = ODD_FORMATS.choose(random)?;
            Sort::Float(exponent, significand)
        }
        Topic::Floats if allowance.has(Trait::HalfFloats) && random.random_ratio(3, 5) => Sort::Float(5, 11),
        Topic::Floats if random.random_ratio(5, 6) => Sort::Float(8, 24),
        Topic::Floats => Sort::Float(11, 53),
        _ => return None,
    })
}

/// A sort of the theory over these sorts, if a few tries find one that is allowed.
pub fn compound(topic: Topic, parts: &[Sort], allowance: &Allowance, random: &mut Random) -> Option<Sort> {
    let mut draw = || {
        let (width, is_special) = (*[1, 2, 2, 2, 2, 3].choose(random)?, random.random_ratio(1, 3));
        let mut part = || parts.choose(random).cloned();
        match topic {
            Topic::Arrays if is_special && allowance.has_operator(Op::Union) => Some(Sort::array(part()?, Sort::Bool)),
            Topic::Sets => Some(Builder::Set.of([part()?])),
            Topic::Bags => Some(Builder::Bag.of([part()?])),
            Topic::Nullables => Some(Builder::Nullable.of([part()?])),
            Topic::Tuples if is_special && width == 1 => Some(Builder::Tuple.of([])),
            Topic::Tuples => Some(Builder::Tuple.of((0..width).map(|_| part()).collect::<Option<Vec<_>>>()?)),
            // Joins and closures need columns of one sort.
            Topic::Relations => Some(Builder::Set.of([Builder::Tuple.of(vec![part()?; width])])),
            Topic::Arrays => Some(Sort::array(part()?, part()?)),
            Topic::Sequences => Some(Sort::Seq(part().filter(|item| *item != Sort::Char)?.into())),
            _ => None,
        }
    };
    (0..6).find_map(|_| draw().filter(|sort| depth(sort) <= 3 && allowance.has_sort(sort)))
}

fn depth(sort: &Sort) -> usize {
    1 + sort.arguments().iter().map(depth).max().unwrap_or(0)
}

pub fn holds_array(sort: &Sort) -> bool {
    sort.mentions(&|part| matches!(part, Sort::Array(_)))
}
