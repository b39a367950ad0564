//! Literals to values, and values to literal terms.

use num_bigint::BigUint;
use num_traits::Zero;

use super::{Array, Data, Float, Format, Outcome, Rounding, Value};
use crate::eval::Unknown;
use crate::smtlib::{AtomKind, Builder, Node, Op, Sort, literal};

/// The value of a number, a string, or a bit-vector in any of its three forms.
pub fn token(node: &Node) -> Option<Value> {
    match node.kind() {
        Some(AtomKind::Numeral | AtomKind::Decimal | AtomKind::Symbol) => {
            let text = node.text()?;
            let whole = text.strip_suffix(".0").unwrap_or(text);
            let small = whole.parse::<i64>().ok().filter(|_| !whole.starts_with('+'));
            small.map(Value::integer).or_else(|| literal::number(node).map(Value::number))
        }
        Some(AtomKind::String) => Some(Value::String(literal::string(node)?.into())),
        _ => literal::bit_vector(node).and_then(|(value, width)| Value::bits(value, width).ok()),
    }
}

/// The value of a constant of a theory, in the forms in which solvers print them.
pub fn plain(node: &Node) -> Option<Value> {
    // The longest is `(/ (- 1) (- 2))`.
    const MAX_NODES: usize = 8;
    // Longer literals are left to the evaluator, which has a budget for converting them.
    const MAX_BYTES: usize = 2_000;
    if node.count() > MAX_NODES || node.bytes() > MAX_BYTES {
        return None;
    }
    let rational = |node: &Node| plain(node)?.rational().ok();
    match (node.items().first().unwrap_or(node).spelled_op(), node.items()) {
        (Some(Op::True), []) => Some(Value::Bool(true)),
        (Some(Op::False), []) => Some(Value::Bool(false)),
        (Some(op), []) => Rounding::of(op).map(Value::Rounding),
        (Some(Op::Neg), [_, magnitude]) => Some(Value::number(-rational(magnitude)?)),
        (Some(Op::RealDiv), [_, above, below]) => {
            Some(Value::number(rational(above)? / rational(below).filter(|below| !below.is_zero())?))
        }
        (Some(Op::Fp), [_, sign, exponent, fraction]) => {
            float_of_fields(&token(sign)?, &token(exponent)?, &token(fraction)?).ok()
        }
        (None, [underscore, name, exponent_bits, precision]) if underscore.is("_") => {
            let format = Format::new(exponent_bits.as_u32()?, precision.as_u32()?).ok()?;
            special_float(name.spelled_op()?, format).map(Value::float)
        }
        _ => token(node),
    }
}

pub fn float_of_fields(sign: &Value, exponent: &Value, fraction: &Value) -> Outcome {
    let ((sign, 1), (exponent, exponent_bits), (fraction, fraction_bits)) =
        (sign.bit_vector()?, exponent.bit_vector()?, fraction.bit_vector()?)
    else {
        return Err(Unknown::IllSorted);
    };
    let format = Format::new(exponent_bits, fraction_bits + 1)?;
    Ok(Value::float(format.decode(&((((sign << exponent_bits) | exponent) << fraction_bits) | fraction))))
}

pub fn special_float(op: Op, format: Format) -> Option<Float> {
    match op {
        Op::PlusZero | Op::MinusZero => Some(format.zero(op == Op::MinusZero)),
        Op::PlusInfinity | Op::MinusInfinity => Some(format.infinity(op == Op::MinusInfinity)),
        Op::NaN => Some(format.nan()),
        _ => None,
    }
}

impl Value {
    /// A term for the value that any solver reads; `None` for abstract values and regular expressions.
    pub fn to_term(&self, sort: &Sort) -> Option<Node> {
        self.term(sort, false)
    }

    /// Like [`Value::to_term`], but abstract values are written as models hold them.
    pub fn to_model_term(&self, sort: &Sort) -> Option<Node> {
        self.term(sort, true)
    }

    /// The sort of a value without parts. A whole number counts as an Int.
    pub(in crate::eval) fn plain_sort(&self) -> Option<Sort> {
        Some(match self {
            Value::Bool(_) => Sort::Bool,
            Value::Integer(_) => Sort::Int,
            Value::Fraction(_) | Value::Algebraic(_) => Sort::Real,
            Value::Bits(_, width) => Sort::BitVec(*width),
            Value::Float(float) => Sort::Float(float.format.exponent_bits, float.format.precision),
            Value::Rounding(_) => Sort::RoundingMode,
            Value::String(_) => Sort::String,
            Value::Regex(_) => Sort::RegLan,
            _ => return None,
        })
    }

    pub(in crate::eval) fn has_plain_sort(&self, sort: &Sort) -> bool {
        self.plain_sort().is_some_and(|own| own == *sort || (own == Sort::Int && *sort == Sort::Real))
    }

