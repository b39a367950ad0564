//! The solver says sat, and its model is false or there is none.

use std::io;

use super::oracle::{BEYOND_STANDARD, LABELS, NOT_REPEATED, OLDER_RELEASE, Oracle};
use super::settling::{opposing_solver, settled};
use crate::eval::{self, Enumerated, Judgement};
use crate::mutate::guess_model;
use crate::oracle::bug::{Basis, Bug, Kind, Proof};
use crate::oracle::confirmation::{Attempt, Confirmation, Opponent, Suspect};
use crate::oracle::detection::{Detection, Scrutiny};
use crate::oracle::meaning::has_one_answer;
use crate::oracle::observation::Observation;
use crate::oracle::pinning::{asserted_values, with_values_of};
use crate::oracle::rephrasing::Rephrasing;
use crate::oracle::runner::Runner;
use crate::oracle::test_case::TestCase;
use crate::smtlib::{Answer, Query};
use crate::solver::{Solver, SolverSet};

/// The most assignments that are tried to prove that a query has no model.
const MAX_ASSIGNMENTS: u64 = 4096;

pub struct WrongSat;

impl Oracle for WrongSat {
    fn kinds(&self) -> &'static [Kind] {
        &[Kind::WrongSat, Kind::InvalidModel]
    }

    fn suspects(&self, detection: &mut Detection) -> io::Result<bool> {
        let seen = detection.seen;
        if seen.answer != Answer::Sat || seen.is_proved {
            return Ok(false);
        }
        if detection.is_disputed() || seen.broken.is_some() || seen.complains {
            return Ok(true);
        }

        let (solver, model) = (&seen.solver, seen.model.as_ref());
        let formulas = &detection.mutant.body.analysis;
        if model.is_some_and(|model| eval::has_completion(formulas, &Query::nth(formulas, detection.query), model)) {
            return Ok(false);
        }
        let denies = match detection.scrutiny {
            _ if model.is_none() => false,
            Scrutiny::Glance if !detection.is_alone() || detection.runner.calls > 0 => false,
            Scrutiny::Thorough if detection.is_alone() => detection.runner.denies_own_model(seen, detection.case())?,
            Scrutiny::Thorough => false,
            _ => detection.runner.says_when_pinned(solver, detection.case(), model, Answer::Unsat)?,
        };
        if denies || !detection.is_alone() || detection.scrutiny == Scrutiny::Glance {
            return Ok(denies);
        }
        Ok(contrast(detection.runner, solver, detection.case(), detection.scrutiny == Scrutiny::Thorough)?.is_some())
    }

    fn confirms(&self, confirmation: &mut Confirmation, case: &TestCase) -> io::Result<Attempt> {
        let plain = confirmation.runner.observe(confirmation.solver(), case, false)?;
        if plain.answer != Answer::Sat {
            return Ok(Attempt::NotRepeated);
        }

        // A solver that checks its model withholds a false one.
        let (solver, script) = match plain.complains {
            true => confirmation.solver().without_self_checks(&case.script),
            false => (confirmation.solver().clone(), case.script.clone()),
        };
        let unchecked = TestCase::new(&script);
        let own = confirmation.runner.observe(&solver, &unchecked, true)?;
        let seen_false = confirmation.suspect.seen.broken.is_some();
        let bug =
            if own.answer == Answer::Sat && !own.is_proved { evidence(confirmation, &unchecked, &own)? } else { None };

        let bug = match bug {
            Some(bug) if bug.kind == Kind::InvalidModel => insisted(confirmation, &unchecked, &own)?.or(Some(bug)),
            bug => bug,
        };

        let complaint = (plain.complains && !own.is_proved)
            .then(|| confirmation.bug(Kind::InvalidModel, Basis::Complaint, &case.script, Proof::of(&plain)));
        Ok(match bug.map(|bug| Bug { solver, ..bug }).or(complaint) {
            Some(bug) => Attempt::Bug(Box::new(bug)),
            None if seen_false => Attempt::NotRepeated,
            None => Attempt::NoBug,
        })
    }

    fn kind_if_not_repeated(&self, suspect: &Suspect) -> Option<Kind> {
        let invalid_model = suspect.seen.broken.as_ref().map(|_| Kind::InvalidModel);
        suspect.was_disputed.then_some(Kind::WrongSat).or(invalid_model)
    }

    fn keeps(&self, bug: &Bug, candidate: &TestCase, runner: &mut Runner) -> io::Result<Option<Proof>> {
        if bug.basis == Basis::AlwaysFalse && !is_always_false(candidate) {
            return Ok(None);
        }
        let own = runner.observe(&bug.solver, candidate, true)?;
        let mut holds = match bug.basis {
            _ if own.answer != Answer::Sat || own.is_proved => false,
            _ if own.broken.is_some() => true,
            Basis::UnsatWhenPinned => runner.denies_own_model(&own, candidate)?,
            Basis::Complaint => own.complains,
            _ => matches!(bug.basis, Basis::OtherSolver | Basis::OtherPose | Basis::AlwaysFalse | Basis::Labels),
        };

        if let Some(other) = bug.other.as_ref().filter(|_| holds) {
            holds = runner.cross_check(other, candidate, false)?.answer == Answer::Unsat;
        } else if let Some(how) = bug.contrast.filter(|_| holds) {
            holds =
                runner.rephrased(&bug.solver, candidate, how)?.is_some_and(|(other, _)| other.answer == Answer::Unsat);
        }
        // The file as it is written asks for no model, and must show the bug all the same.
        if holds && !runner.is_warm() && bug.solver.abilities.models {
            holds = runner.observe(&bug.solver, candidate, false)?.answer == Answer::Sat;
        }
        Ok(holds.then(|| Proof::of(&own)))
    }

    fn sharpens(&self, mut bug: Bug, solvers: &SolverSet, runner: &mut Runner) -> io::Result<Bug> {
        let case = TestCase::new(&bug.script);
        if is_always_false(&case) {
            return Ok(Bug { kind: Kind::WrongSat, basis: Basis::AlwaysFalse, ..bug });
        }
        if bug.proof.broken.is_some() {
            bug.basis = Basis::FalseModel;
        }
        if bug.solver.abilities.alphabet().is_none() && guess_model(&case.formulas, &case.query(), 300).is_some() {
            // With its own model refuted the solver is still wrong. Otherwise whoever says unsat is.
            return Ok(match bug.basis {
                Basis::OtherSolver | Basis::OtherPose => Bug { is_unsettled: true, ..bug },
                _ => Bug { kind: Kind::InvalidModel, other: None, contrast: None, ..bug },
            });
        }
        if bug.other.is_some() || bug.contrast.is_some() {
            return settled(bug, &case, solvers, runner);
        }

        // Reduced without an opponent, the script may have become satisfiable.
        let other = opposing_solver(&bug, &case, solvers, runner)?;
        let contrast = if other.is_none() { contrast(runner, &bug.solver, &case, true)? } else { None };
        let kind = if other.is_some() || contrast.is_some() { Kind::WrongSat } else { Kind::InvalidModel };
        Ok(Bug { kind, other, contrast, ..bug })
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        match basis {
            Basis::FalseModel => {
                "The solver answers sat, but exact evaluation shows that its model makes an assertion false."
            }
            Basis::AlwaysFalse => {
                "The solver answers sat, but exact evaluation shows that the assertions cannot all be true, whatever the values."
            }
            Basis::OtherSolver => "The solver answers sat, and another solver answers unsat.",
            Basis::OtherPose => "The solver answers sat, yet unsat when it is asked the same query in another way.",
            Basis::UnsatWhenPinned => {
                "The solver answers sat, yet unsat once the values of its own model are asserted as well."
            }
            Basis::Complaint => {
                "The solver says that its model is invalid. Evaluation could not settle it, and such messages are often spurious."
            }
            Basis::BeyondStandard => BEYOND_STANDARD,
            Basis::OlderRelease => OLDER_RELEASE,
            Basis::NotRepeated => NOT_REPEATED,
            _ => LABELS,
        }
    }
}

