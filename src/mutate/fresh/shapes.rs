//! Finds indices and argument sorts with which a row of the operator table gives a wanted sort.

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::values::ascribed;
use crate::mutate::random::Random;
use crate::smtlib::{Builder, Instance, Node, Op, Slot, Sort, Theory};

/// An operator at particular sorts.
pub struct Shape {
    pub op: Op,
    indices: Vec<u32>,
    pub arguments: Vec<Sort>,
    result: Sort,
}

/// A quick test that lets through all operators that can give the sort, and few others.
pub fn may_give(op: Op, sort: &Sort) -> bool {
    let row = op.info();
    match (row.result, sort) {
        (Slot::Element | Slot::Item | Slot::Any, _) => true,
        (Slot::Seq, _) => matches!(sort, Sort::Seq(_)),
        (Slot::Computed, _) if row.theory.is_extension() => match op {
            Op::TupleSelect => true,
            _ if row.needs_ascription() => matches!(sort, Sort::Built(builder, _) if builder.empty() == Some(op)),
            Op::ArrayMap => matches!(sort, Sort::Array(_)),
            _ if row.theory == Theory::Relations => sort.columns().is_some(),
            _ => sort.parts_as(Builder::Tuple).is_some(),
        },
        (Slot::Computed, Sort::BitVec(_)) => row.theory == Theory::BitVectors || row.indices == 1,
        (Slot::Computed, Sort::Float(..)) => row.theory == Theory::Floats && row.indices != 1,
        (Slot::Computed, Sort::Array(_)) => row.theory == Theory::Arrays,
        (Slot::Computed, Sort::Seq(_)) => row.theory == Theory::Sequences,
        (Slot::Computed, _) => false,
        (Slot::Real, _) => *sort == Sort::Real,
        (slot, _) => Instance::default().fit(slot, sort),
    }
}

impl Shape {
    /// Slots that the result leaves free are filled from `sorts`.
    pub fn draw(op: Op, result: &Sort, sorts: &[Sort], random: &mut Random) -> Option<Shape> {
        let row = op.info();
        let (indices, arguments) = match of_related_sorts(op, result, sorts, random) {
            Some(related) => related,
            None if matches!(row.theory, Theory::Tuples | Theory::Relations) && row.result == Slot::Computed => {
                of_tuples(op, result, sorts, random)?
            }
            None => {
                let (mut indices, arguments) = (indices(op, result, random), of_slots(op, result, sorts, random)?);
                indices.resize_with(row.indices_with(arguments.len())?, || random.random_range(0..=3));
                (indices, arguments)
            }
        };
        let known: Vec<Option<Sort>> = arguments.iter().cloned().map(Some).collect();
        let fit = op.check(&indices, &known).ok()?;
        let is_right = !fit.coerced && fit.sort.is_none_or(|sort| sort == *result);
        is_right.then(|| Shape { op, indices, arguments, result: result.clone() })
    }

    pub fn of(&self, arguments: Vec<Node>) -> Node {
        match (self.op, &self.indices[..]) {
            (op, _) if op.info().needs_ascription() => ascribed(op, &self.result),
            (Op::ArrayMap, _) => {
                let element = self.result.arguments().last().map_or(Sort::Bool, Sort::clone);
                let signature = [Node::list(vec![element.to_node(); arguments.len()]), element.to_node()];
                let function = Node::list([mapped(&element, arguments.len()).atom()].into_iter().chain(signature));
                Node::list([Node::call("_", [self.op.atom(), function])].into_iter().chain(arguments))
            }
            (Op::ConstArray, _) => Node::list(std::iter::once(ascribed(self.op, &self.result)).chain(arguments)),
            (Op::Char, [code]) => Node::call("_", [self.op.atom(), Node::atom(&format!("#x{code:02x}"))]),
            _ => self.op.indexed_of(&self.indices, arguments),
        }
    }
}

