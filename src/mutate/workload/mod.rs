//! Workloads: families of problems that make a solver's engines work, each with several hidden solutions.
//!
//! A family writes terms and assignments into a sketch. The finished plan may be fused with another. Evaluating a
//! plan gives a problem, from which poses draw atoms that are tight in its assignments.

mod catalog;
mod clauses;
mod constraint;
mod effort;
mod families;
mod forms;
mod grammar;
mod meanings;
mod order;
mod plan;
mod problem;
mod sketch;

#[cfg(test)]
mod tests;

pub use catalog::Workload;
pub(super) use clauses::Clauses;
pub(super) use constraint::{Constraint, Mask};
pub use effort::{Effort, Reach};
pub(super) use forms::formula;
pub use order::{MAX_SIZE, Order};
pub(super) use plan::Plan;
pub(super) use problem::Problem;
