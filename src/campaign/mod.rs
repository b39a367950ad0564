//! A fuzzing run: corpus, scheduling, workers, the findings store and its reports.
//!
//! A mutant flows one way: corpus → mutate → solver → verdict → reduce → store.

pub mod classify;
mod corpus;
pub mod findings;
mod gate;
mod log;
mod planner;
mod reductions;
mod rewards;
mod run;
mod schedule;
mod seen;
mod settings;
mod state;
mod supervisor;
mod tally;
mod time_limits;
mod triage;
mod vetting;
mod visit;
mod worker;

pub use run::{Observer, Snapshot, Summary, run};
pub use settings::{MutatorSource, Settings, Shard};
pub use supervisor::Panicked;