/// For the rows whose slots do not tell how the arguments depend on the result.
fn of_related_sorts(op: Op, result: &Sort, sorts: &[Sort], random: &mut Random) -> Option<(Vec<u32>, Vec<Sort>)> {
    // A width that is in play has variables, so it is preferred.
    let width_where = |test: &dyn Fn(u32) -> bool, otherwise: u32, random: &mut Random| {
        let widths = sorts.iter().filter_map(|sort| if let Sort::BitVec(width) = sort { Some(*width) } else { None });
        widths.filter(|&width| test(width)).choose(random).unwrap_or(otherwise)
    };
    Some(match (op, result) {
        (Op::Concat, &Sort::BitVec(width @ 2..)) => {
            let part = width_where(&|part| part < width, random.random_range(1..width), random);
            let high = if random.random() { part } else { width - part };
            (Vec::new(), vec![Sort::BitVec(high), Sort::BitVec(width - high)])
        }
        (Op::Extract, &Sort::BitVec(width)) => {
            let whole = width_where(&|whole| whole > width, width + random.random_range(0..3), random);
            let low = random.random_range(0..=whole - width);
            (vec![low + width - 1, low], vec![Sort::BitVec(whole)])
        }
        (Op::ZeroExtend | Op::SignExtend, &Sort::BitVec(width)) => {
            let part = width_where(&|part| part < width, random.random_range(1..=width), random);
            (vec![width - part], vec![Sort::BitVec(part)])
        }
        (Op::Repeat, &Sort::BitVec(width)) => {
            let times = (1..=width.min(8)).filter(|&times| width.is_multiple_of(times)).choose(random)?;
            (vec![times], vec![Sort::BitVec(width / times)])
        }
        (Op::Fp, &Sort::Float(exponent, significand)) => {
            (Vec::new(), [1, exponent, significand - 1].map(Sort::BitVec).into())
        }
        (Op::FpFromBits, &Sort::Float(exponent, significand)) => {
            (vec![exponent, significand], vec![Sort::BitVec(exponent + significand)])
        }
        (Op::ConstArray, Sort::Array(parts)) => (Vec::new(), vec![parts[1].clone()]),
        (Op::ArrayMap, Sort::Array(parts))
            if matches!(parts[1], Sort::Bool | Sort::Int | Sort::Real | Sort::BitVec(_)) =>
        {
            (vec![0], vec![result.clone(); random.random_range(1..=2)])
        }
        (Op::SeqUnit, Sort::Seq(item)) => (Vec::new(), vec![(**item).clone()]),
        _ => return None,
    })
}

/// What `map` applies to so many elements of one sort.
fn mapped(element: &Sort, count: usize) -> Op {
    let [unary, binary] = match element {
        Sort::Bool => [Op::Not, Op::Xor],
        Sort::BitVec(_) => [Op::BvNeg, Op::BvAnd],
        _ => [Op::Neg, Op::Add],
    };
    if count == 1 { unary } else { binary }
}

