//! Runs solvers: commands, processes under limits, warm sessions, their output, and what they understand.

mod abilities;
mod cancel;
mod command;
mod config;
mod crash;
pub mod debugger;
mod driver;
pub mod edge_map;
pub mod guardian;
mod known_bugs;
mod listing;
mod options;
mod outcome;
mod platform;
pub mod probe;
mod process;
mod profile;
#[cfg(fuzzing)]
mod replayed;
mod reply;
mod requests;
mod scratch;
mod session;
mod session_pool;
mod set;
pub mod stack;
mod warm;

pub use cancel::Cancel;
pub use command::{CommandError, SolverCommand};
pub use config::Config;
pub use crash::{Crash, names_a_place};
pub use driver::{Solver, Workspace};
pub use known_bugs::Listed;
pub use options::option_key;
pub use outcome::Outcome;
pub use probe::Instrumentation;
pub use process::{Ending, LaunchError, Limits, Run, run, with_quick_allocator};
pub use profile::{Profile, Rank};
pub use reply::Reply;
pub use requests::{with_model_request, with_model_requests, with_reason_requests};
pub use scratch::ScratchFiles;
pub use session::Session;
pub use session_pool::SessionPool;
pub use set::SolverSet;
pub use warm::WarmProcess;
