//! Why a term has no value.

use crate::smtlib::{Node, Sort, Symbol};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Unknown {
    #[error("the model has no value for `{0}`")]
    Missing(Symbol),
    #[error("the model's entry for `{0}` is malformed, or not of the declared sort")]
    Unusable(Symbol),
    #[error("the value of {0} is left open")]
    Open(&'static str),
    #[error("`{0}` is not evaluated")]
    Unsupported(Node),
    #[error("an algebraic number cannot be read, or told from another")]
    Algebraic,
    #[error("the values of {0} cannot be enumerated")]
    Domain(Sort),
    #[error("the term depends on a bound variable")]
    Variable,
    #[error("an equality of arrays cannot be decided")]
    Equality,
    #[error("a recursion does not end")]
    Recursion,
    #[error("a value is not of the expected sort")]
    IllSorted,
    #[error("past the limit on {0}")]
    Limit(&'static str),
}