fn is_always_false(case: &TestCase) -> bool {
    let (formulas, query) = (&case.formulas, case.query());
    matches!(eval::check_query(formulas, &query, &asserted_values(case)), Judgement::Invalid { .. })
        || matches!(eval::enumerate(formulas, &query, MAX_ASSIGNMENTS), Enumerated::Unsat)
}

/// A way to ask in which the solver says unsat.
fn contrast(runner: &mut Runner, solver: &Solver, case: &TestCase, tries_all: bool) -> io::Result<Option<Rephrasing>> {
    for how in Rephrasing::ALL {
        match runner.rephrased(solver, case, how)? {
            Some((other, _)) if other.answer == Answer::Unsat => return Ok(Some(how)),
            Some((other, _)) if other.is_proved || !tries_all => break,
            _ => {}
        }
    }
    Ok(None)
}

/// What speaks against a sat whose model is not known to be right.
fn evidence(confirmation: &mut Confirmation, case: &TestCase, own: &Observation) -> io::Result<Option<Bug>> {
    let (others, expected) = (confirmation.others(case)?, confirmation.suspect.expected);
    let may_be_unsat = expected != Answer::Sat && !others.iter().any(|(_, other)| other.is_proved);
    let denier = others.iter().map(|(_, other)| other).find(|other| other.answer == Answer::Unsat);
    let opponent = match denier.filter(|_| may_be_unsat) {
        Some(other) if own.broken.is_some() => {
            has_one_answer(&case.formulas, [&own.solver, &other.solver]).then(|| Opponent::Sure(other.solver.clone()))
        }
        Some(_) => confirmation.opponent(case, own)?,
        None => None,
    };
    let is_tied = matches!(opponent, Some(Opponent::Tied(_)));
    let other = match &opponent {
        Some(Opponent::Sure(other) | Opponent::Tied(other)) => Some(other.clone()),
        _ => None,
    };
    let contrast = if may_be_unsat && other.is_none() {
        contrast(&mut confirmation.runner, &own.solver, case, true)?
    } else {
        None
    };

    let basis = match opponent {
        _ if own.broken.is_some() => Basis::FalseModel,
        _ if may_be_unsat && is_always_false(case) => Basis::AlwaysFalse,
        Some(Opponent::Sure(_) | Opponent::Tied(_)) => Basis::OtherSolver,
        _ if contrast.is_some() => Basis::OtherPose,
        _ if confirmation.runner.denies_own_model(own, case)? => Basis::UnsatWhenPinned,
        Some(Opponent::Unsure(other, basis)) => {
            let bug = confirmation.bug(Kind::WrongSat, basis, &case.script, Proof::of(own));
            return Ok(Some(Bug { other: Some(other), ..bug }));
        }
        None if may_be_unsat && expected == Answer::Unsat => Basis::Labels,
        None => return Ok(None),
    };
    let is_unsat = other.is_some()
        || contrast.is_some()
        || basis == Basis::AlwaysFalse
        || (may_be_unsat && expected == Answer::Unsat);
    let kind = if is_unsat { Kind::WrongSat } else { Kind::InvalidModel };
    let is_unsettled = is_tied || (basis == Basis::OtherPose && expected != Answer::Unsat);
    Ok(Some(Bug { other, contrast, is_unsettled, ..confirmation.bug(kind, basis, &case.script, Proof::of(own)) }))
}

/// The wrong answer behind a false model, which is the graver bug: a solver that has lost an assertion still says sat
/// once the values that falsify it are asserted.
fn insisted(confirmation: &mut Confirmation, case: &TestCase, own: &Observation) -> io::Result<Option<Bug>> {
    let pinned =
        own.broken.as_ref().zip(own.model.as_ref()).and_then(|(broken, model)| with_values_of(broken, case, model));
    let Some(pinned) = pinned.as_ref().map(TestCase::new) else { return Ok(None) };
    let again = confirmation.runner.observe(&own.solver, &pinned, true)?;
    if again.broken.is_none() || confirmation.runner.observe(&own.solver, &pinned, false)?.answer != Answer::Sat {
        return Ok(None);
    }
    let bug = confirmation.bug(Kind::WrongSat, Basis::AlwaysFalse, &pinned.script, Proof::of(&again));
    Ok(is_always_false(&pinned).then_some(bug))
}
