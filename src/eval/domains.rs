//! The values of a sort: how many there are, all of them, a default one, and whether a value is one.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use num_bigint::BigUint;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use super::limits::{Work, check_size};
use super::theories::arrays;
use super::values::{Base, Constructor, Format, Outcome, Rounding, Value};
use super::{Model, Unknown};
use crate::smtlib::{Analysis, Binding, BindingKind, Builder, Sort, literal};

/// How many datatypes deep a sort is followed.
const MAX_NESTING: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Count {
    Finite(u64),
    /// Infinitely many, or more than any value could list.
    Many,
    Unsure,
}

impl Count {
    fn of(count: Option<u64>) -> Count {
        count.filter(|&count| count < 1 << 40).map_or(Count::Many, Count::Finite)
    }

    /// For a sum or a product: no sort is empty.
    fn combined(self, other: Count, combine: fn(u64, u64) -> Option<u64>) -> Count {
        match (self, other) {
            (Count::Finite(a), Count::Finite(b)) => Count::of(combine(a, b)),
            (Count::Many, _) | (_, Count::Many) => Count::Many,
            _ => Count::Unsure,
        }
    }
}

/// What an uninterpreted sort is taken to hold, beside the elements that the model names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Universes {
    NothingMore,
    InfinitelyMore,
    Unsure,
}

pub struct Domains<'a> {
    script: &'a Analysis,
    model: &'a Model,
    universes: Universes,
    /// An answer has rested on `universes`.
    pub assumed: Cell<bool>,
    counts: RefCell<FxHashMap<Sort, Count>>,
    enumerated: RefCell<FxHashMap<Sort, Rc<[Value]>>>,
}

/// A constructor, with the sorts of its fields in one instance of its datatype.
type Variant<'a> = (&'a Binding, Vec<Sort>);

pub fn construct(position: usize, constructor: &Binding, fields: Vec<Value>) -> Outcome {
    Value::data(position, Constructor { name: constructor.name.clone(), fields: constructor.arguments.clone() }, fields)
}

impl<'a> Domains<'a> {
    pub fn new(script: &'a Analysis, model: &'a Model, universes: Universes) -> Self {
        let (counts, enumerated) = Default::default();
        Domains { script, model, universes, assumed: Cell::new(false), counts, enumerated }
    }

