//! Random constants of each sort, most of them at a boundary.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::Euclid;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::random::Random;
use crate::smtlib::{Builder, Node, Op, Sort, literal};

/// Wider bit-vectors get only small values, since the others would be huge numerals.
const MAX_FULL_WIDTH: u32 = 512;

/// `None` for a sort without literals.
pub fn constant(sort: &Sort, random: &mut Random) -> Option<Node> {
    Some(match sort {
        Sort::Bool => literal::bool_term(random.random()),
        Sort::Int => literal::int_term(&integer(random)),
        Sort::Real => {
            let denominator = *[1, 1, 1, 1, 2, 3, 10].choose(random)?;
            literal::real_term(&BigRational::new(integer(random), denominator.into()))
        }
        Sort::String => string(random),
        Sort::RegLan => match random.random_range(0..8) {
            0 => Op::ReAllChar.of([]),
            1 => Op::ReAll.of([]),
            2 => Op::ReRange
                .of([["\"a\"", "\"z\""], ["\"0\"", "\"9\""], ["\"a\"", "\"b\""]].choose(random)?.map(Node::atom)),
            _ => Op::StrToRe.of([string(random)]),
        },
        Sort::RoundingMode => [Op::Rne, Op::Rna, Op::Rtp, Op::Rtn, Op::Rtz].choose(random)?.of([]),
        Sort::BitVec(width) => bit_vector(*width, random),
        &Sort::Float(exponent, significand) if random.random_ratio(1, 3) => {
            let special = [Op::PlusZero, Op::MinusZero, Op::PlusInfinity, Op::MinusInfinity, Op::NaN].choose(random)?;
            special.indexed_of(&[exponent, significand], [])
        }
        &Sort::Float(exponent, significand) => {
            Op::Fp.of([1, exponent, significand - 1].map(|width| bit_vector(width, random)))
        }
        Sort::Seq(item) if random.random() => Op::SeqUnit.of([constant(item, random)?]),
        Sort::Seq(_) => Node::call("as", [Op::SeqEmpty.atom(), sort.to_node()]),
        Sort::Char => {
            Op::CharOfCode.indexed_of(&[*[0, 47, 48, 57, 58, 97, 98, 255, literal::MAX_CHAR].choose(random)?], [])
        }
        Sort::Field(order) => {
            Node::atom(&format!("#f{}m{order}", integer(random).rem_euclid(&(**order).clone().into())))
        }
        Sort::Built(..) => built(sort, 2, random, &constant)?,
        Sort::Array(_) | Sort::Declared(_) | Sort::Parameter(_) => return None,
    })
}

/// A collection of up to so many elements, a tuple or a nullable, whose parts `part` makes.
pub fn built(
    sort: &Sort,
    most: u32,
    random: &mut Random,
    part: &dyn Fn(&Sort, &mut Random) -> Option<Node>,
) -> Option<Node> {
    let Sort::Built(builder, parts) = sort else { return None };
    let (empty, (unit, union)) = match builder {
        Builder::Tuple if parts.is_empty() => return Some(Op::TupleUnit.atom()),
        Builder::Tuple => {
            return Some(Op::Tuple.of(parts.iter().map(|sort| part(sort, random)).collect::<Option<Vec<_>>>()?));
        }
        Builder::Nullable if most > 0 && random.random_ratio(2, 3) => {
            return Some(Op::NullableSome.of([part(parts.first()?, random)?]));
        }
        Builder::Nullable => return Some(Node::call("as", [Op::Null.atom(), sort.to_node()])),
        _ => builder.empty().zip(builder.unit_and_union())?,
    };
    let mut ones = Vec::new();
    for _ in 0..random.random_range(0..=most) {
        let (element, count) = (part(parts.first()?, random)?, Node::numeral(random.random_range(1..=3)));
        ones.push(unit.of([element, count].into_iter().take(unit.info().arguments.len())));
    }
    Some(
        ones.into_iter()
            .reduce(|a, b| union.of([a, b]))
            .unwrap_or_else(|| Node::call("as", [empty.atom(), sort.to_node()])),
    )
}

fn integer(random: &mut Random) -> BigInt {
    match random.random_range(0..20) {
        0..=4 => 0.into(),
        5..=14 => [1, 1, -1, -1, 2, -2, 3].choose(random).copied().unwrap_or(1).into(),
        15..=18 => random.random_range(-100..=100).into(),
        _ => {
            (BigInt::from(if random.random() { 1 } else { -1 })
                << [8, 31, 32, 63, 64].choose(random).copied().unwrap_or(8u8))
                + random.random_range(-1..=1)
        }
    }
}

fn string(random: &mut Random) -> Node {
    let length = [0, 0, 1, 1, 1, 2, 2, 3, 5].choose(random).copied().unwrap_or(0);
    let alphabet: &[u8] = if random.random_ratio(1, 4) { b"0019-" } else { b"aaabbA " };
    literal::string_term(
        &(0..length).filter_map(|_| alphabet.choose(random).map(|&byte| u32::from(byte))).collect::<Vec<_>>(),
    )
}

fn bit_vector(width: u32, random: &mut Random) -> Node {
    let bits = if width > MAX_FULL_WIDTH { 16 } else { width };
    let limit = BigUint::from(1u8) << bits;
    let value = match random.random_range(0..9) {
        0 | 1 => BigUint::ZERO,
        2 => 1u8.into(),
        3 => &limit - 1u8,
        4 => &limit >> 1u8,
        5 => (&limit >> 1u8) - 1u8,
        6 => random.random_range(0..=bits).into(),
        _ => BigUint::new((0..bits.div_ceil(32)).map(|_| random.random()).collect()),
    };
    literal::bit_vector_term(&(value % limit), width)
}
