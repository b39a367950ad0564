//! What operators cost a solver, so that formulas stay quick to decide.

use rustc_hash::FxHashSet;

use crate::smtlib::{Analysis, Builder, Id, Op, Sort, Theory};

/// What one formula may spend. A unit is about a millisecond of a solver that works on bits.
pub const BUDGET: u32 = 24;

/// Of an application to terms that are not constant.
pub fn of_application(op: Op, arguments: &[Sort], result: &Sort) -> u32 {
    let bits = |sort: &Sort| match *sort {
        Sort::BitVec(width) => width,
        Sort::Float(exponent, significand) => exponent + significand,
        _ => 0,
    };
    let width = arguments.iter().chain([result]).map(bits).max().unwrap_or(0).min(1 << 10);
    match op {
        Op::BvMul | Op::BvUmulo | Op::BvSmulo => width * width / 64,
        Op::BvUdiv | Op::BvUrem | Op::BvSdiv | Op::BvSrem | Op::BvSmod => width * width / 32,
        Op::BvShl | Op::BvLshr | Op::BvAshr => width / 8,
        Op::BvToNat | Op::BvToSigned | Op::IntToBv => width * width / 12,
        Op::FpFromFp | Op::FpFromSigned | Op::FpFromUnsigned | Op::FpRoundToIntegral => width / 2,
        Op::FpAdd | Op::FpSub | Op::FpToUbv | Op::FpToSbv => width,
        Op::FpMul => width * 5 / 4,
        Op::FpDiv | Op::FpSqrt => width * 2,
        Op::FpFma => width * 3,
        Op::FpToReal | Op::FpFromReal => width * 2,
        Op::FpRem => width * width / 2,
        Op::StrReplaceAll | Op::SeqReplaceAll | Op::StrReplaceRe | Op::StrReplaceReAll => 12,
        Op::StrToInt | Op::StrFromInt => 13,
        Op::StrPower | Op::SeqPower | Op::Power | Op::IntPower | Op::StrFromCode => 8,
        Op::BagCard | Op::BagMap | Op::BagFold | Op::SetFold | Op::SetRange => 9,
        Op::StrIndexOfFromStart | Op::SeqIndexOfFromStart | Op::StrIndexOf | Op::SeqIndexOf => 8,
        Op::StrAt | Op::SeqAt | Op::StrSubstr | Op::SeqExtract | Op::StrToCode | Op::StrIsDigit => 4,
        Op::StrReplace | Op::SeqReplace | Op::StrLt | Op::StrLe => 6,
        _ => 0,
    }
}

/// Of all the different operations on floats. Each is a circuit that a solver builds before it begins to search.
pub fn of_floats(analysis: &Analysis) -> u32 {
    let mut seen = FxHashSet::default();
    let cost = |id: Id| {
        let op = analysis.op(id).filter(|op| op.info().theory == Theory::Floats && seen.insert(analysis.node(id)))?;
        let arguments: Vec<Sort> = analysis.arguments(id).filter_map(|it| analysis.sort(it).cloned()).collect();
        Some(of_application(op, &arguments, analysis.sort(id)?))
    };
    analysis.ids().filter_map(cost).fold(0, u32::saturating_add)
}

/// About how many bits count the values of a sort; 0 if they are too many for the evaluator to try.
pub fn enumerated_bits(sort: &Sort) -> u32 {
    fn bits(sort: &Sort) -> Option<u32> {
        let count = match sort {
            Sort::Bool => 1,
            Sort::BitVec(width) => *width,
            Sort::Float(exponent, significand) => exponent + significand,
            Sort::Array(parts) => bits(&parts[1])? << bits(&parts[0])?,
            Sort::Declared(_) => 2,
            Sort::Field(order) => order.bits().try_into().ok()?,
            Sort::Built(Builder::Set, parts) => 1 << bits(parts.first()?)?,
            Sort::Built(Builder::Tuple | Builder::Nullable, parts) => parts.iter().map(bits).sum::<Option<u32>>()?,
            _ => return None,
        };
        (count <= 16).then_some(count)
    }
    bits(sort).unwrap_or(0)
}

/// Whether solvers often give up on it, so that few palettes should have it.
pub fn is_seldom_decided(op: Op) -> bool {
    matches!(
        op,
        Op::StrReplaceAll | Op::SeqReplaceAll | Op::StrReplaceRe | Op::StrReplaceReAll | Op::Power | Op::IntPower
    )
}
