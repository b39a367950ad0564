//! The oracles: each suspects a reply, confirms the bug, keeps it while reducing, and explains it.

mod crash;
mod oracle;
mod wrong_sat;
mod wrong_unsat;

pub use oracle::Oracle;

use super::bug::{Basis, Kind};

pub const ORACLES: [&dyn Oracle; 3] = [&crash::Crash, &wrong_unsat::WrongUnsat, &wrong_sat::WrongSat];

pub fn of(kind: Kind) -> &'static dyn Oracle {
    ORACLES.into_iter().find(|oracle| oracle.kinds().contains(&kind)).unwrap_or(ORACLES[0])
}

/// Why the solver is wrong, in words.
pub fn grounds(kind: Kind, basis: &Basis) -> &'static str {
    of(kind).explains(basis)
}
