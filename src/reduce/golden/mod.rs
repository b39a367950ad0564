//! The black-box question, for any command: does it behave as it did on the input, in the golden run?

mod attempt;
mod comparison;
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
