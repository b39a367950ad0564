//! A script and a predicate in, a smaller script out.
//!
//! Mutators only propose edits. One order on scripts decides what is smaller, so every run ends.

pub mod bytes;
mod command_options;
pub mod golden;
mod marks;
pub mod mutators;
mod options;
mod order;
mod position;
mod search;
mod skeleton;
mod splitter;
mod strategy;
mod tidy;
mod trials;

#[cfg(test)]
mod tests;

use std::io;

use crate::smtlib::{Analysis, Id, Node, Script, reader, text};
use crate::solver::Cancel;
pub use command_options::reduce_options;
pub use options::{Options, Strategy, VariableOrder};
use search::Search;
use trials::Stop;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Check {
    Holds,
    Fails,
    TimedOut,
}

/// What must stay true of the script.
pub trait Predicate: Sync {
    /// May be called from several threads at once. The answer is ignored once `cancel` is set.
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check>;

    /// Checks a file byte for byte, where the predicate can tell it from the script that it spells.
    fn check_file(&self, contents: &[u8], cancel: &Cancel) -> io::Result<Check> {
        self.check(&reader::read(&text::decode_file(contents)).script, cancel)
    }

    /// The script, which has passed `check`, is the new best.
    fn accepted(&self, _script: &Script) {}

    /// Asked when nothing else helps and some candidates have timed out.
    /// True if the time limit has now been raised, so that they are worth another try.
    fn extend_time_limit(&self) -> bool {
        false
    }

    /// A replacement to try for the term, such as its value under a model.
    fn value_of(&self, _analysis: &Analysis, _term: Id) -> Option<Node> {
        None
    }

    /// Whether declared symbols must keep their names.
    fn keeps_names(&self) -> bool {
        false
    }
}

pub struct Progress<'a> {
    pub best: &'a Script,
    /// `best` is new.
    pub improved: bool,
    pub checks: u64,
    pub stage: &'a str,
}

pub struct Reduction {
    pub script: Script,
    /// Speculative checks that were thrown away do not count, so the number is the same for any `jobs`.
    pub checks: u64,
    /// False if the reduction was cancelled.
    pub finished: bool,
}

/// Reduces a script of which the predicate holds. `observe` is called after each check.
pub fn reduce(
    script: &Script,
    predicate: &dyn Predicate,
    options: &Options,
    cancel: &Cancel,
    observe: &mut dyn FnMut(&Progress),
) -> io::Result<Reduction> {
    let mut search = Search::new(script, predicate, options.jobs, cancel, observe);
    let finished = Stop::finished(strategy::run(&mut search, predicate, options))?;
    Ok(Reduction { script: search.best().clone(), checks: search.checks(), finished })
}
