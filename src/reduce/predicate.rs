//! What a reduction keeps true.

use std::io;

use crate::smtlib::{Analysis, Id, Node, Script, reader, text};
use crate::solver::Cancel;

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

    /// Whether `check` takes shortcuts, such as warm processes, so that its word has to be confirmed.
    fn is_hasty(&self) -> bool {
        false
    }

    /// Checks without shortcuts. Each time that a script fails, the predicate gives up some of them for good.
    fn confirm(&self, _script: &Script, _cancel: &Cancel) -> io::Result<bool> {
        Ok(true)
    }

    /// The script, which has passed `check`, is the new best.
    fn accepted(&self, _script: &Script) {}

    /// Called before each round of checks, while none runs, so that it can learn from the best script.
    fn prepare(&self, _best: &Script, _cancel: &Cancel) -> io::Result<()> {
        Ok(())
    }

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
