//! The places in the signatures of the operator table.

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
    pub fn is_function(self) -> bool {
        matches!(self, Slot::AToB | Slot::AToBool | Slot::ABToB | Slot::BAToB | Slot::IntAToB | Slot::IntBAToB)
    }
}
