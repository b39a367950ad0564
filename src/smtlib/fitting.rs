//! Fits sorts to a row of the operator table.

use super::literal::MAX_CHAR;
use super::operators::{Op, Theory};
use super::slot::Slot;
use super::sort::{Builder, Sort};

impl Builder {
    /// The operator for its value without elements, if it has one.
    pub fn empty(self) -> Option<Op> {
        match self {
            Builder::Set => Some(Op::SetEmpty),
            Builder::Bag => Some(Op::BagEmpty),
            Builder::Nullable => Some(Op::Null),
            Builder::Tuple | Builder::Function => None,
        }
    }

    /// For a collection: the operators for a value of one element, and for the union of two values.
    pub fn unit_and_union(self) -> Option<(Op, Op)> {
        match self {
            Builder::Set => Some((Op::SetSingleton, Op::SetUnion)),
            Builder::Bag => Some((Op::Bag, Op::BagUnionDisjoint)),
            Builder::Nullable | Builder::Tuple | Builder::Function => None,
        }
    }
}

impl Slot {
    /// With A and B as the first two parameters.
    fn pattern(self) -> Option<Sort> {
        const A: Sort = Sort::Parameter(0);
        const B: Sort = Sort::Parameter(1);
        Some(match self {
            Slot::A => A,
            Slot::B => B,
            Slot::SetA => Builder::Set.of([A]),
            Slot::SetB => Builder::Set.of([B]),
            Slot::BagA => Builder::Bag.of([A]),
            Slot::BagB => Builder::Bag.of([B]),
            Slot::SeqA => Sort::sequence(A),
            Slot::SeqB => Sort::sequence(B),
            Slot::NullableA => Builder::Nullable.of([A]),
            Slot::Subset => Sort::array(A, Sort::Bool),
            Slot::IntSet => Builder::Set.of([Sort::Int]),
            Slot::Singles => Builder::Set.of([Builder::Tuple.of([A])]),
            Slot::Pairs => Builder::Set.of([Builder::Tuple.of([A, A])]),
            Slot::AToB => Builder::Function.of([A, B]),
            Slot::AToBool => Builder::Function.of([A, Sort::Bool]),
            Slot::ABToB => Builder::Function.of([A, B, B]),
            Slot::BAToB => Builder::Function.of([B, A, B]),
            Slot::IntAToB => Builder::Function.of([Sort::Int, A, B]),
            Slot::IntBAToB => Builder::Function.of([Sort::Int, B, A, B]),
            _ => return None,
        })
    }
}

/// The sorts that the slots of one application stand for, as far as they are known.
#[derive(Clone, Debug, Default)]
pub struct Instance {
    /// A row has one family of tied slots at most: this is its Number, Bv, Fp, Any, Array or Seq.
    main: Option<Sort>,
    /// A and B, for a row of patterns.
    bound: Vec<Option<Sort>>,
    /// An Int stands where a Real belongs, which the standard forbids and solvers allow.
    pub coerced: bool,
}

impl Instance {
    /// The sort of the slot, if it is fixed or already bound.
    pub fn sort_of(&self, slot: Slot) -> Option<Sort> {
        let part = |index: usize| self.main.as_ref()?.arguments().get(index).cloned();
        match slot {
            Slot::Bool => Some(Sort::Bool),
            Slot::Int => Some(Sort::Int),
            Slot::Real => Some(Sort::Real),
            Slot::Str => Some(Sort::String),
            Slot::Regex => Some(Sort::RegLan),
            Slot::Rounding => Some(Sort::RoundingMode),
            Slot::Bit => Some(Sort::BitVec(1)),
            Slot::Number | Slot::Bv | Slot::Fp | Slot::Any | Slot::Array | Slot::Seq | Slot::Field | Slot::Tuple => {
                self.main.clone()
            }
            Slot::Char => Some(Sort::Char),
            Slot::Index | Slot::Item => part(0),
            Slot::Element => part(1),
            _ => slot.pattern()?.instantiated(&self.bound),
        }
    }

