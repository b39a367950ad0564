//! The places in the signatures of the operator table.

use super::sort::{Builder, Sort};

/// A place in a signature. Within one application, slots of the same name have the same sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Bool,
    Int,
    Real,
    Str,
    Regex,
    Rounding,
    /// A bit-vector of width one.
    Bit,
    /// Int or Real.
    Number,
    Bv,
    /// A bit-vector whose width is tied to no other slot.
    AnyBv,
    Fp,
    Any,
    Array,
    Index,
    Element,
    /// A sequence or a string.
    Seq,
    /// A sequence's element.
    Item,
    /// A result that follows from indices, widths or an `as`.
    Computed,
    Char,
    Field,
    Tuple,
    /// Any sort, tied to no other slot.
    Free,
    /// A set of tuples, tied to no other slot.
    Relation,
    // The rest are patterns over two sorts, A and B.
    A,
    B,
    SetA,
    SetB,
    BagA,
    BagB,
    SeqA,
    SeqB,
    NullableA,
    /// An array of Booleans.
    Subset,
    IntSet,
    /// Sets of tuples of one A, and of two.
    Singles,
    Pairs,
    AToB,
    AToBool,
    ABToB,
    BAToB,
    IntAToB,
    IntBAToB,
}

impl Slot {
    pub fn pattern(self) -> Option<Sort> {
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

    pub fn is_function(self) -> bool {
        matches!(self, Slot::AToB | Slot::AToBool | Slot::ABToB | Slot::BAToB | Slot::IntAToB | Slot::IntBAToB)
    }
}
