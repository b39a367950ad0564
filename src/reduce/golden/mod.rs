//! The predicate for any command: it behaves as it did on the input, in the golden run.

mod attempt;
mod clock;
mod comparison;
mod foresight;
mod goal;
mod judge;
mod reading;
mod request;
mod setup;
mod shortcut;
mod workspace;

pub use comparison::Comparison;
pub use goal::Goal;
pub use request::{Setup, SetupError, Watched};
pub use setup::{Start, Taken, take};
