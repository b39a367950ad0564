//! The seeds and their admission, and the mutants that have run.

pub mod admission;
pub mod fingerprints;
pub mod kept_mutants;
pub mod seeds;