fn of_tuples(op: Op, result: &Sort, sorts: &[Sort], random: &mut Random) -> Option<(Vec<u32>, Vec<Sort>)> {
    let fields = result.columns().or(result.parts_as(Builder::Tuple)).unwrap_or_default();
    let relation = |columns: &[&[Sort]]| Builder::Set.of([Builder::Tuple.of(columns.concat())]);
    let tuples = || sorts.iter().filter(|sort| sort.parts_as(Builder::Tuple).is_some());
    let place = |tuple: &Sort, field: &Sort, random: &mut Random| {
        tuple.arguments().iter().zip(0..).filter(|(own, _)| *own == field).map(|(_, index)| index).choose(random)
    };
    let cut = (0..fields.len()).choose(random).unwrap_or(0);
    let (left, right) = fields.split_at(cut);
    Some(match op {
        Op::TupleUnit => (Vec::new(), Vec::new()),
        Op::Tuple if !fields.is_empty() => (Vec::new(), fields.to_vec()),
        Op::TupleUpdate => (vec![cut as u32], vec![result.clone(), right.first()?.clone()]),
        Op::TupleSelect | Op::TupleProject => {
            let wanted = if op == Op::TupleSelect { std::slice::from_ref(result) } else { fields };
            let tuple =
                tuples().filter(|tuple| wanted.iter().all(|it| tuple.arguments().contains(it))).choose(random)?;
            let indices: Vec<u32> = wanted.iter().map(|field| place(tuple, field, random)).collect::<Option<_>>()?;
            (Some(indices).filter(|indices| !indices.is_empty())?, vec![tuple.clone()])
        }
        Op::RelTranspose => (Vec::new(), vec![relation(&[&fields.iter().rev().cloned().collect::<Vec<_>>()])]),
        Op::RelProduct if cut > 0 => (Vec::new(), vec![relation(&[left]), relation(&[right])]),
        Op::RelJoin => (Vec::new(), vec![relation(&[left, right.get(..1)?]), relation(&[right.get(..1)?, right])]),
        _ => return None,
    })
}

fn indices(op: Op, result: &Sort, random: &mut Random) -> Vec<u32> {
    let row = op.info();
    match (op, row.result, result) {
        _ if row.indices == 0 => Vec::new(),
        (_, Slot::Computed, &Sort::Float(exponent, significand)) => vec![exponent, significand],
        (_, Slot::Computed, &Sort::BitVec(width)) => vec![width],
        (_, _, &Sort::BitVec(width)) => vec![random.random_range(0..=width + 1)],
        (Op::Char, ..) => vec![*[0, 0x30, 0x61, 0x62, 0xff].choose(random).unwrap_or(&0)],
        (Op::CharOfCode, ..) => vec![*[0, 0x30, 0x39, 0x61, 0xff].choose(random).unwrap_or(&0)],
        _ if row.theory == Theory::Orders => vec![0],
        (Op::Divisible, ..) => vec![random.random_range(1..=4)],
        _ => {
            let mut bounds: Vec<u32> = (0..row.indices).map(|_| random.random_range(0..=3)).collect();
            if random.random_ratio(7, 8) {
                bounds.sort_unstable();
            }
            bounds
        }
    }
}

fn of_slots(op: Op, result: &Sort, sorts: &[Sort], random: &mut Random) -> Option<Vec<Sort>> {
    let row = op.info();
    let mut instance = Instance::default();
    if !matches!(row.result, Slot::Computed | Slot::Element | Slot::Item) && !instance.fit(row.result, result) {
        return None;
    }

    let least = row.arguments.len().max(if row.variadic { 2 } else { 0 });
    // Only some releases take more than two collections.
    let may_repeat = row.variadic && !row.is_binary_in_some_solvers;
    let count = least + usize::from(may_repeat && random.random_ratio(1, 6));
    let slots = || (0..count).filter_map(|position| row.slot(position));
    // A set that is in play tells its element, and a function is made to fit.
    let is_late = |slot: &Slot| slot.is_function() || matches!(slot, Slot::A | Slot::B);
    for slot in slots().filter(|slot| !is_late(slot)).chain(slots().filter(|slot| is_late(slot) && !slot.is_function()))
    {
        if instance.sort_of(slot).is_none() {
            let fits = |sort: &&Sort| {
                let mut trial = instance.clone();
                trial.fit(slot, sort)
                    && (slot != Slot::Seq || **sort != Sort::String)
                    && trial.sort_of(row.result).is_none_or(|given| given == *result)
            };
            instance.fit(slot, sorts.iter().filter(fits).choose(random)?);
        }
    }
    let is_first_class = |sort: &Sort| !row.theory.is_extension() || !sort.mentions(&|part| *part == Sort::RegLan);
    slots().map(|slot| instance.sort_of(slot).filter(is_first_class)).collect()
}
