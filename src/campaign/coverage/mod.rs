//! Learns from the edges that an instrumented solver takes: counts them, keeps the scripts that reach new ones,
//! and draws more of what those were made of.

mod edges;
mod guide;
mod leads;
mod novelty;
mod shelf;

pub use edges::{Edges, Harvest};
pub use guide::{Guide, GuidedTurn, Sample};
pub use novelty::{Makings, Part};
pub use shelf::{Shelf, Shelved};
