//! The bugs folder: one folder for each finding, and what can be done with them.

pub mod campaign_state;
mod card;
mod exhibit;
mod filing;
mod finding;
pub mod html;
pub mod kept_scripts;
mod markdown;
pub mod merge;
mod mutator_source;
mod origin;
pub mod recheck;
pub mod releases;
mod repeats;
mod store;
mod tally;
mod wording;

pub use filing::{Filed, Place};
pub use finding::{Finding, MUTANT, Reduction};
pub use mutator_source::MutatorSource;
pub use origin::{Origin, SeedRecord};
pub use store::{Claim, Locked, Store};
pub use tally::{Outcomes, Tally};
