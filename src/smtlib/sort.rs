//! Sorts, with aliases already expanded.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::node::{Node, Symbol};

/// A sort with more parts than this counts as unknown, which bounds every recursion over sorts.
const MAX_PARTS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Sort {
    Bool,
    Int,
    Real,
    String,
    RegLan,
    RoundingMode,
    BitVec(u32),
    /// Exponent bits, and significand bits with the hidden one.
    Float(u32, u32),
    /// Index and element.
    Array(Arc<[Sort; 2]>),
    Seq(Arc<Sort>),
    /// A character of a string, as z3 has it.
    Char,
    /// The integers modulo a prime.
    Field(Arc<BigUint>),
    Built(Builder, Arc<[Sort]>),
    /// An uninterpreted sort or a datatype, with its arguments.
    Declared(Arc<(Symbol, Vec<Sort>)>),
    /// A parameter of a datatype or of a `define-sort`, by position.
    Parameter(u32),
}

/// The further ways to build a sort from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Builder {
    /// Finite sets.
    Set,
    Bag,
    Tuple,
    Nullable,
    /// The arguments, then the result.
    Function,
}

impl Builder {
    pub fn of(self, parts: impl IntoIterator<Item = Sort>) -> Sort {
        Sort::Built(self, parts.into_iter().collect())
    }

    pub fn name(self) -> &'static str {
        match self {
            Builder::Set => "Set",
            Builder::Bag => "Bag",
            Builder::Tuple => "Tuple",
            Builder::Nullable => "Nullable",
            Builder::Function => "->",
        }
    }
}

impl Sort {
    /// A function that gives a function is one of more arguments.
    pub fn function(arguments: impl IntoIterator<Item = Sort>, result: Sort) -> Sort {
        let rest = result.parts_as(Builder::Function).unwrap_or(std::slice::from_ref(&result));
        Builder::Function.of(arguments.into_iter().chain(rest.iter().cloned()))
    }

    pub fn parts_as(&self, wanted: Builder) -> Option<&[Sort]> {
        match self {
            Sort::Built(builder, parts) if *builder == wanted => Some(parts),
            _ => None,
        }
    }

    /// The columns of a set of tuples.
    pub fn columns(&self) -> Option<&[Sort]> {
        self.parts_as(Builder::Set)?.first()?.parts_as(Builder::Tuple)
    }

