//! What the user asks to be kept.

use std::io;
use std::time::Duration;

use super::comparison::Comparison;
use super::goal::Goal;
use crate::solver::SolverCommand;

/// A command as the user describes it.
#[derive(Clone, Debug)]
pub struct Watched {
    pub command: SolverCommand,
    pub comparison: Comparison,
    pub timeout: Option<Duration>,
}

pub struct Setup {
    /// The command, and the second one if there is one. All goals but `Same` need it.
    pub watched: Vec<Watched>,
    pub goal: Goal,
    /// Only this query counts, from 1.
    pub query: Option<usize>,
    /// One of so many runs has to show the behaviour.
    pub repeat: u32,
    pub megabytes: Option<u64>,
    /// Two commands may run at the same time.
    pub is_parallel: bool,
    pub allows_shortcuts: bool,
    /// Reduce the file as text.
    pub keeps_bytes: bool,
    pub keeps_status: bool,
}

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("interrupted")]
    Cancelled,
    /// The input does not show what the user says; the text names the flag that helps.
    #[error("{0}")]
    Unfit(String),
}
