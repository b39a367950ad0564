//! The bugs folder: one folder for each finding, and what can be done with them.

pub mod campaign_state;
mod exhibit;
mod filing;
mod finding;
pub mod kept_scripts;
pub mod merge;
mod mutator_source;
mod origin;
pub mod recheck;
pub mod releases;
mod repeats;
mod report;
mod store;
mod tally;

pub use filing::{Filed, Place};
pub use finding::{Finding, MUTANT, Reduction};
pub use mutator_source::MutatorSource;
pub use origin::{Origin, SeedRecord};
pub use report::html;
pub use store::{Lease, Locked, Store};
pub use tally::{Outcomes, Tally};
