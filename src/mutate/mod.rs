//! Seeds in, a mutant and what is known of it out. No I/O and no solver.
//!
//! A mutant is a pure function of its [`Recipe`], its seeds and the [`Mutator`], so it can be rebuilt.

mod atoms;
mod constants;
mod formula;
mod fresh;
mod fusion;
mod generator;
mod normal_form;
mod opfuzz;
mod seed;
mod strategy;
mod typefuzz;
mod underspecified;
mod witness;

#[cfg(test)]
mod tests;

pub use formula::Mutant;
pub use fresh::{Palette, Probe, Scope, probes};
pub use fusion::Functions;
pub use opfuzz::OperatorClasses;
pub use seed::{Knowledge, Parent, Seed, Unusable};
pub use strategy::{Mutator, Recipe, Strategy, Vocabulary};

/// The same numbers on every platform and in every release.
type Random = rand_chacha::ChaCha8Rng;