    /// Whether a term of this sort may stand in the slot; binds the slot if it is still free.
    pub fn fit(&mut self, slot: Slot, sort: &Sort) -> bool {
        let sort = &*sort.as_array();
        if let Some(pattern) = slot.pattern() {
            return pattern.as_array().unify(sort, &mut self.bound);
        }
        let in_family = match slot {
            Slot::Free => return true,
            Slot::Relation => return sort.columns().is_some(),
            Slot::Field => matches!(sort, Sort::Field(_)),
            Slot::Tuple => sort.parts_as(Builder::Tuple).is_some(),
            Slot::AnyBv => return matches!(sort, Sort::BitVec(_)),
            Slot::Number => sort.is_numeric(),
            Slot::Bv => matches!(sort, Sort::BitVec(_)),
            Slot::Fp => matches!(sort, Sort::Float(..)),
            Slot::Array => matches!(sort, Sort::Array(_)),
            Slot::Seq => matches!(sort, Sort::Seq(_) | Sort::String),
            Slot::Any => true,
            _ => return self.sort_of(slot).is_none_or(|wanted| self.accepts(&wanted, sort)),
        };
        match &self.main {
            _ if !in_family => false,
            Some(bound) if bound == sort => true,
            Some(bound) if bound.is_numeric() && sort.is_numeric() => {
                (self.main, self.coerced) = (Some(Sort::Real), true);
                true
            }
            Some(_) => false,
            None => {
                self.main = Some(sort.clone());
                true
            }
        }
    }

    pub(super) fn accepts(&mut self, wanted: &Sort, given: &Sort) -> bool {
        let coerced = *wanted == Sort::Real && *given == Sort::Int;
        self.coerced |= coerced;
        coerced || wanted.as_array() == given.as_array()
    }

    fn describe(&self, slot: Slot) -> String {
        let family = match slot {
            Slot::Number => "Int or Real",
            Slot::Bv | Slot::AnyBv => "a bit-vector",
            Slot::Fp => "a float",
            Slot::Array => "an array",
            Slot::Field => "an element of a finite field",
            Slot::Tuple => "a tuple",
            Slot::Relation => "a set of tuples",
            _ => "a sequence",
        };
        self.sort_of(slot).or(slot.pattern()).map_or(family.into(), |sort| sort.to_string())
    }
}

/// A well-sorted application.
pub struct Fit {
    pub sort: Option<Sort>,
    pub coerced: bool,
}

impl Op {
    /// Checks an application of this row. An argument of unknown sort fits everywhere.
    pub fn check(self, indices: &[u32], arguments: &[Option<Sort>]) -> Result<Fit, String> {
        let (row, name) = (self.info(), self.name());
        if let Some(wanted) = row.indices_with(arguments.len()).filter(|&wanted| wanted != indices.len()) {
            return Err(format!("`{name}` takes {wanted} indices, not {}", indices.len()));
        }
        if !row.takes(arguments.len()) {
            let least = if row.variadic { "at least " } else { "" };
            return Err(format!("`{name}` takes {least}{} arguments, not {}", row.arguments.len(), arguments.len()));
        }
        let mut instance = Instance::default();
        for (position, sort) in arguments.iter().enumerate() {
            // It alone repeats its first argument.
            let is_element = self == Op::SetInsert && position + 1 < arguments.len();
            if let (Some(slot), Some(sort)) = (row.slot(if is_element { 0 } else { position }), sort)
                && !instance.fit(slot, sort)
            {
                let wanted = instance.describe(slot);
                return Err(format!("argument {} of `{name}` is {sort}, not {wanted}", position + 1));
            }
        }
        let sort = match row.result {
            Slot::Char if indices.iter().any(|&code| code > MAX_CHAR) => {
                return Err(format!("there is no character after {MAX_CHAR}"));
            }
            Slot::Computed if matches!(row.theory, Theory::Tuples | Theory::Relations) => {
                self.of_tuples(indices, arguments)?
            }
            Slot::Computed if row.theory.is_extension() => None,
            Slot::Computed => self.computed_sort(indices, arguments)?,
            // An argument of unknown sort may be a Real.
            Slot::Number | Slot::Any if instance.main == Some(Sort::Int) && arguments.contains(&None) => None,
            slot => instance.sort_of(slot),
        };
        Ok(Fit { sort, coerced: instance.coerced })
    }

