//! How a run of a solver has ended.

use std::fmt;

use super::crash::Crash;
use crate::smtlib::Answer;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// Every query has its answer; this is the last.
    Answered(Answer),
    Crashed(Crash),
    Rejected(String),
    TimedOut,
    OutOfMemory,
    Cancelled,
}

impl fmt::Display for Outcome {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Outcome::Answered(answer) => formatter.write_str(answer.name()),
            Outcome::Crashed(crash) => write!(formatter, "crash ({crash})"),
            Outcome::Rejected(cause) => write!(formatter, "rejected ({cause})"),
            Outcome::TimedOut => formatter.write_str("timeout"),
            Outcome::OutOfMemory => formatter.write_str("out of memory"),
            Outcome::Cancelled => formatter.write_str("interrupted"),
        }
    }
}
