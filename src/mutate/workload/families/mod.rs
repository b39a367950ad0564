//! One file for each workload. Each has `write`, which fills a sketch or finds that the scope has no room for it.

pub mod circuits;
pub mod clause_sets;
pub mod combinations;
pub mod conditions;
pub mod congruence;
pub mod datatypes;
pub mod differences;
pub mod divisions;
pub mod equations;
pub mod floats;
pub mod gates;
pub mod linear;
pub mod memory;
pub mod mixed;
pub mod operators;
pub mod polynomials;
pub mod polytopes;
pub mod regexes;
pub mod transitions;
pub mod words;
