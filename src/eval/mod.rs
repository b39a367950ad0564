//! The exact value of a term under a model: a value, or unknown with the reason.

mod comparison;
mod completion;
mod domains;
mod enumeration;
mod judgement;
mod limits;
mod machine;
mod model;
mod program;
mod roots;
mod termination;
mod theories;
mod unknown;
mod values;
mod witness;

#[cfg(test)]
mod tests;

pub use completion::has_completion;
pub use enumeration::{Enumerated, enumerate};
pub use judgement::{Judgement, check, check_query, has_doubtful_recursion, holds_certainly, is_well_defined};
pub use machine::Evaluator;
pub use model::{Model, ModelError};
pub use unknown::Unknown;
pub use values::Value;