    /// `None` for an uninterpreted sort.
    pub fn variants(&self, sort: &Sort) -> Result<Option<Vec<Variant<'a>>>, Unknown> {
        let Some(datatype) = self.script.datatype(sort) else { return Ok(None) };
        let parameters: Vec<Option<Sort>> = sort.arguments().iter().cloned().map(Some).collect();
        let variant = |&constructor| {
            let constructor = self.script.binding(constructor);
            let fields = constructor.arguments.iter().map(|field| field.as_ref()?.instantiated(&parameters));
            Some((constructor, fields.collect::<Option<_>>()?))
        };
        datatype.members.iter().map(variant).collect::<Option<_>>().map(Some).ok_or(Unknown::Domain(sort.clone()))
    }

    pub fn is_uninterpreted(&self, sort: &Sort) -> bool {
        let Sort::Declared(declared) = sort else { return false };
        let mut namesakes = self.script.bindings_named(declared.0.name()).iter();
        namesakes.any(|&binding| self.script.binding(binding).kind == BindingKind::DeclaredSort)
    }

    /// The elements of an uninterpreted sort that the model names; at least one.
    pub fn universe(&self, sort: &Sort, work: &Work) -> Result<Rc<[Value]>, Unknown> {
        self.cached(sort, || {
            work.charge(self.model.element_count() as u64)?;
            let mut elements: Vec<Value> =
                self.model.elements_of(sort).map(|name| Value::Abstract(name.into())).collect();
            elements.sort();
            elements.dedup();
            Ok(if elements.is_empty() { vec![Value::Abstract("@default".into())] } else { elements })
        })
    }

    fn cached(&self, sort: &Sort, make: impl FnOnce() -> Result<Vec<Value>, Unknown>) -> Result<Rc<[Value]>, Unknown> {
        if let Some(known) = self.enumerated.borrow().get(sort) {
            return Ok(known.clone());
        }
        let values: Rc<[Value]> = make()?.into();
        self.enumerated.borrow_mut().insert(sort.clone(), values.clone());
        Ok(values)
    }

    pub fn count(&self, sort: &Sort, work: &Work) -> Result<Count, Unknown> {
        self.count_within(sort, &mut Vec::new(), work)
    }

    fn count_within(&self, sort: &Sort, path: &mut Vec<Sort>, work: &Work) -> Result<Count, Unknown> {
        work.charge(1)?;
        Ok(match sort {
            Sort::Bool => Count::Finite(2),
            Sort::RoundingMode => Count::Finite(5),
            Sort::BitVec(width) => Count::of(1u64.checked_shl(*width)),
            // Of all the patterns of NaN, one is left.
            Sort::Float(exponent, precision) => {
                Count::of(1u64.checked_shl(exponent.saturating_add(*precision)).map(|all| all - (1 << precision) + 3))
            }
            Sort::Int | Sort::Real | Sort::String | Sort::RegLan | Sort::Seq(_) => Count::Many,
            Sort::Char => Count::Finite(u64::from(literal::MAX_CHAR) + 1),
            Sort::Field(order) => Count::of((&**order).try_into().ok()),
            Sort::Built(Builder::Bag, _) => Count::Many,
            Sort::Built(Builder::Function, parts) if parts.len() == 2 => {
                self.count_within(&sort.as_array(), path, work)?
            }
            Sort::Parameter(_) | Sort::Built(Builder::Function, _) => Count::Unsure,
            _ if path.contains(sort) => Count::Many,
            _ if path.len() > MAX_NESTING => return Err(Unknown::Domain(sort.clone())),
            Sort::Array(_) | Sort::Built(..) | Sort::Declared(_) => {
                if let Some(&known) = self.counts.borrow().get(sort) {
                    return Ok(known);
                }
                path.push(sort.clone());
                let count = self.count_compound(sort, path, work)?;
                path.pop();
                self.counts.borrow_mut().insert(sort.clone(), count);
                count
            }
        })
    }

    fn count_compound(&self, sort: &Sort, path: &mut Vec<Sort>, work: &Work) -> Result<Count, Unknown> {
        if let Sort::Array(parts) = sort {
            return Ok(match (self.count_within(&parts[0], path, work)?, self.count_within(&parts[1], path, work)?) {
                (_, Count::Finite(1)) => Count::Finite(1),
                (_, Count::Unsure) => Count::Unsure,
                (indices, elements) => {
                    elements.combined(indices, |base, power| base.checked_pow(u32::try_from(power).ok()?))
                }
            });
        }
        if let Sort::Built(builder, parts) = sort {
            let mut product = Count::Finite(1);
            for part in parts.iter() {
                product = product.combined(self.count_within(part, path, work)?, u64::checked_mul);
            }
            return Ok(match builder {
                Builder::Set => {
                    product.combined(Count::Finite(2), |power, base| base.checked_pow(power.try_into().ok()?))
                }
                Builder::Nullable => product.combined(Count::Finite(1), u64::checked_add),
                _ => product,
            });
        }
        let Some(variants) = self.variants(sort)? else {
            self.assumed.set(true);
            return Ok(match self.universes {
                Universes::NothingMore => Count::Finite(self.universe(sort, work)?.len() as u64),
                Universes::InfinitelyMore => Count::Many,
                Universes::Unsure => Count::Unsure,
            });
        };
        let mut total = Count::Finite(0);
        for (_, fields) in variants {
            let mut product = Count::Finite(1);
            for field in &fields {
                product = product.combined(self.count_within(field, path, work)?, u64::checked_mul);
            }
            total = total.combined(product, u64::checked_add);
        }
        Ok(total)
    }

    /// All values of a finite sort.
    pub fn values(&self, sort: &Sort, work: &Work) -> Result<Rc<[Value]>, Unknown> {
        let Count::Finite(count) = self.count(sort, work)? else { return Err(Unknown::Domain(sort.clone())) };
        self.cached(sort, || {
            check_size(count)?;
            work.charge(count * 4)?;
            self.enumerate(sort, work)
        })
    }

    fn enumerate(&self, sort: &Sort, work: &Work) -> Result<Vec<Value>, Unknown> {
        let patterns = |width: u32| (0..1u64 << width).map(BigUint::from);
        match sort {
            Sort::Bool => Ok(vec![Value::Bool(false), Value::Bool(true)]),
            Sort::RoundingMode => Ok(Rounding::ALL.iter().map(|&(mode, _)| Value::Rounding(mode)).collect()),
            Sort::BitVec(width) => Ok(patterns(*width).map(|bits| Value::Bits(bits, *width)).collect()),
            Sort::Float(exponent, precision) => {
                let format = Format::new(*exponent, *precision)?;
                let numbers = patterns(exponent + precision).map(|bits| format.decode(&bits)).filter(|a| !a.is_nan());
                Ok(numbers.chain([format.nan()]).map(Value::float).collect())
            }
            Sort::Array(parts) => self.enumerate_arrays(&parts[0], &parts[1], work),
            Sort::Char => Ok((0..=literal::MAX_CHAR).map(Value::integer).collect()),
            Sort::Field(order) => Ok((0..u64::try_from(&**order).unwrap_or(0)).map(Value::integer).collect()),
            Sort::Built(Builder::Function, _) => self.enumerate(&sort.as_array(), work),
            Sort::Built(Builder::Set, parts) => {
                let elements = self.values(&parts[0], work)?;
                work.charge((elements.len() as u64 * 8) << elements.len())?;
                let chosen = |mask: u64| elements.iter().zip(0..).filter(move |(_, bit)| mask >> bit & 1 == 1);
                (0..1 << elements.len())
                    .map(|mask| Value::set(chosen(mask).map(|(element, _)| element.clone())))
                    .collect()
            }
            Sort::Built(builder, parts) => {
                let null = (*builder == Builder::Nullable).then(Vec::new);
                null.into_iter().chain(self.tuples(parts.iter(), work)?).map(Value::sequence).collect()
            }
            _ => {
                let mut values = Vec::new();
                for (position, (constructor, fields)) in self.variants(sort)?.unwrap_or_default().iter().enumerate() {
                    for fields in self.tuples(fields.iter(), work)? {
                        values.push(construct(position, constructor, fields)?);
                    }
                }
                Ok(values)
            }
        }
    }

    fn enumerate_arrays(&self, index: &Sort, element: &Sort, work: &Work) -> Result<Vec<Value>, Unknown> {
        let blank = arrays::over(index, Base::Constant(self.default(element, work)?), self, work)?;
        if self.count(element, work)? == Count::Finite(1) {
            return Ok(vec![blank.into_value()]);
        }
        let keys = self.values(index, work)?;
        let filled = |values: &Vec<Value>| {
            let store = |array, (key, value)| arrays::store(&array, key, value, self, work);
            Ok(keys.iter().zip(values).try_fold(blank.clone(), store)?.into_value())
        };
        self.tuples(keys.iter().map(|_| element), work)?.iter().map(filled).collect()
    }

    fn tuples<'s>(&self, sorts: impl Iterator<Item = &'s Sort>, work: &Work) -> Result<Vec<Vec<Value>>, Unknown> {
        let mut tuples = vec![Vec::new()];
        for (length, sort) in (1..).zip(sorts) {
            let values = self.values(sort, work)?;
            work.charge((tuples.len() * values.len()) as u64 * length)?;
            let longer = |start: &Vec<Value>, last: &Value| [&start[..], std::slice::from_ref(last)].concat();
            tuples = tuples.iter().flat_map(|start| values.iter().map(move |last| longer(start, last))).collect();
        }
        Ok(tuples)
    }

    /// Some value of the sort, always the same.
    pub fn default(&self, sort: &Sort, work: &Work) -> Outcome {
        self.default_within(sort, &mut Vec::new(), work)
    }

    fn default_within(&self, sort: &Sort, path: &mut Vec<Sort>, work: &Work) -> Outcome {
        work.charge(4)?;
        match sort {
            Sort::Bool => Ok(Value::Bool(false)),
            Sort::Int | Sort::Real | Sort::Char | Sort::Field(_) => Ok(Value::integer(0)),
            Sort::String => Ok(Value::String([].into())),
            Sort::RoundingMode => Ok(Value::Rounding(Rounding::NearestEven)),
            Sort::BitVec(width) => Value::bits(BigUint::ZERO, *width),
            Sort::Float(exponent, precision) => Ok(Value::float(Format::new(*exponent, *precision)?.zero(false))),
            Sort::Seq(_) | Sort::Built(Builder::Set | Builder::Bag | Builder::Nullable, _) => {
                Value::sequence(Vec::new())
            }
            Sort::Built(Builder::Tuple, fields) => Value::sequence(
                fields.iter().map(|field| self.default_within(field, path, work)).collect::<Result<_, _>>()?,
            ),
            Sort::Built(_, parts) if parts.len() == 2 => self.default_within(&sort.as_array(), path, work),
            Sort::RegLan | Sort::Parameter(_) | Sort::Built(..) => Err(Unknown::Domain(sort.clone())),
            _ if path.len() > MAX_NESTING || path.contains(sort) => Err(Unknown::Domain(sort.clone())),
            Sort::Array(_) | Sort::Declared(_) => {
                path.push(sort.clone());
                let default = self.default_compound(sort, path, work);
                path.pop();
                default
            }
        }
    }

    fn default_compound(&self, sort: &Sort, path: &mut Vec<Sort>, work: &Work) -> Outcome {
        if let Sort::Array(parts) = sort {
            let base = Base::Constant(self.default_within(&parts[1], path, work)?);
            return Ok(arrays::over(&parts[0], base, self, work)?.into_value());
        }
        let Some(variants) = self.variants(sort)? else { return Ok(self.universe(sort, work)?[0].clone()) };
        for (position, (constructor, fields)) in variants.iter().enumerate() {
            work.charge(variants.len() as u64)?;
            if let Ok(fields) = fields.iter().map(|field| self.default_within(field, path, work)).collect() {
                return construct(position, constructor, fields);
            }
        }
        Err(Unknown::Domain(sort.clone()))
    }

    /// Guards against models whose terms the sort checker cannot follow, such as lambdas.
    pub fn check(&self, value: &Value, sort: &Sort, work: &Work) -> Result<(), Unknown> {
        work.charge(1)?;
        match (value, &*sort.as_array()) {
            (Value::Sequence(_), Sort::Built(Builder::Set | Builder::Bag, parts)) => {
                value.elements()?.iter().try_for_each(|element| self.check(element, &parts[0], work))
            }
            (Value::Sequence(items), Sort::Built(builder, parts))
                if items.values.len() == parts.len() || (*builder == Builder::Nullable && items.values.is_empty()) =>
            {
                items.values.iter().zip(parts.iter()).try_for_each(|(value, part)| self.check(value, part, work))
            }
            (Value::Integer(number), Sort::Char | Sort::Field(_)) => match self.count(sort, work)? {
                _ if number.is_negative() => Err(Unknown::IllSorted),
                Count::Finite(count) if *number >= count.into() => Err(Unknown::IllSorted),
                _ => Ok(()),
            },
            (Value::Sequence(items), Sort::Seq(item)) => {
                items.values.iter().try_for_each(|value| self.check(value, item, work))
            }
            (Value::Array(array), Sort::Array(parts)) if array.index.0 == parts[0] => {
                array.base.constant().map_or(Ok(()), |base| self.check(base, &parts[1], work))?;
                array.exceptions().try_for_each(|(key, value)| {
                    self.check(key, &parts[0], work).and_then(|()| self.check(value, &parts[1], work))
                })
            }
            (Value::Data(data), Sort::Declared(_)) => {
                let variants = self.variants(sort)?.unwrap_or_default();
                work.charge(variants.len() as u64)?;
                let same_name = |(constructor, _): &&Variant| constructor.name == data.constructor.0.name;
                let (_, fields) = variants.get(data.position).filter(same_name).ok_or(Unknown::IllSorted)?;
                data.fields.values.iter().zip(fields).try_for_each(|(value, field)| self.check(value, field, work))
            }
            (Value::Abstract(_), _) if self.is_uninterpreted(sort) => {
                let is_closed = self.universes == Universes::NothingMore;
                let is_stray = is_closed && self.universe(sort, work)?.binary_search(value).is_err();
                if is_stray { Err(Unknown::Domain(sort.clone())) } else { Ok(()) }
            }
            _ if value.has_plain_sort(sort) => Ok(()),
            _ => Err(Unknown::IllSorted),
        }
    }
}
