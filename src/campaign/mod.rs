//! A fuzzing run, as parts that own their state: corpus, admission, scheduler, workers, recorder, reduction queue.
//!
//! A mutant flows one way: seed or fresh formula → mutate → pose → solver → oracle → findings → reduce → findings.

mod admission;
mod arms;
pub mod classify;
mod cores;
mod corpus;
mod coverage;
mod fingerprints;
mod journal;
mod kept_mutants;
mod log;
mod look_alikes;
mod option_draws;
mod option_stint;
mod pose_draws;
mod quota;
mod recorder;
mod reducer;
mod reduction_queue;
mod rewards;
mod run;
mod scheduler;
mod settings;
mod slots;
mod steering;
mod supervisor;
mod time_limits;
mod turn;
mod turn_yield;
mod worker;

pub use journal::{Observer, Snapshot};
pub use run::{Summary, run};
pub use settings::{CoverageUse, Settings, Shard};
pub use supervisor::Panicked;
