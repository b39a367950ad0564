//! Learns from the edges that an instrumented solver takes: counts them, keeps the scripts that reach new ones,
//! and draws more of what those were made of.

mod edges;
mod guide;
mod promise;

pub use edges::Edges;
pub use guide::{Guide, KeptTurn, Sample};
