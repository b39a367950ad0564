//! One theory's terms as another's arguments and indices, over few values, so that the theories must tell each other
//! which terms are equal.

use rand::Rng;

use crate::mutate::fresh::{Topic, Trait};
use crate::mutate::random::Draws;
use crate::mutate::workload::sketch::Sketch;
use crate::smtlib::{Node, Op, Sort};

const THEORIES: [Topic; 8] = [
    Topic::Integers,
    Topic::Integers,
    Topic::Integers,
    Topic::Reals,
    Topic::Reals,
    Topic::BitVectors,
    Topic::BitVectors,
    Topic::Strings,
];

pub fn write(sketch: &mut Sketch) -> Option<()> {
    sketch.setting.width = sketch.random.pick([2, 3, sketch.setting.width]);
    let is_float = sketch.random.one_in(20) && sketch.setting.has(Topic::Floats);
    let inner = sketch.sort_among(if is_float { &[Topic::Floats] } else { &THEORIES })?;
    let outer = if sketch.random.one_in(5) { sketch.sort_among(&THEORIES)? } else { inner.clone() };
    sketch.spread = sketch.random.pick([1, 1, 2, 4]);
    sketch.style.is_boxed = !sketch.random.one_in(4);
    sketch.style.pairs = sketch.random.pick([0.15, 0.5, 0.8]);
    let unknowns = sketch.open_with(&inner, 3 + sketch.size.div_ceil(2))?;

    let has_functions = sketch.setting.has(Topic::Functions);
    let wants_arrays = !has_functions || sketch.random.one_in(3);
    let array = wants_arrays.then(|| sketch.offer_arrays(&inner, &outer)).flatten();
    if has_functions && (array.is_none() || sketch.random.random()) {
        for _ in 0..sketch.random.pick([1, 1, 2]) {
            let arguments = vec![inner.clone(); sketch.random.pick([1, 1, 1, 2])];
            sketch.function(&arguments, &outer)?;
        }
        if let Some(array) =
            array.filter(|_| sketch.setting.allowance.has(Trait::FunctionsOfArrays) && sketch.random.one_in(4))
        {
            sketch.function(&[array], &inner)?;
        }
    }

    // Applications to bare unknowns, whose equality only the inner theory can find.
    sketch.grow(2 + sketch.size, 1)?;
    if inner.is_numeric() {
        for _ in 0..1 + sketch.size {
            let length = sketch.random.pick([2, 2, 3]);
            let sum = sketch.sum(&unknowns, length, 1, &inner)?;
            sketch.subject(sum, &inner);
        }
    }
    sketch.offer_basics(&inner);
    offer_conversion(sketch, &outer, &inner);
    let count = sketch.random.random_range(0..=1 + sketch.size);
    sketch.grow(count, 2)
}

fn offer_conversion(sketch: &mut Sketch, from: &Sort, to: &Sort) {
    let (op, indices) = match (from, to) {
        (Sort::Int, Sort::Real) => (Op::ToReal, None),
        (Sort::Real, Sort::Int) => (Op::ToInt, None),
        (Sort::String, Sort::Int) => (Op::StrLen, None),
        (Sort::Int, Sort::String) => (Op::StrFromInt, None),
        (Sort::BitVec(_), Sort::Int) => (Op::BvToNat, None),
        (Sort::Int, &Sort::BitVec(width)) => (Op::IntToBv, Some([width])),
        _ => return,
    };
    if sketch.setting.allowance.has_operator(op) {
        sketch.offer(indices.map_or(op.atom(), |it| Node::indexed(op.name(), &it)), std::slice::from_ref(from), to);
    }
}
