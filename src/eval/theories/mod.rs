//! The operators of the theories, applied to values.

mod application;
mod arithmetic;
pub mod arrays;
mod bit_vectors;
mod equality;
mod floats;
mod regexes;
mod sequences;
mod softfloat;
mod strings;

pub use application::Application;

use super::domains::Domains;
use super::values::{Outcome, Regexes, Value};
use crate::smtlib::{Op, Sort, Theory};

impl Application<'_> {
    /// Where the standard leaves the value open, the result is [`Unknown::Open`].
    pub fn value(&self, domains: &Domains, regexes: &mut Regexes) -> Outcome {
        let theory = self.op.info().theory;
        // Arrays share their parts, and equality pays for what it compares.
        if !matches!(theory, Theory::Core | Theory::Arrays) && !matches!(self.op, Op::StrLen | Op::SeqLen) {
            self.work.charge(self.arguments.iter().map(|argument| argument.measure().size).sum())?;
        }
        match theory {
            Theory::Core => self.core(regexes),
            Theory::Arithmetic => arithmetic::apply(self),
            Theory::BitVectors => bit_vectors::apply(self),
            Theory::Arrays => arrays::apply(self, domains),
            Theory::Floats => floats::apply(self),
            Theory::Strings if self.sort == Some(&Sort::RegLan) => regexes::apply(self, regexes).map(Value::Regex),
            Theory::Strings => strings::apply(self, regexes),
            Theory::Sequences => sequences::apply(self),
            Theory::Datatypes => Err(self.unsupported()),
        }
    }

    /// The operators of Core that need all their arguments.
    fn core(&self, regexes: &mut Regexes) -> Outcome {
        Ok(Value::Bool(match self.op {
            Op::True => true,
            Op::False => false,
            Op::Not => !self.argument(0)?.truth()?,
            Op::Xor => self.arguments.iter().try_fold(false, |odd, argument| Ok(odd ^ argument.truth()?))?,
            Op::Eq => equality::all_equal(self.arguments, regexes, self.work)?,
            Op::Distinct => equality::all_distinct(self.arguments, regexes, self.work)?,
            _ => return Err(self.unsupported()),
        }))
    }
}
