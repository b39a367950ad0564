//! What an oracle sees when it looks at one reply to one query for the first time.

use std::cell::OnceCell;

use super::caller::Caller;
use super::opinion::Opinion;
use super::subject::Subject;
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

pub struct Hearing<'a, 'c> {
    pub mutant: &'a Mutant,
    /// The mutant as this solver got it.
    pub script: &'a Script,
    pub query: usize,
    pub opinion: &'a Opinion,
    /// Of all solvers that were asked, this one included.
    pub answers: &'a [Answer],
    /// The baseline's, if the solver has had trouble with the script.
    pub baseline: Answer,
    pub scrutiny: Scrutiny,
    /// The mutant's, unless the hearing finds one.
    pub witness: Option<Model>,
    pub caller: &'a mut Caller<'c>,
    /// Made only for the few replies that need it.
    pub subject: &'a OnceCell<Subject>,
}

impl<'a> Hearing<'a, '_> {
    pub fn expected(&self) -> Answer {
        self.mutant.known.get(self.query).copied().unwrap_or(Answer::Unknown)
    }

    /// The label or another solver says the opposite.
    pub fn is_disputed(&self) -> bool {
        self.answers.iter().chain([&self.expected()]).any(|other| other.contradicts(self.opinion.answer))
    }

    /// Neither the label nor another solver says the same.
    pub fn is_alone(&self) -> bool {
        self.expected() == Answer::Unknown
            && self.answers.iter().filter(|&&other| other != Answer::Unknown).count() == 1
    }

    pub fn subject(&self) -> &'a Subject {
        self.subject.get_or_init(|| Subject::new(&outline::up_to_query(self.script, self.query)))
    }
}
