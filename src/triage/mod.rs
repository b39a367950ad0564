//! Reproduces a bug, minimizes it, and gives it its key.

mod cures;
mod key;
mod likeness;
mod minimize;
mod part;
mod question;
mod signature;
mod traits;
mod trim;

pub use key::Key;
pub use minimize::{Minimized, Minimizer};
pub use question::ShowsBug;
pub use signature::{Category, Signature};
pub use traits::Traits;
