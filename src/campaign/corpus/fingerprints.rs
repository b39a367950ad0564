//! Remembers which mutants have run, in fixed memory however long the campaign is.

use std::sync::Mutex;

use crate::sync::lock;

/// 32 MB. The fuller it gets, the more often a new mutant is mistaken for an old one and left out.
const WORDS: usize = 1 << 22;

/// A Bloom filter that sets four bits of one word. It never forgets.
pub struct Fingerprints(Mutex<Vec<u64>>);

impl Fingerprints {
    pub fn new() -> Fingerprints {
        Fingerprints(Mutex::new(vec![0; WORDS]))
    }

    /// True if the fingerprint is new.
    pub fn insert(&self, fingerprint: u64) -> bool {
        let bits = (0..4).fold(0, |bits, part| bits | 1 << (fingerprint >> (40 + 6 * part) & 63));
        let word = &mut lock(&self.0)[fingerprint as usize % WORDS];
        std::mem::replace(word, *word | bits) & bits != bits
    }
}
