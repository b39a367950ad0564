//! Asks other solvers which of two answers to a reduced script is the wrong one.

use std::io;

use crate::oracle::bug::{Basis, Bug};
use crate::oracle::meaning::has_one_answer;
use crate::oracle::runner::Runner;
use crate::oracle::test_case::TestCase;
use crate::solver::{Solver, SolverSet};

/// Another program that gives the opposite answer.
pub fn opposing_solver(
    bug: &Bug,
    case: &TestCase,
    solvers: &SolverSet,
    runner: &mut Runner,
) -> io::Result<Option<Solver>> {
    for other in solvers.all().filter(|other| other.command.program() != bug.solver.command.program()) {
        if has_one_answer(&case.formulas, [&bug.solver, other])
            && runner.cross_check(other, case, false)?.answer.contradicts(bug.kind.answer())
        {
            return Ok(Some(other.clone()));
        }
    }
    Ok(None)
}

/// The seeds' labels say nothing of a reduced script, so between two poses only another solver can decide.
pub fn settled(bug: Bug, case: &TestCase, solvers: &SolverSet, runner: &mut Runner) -> io::Result<Bug> {
    if bug.basis != Basis::OtherPose {
        return Ok(bug);
    }
    Ok(match opposing_solver(&bug, case, solvers, runner)? {
        Some(other) => Bug { basis: Basis::OtherSolver, other: Some(other), is_unsettled: false, ..bug },
        None => Bug { is_unsettled: true, ..bug },
    })
}