    fn term(&self, sort: &Sort, in_model: bool) -> Option<Node> {
        match (self, sort) {
            (Value::Sequence(items), Sort::Seq(item)) => {
                let unit = |value: &Value| Some(Op::SeqUnit.of([value.term(item, in_model)?]));
                let units: Vec<Node> = items.values.iter().map(unit).collect::<Option<_>>()?;
                Some(Op::SeqConcat.join(units).unwrap_or_else(|| ascribed(Op::SeqEmpty.atom(), sort)))
            }
            (Value::Sequence(_), Sort::Built(builder, parts)) => built_term(self, *builder, parts, sort, in_model),
            (Value::Integer(code), Sort::Char) => Some(Op::CharOfCode.indexed_of(&[code.try_into().ok()?], [])),
            (Value::Integer(number), Sort::Field(order)) => Some(Node::atom(&format!("#f{number}m{order}"))),
            (Value::Array(array), Sort::Array(_)) => array_term(array, sort, in_model),
            (Value::Data(data), Sort::Declared(_)) => data_term(data, sort, in_model),
            (Value::Abstract(name), Sort::Declared(_)) if in_model => Some(ascribed(Node::symbol(name), sort)),
            _ => self.plain_term(sort),
        }
    }

    fn plain_term(&self, sort: &Sort) -> Option<Node> {
        match self {
            _ if !self.has_plain_sort(sort) => None,
            Value::Bool(truth) => Some(literal::bool_term(*truth)),
            Value::Integer(value) if *sort == Sort::Int => Some(literal::int_term(value)),
            Value::Integer(_) | Value::Fraction(_) => Some(literal::real_term(&self.rational().ok()?)),
            Value::Bits(value, width) => Some(literal::bit_vector_term(value, *width)),
            Value::Float(float) => Some(float_term(float)),
            Value::Rounding(mode) => Some(Rounding::ALL[*mode as usize].1.atom()),
            Value::String(codes) => Some(literal::string_term(codes)),
            _ => None,
        }
    }
}

fn ascribed(name: Node, sort: &Sort) -> Node {
    Node::call("as", [name, sort.to_node()])
}

fn built_term(value: &Value, builder: Builder, parts: &[Sort], sort: &Sort, in_model: bool) -> Option<Node> {
    let fields =
        || value.items().ok()?.iter().zip(parts).map(|(it, sort)| it.term(sort, in_model)).collect::<Option<Vec<_>>>();
    let joined = |empty: Op, union: Op| {
        let one = |(element, count): (&Value, _)| {
            let element = element.term(parts.first()?, in_model)?;
            Some(if builder == Builder::Set {
                Op::SetSingleton.of([element])
            } else {
                Op::Bag.of([element, literal::int_term(count)])
            })
        };
        let ones: Vec<Node> = value.counts().ok()?.iter().map(one).collect::<Option<_>>()?;
        Some(
            ones.into_iter()
                .rev()
                .reduce(|rest, one| union.of([one, rest]))
                .unwrap_or_else(|| ascribed(empty.atom(), sort)),
        )
    };
    match builder {
        Builder::Set => joined(Op::SetEmpty, Op::SetUnion),
        Builder::Bag => joined(Op::BagEmpty, Op::BagUnionDisjoint),
        Builder::Tuple if parts.is_empty() => Some(Op::TupleUnit.atom()),
        Builder::Tuple => Some(Op::Tuple.of(fields()?)),
        Builder::Nullable if fields()?.is_empty() => Some(ascribed(Op::Null.atom(), sort)),
        Builder::Nullable => Some(Op::NullableSome.of(fields()?)),
        Builder::Function => None,
    }
}

fn float_term(float: &Float) -> Node {
    let Format { exponent_bits, precision } = float.format;
    if float.is_nan() {
        return Op::NaN.indexed_of(&[exponent_bits, precision], []);
    }
    let binary = |value: &BigUint, width: u32| {
        let digits = value.to_str_radix(2);
        Node::atom(&format!("#b{}{digits}", "0".repeat(width as usize - digits.len())))
    };
    let (sign, exponent) = (u8::from(float.negative).into(), float.biased.unsigned_abs().into());
    Op::Fp.of([binary(&sign, 1), binary(&exponent, exponent_bits), binary(&float.fraction, precision - 1)])
}

fn array_term(array: &Array, sort: &Sort, in_model: bool) -> Option<Node> {
    let [index, element] = sort.arguments() else { return None };
    let constant = Node::list([ascribed(Op::ConstArray.atom(), sort), array.base.constant()?.term(element, in_model)?]);
    array.exceptions().try_fold(constant, |below, (key, value)| {
        Some(Op::Store.of([below, key.term(index, in_model)?, value.term(element, in_model)?]))
    })
}

fn data_term(data: &Data, sort: &Sort, in_model: bool) -> Option<Node> {
    let parameters: Vec<Option<Sort>> = sort.arguments().iter().cloned().map(Some).collect();
    let name = data.constructor.0.name.node();
    let mut items = vec![if parameters.is_empty() { name } else { ascribed(name, sort) }];
    for (value, field) in data.fields.values.iter().zip(&data.constructor.0.fields) {
        items.push(value.term(&field.as_ref()?.instantiated(&parameters)?, in_model)?);
    }
    if items.len() == 1 { items.pop() } else { Some(Node::list(items)) }
}
