//! Floats, mostly in the standard formats: computations, exact operations, and laws and round trips that are left symbolic.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::{Sketch, filled, hole};
use crate::smtlib::{Node, Op, Sort};

/// Over two floats, a rounding mode and the format's two indices. Most fail at a few values, which is the point.
const LAWS: [&str; 11] = [
    "(= (fp.add ?2 ?0 ?1) (fp.add ?2 ?1 ?0))",
    "(fp.eq (fp.sub ?2 (fp.add ?2 ?0 ?1) ?1) ?0)",
    "(= (fp.sub ?2 ?0 ?1) (fp.add ?2 ?0 (fp.neg ?1)))",
    "(= (fp.neg (fp.mul ?2 ?0 ?1)) (fp.mul ?2 (fp.neg ?0) ?1))",
    "(fp.leq (fp.roundToIntegral RTN ?0) ?0 (fp.roundToIntegral RTP ?0))",
    "(= (fp.roundToIntegral ?2 (fp.roundToIntegral RTZ ?0)) (fp.roundToIntegral RTZ ?0))",
    "(= (fp.lt ?0 ?1) (fp.isNegative (fp.sub ?2 ?0 ?1)))",
    "(= (fp.fma ?2 ?0 ?1 (_ -zero ?3 ?4)) (fp.mul ?2 ?0 ?1))",
    "(fp.eq (fp.max ?0 ?1) (fp.neg (fp.min (fp.neg ?0) (fp.neg ?1))))",
    "(= ((_ to_fp ?3 ?4) ?2 ((_ to_fp 11 53) ?2 ?0)) ?0)",
    "(= ((_ to_fp ?3 ?4) ?2 ((_ to_fp 8 24) ?2 ?0)) ?0)",
];

/// Over a float, a bit-vector, a rounding mode, the format's indices and the width.
const ROUND_TRIPS: [&str; 4] = [
    "(= ((_ fp.to_sbv ?5) ?2 ((_ to_fp ?3 ?4) ?2 ?1)) ?1)",
    "(= ((_ fp.to_ubv ?5) ?2 ((_ to_fp_unsigned ?3 ?4) ?2 ?1)) ?1)",
    "(fp.eq ((_ to_fp ?3 ?4) ?2 ((_ fp.to_sbv ?5) ?2 ?0)) (fp.roundToIntegral ?2 ?0))",
    "(fp.leq ((_ to_fp_unsigned ?3 ?4) ?2 ?1) ?0)",
];

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort @ Sort::Float(exponent, significand) = sketch.sort_among(&[Topic::Floats])? else { return None };
    if sketch.random.one_in(3) {
        return exact_operation(sketch, [exponent, significand]);
    }
    sketch.open_with(&sort, 1 + sketch.size.div_ceil(3))?;
    let is_mode_open = !sketch.random.one_in(5);
    let mode = if is_mode_open { sketch.unknown(&Sort::RoundingMode)? } else { sketch.value(&Sort::RoundingMode)? };
    let format = [exponent, significand, sketch.setting.width].map(Node::numeral);

    if sketch.random.one_in(5) {
        let has_bits = sketch.setting.has(Topic::BitVectors) && sketch.random.random();
        let second = if has_bits { Sort::BitVec(sketch.setting.width) } else { sort.clone() };
        for _ in 0..sketch.size.div_ceil(4) {
            let law = if has_bits { sketch.random.pick(ROUND_TRIPS) } else { sketch.random.pick(LAWS) };
            let inputs = [sketch.symbolic_leaf(&sort)?, sketch.symbolic_leaf(&second)?, mode.clone()];
            sketch.subject(filled(law, &[inputs, format.clone()].concat())?, &Sort::Bool);
        }
        return Some(());
    }

    (sketch.style.is_pinned, sketch.style.equations) = (!sketch.random.one_in(5), 0.6);
    for _ in 0..sketch.random.pick([1, 2, 2]) {
        let (op, count) = sketch.random.pick([
            (Op::FpAdd, 2),
            (Op::FpSub, 2),
            (Op::FpMul, 2),
            (Op::FpDiv, 2),
            (Op::FpFma, 3),
            (Op::FpSqrt, 1),
            (Op::FpRoundToIntegral, 1),
        ]);
        let template = op.of([mode.clone()].into_iter().chain(vec![hole(); count]));
        sketch.offer_template(template, &vec![sort.clone(); count], &sort);
        let production = sketch.productions.last()?.clone();
        let inputs = (0..count).map(|_| sketch.symbolic_leaf(&sort)).collect::<Option<_>>()?;
        sketch.subject(production.of(inputs), &sort);
    }
    if sketch.random.one_in(3) {
        sketch.offer_basics(&sort);
    }
    sketch.grow(sketch.size / 3, 1 + u32::from(sketch.size > 3))
}

/// Says that an operation rounds up and down to the same result. Few arguments make it exact, and a slip in rounding
/// adds as many again. So the solver itself finds those, and gives them as a model.
fn exact_operation(sketch: &mut Sketch, format @ [exponent, significand]: [u32; 2]) -> Option<()> {
    let sort = Sort::Float(exponent, significand);
    let [a, b] = [(); 2].map(|()| {
        let values = (0..sketch.setting.assignments).map(|_| sketch.float(format, 1, significand / 2 - 1)).collect();
        sketch.unknown_with(&sort, values)
    });
    let op = sketch.random.pick([Op::FpAdd, Op::FpMul, Op::FpDiv, Op::FpSqrt, Op::FpFma]);
    let mut product = |left: &Node| sketch.twin(&Op::FpMul.of([Node::atom("RNE"), left.clone(), b.clone()]), &sort);
    let arguments = match op {
        Op::FpSqrt => vec![product(&b)],
        Op::FpDiv => vec![product(&a), b],
        Op::FpFma => vec![a.clone(), b.clone(), Op::FpNeg.of([product(&a)])],
        _ => vec![a, b],
    };
    let rounded = |mode: &str| op.of([Node::atom(mode)].into_iter().chain(arguments.clone()));
    sketch.facts.push(Op::FpEq.of(["RTN", "RTP"].map(rounded)));
    sketch.style.equations = 0.0;
    arguments.into_iter().for_each(|argument| sketch.subject(argument, &sort));
    Some(())
}
