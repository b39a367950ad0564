//! Random values of every sort, as terms. Most lie at a boundary.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::allowance::Allowance;
use super::symbols::Symbols;
use super::traits::Trait;
use crate::mutate::constants::{built, constant};
use crate::mutate::random::Random;
use crate::smtlib::{Node, Op, Sort, literal};

/// The ends of the alphabet, of its narrower encodings and of the digits, and what needs escaping.
const CHARACTERS: [u32; 11] = [0, 0x0a, 0x22, 0x2f, 0x3a, 0x5c, 0x7f, 0xff, 0x100, 0xffff, literal::MAX_CHAR];

pub fn ascribed(op: Op, sort: &Sort) -> Node {
    Node::call("as", [op.atom(), sort.to_node()])
}

pub struct Values<'a> {
    pub symbols: &'a Symbols,
    pub allowance: &'a Allowance,
}

impl Values<'_> {
    /// An array is written with a constant array, which not every solver reads.
    pub fn draw(&self, sort: &Sort, random: &mut Random) -> Option<Node> {
        self.within(sort, 2, random)
    }

    pub fn character(&self, random: &mut Random) -> u32 {
        let is_odd = self.allowance.has(Trait::WideCharacters) && random.random_ratio(1, 5);
        let usual = b"aabbcz09A".map(u32::from);
        *if is_odd { &CHARACTERS[..] } else { &usual }.choose(random).unwrap_or(&0x61)
    }

    fn within(&self, sort: &Sort, depth: u32, random: &mut Random) -> Option<Node> {
        let part = |sort: &Sort, random: &mut Random| self.within(sort, depth.saturating_sub(1), random);
        match sort {
            Sort::Int if random.random() => Some(literal::int_term(&random.random_range(-1..=3).into())),
            Sort::String if random.random_ratio(1, 4) => {
                let length = random.random_range(1..=2);
                Some(literal::string_term(&(0..length).map(|_| self.character(random)).collect::<Vec<_>>()))
            }
            Sort::Seq(item) => {
                let length = random.random_range(0..=depth);
                let units: Option<Vec<Node>> =
                    (0..length).map(|_| Some(Op::SeqUnit.of([part(item, random)?]))).collect();
                Some(Op::SeqConcat.join(units?).unwrap_or_else(|| ascribed(Op::SeqEmpty, sort)))
            }
            Sort::Array(parts) => {
                let mut array = Node::list([ascribed(Op::ConstArray, sort), part(&parts[1], random)?]);
                for _ in 0..random.random_range(0..=depth) {
                    array = Op::Store.of([array, part(&parts[0], random)?, part(&parts[1], random)?]);
                }
                Some(array)
            }
            Sort::Built(..) => built(sort, depth + u32::from(depth > 0), random, &part),
            Sort::Declared(_) => {
                let constructors = self.symbols.constructors_of(sort);
                let Some(constructor) = (if depth == 0 { constructors.first() } else { constructors.choose(random) })
                else {
                    return self.symbols.elements.choose(random).map(|element| element.name.clone());
                };
                let fields = constructor.function.arguments.iter().map(|field| part(field, random));
                Some(constructor.function.of(fields.collect::<Option<Vec<_>>>()?))
            }
            _ => constant(sort, random),
        }
    }
}
