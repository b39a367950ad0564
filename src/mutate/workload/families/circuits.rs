//! Data paths of 8 to 64 bits, and pairs of circuits for one function, for the word-level rules and the bit-blaster.

use rand::Rng;

use crate::mutate::fresh::Topic;
use crate::mutate::random::Draws;
use crate::mutate::workload::meanings::bits;
use crate::mutate::workload::sketch::{Sketch, filled, hole};
use crate::smtlib::{Node, Op, Sort};

const LAWS: [[&str; 2]; 8] = [
    ["(bvadd ?0 ?1)", "(bvadd (bvand ?0 ?1) (bvor ?0 ?1))"],
    ["(bvxor ?0 ?1)", "(bvsub (bvor ?0 ?1) (bvand ?0 ?1))"],
    ["(bvsub ?0 ?1)", "(bvnot (bvadd (bvnot ?0) ?1))"],
    ["(bvshl (bvadd ?0 ?1) ?2)", "(bvadd (bvshl ?0 ?2) (bvshl ?1 ?2))"],
    ["(bvashr ?0 ?1)", "(bvnot (bvashr (bvnot ?0) ?1))"],
    ["(bvand ?0 (bvneg ?0))", "(bvand ?0 (bvnot (bvadd ?0 (bvor ?1 (bvnot ?1)))))"],
    ["(ite (bvult ?0 ?1) ?0 ?1)", "(ite (bvugt (bvsub ?0 ?1) ?0) ?0 ?1)"],
    ["(bvurem ?0 ?1)", "(bvsub ?0 (bvmul ?1 (bvudiv ?0 ?1)))"],
];

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::BitVectors])?;
    let (width, one) = (sketch.setting.width, std::slice::from_ref(&sort));
    sketch.open_with(&sort, 2 + sketch.size / 2)?;
    if sketch.random.one_in(4) {
        sketch.offer_basics(&sort);
    }
    for _ in 0..sketch.random.random_range(2..=4) {
        let op = match sketch.random.one_in(width / 2) {
            true => sketch.random.pick([Op::BvMul, Op::BvMul, Op::BvUdiv, Op::BvUrem, Op::BvSrem, Op::BvSdiv]),
            false => sketch.random.pick([
                Op::BvAdd,
                Op::BvAdd,
                Op::BvSub,
                Op::BvXor,
                Op::BvAnd,
                Op::BvOr,
                Op::BvShl,
                Op::BvLshr,
                Op::BvAshr,
            ]),
        };
        sketch.offer_operator(op, 2, &sort, &sort);
    }

    let cut = sketch.random.random_range(1..width);
    let [high, low] = [[width - 1, cut], [cut - 1, 0]].map(|range| Op::Extract.indexed_of(&range, [hole()]));
    let extension = sketch.random.pick([Op::ZeroExtend, Op::SignExtend]);
    match sketch.random.random_range(0..6) {
        0 => sketch.offer_template(Op::Concat.of([low, high]), &[sort.clone(), sort.clone()], &sort),
        1 => sketch.offer_template(extension.indexed_of(&[width - cut], [low]), one, &sort),
        2 => sketch.offer_template(Op::RotateLeft.indexed_of(&[cut], [hole()]), one, &sort),
        3 => {
            let factor = bits(sketch.coefficient(12), width);
            sketch.offer_template(Op::BvMul.of([factor, hole()]), one, &sort);
        }
        _ => {}
    }
    sketch.grow(1 + sketch.size, 2)?;

    for _ in 0..sketch.random.pick([0, 0, 1 + sketch.size / 8]) {
        let inputs: Vec<Node> = (0..3).map(|_| sketch.leaf(&sort)).collect::<Option<_>>()?;
        let [left, right] = sketch.random.pick(LAWS).map(|side| filled(side, &inputs));
        sketch.subject(Op::Eq.of([left?, right.clone()?]), &Sort::Bool);
        sketch.subject(right?, &sort);
    }
    Some(())
}
