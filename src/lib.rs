//! A metamorphic fuzzer for SMT solvers with a built-in reducer.
//!
//! The product is the `yinyang` command; the library offers only its entry point.

mod atomic_file;
mod sync;

// Layers: each module uses only those above it.
mod smtlib;

mod eval;

mod mutate;

mod solver;

mod reduce;

mod oracle;

mod triage;

mod findings;

mod campaign;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;

pub use cli::run;
