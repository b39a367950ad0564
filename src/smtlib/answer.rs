//! The answer to a query.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

impl Answer {
    pub fn parse(word: &str) -> Option<Answer> {
        [Answer::Sat, Answer::Unsat, Answer::Unknown].into_iter().find(|answer| answer.name() == word)
    }

    pub fn name(self) -> &'static str {
        match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown => "unknown",
        }
    }

    /// Unknown agrees with everything.
    pub fn contradicts(self, other: Answer) -> bool {
        matches!((self, other), (Answer::Sat, Answer::Unsat) | (Answer::Unsat, Answer::Sat))
    }
}
