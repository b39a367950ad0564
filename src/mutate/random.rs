//! The random numbers that mutants are made from.

use rand::Rng;

/// The same on every platform and in every release.
pub type Random = rand_chacha::ChaCha8Rng;

/// Draws that cannot fail.
pub trait Draws: Rng {
    /// One of the choices, of which there must be some.
    fn pick<T: Clone, const N: usize>(&mut self, choices: [T; N]) -> T {
        const { assert!(N > 0) };
        choices[self.random_range(0..N)].clone()
    }

    fn one_in(&mut self, odds: u32) -> bool {
        self.random_ratio(1, odds.max(1))
    }
}

impl<R: Rng> Draws for R {}
