//! Nested regular expressions and their near relatives, with words that are only just inside or outside them.

use rand::Rng;
use rand::seq::IndexedRandom;

use crate::mutate::fresh::Topic;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Node, Op, Sort, literal};

const LETTERS: [u32; 4] = [97, 97, 98, 99];
const LONGEST_WORD: usize = 10;

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Strings])?;
    sketch.style.is_pinned = sketch.random.one_in(3);
    let mut ops = Vec::new();
    for _ in 0..sketch.random.pick([1, 1, 2, 2, 3, 4]) {
        ops.push(sketch.random.pick([
            Op::ReConcat,
            Op::ReConcat,
            Op::ReUnion,
            Op::ReStar,
            Op::RePlus,
            Op::ReOpt,
            Op::ReLoop,
            Op::ReLoop,
            Op::RePower,
            Op::ReInter,
            Op::ReComp,
            Op::ReDiff,
        ]));
    }
    ops.retain(|&op| sketch.setting.allowance.has_operator(op));

    for _ in 0..sketch.size.div_ceil(2) {
        let depth = sketch.random.pick([1, 2, 2, 2 + u32::from(sketch.size > 3)]);
        let first = regex(&ops, depth, sketch.random)?;
        let kin = [relative(&first, &ops, sketch.random), relative(&first, &ops, sketch.random), first];
        let near = |_| {
            let mut word = Vec::new();
            sample(kin.choose(sketch.random)?, &mut word, sketch.random);
            match sketch.random.random_range(0..6) {
                0 => word.truncate(word.len().saturating_sub(1)),
                1 => word.push(word.last().copied().unwrap_or(LETTERS[0])),
                _ => {}
            }
            Some(literal::string_term(&word))
        };
        let words = (0..sketch.setting.assignments).map(near).collect::<Option<_>>()?;
        let own = sketch.unknown_with(&sort, words);

        for language in &kin[sketch.random.random_range(0..3)..] {
            let (op, other) =
                (sketch.random.pick([Op::ReUnion, Op::ReInter, Op::ReDiff, Op::ReConcat]), kin.choose(sketch.random)?);
            let is_joined = sketch.random.one_in(3) && sketch.setting.allowance.has_operator(op);
            let language = if is_joined { op.of([language.clone(), other.clone()]) } else { language.clone() };
            let longer = Op::StrConcat.of([own.clone(), sketch.leaf(&sort)?]);
            let word = if sketch.random.one_in(12) { longer } else { own.clone() };
            sketch.subject(Op::StrInRe.of([word, language]), &Sort::Bool);
        }
        if sketch.setting.allowance.speaks(Topic::Integers) {
            sketch.subject(Op::StrLen.of([own]), &Sort::Int);
        }
    }
    Some(())
}

fn regex(ops: &[Op], depth: u32, random: &mut Random) -> Option<Node> {
    let Some(&op) = ops.choose(random).filter(|_| depth > 0) else {
        let word: Vec<u32> = (0..random.pick([0, 1, 1, 1, 1, 1, 2, 3])).map(|_| random.pick(LETTERS)).collect();
        return Some(match random.random_range(0..10) {
            0 => Op::ReAllChar.atom(),
            1 => Op::ReRange.of([97, random.pick([98, 99])].map(|end| literal::string_term(&[end]))),
            _ => Op::StrToRe.of([literal::string_term(&word)]),
        });
    };
    let least = random.random_range(0..=3);
    let counts = [least, least + random.pick([0, 0, 1, 1, 2, 3])];
    let part = |_| regex(ops, depth - 1 - u32::from(depth > 1 && random.one_in(4)), random);
    let parts: Vec<Node> = (0..if op.info().variadic { 2 } else { 1 }).map(part).collect::<Option<_>>()?;
    Some(op.indexed_of(&counts[..op.info().indices], parts))
}

/// With some counts or parts changed.
fn relative(original: &Node, ops: &[Op], random: &mut Random) -> Node {
    original.rewritten(0, |_, node| match node.as_u32() {
        Some(count) => Some(Node::numeral(count.saturating_add_signed(random.pick([-1, 0, 0, 1])))),
        None if node.head() == Some(Op::StrToRe.name()) && random.one_in(5) => regex(ops, random.pick([0, 1]), random),
        None => None,
    })
}

/// Adds a word that the expression likely takes. The evaluator has the last word.
fn sample(regex: &Node, word: &mut Vec<u32>, random: &mut Random) {
    let Some((head, parts)) = regex.items().split_first().filter(|_| word.len() < LONGEST_WORD) else {
        return word.push(random.pick(LETTERS));
    };
    let counts: Vec<u32> = head.items().iter().filter_map(Node::as_u32).collect();
    let times = match (head.spelled_op(), &counts[..]) {
        (Some(Op::StrToRe | Op::ReRange), _) => {
            return word.extend(parts.choose(random).and_then(literal::string).unwrap_or_default());
        }
        (Some(Op::ReConcat), _) => return parts.iter().for_each(|part| sample(part, word, random)),
        (Some(Op::ReStar | Op::RePlus | Op::ReOpt | Op::ReComp), _) => random.random_range(0..=3),
        (_, &[least, .., most]) => random.pick([least.saturating_sub(1), least, least, most, most, most + 1]),
        (_, &[count]) => count,
        _ => 1,
    };
    for _ in 0..times {
        parts.choose(random).into_iter().for_each(|part| sample(part, word, random));
    }
}
