//! A formula together with the assignments in which it holds.

use crate::smtlib::{Node, Op};

/// A bit for each assignment of a problem.
pub type Mask = u32;

#[derive(Clone)]
pub struct Constraint {
    pub formula: Node,
    pub holds: Mask,
}

impl Constraint {
    pub fn holds_in(&self, assignment: usize) -> bool {
        self.holds >> assignment & 1 == 1
    }

    pub fn negated(&self) -> Constraint {
        let formula = match self.formula.items() {
            [head, inner] if head.spelled_op() == Some(Op::Not) => inner.clone(),
            _ => Op::Not.of([self.formula.clone()]),
        };
        Constraint { formula, holds: !self.holds }
    }

    /// Itself or its negation, whichever holds in the assignment.
    pub fn true_in(&self, assignment: usize) -> Constraint {
        if self.holds_in(assignment) { self.clone() } else { self.negated() }
    }

    pub fn any(parts: &[Constraint]) -> Constraint {
        let formula = Op::Or.join(parts.iter().map(|part| part.formula.clone())).unwrap_or(Op::False.atom());
        Constraint { formula, holds: parts.iter().fold(0, |mask, part| mask | part.holds) }
    }

    pub fn all(parts: &[Constraint]) -> Constraint {
        let formula = Op::And.join(parts.iter().map(|part| part.formula.clone())).unwrap_or(Op::True.atom());
        Constraint { formula, holds: parts.iter().fold(!0, |mask, part| mask & part.holds) }
    }

    pub fn implies(&self, other: &Constraint) -> Constraint {
        let formula = Op::Implies.of([self.formula.clone(), other.formula.clone()]);
        Constraint { formula, holds: !self.holds | other.holds }
    }

    pub fn iff(&self, other: &Constraint) -> Constraint {
        let formula = Op::Eq.of([self.formula.clone(), other.formula.clone()]);
        Constraint { formula, holds: !(self.holds ^ other.holds) }
    }

    pub fn xor(&self, other: &Constraint) -> Constraint {
        let formula = Op::Xor.of([self.formula.clone(), other.formula.clone()]);
        Constraint { formula, holds: self.holds ^ other.holds }
    }

    pub fn ite(&self, then: &Constraint, otherwise: &Constraint) -> Constraint {
        let formula = Op::Ite.of([self, then, otherwise].map(|part| part.formula.clone()));
        Constraint { formula, holds: self.holds & then.holds | !self.holds & otherwise.holds }
    }
}
