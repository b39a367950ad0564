//! Reads the roots of polynomials that solvers print for irrational numbers.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::Unknown;
use super::limits::Work;
use super::values::{Algebraic, literal};
use crate::smtlib::{self, Node, Op};

const MAX_DEGREE: usize = 24;
const MAX_BYTES: usize = 2_000;

/// The constant coefficient first, and no zero last.
type Polynomial = Vec<BigRational>;

pub fn value(node: &Node, work: &Work) -> Result<Algebraic, Unknown> {
    let (polynomial, place) = (node.bytes() <= MAX_BYTES).then(|| read(node)).flatten().ok_or(Unknown::Algebraic)?;
    work.charge((polynomial.len() as u64).pow(3) * (200 + node.bytes() as u64 / 4))?;
    let chain = sturm_chain(&polynomial);
    let (from, to) = match place {
        Place::Between(from, to) => Some((from, to)).filter(|(from, to)| roots_between(&chain, from, to) == 1),
        Place::Nth(number) => isolate(&chain, number),
    }
    .ok_or(Unknown::Algebraic)?;

    if at(&polynomial, &to).is_zero() {
        return Ok(Algebraic::of(&to));
    }
    let whole: Option<Vec<BigInt>> = polynomial.iter().map(|it| it.is_integer().then(|| it.to_integer())).collect();
    whole.and_then(|whole| Algebraic::root(&whole, &from, &to)).ok_or(Unknown::Algebraic)
}

enum Place {
    /// Of the real roots from the least, from 1.
    Nth(usize),
    Between(BigRational, BigRational),
}

fn read(node: &Node) -> Option<(Polynomial, Place)> {
    let (monomials, place) = match node.items() {
        [head, sum, number] if head.is("root-obj") => {
            let terms = if sum.head() == Some("+") { &sum.items()[1..] } else { std::slice::from_ref(sum) };
            (terms.iter().map(z3_monomial).collect::<Option<Vec<_>>>()?, Place::Nth(number.as_u32()? as usize))
        }
        // `<2*x^3 + (-2*x) + (-5), (3/2, 7/4)>`
        [_, name, parts @ ..] if name.is("real_algebraic_number") => {
            let text: String =
                parts.iter().map(Node::to_string).collect::<String>().replace(|c| "<>() \n".contains(c), "");
            let [sum, from, to] = text.split(',').collect::<Vec<_>>()[..] else { return None };
            (sum.split('+').map(cvc5_monomial).collect::<Option<_>>()?, Place::Between(number(from)?, number(to)?))
        }
        _ => return None,
    };
    let mut polynomial = vec![BigRational::zero(); MAX_DEGREE + 1];
    for (coefficient, power) in monomials {
        *polynomial.get_mut(power)? += coefficient;
    }
    Some((trimmed(polynomial), place)).filter(|(polynomial, _)| polynomial.len() > 1)
}

fn number(text: &str) -> Option<BigRational> {
    smtlib::literal::number(&Node::atom(text))
}

fn z3_monomial(node: &Node) -> Option<(BigRational, usize)> {
    let constant = |node: &Node| literal::plain(node)?.rational().ok();
    let power = |node: &Node| match node.items() {
        [] if node.is("x") => Some(1),
        [head, base, power] if head.is("^") && base.is("x") => Some(power.as_u32()? as usize),
        _ => None,
    };
    match node.items() {
        [head, factor, rest] if head.spelled_op() == Some(Op::Mul) => constant(factor).zip(power(rest)),
        _ => constant(node).zip(Some(0)).or_else(|| number("1").zip(power(node))),
    }
}

fn cvc5_monomial(text: &str) -> Option<(BigRational, usize)> {
    match text.split_once("*x") {
        None => number(text).zip(Some(0)),
        Some((factor, "")) => number(factor).zip(Some(1)),
        Some((factor, power)) => number(factor).zip(power.strip_prefix('^')?.parse().ok()),
    }
}

fn trimmed(mut polynomial: Polynomial) -> Polynomial {
    while polynomial.pop_if(|last| last.is_zero()).is_some() {}
    polynomial
}

fn at(polynomial: &[BigRational], point: &BigRational) -> BigRational {
    polynomial.iter().rev().fold(BigRational::zero(), |sum, coefficient| sum * point + coefficient)
}

fn remainder(mut rest: Polynomial, divisor: &[BigRational]) -> Polynomial {
    while let (Some(shift), Some(top), Some(lead)) =
        (rest.len().checked_sub(divisor.len()), rest.last(), divisor.last())
    {
        let factor = top / lead;
        rest[shift..].iter_mut().zip(divisor).for_each(|(own, other)| *own -= other * &factor);
        rest = trimmed(rest);
    }
    rest
}

fn sturm_chain(polynomial: &Polynomial) -> Vec<Polynomial> {
    let derivative = polynomial.iter().zip(0u32..).skip(1).map(|(it, power)| it * BigInt::from(power)).collect();
    let mut chain = vec![polynomial.clone(), derivative];
    while let [.., before, last] = &chain[..] {
        let rest = remainder(before.clone(), last);
        // Scaling keeps the numbers short, and changes no sign.
        let Some(scale) = rest.last().map(|lead| -lead.abs()) else { break };
        chain.push(rest.iter().map(|it| it / &scale).collect());
    }
    chain
}

/// Above the first number, and up to the second.
fn roots_between(chain: &[Polynomial], from: &BigRational, to: &BigRational) -> usize {
    let changes = |point: &BigRational| {
        let values = chain.iter().map(|polynomial| at(polynomial, point)).filter(|value| !value.is_zero());
        let mut signs: Vec<bool> = values.map(|value| value.is_positive()).collect();
        signs.dedup();
        signs.len()
    };
    changes(from).saturating_sub(changes(to))
}

fn isolate(chain: &[Polynomial], mut number: usize) -> Option<(BigRational, BigRational)> {
    const MAX_HALVINGS: usize = 600;
    // No root of a polynomial with whole coefficients lies further out.
    let reach = chain.first()?.iter().map(|coefficient| coefficient.numer().bits()).max()? + 1;
    let mut to = BigRational::from(BigInt::from(1) << reach);
    let mut from = -&to;
    // The count is wrong at a multiple root.
    if chain.last()?.len() > 1 || !(1..=roots_between(chain, &from, &to)).contains(&number) {
        return None;
    }
    for _ in 0..MAX_HALVINGS {
        if roots_between(chain, &from, &to) == 1 && !at(chain.first()?, &from).is_zero() {
            return Some((from, to));
        }
        let middle = (&from + &to) / BigInt::from(2);
        match roots_between(chain, &from, &middle) {
            below if below >= number => to = middle,
            below => (from, number) = (middle, number - below),
        }
    }
    None
}
