//! All that is learned about a solver by asking it.
//!
//! Only a refusal counts as a lack. A crash or a wrong answer may be the very bug that is sought.

mod basics;
mod foreign_options;
mod instrumentation;
mod language;
mod refusals;

pub use foreign_options::ForeignOptions;
pub use instrumentation::Instrumentation;
pub use language::{lacks, refused_logics};
pub use refusals::{Context, RefusedOptions, RefusedShapes, culprits};
