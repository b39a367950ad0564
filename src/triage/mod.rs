//! Reproduces a bug, minimizes it, and tells it from other bugs.

mod cures;
mod kinship;
mod minimize;
mod predicate;
mod signature;
mod traits;
mod trim;

pub use kinship::{Kinship, is_bare, kinship};
pub use minimize::{Minimized, Minimizer};
pub use predicate::OraclePredicate;
pub use signature::Signature;
pub use traits::Traits;
