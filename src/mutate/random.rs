//! The random numbers that mutants are made from.

/// The same on every platform and in every release.
pub type Random = rand_chacha::ChaCha8Rng;
