//! The table of workloads.

use std::fmt;

use super::families::*;
use super::sketch::Sketch;
use crate::smtlib::logic::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Workload(usize);

struct Row {
    name: &'static str,
    aims: &'static [Features],
    write: fn(&mut Sketch) -> Option<()>,
}

macro_rules! workloads {
    ($($name:literal [$($aim:ident)*] $family:ident;)*) => {
        const ROWS: &[Row] =
            &[$(Row { name: $name, aims: &[$(Features::$aim),*], write: $family::write },)*];
    };
}

workloads! {
    "clauses" [BIT_VECTORS] clause_sets;
    "gates" [BIT_VECTORS] gates;
    "circuits" [BIT_VECTORS] circuits;
    "floats" [FLOATS BIT_VECTORS] floats;
    "linear" [INTS REALS] linear;
    "differences" [INTS REALS] differences;
    "equations" [INTS] equations;
    "polytopes" [INTS] polytopes;
    "mixed" [INTS REALS] mixed;
    "polynomials" [INTS REALS NONLINEAR] polynomials;
    "divisions" [INTS NONLINEAR] divisions;
    "transitions" [INTS REALS BIT_VECTORS] transitions;
    "congruence" [UNINTERPRETED] congruence;
    "memory" [ARRAYS INTS BIT_VECTORS] memory;
    "datatypes" [DATATYPES] datatypes;
    "combinations" [UNINTERPRETED ARRAYS INTS REALS BIT_VECTORS] combinations;
    "words" [STRINGS INTS] words;
    "regexes" [STRINGS INTS] regexes;
    "conditions" [QUANTIFIERS UNINTERPRETED INTS BIT_VECTORS] conditions;
    "operators" [INTS REALS BIT_VECTORS] operators;
}

impl Workload {
    pub fn all() -> impl Iterator<Item = Workload> {
        (0..ROWS.len()).map(Workload)
    }

    pub fn named(name: &str) -> Option<Workload> {
        Workload::all().find(|workload| workload.name() == name)
    }

    pub fn name(self) -> &'static str {
        ROWS[self.0].name
    }

    /// The theories whose engines it is for.
    pub fn aims(self) -> &'static [Features] {
        ROWS[self.0].aims
    }

    pub(super) fn write(self, sketch: &mut Sketch) -> Option<()> {
        (ROWS[self.0].write)(sketch)
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}
