//! The table of workloads.

use std::fmt;

use super::families::*;
use super::sketch::Sketch;
use crate::smtlib::logic::Features;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Workload(usize);

struct Row {
    name: &'static str,
    /// Its share of the time, beside the others.
    weight: f64,
    /// The theories whose engines it is for.
    aims: &'static [Features],
    write: fn(&mut Sketch) -> Option<()>,
}

macro_rules! workloads {
    ($($name:literal $weight:literal [$($aim:ident)*] $family:ident;)*) => {
        const ROWS: &[Row] =
            &[$(Row { name: $name, weight: $weight, aims: &[$(Features::$aim),*], write: $family::write },)*];
    };
}

workloads! {
    "clauses" 0.8 [BIT_VECTORS] clause_sets;
    "gates" 0.8 [BIT_VECTORS] gates;
    "circuits" 1.0 [BIT_VECTORS] circuits;
    "floats" 1.0 [FLOATS BIT_VECTORS] floats;
    "linear" 1.5 [INTS REALS] linear;
    "differences" 0.5 [INTS REALS] differences;
    "equations" 1.5 [INTS] equations;
    "polytopes" 0.5 [INTS] polytopes;
    "mixed" 0.5 [INTS REALS] mixed;
    "polynomials" 1.5 [INTS REALS NONLINEAR] polynomials;
    "divisions" 1.3 [INTS NONLINEAR] divisions;
    "transitions" 0.7 [INTS REALS BIT_VECTORS] transitions;
    "congruence" 0.7 [UNINTERPRETED] congruence;
    "memory" 1.0 [ARRAYS INTS BIT_VECTORS] memory;
    "datatypes" 0.7 [DATATYPES] datatypes;
    "combinations" 1.5 [UNINTERPRETED ARRAYS INTS REALS BIT_VECTORS] combinations;
    "words" 1.5 [STRINGS INTS] words;
    "regexes" 1.2 [STRINGS INTS] regexes;
    "conditions" 1.0 [QUANTIFIERS UNINTERPRETED INTS BIT_VECTORS] conditions;
    "operators" 4.0 [INTS REALS BIT_VECTORS ]  operators;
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

    /// Whoever names a logic cares most for the workloads of its theories.
    pub(super) fn weight(self, logic: Features) -> f64 {
        let Row { weight, aims, .. } = ROWS[self.0];
        // Numbers and bits are in many logics only to serve the other theories.
        let serving = Features::INTS | Features::REALS | Features::BIT_VECTORS;
        let factor = |&aim: &Features| if serving.contains(aim) { 2.0 } else { 16.0 };
        weight * aims.iter().filter(|&&aim| logic.contains(aim)).map(factor).fold(1.0, f64::max)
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
