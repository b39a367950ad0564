//! `div` and `mod` that share dividends and divisors, for the lemmas that relate one to another. In a linear logic the
//! divisors are numerals.

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, number};
use crate::smtlib::{Node, Op, Sort};

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let is_linear = !sketch.setting.is_non_linear() || sketch.random.one_in(10);
    let sort = match sketch.sort_among(&[Topic::Integers]).filter(|_| sketch.setting.divides()) {
        Some(_) if !is_linear && sketch.setting.has(Topic::Reals) && sketch.random.one_in(6) => Sort::Real,
        None if !is_linear => sketch.sort_among(&[Topic::Reals])?,
        sort => sort?,
    };
    sketch.spread = sketch.random.pick([5, 10, 30]);
    let [above, below] = sketch.random.pick([[2, 2], [2, 2], [2, 3], [3, 3], [3, 1], [3, 2]]);
    let mut dividends = sketch.open_with(&sort, above + sketch.size / 3)?;
    let mut divisors = Vec::new();
    sketch.spread = sketch.spread.min(5);
    // The lemmas compare one division with another, and bounds would settle the matter before them.
    (sketch.style.pairs, sketch.style.is_boxed) = (sketch.random.pick([0.4, 0.9, 0.9]), sketch.random.one_in(5));
    // Most lemmas need the divisor's sign.
    let sign = sketch.random.pick([0, 1, 1, 1, 1, -1]);
    for _ in 0..below + sketch.size / 6 {
        let is_numeral = is_linear || sketch.random.one_in(20);
        divisors.push(if is_numeral { number(sketch.coefficient(9), &sort) } else { divisor(sketch, sign, &sort)? });
    }
    for _ in 0..sketch.random.pick([0, 0, 0, 1 + sketch.size / 3]) {
        let factors = [divisors.choose(sketch.random)?.clone(), dividends.choose(sketch.random)?.clone()];
        let length = sketch.random.random_range(1..=2);
        let dividend = match sketch.random.random_range(0..3) {
            0 => sketch.sum(&dividends, length, 4, &sort)?,
            1 if !is_linear => Op::Mul.of([sketch.symbolic_leaf(&sort)?, factors[1].clone()]),
            _ => Op::Mul.of(factors),
        };
        dividends.extend(Some(dividend).filter(|it| it.count() < 20));
    }

    let quotients = sketch.random.pick([0.0, 0.0, 0.5, 1.0, 1.0]);
    let mut pairs: Vec<_> = dividends.iter().flat_map(|x| divisors.iter().map(|y| [x.clone(), y.clone()])).collect();
    pairs.shuffle(sketch.random);
    let mut last: Option<Node> = None;
    for [dividend, divisor] in pairs.into_iter().take(above * below + sketch.size) {
        let op = match sort {
            Sort::Real => Op::RealDiv,
            _ if sketch.random.random_bool(quotients) => Op::IntDiv,
            _ => Op::Mod,
        };
        let inner = last.filter(|it| it.count() < 12 && sketch.random.one_in(12));
        last = Some(op.of([inner.unwrap_or(dividend), divisor]));
        sketch.subject(last.clone()?, &sort);
    }
    Some(())
}

/// An unknown that a fact gives this sign, unless that is zero.
fn divisor(sketch: &mut Sketch, sign: i64, sort: &Sort) -> Option<Node> {
    if sign == 0 {
        return sketch.open_with(sort, 1)?.pop();
    }
    let count = sketch.setting.assignments;
    let value = |_| number(sign * sketch.coefficient(sketch.spread + 1).abs(), sort);
    let values = (0..count).map(value).collect();
    let name = sketch.unknown_with(sort, values);
    sketch.facts.push(if sign > 0 { Op::Gt } else { Op::Lt }.of([name.clone(), number(0, sort)]));
    sketch.subject(name.clone(), sort);
    Some(name)
}
