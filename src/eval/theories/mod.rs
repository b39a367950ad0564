//! The operators of the theories, applied to values.

mod application;
mod arithmetic;
pub mod arrays;
mod bags;
mod bit_vectors;
mod characters;
mod equality;
pub mod fields;
mod floats;
mod irrationals;
mod pseudo_booleans;
mod regexes;
mod sequences;
mod sets;
mod softfloat;
mod strings;
pub mod subsets;
mod tuples;

pub use application::Application;

use super::Unknown;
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
            Theory::Arithmetic if self.arguments.iter().any(|it| matches!(it, Value::Algebraic(_))) => {
                irrationals::apply(self)
            }
            Theory::Arithmetic => arithmetic::apply(self),
            Theory::BitVectors => bit_vectors::apply(self),
            Theory::Arrays => arrays::apply(self, domains),
            Theory::Floats => floats::apply(self),
            Theory::Strings if self.sort == Some(&Sort::RegLan) => regexes::apply(self, regexes).map(Value::Regex),
            Theory::Strings => strings::apply(self, regexes),
            Theory::Sequences => sequences::apply(self),
            Theory::Sets | Theory::Relations => sets::apply(self),
            Theory::Bags => bags::apply(self),
            Theory::Tuples | Theory::Nullables => tuples::apply(self),
            Theory::Fields => fields::apply(self),
            Theory::Characters => characters::apply(self),
            Theory::Subsets => subsets::apply(self, domains),
            Theory::PseudoBooleans => pseudo_booleans::apply(self),
            Theory::Orders if equality::all_equal(self.arguments, regexes, self.work)? => Ok(Value::Bool(true)),
            Theory::Orders => Err(Unknown::Open("a special relation")),
            // The evaluator itself has these.
            Theory::Datatypes | Theory::HigherOrder => Err(self.unsupported()),
        }
    }

    /// For an equality or an order, which need to know nothing of sorts.
    pub(super) fn comparison(&self) -> Outcome {
        match self.op.info().theory {
            Theory::Core => self.core(&mut Regexes::default()),
            Theory::Arithmetic => arithmetic::apply(self),
            Theory::BitVectors => bit_vectors::apply(self),
            Theory::Floats => floats::apply(self),
            _ => Err(self.unsupported()),
        }
    }

    /// The operators of Core that need all their arguments.
    fn core(&self, regexes: &mut Regexes) -> Outcome {
        Ok(Value::Bool(match self.op {
            Op::True => true,
            Op::False => false,
            // These get here only through `map`.
            Op::And | Op::Or => {
                let truths: Vec<bool> = self.arguments.iter().map(Value::truth).collect::<Result<_, _>>()?;
                if self.op == Op::Or { truths.contains(&true) } else { !truths.contains(&false) }
            }
            Op::Implies if self.arguments.len() == 2 => !self.argument(0)?.truth()? || self.argument(1)?.truth()?,
            Op::Ite => return self.argument(if self.argument(0)?.truth()? { 1 } else { 2 }).cloned(),
            Op::Not => !self.argument(0)?.truth()?,
            Op::Xor => self.arguments.iter().try_fold(false, |odd, argument| Ok(odd ^ argument.truth()?))?,
            Op::Eq => equality::all_equal(self.arguments, regexes, self.work)?,
            Op::Distinct => equality::all_distinct(self.arguments, regexes, self.work)?,
            _ => return Err(self.unsupported()),
        }))
    }
}
