//! Random ground terms: every row of the operator table, applied to boundary values and to earlier terms.

use num_bigint::{BigInt, BigUint};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::smtlib::{Instance, Node, Op, Slot, Sort, Symbol, literal, reader};

pub const DECLARATIONS: &str = "(declare-datatypes ((Chain 0)) (((end) (link (first Int) (rest Chain)))))
    (define-fun twice ((n Int)) Int (+ n n))";

const WIDTHS: [u32; 12] = [1, 2, 3, 4, 7, 8, 16, 32, 33, 64, 65, 130];
const FORMATS: [(u32, u32); 7] = [(3, 5), (4, 4), (5, 11), (8, 24), (8, 24), (11, 53), (15, 113)];
const MAX_NODES: usize = 60;

pub struct Terms {
    rng: ChaCha8Rng,
    earlier: FxHashMap<Sort, Vec<Node>>,
    seen: FxHashSet<Node>,
}

fn parsed(text: &str) -> Node {
    reader::parse(text).unwrap().commands()[0].clone()
}

fn chain() -> Sort {
    Sort::declared(Symbol::new("Chain"), Vec::new())
}

impl Terms {
    pub fn new(seed: u64) -> Terms {
        Terms { rng: ChaCha8Rng::seed_from_u64(seed), earlier: Default::default(), seen: Default::default() }
    }

    /// A term that has not been given before, and its sort.
    pub fn fresh(&mut self) -> (Node, Sort) {
        let operators: Vec<Op> = Op::all().filter(|op| !op.info().theory.is_extension()).collect();
        loop {
            let op = self.pick(&operators);
            let made = if self.rng.random_ratio(1, 25) { Some(self.special_form()) } else { self.application(op) };
            if let Some((term, sort)) = made.filter(|(term, _)| self.seen.insert(term.clone())) {
                return (term, sort);
            }
        }
    }

    /// Lets later terms contain this one.
    pub fn reuse(&mut self, term: &Node, sort: &Sort) {
        if term.count() <= MAX_NODES {
            self.earlier.entry(sort.clone()).or_default().push(term.clone());
        }
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices.choose(&mut self.rng).unwrap().clone()
    }

    fn term(&mut self, sort: &Sort) -> Node {
        let earlier = self.earlier.get(sort).and_then(|terms| terms.choose(&mut self.rng)).cloned();
        let share = if *sort == Sort::RegLan { 0.7 } else { 0.3 };
        earlier.filter(|_| self.rng.random_bool(share)).unwrap_or_else(|| self.literal(sort))
    }

    fn sort_for(&mut self, slot: Slot) -> Sort {
        match slot {
            Slot::Number => self.pick(&[Sort::Int, Sort::Real]),
            Slot::Bv | Slot::AnyBv => Sort::BitVec(self.pick(&WIDTHS)),
            Slot::Fp => self.pick(&FORMATS.map(|(exponent, precision)| Sort::Float(exponent, precision))),
            Slot::Seq => Sort::Seq(Sort::Int.into()),
            Slot::Array => {
                let index = self.pick(&[Sort::Int, Sort::Bool, Sort::BitVec(1), Sort::BitVec(2)]);
                Sort::array(index, self.pick(&[Sort::Int, Sort::Bool]))
            }
            Slot::Any => {
                let family = self.pick(&[Slot::Number, Slot::Bv, Slot::Fp, Slot::Array, Slot::Array, Slot::Seq]);
                let sort = self.sort_for(family);
                self.pick(&[sort.clone(), sort.clone(), sort, Sort::Bool, Sort::String, chain()])
            }
            _ => unreachable!("{slot:?} follows from another slot"),
        }
    }

    fn application(&mut self, op: Op) -> Option<(Node, Sort)> {
        let row = op.info();
        // These occur in literals and special forms.
        if matches!(op, Op::ConstArray | Op::SeqEmpty | Op::Is | Op::Char | Op::Fp) {
            return None;
        }
        let count = row.arguments.len().max(2 * usize::from(row.variadic));
        let count = count + usize::from(row.variadic && self.rng.random_ratio(1, 4));
        let (mut instance, mut sorts) = (Instance::default(), Vec::new());
        let (exponent, precision) = self.pick(&FORMATS);
        for slot in (0..count).filter_map(|position| row.slot(position)) {
            let sort = match op {
                Op::FpFromBits => Sort::BitVec(exponent + precision),
                Op::SeqUnit => Sort::Int,
                _ => instance.sort_of(slot).unwrap_or_else(|| self.sort_for(slot)),
            };
            instance.fit(slot, &sort);
            sorts.push(sort);
        }
        let indices: Vec<u32> = match (op, row.indices) {
            (Op::Extract, _) => vec![self.pick(&WIDTHS) - 1, self.pick(&WIDTHS) - 1],
            (Op::ReLoop, _) => vec![self.rng.random_range(0..4), self.rng.random_range(0..5)],
            (Op::IntToBv | Op::FpToUbv | Op::FpToSbv | Op::RotateLeft | Op::RotateRight, _) => vec![self.pick(&WIDTHS)],
            (_, 2) => vec![exponent, precision],
            (_, count) => (0..count).map(|_| self.rng.random_range(0..5)).collect(),
        };
        let sort = op.check(&indices, &sorts.iter().cloned().map(Some).collect::<Vec<_>>()).ok()?.sort?;
        let mut arguments: Vec<Node> = sorts.iter().map(|sort| self.term(sort)).collect();
        match op {
            // z3 gives a power of Ints the sort Real.
            Op::Power if sort == Sort::Int => return None,
            Op::Power => arguments[1] = parsed(self.pick(&["0.0", "1.0", "2.0", "3.0", "(- 1.0)", "(- 2.0)"])),
            Op::StrPower | Op::SeqPower => arguments[1] = literal::int_term(&self.rng.random_range(-1..4).into()),
            Op::ReLoopByArguments => arguments[1..].fill_with(|| Node::numeral(self.rng.random_range(1..4))),
            _ => {}
        }
        Some((op.indexed_of(&indices, arguments), sort))
    }

