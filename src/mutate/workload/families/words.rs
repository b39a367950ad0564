//! Word equations that spell one hidden word in two ways, with lengths, for the splitting and alignment of variables.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use crate::mutate::fresh::Topic;
use crate::mutate::random::{Draws, Random};
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Node, Op, Sort, literal};

type Word = Vec<u32>;

/// A variable or a literal, with its word in each assignment.
type Piece = (Node, Vec<Word>);

pub fn write(sketch: &mut Sketch) -> Option<()> {
    let sort = sketch.sort_among(&[Topic::Strings])?;
    let alphabet: &[u8] = sketch.random.pick([&b"ab"[..], b"aab", b"abc"]);
    sketch.style.is_boxed = false;
    let mut variables: Vec<Piece> = Vec::new();
    for _ in 0..2 + sketch.size / 2 {
        let first = word(alphabet, sketch.random);
        variables.push(variable(sketch, alphabet, 0, first));
    }

    let mut sides = Vec::new();
    for _ in 0..1 + sketch.size {
        let assignment = sketch.random.random_range(0..sketch.setting.assignments) * sketch.random.pick([0, 1]);
        let (mut left, mut whole) = (Vec::new(), Word::new());
        for _ in 0..sketch.random.pick([2, 2, 3]) {
            let (name, words) = variables.choose(sketch.random)?;
            let fixed = sketch.random.one_in(3).then(|| word(alphabet, sketch.random));
            left.push(fixed.as_deref().map_or(name.clone(), literal::string_term));
            whole.extend(fixed.as_ref().unwrap_or(&words[assignment]));
        }
        let right = spelling(sketch, &mut variables, alphabet, assignment, &whole);
        let [left, right] = [left, right].map(|side| Op::StrConcat.join(side).unwrap_or(literal::string_term(&[])));
        let op = sketch.random.pick([Op::StrPrefixOf, Op::StrSuffixOf, Op::StrContains]);
        let op = if sketch.random.one_in(8) { op } else { Op::Eq };
        sketch.subject(op.of([left.clone(), right]), &Sort::Bool);
        sides.push(left);
    }

    if sketch.setting.allowance.speaks(Topic::Integers) {
        let lengths: Vec<Node> = variables.iter().map(|(name, _)| Op::StrLen.of([name.clone()])).collect();
        // Without bounds on the lengths, the splitting seldom ends.
        for (length, (_, words)) in lengths.iter().zip(&variables).filter(|_| !sketch.random.one_in(12)) {
            sketch.facts.push(Op::Le.of([length.clone(), Node::numeral(words.iter().map(Vec::len).max()?)]));
        }
        for _ in 0..sketch.random.random_range(0..=lengths.len()) {
            let count = sketch.random.pick([1, 1, 1, 2]);
            let sum = sketch.sum(&lengths, count, count as i64, &Sort::Int)?;
            sketch.subject(sum, &Sort::Int);
        }
    }
    if sketch.random.one_in(3) {
        sketch.subjects.extend(sides.choose_multiple(sketch.random, 2).map(|side| (side.clone(), sort.clone())));
    }
    Some(())
}

fn word(alphabet: &[u8], random: &mut Random) -> Word {
    (0..random.pick([0, 1, 1, 1, 1, 2, 2, 3])).filter_map(|_| alphabet.choose(random)).map(|&it| it.into()).collect()
}

/// It stands for the word in this assignment, and in some others.
fn variable(sketch: &mut Sketch, alphabet: &[u8], assignment: usize, own: Word) -> Piece {
    let draw = |other| {
        if other == assignment || sketch.random.one_in(2) { own.clone() } else { word(alphabet, sketch.random) }
    };
    let words: Vec<Word> = (0..sketch.setting.assignments).map(draw).collect();
    (sketch.unknown_with(&Sort::String, words.iter().map(|it| literal::string_term(it)).collect()), words)
}

/// Variables, old and new, and literals that together spell the word in the assignment.
fn spelling(
    sketch: &mut Sketch,
    variables: &mut Vec<Piece>,
    alphabet: &[u8],
    assignment: usize,
    mut rest: &[u32],
) -> Vec<Node> {
    let mut pieces = Vec::new();
    while !rest.is_empty() {
        let fits = |(_, words): &&Piece| rest.starts_with(&words[assignment]);
        let old = variables.iter().filter(fits).choose(sketch.random).filter(|_| sketch.random.random());
        let length =
            old.map_or(sketch.random.random_range(1..=rest.len().min(4)), |(_, words)| words[assignment].len());
        let (start, after) = rest.split_at(length);
        pieces.push(match old {
            Some((name, _)) => name.clone(),
            None if variables.len() < 3 + sketch.size / 2 && sketch.random.one_in(2) => {
                let new = variable(sketch, alphabet, assignment, start.to_vec());
                variables.push(new.clone());
                new.0
            }
            None => literal::string_term(start),
        });
        rest = after;
    }
    pieces
}
