//! The solver says sat, and its model is false or there is none.

use std::io;

use super::oracle::{BEYOND_STANDARD, LABELS, NOT_REPEATED, OLDER_RELEASE, Oracle};
use super::wrong_unsat::WrongUnsat;
use crate::eval::{self, Enumerated, Judgement, Model};
use crate::mutate::guess_model;
use crate::smtlib::{Answer, Query};
use crate::solver::Solver;
use crate::verdict::bug::{Basis, Bug, Kind, Proof};
use crate::verdict::caller::Caller;
use crate::verdict::hearing::{Hearing, Scrutiny};
use crate::verdict::inquiry::{Accuser, Attempt, Inquiry, Suspect};
use crate::verdict::meaning::has_one_answer;
use crate::verdict::opinion::Opinion;
use crate::verdict::panel::Panel;
use crate::verdict::rephrasing::Rephrasing;
use crate::verdict::subject::Subject;

/// The most assignments that are tried to prove that a query has no model.
const MAX_ASSIGNMENTS: u64 = 4096;

pub struct WrongSat;

impl Oracle for WrongSat {
    fn kinds(&self) -> &'static [Kind] {
        &[Kind::WrongSat, Kind::InvalidModel]
    }

    fn suspects(&self, hearing: &mut Hearing) -> io::Result<bool> {
        let opinion = hearing.opinion;
        if opinion.answer != Answer::Sat || opinion.is_proved {
            return Ok(false);
        }
        if hearing.is_disputed() || opinion.broken.is_some() || opinion.complains {
            return Ok(true);
        }

        let (solver, model) = (&opinion.solver, opinion.model.as_ref());
        let formulas = &hearing.mutant.body.analysis;
        if model.is_some_and(|model| eval::has_completion(formulas, &Query::nth(formulas, hearing.query), model)) {
            return Ok(false);
        }
        let denies = match hearing.scrutiny {
            _ if model.is_none() => false,
            Scrutiny::Glance if !hearing.is_alone() => false,
            Scrutiny::Thorough if hearing.is_alone() => hearing.caller.denies_own_model(opinion, hearing.subject())?,
            Scrutiny::Thorough => false,
            _ => hearing.caller.says_when_pinned(solver, hearing.subject(), model, Answer::Unsat)?,
        };
        if denies || !hearing.is_alone() || hearing.scrutiny == Scrutiny::Glance {
            return Ok(denies);
        }
        Ok(contrast(hearing.caller, solver, hearing.subject(), hearing.scrutiny == Scrutiny::Thorough)?.is_some())
    }

    fn confirms(&self, inquiry: &mut Inquiry, subject: &Subject) -> io::Result<Attempt> {
        let plain = inquiry.caller.opinion(inquiry.solver(), subject, false)?;
        if plain.answer != Answer::Sat {
            return Ok(Attempt::NotRepeated);
        }

        // A solver that checks its model withholds a false one.
        let (solver, script) = match plain.complains {
            true => inquiry.solver().without_self_checks(&subject.script),
            false => (inquiry.solver().clone(), subject.script.clone()),
        };
        let unchecked = Subject::new(&script);
        let own = inquiry.caller.opinion(&solver, &unchecked, true)?;
        let seen_false = inquiry.suspect.opinion.broken.is_some();
        let bug = if own.answer == Answer::Sat && !own.is_proved { evidence(inquiry, &unchecked, &own)? } else { None };

        let complaint = (plain.complains && !own.is_proved)
            .then(|| inquiry.bug(Kind::InvalidModel, Basis::Complaint, &subject.script, Proof::of(&plain)));
        Ok(match bug.map(|bug| Bug { solver, ..bug }).or(complaint) {
            Some(bug) => Attempt::Bug(Box::new(bug)),
            None if seen_false => Attempt::NotRepeated,
            None => Attempt::Innocent,
        })
    }

    fn kind_if_not_repeated(&self, suspect: &Suspect) -> Option<Kind> {
        let invalid_model = suspect.opinion.broken.as_ref().map(|_| Kind::InvalidModel);
        suspect.was_disputed.then_some(Kind::WrongSat).or(invalid_model)
    }

    fn rules_out(&self, bug: &Bug, candidate: &Subject) -> bool {
        let (formulas, query) = (&candidate.formulas, candidate.query());
        match bug.other.is_some() || bug.contrast.is_some() {
            true => guess_model(formulas, &query, 3).is_some(),
            false => eval::holds_certainly(formulas, &query, &Model::default()),
        }
    }

    fn keeps(&self, bug: &Bug, candidate: &Subject, caller: &mut Caller) -> io::Result<Option<Proof>> {
        if bug.basis == Basis::AlwaysFalse && !is_always_false(candidate) {
            return Ok(None);
        }
        let own = caller.opinion(&bug.solver, candidate, true)?;
        let mut holds = match bug.basis {
            _ if own.answer != Answer::Sat || own.is_proved => false,
            _ if own.broken.is_some() => true,
            Basis::UnsatWhenPinned => caller.denies_own_model(&own, candidate)?,
            _ => matches!(bug.basis, Basis::OtherSolver | Basis::OtherPose | Basis::AlwaysFalse),
        };

        if let Some(other) = bug.other.as_ref().filter(|_| holds) {
            holds = caller.second_opinion(other, candidate, false)?.answer == Answer::Unsat;
        } else if let Some(how) = bug.contrast.filter(|_| holds) {
            holds =
                caller.rephrased(&bug.solver, candidate, how)?.is_some_and(|(other, _)| other.answer == Answer::Unsat);
        }
        // The file as it is written asks for no model, and must show the bug all the same.
        if holds && !caller.is_warm() && bug.solver.abilities.models {
            holds = caller.opinion(&bug.solver, candidate, false)?.answer == Answer::Sat;
        }
        Ok(holds.then(|| Proof::of(&own)))
    }

    fn sharpens(&self, mut bug: Bug, panel: &Panel, caller: &mut Caller) -> io::Result<Bug> {
        let subject = Subject::new(&bug.script);
        if is_always_false(&subject) {
            return Ok(Bug { kind: Kind::WrongSat, basis: Basis::AlwaysFalse, ..bug });
        }
        if bug.proof.broken.is_some() {
            bug.basis = Basis::FalseModel;
        }
        if bug.other.is_some() || bug.contrast.is_some() {
            return Ok(as_wrong_unsat(&bug, &subject, caller)?.unwrap_or(bug));
        }
        if bug.solver.abilities.alphabet().is_none() && guess_model(&subject.formulas, &subject.query(), 300).is_some()
        {
            return Ok(Bug { kind: Kind::InvalidModel, ..bug });
        }

        for other in panel.all().filter(|other| other.command.program() != bug.solver.command.program()) {
            if has_one_answer(&subject.formulas, [&bug.solver, other])
                && caller.second_opinion(other, &subject, false)?.answer == Answer::Unsat
            {
                return Ok(Bug { kind: Kind::WrongSat, other: Some(other.clone()), ..bug });
            }
        }
        Ok(match contrast(caller, &bug.solver, &subject, true)? {
            Some(how) => Bug { kind: Kind::WrongSat, contrast: Some(how), ..bug },
            None => bug,
        })
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        match basis {
            Basis::FalseModel => {
                "The solver answers sat, but exact evaluation shows that its model makes an assertion false."
            }
            Basis::AlwaysFalse => {
                "The solver answers sat, but exact evaluation shows that an assertion is false whatever the values."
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

fn is_always_false(subject: &Subject) -> bool {
    let (formulas, query) = (&subject.formulas, subject.query());
    matches!(eval::check_query(formulas, &query, &Model::default()), Judgement::Invalid { .. })
        || matches!(eval::enumerate(formulas, &query, MAX_ASSIGNMENTS), Enumerated::Unsat)
}

/// Of two poses that disagree, the unsat is the likelier fault if only `forall`s keep the model from being judged:
/// in a reduced script, the evaluator would have met a value that refutes it.
fn as_wrong_unsat(bug: &Bug, subject: &Subject, caller: &mut Caller) -> io::Result<Option<Bug>> {
    let (Basis::OtherPose, Some(how), Some(model)) = (&bug.basis, bug.contrast, &bug.proof.model) else {
        return Ok(None);
    };
    let formulas = &subject.formulas;
    let head = |id| formulas.node(id).head();
    let is_universal = |id| {
        let mut above = std::iter::successors(formulas.parent(id), |&up| formulas.parent(up)).filter(|&up| up != 0);
        head(id) == Some("forall") && above.all(|up| matches!(head(up), Some("assert" | "and" | "or" | "forall")))
    };
    let is_unrefuted = matches!(eval::check_query(formulas, &subject.query(), model), Judgement::Unknown(_))
        && formulas.ids().filter(|&id| matches!(head(id), Some("forall" | "exists"))).all(is_universal);
    let has_forall = formulas.ids().any(|id| head(id) == Some("forall"));
    let denial = if is_unrefuted && has_forall { caller.rephrased(&bug.solver, subject, how)? } else { None };
    let Some((denial, script)) = denial else { return Ok(None) };

    let contrast = Rephrasing::ALL.into_iter().find(|&other| other != how);
    let turned = Bug { kind: Kind::WrongUnsat, script, solver: denial.solver, contrast, ..bug.clone() };
    let proof = WrongUnsat.keeps(&turned, &Subject::new(&turned.script), caller)?;
    Ok(proof.map(|proof| Bug { proof, ..turned }))
}

/// A way to ask in which the solver says unsat.
fn contrast(
    caller: &mut Caller,
    solver: &Solver,
    subject: &Subject,
    tries_all: bool,
) -> io::Result<Option<Rephrasing>> {
    for how in Rephrasing::ALL {
        match caller.rephrased(solver, subject, how)? {
            Some((other, _)) if other.answer == Answer::Unsat => return Ok(Some(how)),
            Some((other, _)) if other.is_proved || !tries_all => break,
            _ => {}
        }
    }
    Ok(None)
}

/// What speaks against a sat whose model is not known to be right.
fn evidence(inquiry: &mut Inquiry, subject: &Subject, own: &Opinion) -> io::Result<Option<Bug>> {
    let (others, expected) = (inquiry.others(subject)?, inquiry.suspect.expected);
    let may_be_unsat = expected != Answer::Sat && !others.iter().any(|(_, other)| other.is_proved);
    let denier = others.iter().map(|(_, other)| other).find(|other| other.answer == Answer::Unsat);
    let accuser = match denier.filter(|_| may_be_unsat) {
        Some(other) if own.broken.is_some() => {
            has_one_answer(&subject.formulas, [&own.solver, &other.solver]).then(|| Accuser::Sure(other.solver.clone()))
        }
        Some(_) => inquiry.accuser(subject, own)?,
        None => None,
    };
    let other = if let Some(Accuser::Sure(other)) = &accuser { Some(other.clone()) } else { None };
    let contrast =
        if may_be_unsat && other.is_none() { contrast(&mut inquiry.caller, &own.solver, subject, true)? } else { None };

    let basis = match accuser {
        _ if own.broken.is_some() => Basis::FalseModel,
        _ if may_be_unsat && is_always_false(subject) => Basis::AlwaysFalse,
        Some(Accuser::Sure(_)) => Basis::OtherSolver,
        _ if contrast.is_some() => Basis::OtherPose,
        _ if inquiry.caller.denies_own_model(own, subject)? => Basis::UnsatWhenPinned,
        Some(Accuser::Unsure(other, basis)) => {
            let bug = inquiry.bug(Kind::WrongSat, basis, &subject.script, Proof::of(own));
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
    Ok(Some(Bug { other, contrast, ..inquiry.bug(kind, basis, &subject.script, Proof::of(own)) }))
}