    /// z3 makes no difference between an array and a function of one argument, and their values are alike.
    pub fn as_array(&self) -> Cow<'_, Sort> {
        match self.parts_as(Builder::Function) {
            Some([index, element]) => Cow::Owned(Sort::array(index.clone(), element.clone())),
            _ => Cow::Borrowed(self),
        }
    }

    /// The same sort over other arguments; `None` if one of them is missing, or the sort grows too large.
    pub fn map(&self, change: impl Fn(&Sort) -> Option<Sort>) -> Option<Sort> {
        let all = || self.arguments().iter().map(&change).collect::<Option<Vec<Sort>>>();
        match self {
            _ if self.arguments().is_empty() => Some(self.clone()),
            Sort::Array(parts) => Sort::array(change(&parts[0])?, change(&parts[1])?).bounded(),
            Sort::Seq(item) => Sort::sequence(change(item)?).bounded(),
            Sort::Built(builder, _) => builder.of(all()?).bounded(),
            Sort::Declared(declared) => Sort::declared(declared.0.clone(), all()?).bounded(),
            _ => None,
        }
    }

    pub fn sequence(item: Sort) -> Sort {
        if item == Sort::Char { Sort::String } else { Sort::Seq(Arc::new(item)) }
    }

    pub fn array(index: Sort, element: Sort) -> Sort {
        Sort::Array(Arc::new([index, element]))
    }

    pub fn declared(name: Symbol, arguments: Vec<Sort>) -> Sort {
        Sort::Declared(Arc::new((name, arguments)))
    }

    /// The theory sort with this plain name.
    pub fn named(name: &str) -> Option<Sort> {
        Some(match name {
            "Bool" => Sort::Bool,
            "Int" => Sort::Int,
            "Real" => Sort::Real,
            "String" => Sort::String,
            "RegLan" => Sort::RegLan,
            "Unicode" => Sort::Char,
            "UnitTuple" => Builder::Tuple.of([]),
            "RoundingMode" => Sort::RoundingMode,
            "Float16" => Sort::Float(5, 11),
            "Float32" => Sort::Float(8, 24),
            "Float64" => Sort::Float(11, 53),
            "Float128" => Sort::Float(15, 113),
            _ => return None,
        })
    }

    pub fn is_numeric(&self) -> bool {
        matches!(self, Sort::Int | Sort::Real)
    }

    /// The sorts that this one is applied to.
    pub fn arguments(&self) -> &[Sort] {
        match self {
            Sort::Array(parts) => parts.as_slice(),
            Sort::Seq(item) => std::slice::from_ref(item),
            Sort::Built(_, parts) => parts,
            Sort::Declared(declared) => &declared.1,
            _ => &[],
        }
    }

    /// Whether this sort or one inside it passes the test.
    pub fn mentions(&self, test: &impl Fn(&Sort) -> bool) -> bool {
        test(self) || self.arguments().iter().any(|argument| argument.mentions(test))
    }

    fn parts(&self) -> usize {
        1 + self.arguments().iter().map(Sort::parts).sum::<usize>()
    }

    pub(super) fn bounded(self) -> Option<Sort> {
        (self.parts() <= MAX_PARTS).then_some(self)
    }

    /// Puts the arguments in the place of the parameters; `None` if one is missing.
    pub fn instantiated(&self, arguments: &[Option<Sort>]) -> Option<Sort> {
        match self {
            Sort::Parameter(index) => arguments.get(*index as usize)?.clone(),
            _ => self.map(|part| part.instantiated(arguments)),
        }
    }

    /// Whether the parameters in this sort can be bound so that it is `actual`.
    pub fn unify(&self, actual: &Sort, bound: &mut Vec<Option<Sort>>) -> bool {
        let same_family = match (self, actual) {
            (Sort::Parameter(index), _) => {
                let index = *index as usize;
                bound.resize(bound.len().max(index + 1), None);
                return bound[index].get_or_insert_with(|| actual.clone()) == actual;
            }
            (Sort::Array(_), Sort::Array(_)) | (Sort::Seq(_), Sort::Seq(_)) => true,
            (Sort::Built(a, own), Sort::Built(b, others)) => a == b && own.len() == others.len(),
            (Sort::Declared(a), Sort::Declared(b)) => a.0 == b.0 && a.1.len() == b.1.len(),
            _ => self == actual,
        };
        same_family && self.arguments().iter().zip(actual.arguments()).all(|(a, b)| a.unify(b, bound))
    }

    pub fn to_node(&self) -> Node {
        let arguments = self.arguments().iter().map(Sort::to_node);
        match self {
            Sort::Bool => Node::atom("Bool"),
            Sort::Int => Node::atom("Int"),
            Sort::Real => Node::atom("Real"),
            Sort::String => Node::atom("String"),
            Sort::RegLan => Node::atom("RegLan"),
            Sort::RoundingMode => Node::atom("RoundingMode"),
            Sort::BitVec(width) => Node::indexed("BitVec", &[*width]),
            Sort::Float(exponent, significand) => Node::indexed("FloatingPoint", &[*exponent, *significand]),
            Sort::Array(_) => Node::call("Array", arguments),
            Sort::Seq(_) => Node::call("Seq", arguments),
            Sort::Char => Node::atom("Unicode"),
            Sort::Field(order) => Node::call("_", [Node::atom("FiniteField"), Node::numeral(order)]),
            Sort::Built(_, parts) if parts.is_empty() => Node::atom("UnitTuple"),
            Sort::Built(builder, _) => Node::call(builder.name(), arguments),
            Sort::Declared(declared) if declared.1.is_empty() => declared.0.node(),
            Sort::Declared(declared) => Node::list(std::iter::once(declared.0.node()).chain(arguments)),
            Sort::Parameter(index) => Node::atom(&format!("T{index}")),
        }
    }
}

impl fmt::Display for Sort {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_node().fmt(formatter)
    }
}