    fn special_form(&mut self) -> (Node, Sort) {
        let [n, m, c, b] = [Sort::Int, Sort::Int, chain(), Sort::BitVec(3)].map(|sort| self.term(&sort));
        let (text, sort) = self.pick(&[
            (format!("(link {n} {c})"), chain()),
            (format!("(rest {c})"), chain()),
            (format!("(first {c})"), Sort::Int),
            (format!("((_ is link) {c})"), Sort::Bool),
            (format!("(match {c} ((end {n}) ((link x y) (- x {m}))))"), Sort::Int),
            (format!("(let ((x {n}) (y {m})) (let ((x y) (y x)) (- x (twice y))))"), Sort::Int),
            (format!("(exists ((x (_ BitVec 3))) (= (bvmul x x) {b}))"), Sort::Bool),
            (format!("(forall ((x (_ BitVec 3))) (bvule (bvor x {b}) (bvadd {b} #b011)))"), Sort::Bool),
        ]);
        (parsed(&text), sort)
    }

    fn bits(&mut self, width: u32) -> BigUint {
        let (one, digits) = (BigUint::from(1u8), (0..width.div_ceil(32)).map(|_| self.rng.random()).collect());
        let (random, all, half) = (BigUint::new(digits), (&one << width) - 1u8, &one << (width - 1));
        let (sparse, small) = (&random << self.rng.random_range(0..width), self.rng.random_range(0..=width + 1).into());
        self.pick(&[BigUint::ZERO, one, all.clone(), &half - 1u8, half, random.clone(), random, sparse, small]) & all
    }

    fn integer(&mut self) -> BigInt {
        let width = self.pick(&WIDTHS);
        match self.rng.random_range(0..10) {
            0 => self.bits(width).into(),
            1 => -BigInt::from(self.bits(width)),
            2 => self.pick(&[47, 48, 57, 58, 97, 255, 256, 196_607, 196_608]).into(),
            _ => self.rng.random_range(-2..6).into(),
        }
    }

    fn string(&mut self) -> Node {
        let alphabet =
            self.pick(&[&[97, 98][..], &[97, 98], &[48, 49, 57], &[0, 34, 45, 48, 92, 97, 117, 255, 0x2ffff]]);
        let length = self.pick(&[0, 1, 1, 1, 2, 2, 3, 4, 7]);
        literal::string_term(&(0..length).map(|_| self.pick(alphabet)).collect::<Vec<_>>())
    }

    fn float(&mut self, exponent_bits: u32, precision: u32) -> Node {
        let near_one = (1u32 << (exponent_bits - 1)) - 3 + self.rng.random_range(0..7);
        let exponent = if self.rng.random() { near_one.into() } else { self.bits(exponent_bits) };
        let fields = [(self.bits(1), 1), (exponent, exponent_bits), (self.bits(precision - 1), precision - 1)];
        Op::Fp.of(fields.map(|(value, width)| literal::bit_vector_term(&value, width)))
    }

    fn literal(&mut self, sort: &Sort) -> Node {
        let length = self.rng.random_range(0..4);
        let small = |terms: &mut Terms, sort: &Sort| match sort {
            Sort::Int => Node::numeral(terms.rng.random_range(0..3)),
            _ => terms.literal(sort),
        };
        match sort {
            Sort::Bool => literal::bool_term(self.rng.random()),
            Sort::Int => literal::int_term(&self.integer()),
            Sort::Real => literal::real_term(&(self.integer(), self.pick(&[1, 1, 2, 3, 10, 1 << 30]).into()).into()),
            Sort::String if self.rng.random_ratio(1, 40) => parsed("(_ char #x61)"),
            Sort::String => self.string(),
            Sort::RegLan if length == 0 => self.pick(&[Op::ReAll, Op::ReAllChar, Op::ReNone]).atom(),
            Sort::RegLan => Op::StrToRe.of([self.string()]),
            Sort::RoundingMode => self.pick(&[Op::Rne, Op::Rna, Op::Rtp, Op::Rtn, Op::Rtz]).atom(),
            Sort::BitVec(width) => literal::bit_vector_term(&self.bits(*width), *width),
            Sort::Float(exponent_bits, precision) => self.float(*exponent_bits, *precision),
            Sort::Seq(item) => {
                let units: Vec<Node> = (0..length).map(|_| Op::SeqUnit.of([small(self, item)])).collect();
                Op::SeqConcat.join(units).unwrap_or_else(|| parsed(&format!("(as seq.empty {sort})")))
            }
            Sort::Array(parts) => {
                let constant = parsed(&format!("((as const {sort}) {})", small(self, &parts[1])));
                (0..length)
                    .fold(constant, |array, _| Op::Store.of([array, small(self, &parts[0]), small(self, &parts[1])]))
            }
            _ => (0..length).fold(Node::atom("end"), |rest, _| Node::call("link", [small(self, &Sort::Int), rest])),
        }
    }
}
