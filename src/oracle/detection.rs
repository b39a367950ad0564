//! What an oracle sees when it looks at one reply to one query for the first time.

use std::cell::OnceCell;

use super::observation::Observation;
use super::runner::Runner;
use super::test_case::TestCase;
use crate::eval::Model;
use crate::mutate::Mutant;
use crate::smtlib::{Answer, Script, outline};

/// How hard an answer that nothing vouches for is challenged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scrutiny {
    /// Only by what costs next to nothing.
    Glance,
    /// Also by asking the solver once more, in another way.
    Close,
    /// By all means. For seeds, which run only once.
    Thorough,
}

pub struct Detection<'a, 'c> {
    pub mutant: &'a Mutant,
    /// The mutant as this solver got it.
    pub script: &'a Script,
    pub query: usize,
    pub seen: &'a Observation,
    /// Of all solvers that were asked, this one included.
    pub answers: &'a [Answer],
    /// The baseline's, if the solver has had trouble with the script.
    pub baseline: Answer,
    pub scrutiny: Scrutiny,
    /// The mutant's, unless the detection finds one.
    pub witness: Option<Model>,
    pub runner: &'a mut Runner<'c>,
    /// Made only for the few replies that need it.
    pub case: &'a OnceCell<TestCase>,
}

impl<'a> Detection<'a, '_> {
    pub fn expected(&self) -> Answer {
        self.mutant.known.get(self.query).copied().unwrap_or(Answer::Unknown)
    }

    /// The label or another solver says the opposite.
    pub fn is_disputed(&self) -> bool {
        self.answers.iter().chain([&self.expected()]).any(|other| other.contradicts(self.seen.answer))
    }

    /// Neither the label nor another solver says the same.
    pub fn is_alone(&self) -> bool {
        self.expected() == Answer::Unknown
            && self.answers.iter().filter(|&&other| other != Answer::Unknown).count() == 1
    }

    pub fn case(&self) -> &'a TestCase {
        self.case.get_or_init(|| TestCase::new(&outline::up_to_query(self.script, self.query)))
    }
}