    fn of_tuples(self, indices: &[u32], arguments: &[Option<Sort>]) -> Result<Option<Sort>, String> {
        let known: Option<Vec<Sort>> =
            arguments.iter().map(|sort| Some(sort.as_ref()?.as_array().into_owned())).collect();
        let Some(sorts) = known else { return Ok(None) };
        let field = |index: &u32| {
            let fields = sorts.first().map_or(&[][..], Sort::arguments);
            fields.get(*index as usize).cloned().ok_or_else(|| format!("the tuple has no field {index}"))
        };
        let fields: Vec<Sort> = indices.iter().map(field).collect::<Result<_, _>>()?;
        let relation = |columns: Vec<Sort>| Builder::Set.of([Builder::Tuple.of(columns)]);
        let columns = |position: usize| sorts.get(position).and_then(Sort::columns).unwrap_or_default();
        let sort = match (self, columns(0), columns(1)) {
            (Op::TupleSelect, ..) => return Ok(fields.into_iter().next()),
            (Op::TupleUpdate, ..) if fields.first() == sorts.get(1) => return Ok(sorts.into_iter().next()),
            (Op::TupleUpdate, ..) => return Err("the new value is not of the field's sort".into()),
            (Op::TupleProject, ..) => Builder::Tuple.of(fields),
            (Op::RelTranspose, own, _) => relation(own.iter().rev().cloned().collect()),
            (Op::RelProduct, left, right) => relation([left, right].concat()),
            (Op::RelJoin, [left @ .., last], [first, right @ ..]) if last == first && left.len() + right.len() > 0 => {
                relation([left, right].concat())
            }
            (Op::RelJoin, ..) => return Err("`rel.join` needs a column in common, and one more".into()),
            _ => Builder::Tuple.of(sorts),
        };
        Ok(sort.bounded())
    }

    fn computed_sort(self, indices: &[u32], arguments: &[Option<Sort>]) -> Result<Option<Sort>, String> {
        let name = self.name();
        let width = |position: usize| match arguments.get(position) {
            Some(Some(Sort::BitVec(width))) => Some(u64::from(*width)),
            _ => None,
        };
        let bit_vector = |width: Option<u64>| match width.map(u32::try_from) {
            Some(Ok(0)) => Err(format!("`{name}` gives a bit-vector of width 0")),
            Some(Ok(width)) => Ok(Some(Sort::BitVec(width))),
            Some(Err(_)) => Err(format!("`{name}` gives a bit-vector wider than the limit of {} bits", u32::MAX)),
            None => Ok(None),
        };
        let float = |exponent: u64, significand: u64| match (u32::try_from(exponent), u32::try_from(significand)) {
            (Ok(exponent @ 2..), Ok(significand @ 2..)) => Ok(Some(Sort::Float(exponent, significand))),
            _ => Err(format!("`{name}` needs at least 2 exponent bits and 2 significand bits")),
        };
        let index = |position: usize| indices.get(position).copied().map_or(0, u64::from);
        match self {
            Op::Concat => bit_vector((0..arguments.len()).map(width).sum()),
            Op::Extract if index(0) < index(1) || width(0).is_some_and(|width| index(0) >= width) => {
                Err(format!("bits {} to {} are not within the argument of `extract`", index(0), index(1)))
            }
            Op::Extract => bit_vector(Some(index(0) - index(1) + 1)),
            Op::Repeat => bit_vector(width(0).map(|width| width * index(0))),
            Op::ZeroExtend | Op::SignExtend => bit_vector(width(0).map(|width| width + index(0))),
            Op::IntToBv | Op::FpToUbv | Op::FpToSbv => bit_vector(Some(index(0))),
            Op::Fp => width(1).zip(width(2)).map_or(Ok(None), |(exponent, fraction)| float(exponent, fraction + 1)),
            Op::FpFromBits if width(0).is_some_and(|width| width != index(0) + index(1)) => {
                Err(format!("the argument of `to_fp` must have {} bits", index(0) + index(1)))
            }
            Op::SeqUnit => Ok(arguments
                .first()
                .cloned()
                .flatten()
                .and_then(|item| Sort::sequence(item.as_array().into_owned()).bounded())),
            Op::ConstArray | Op::SeqEmpty => Ok(None),
            _ => float(index(0), index(1)),
        }
    }
}
