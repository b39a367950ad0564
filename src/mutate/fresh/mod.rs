//! Fresh formulas: a signature is drawn for each, and its status is known wherever that is cheap.

mod allowance;
mod axioms;
mod costs;
mod definitions;
mod draft;
mod focus;
mod forcing;
mod formulas;
mod palette;
mod probes;
mod sat;
mod scope;
mod shapes;
mod signature;
mod sorts;
mod systems;
mod terms;
mod topics;
mod traits;
mod unsat;
mod values;

#[cfg(test)]
mod ground_terms;
#[cfg(test)]
mod tests;

pub use focus::Focus;
pub use palette::Palette;
pub use probes::{Probe, probes};
pub use scope::Scope;
