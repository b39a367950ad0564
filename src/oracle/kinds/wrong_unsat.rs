//! The solver says unsat to a query that has a model.

use std::io;

use super::oracle::{BEYOND_STANDARD, LABELS, NOT_REPEATED, OLDER_RELEASE, Oracle};
use super::settling::settled;
use crate::eval::{self, Judgement, Model};
use crate::mutate::guess_model;
use crate::oracle::bug::{Basis, Bug, Kind, Proof};
use crate::oracle::confirmation::{Attempt, Confirmation, Opponent, Suspect};
use crate::oracle::detection::{Detection, Scrutiny};
use crate::oracle::meaning::can_spell;
use crate::oracle::observation::Observation;
use crate::oracle::rephrasing::Rephrasing;
use crate::oracle::runner::Runner;
use crate::oracle::test_case::TestCase;
use crate::smtlib::{Answer, Query};
use crate::solver::SolverSet;

pub struct WrongUnsat;

/// How many models are guessed for a script of this size.
fn guesses(scrutiny: Scrutiny, nodes: usize) -> usize {
    let (most, budget) = if scrutiny == Scrutiny::Thorough { (300, 100_000) } else { (3, 600) };
    (budget / nodes.max(1)).min(most)
}

impl Oracle for WrongUnsat {
    fn kinds(&self) -> &'static [Kind] {
        &[Kind::WrongUnsat]
    }

    fn suspects(&self, detection: &mut Detection) -> io::Result<bool> {
        if detection.seen.answer != Answer::Unsat || detection.expected() == Answer::Unsat {
            return Ok(false);
        }
        if detection.is_disputed() {
            return Ok(true);
        }

        let (formulas, solver) = (&detection.mutant.body.analysis, &detection.seen.solver);
        let query = Query::nth(formulas, detection.query);
        let judgement = detection.witness.as_ref().map(|witness| eval::check_query(formulas, &query, witness));
        if judgement == Some(Judgement::Valid) {
            return Ok(true);
        }
        if let Some(model) = guess_model(formulas, &query, guesses(detection.scrutiny, formulas.ids().len())) {
            detection.witness = Some(model);
            return Ok(true);
        }
        if !detection.is_alone() {
            return Ok(false);
        }

        let witness = detection.witness.as_ref().filter(|_| matches!(judgement, Some(Judgement::Unknown(_))));
        if witness.is_some() && detection.runner.says_when_pinned(solver, detection.case(), witness, Answer::Sat)? {
            return Ok(true);
        }
        for how in Rephrasing::ALL.into_iter().filter(|_| detection.scrutiny > Scrutiny::Glance) {
            match detection.runner.rephrased(solver, detection.case(), how)? {
                Some((other, _)) if other.answer == Answer::Sat => return Ok(true),
                Some(_) if detection.scrutiny == Scrutiny::Close => break,
                _ => {}
            }
        }
        Ok(false)
    }

    fn confirms(&self, confirmation: &mut Confirmation, case: &TestCase) -> io::Result<Attempt> {
        let own = confirmation.runner.observe(confirmation.solver(), case, false)?;
        if own.answer != Answer::Unsat {
            return Ok(Attempt::NotRepeated);
        }
        let bug = match proved(confirmation, case, &own)? {
            None => confirmed(confirmation, case, &own)?,
            proved => proved,
        };
        Ok(bug.map_or(Attempt::NoBug, |bug| Attempt::Bug(Box::new(bug))))
    }

    fn kind_if_not_repeated(&self, suspect: &Suspect) -> Option<Kind> {
        let has_witness =
            || suspect.witness.as_ref().is_some_and(|it| TestCase::new(&suspect.script).is_satisfied_by(it));
        (suspect.was_disputed || has_witness()).then_some(Kind::WrongUnsat)
    }

    fn keeps(&self, bug: &Bug, candidate: &TestCase, runner: &mut Runner) -> io::Result<Option<Proof>> {
        let mut witness =
            bug.witness.iter().cloned().chain([Model::default()]).find(|it| candidate.is_satisfied_by(it));
        let is_hopeless = match bug.basis {
            _ if witness.is_some() => false,
            Basis::Witness => bug.other.is_none() && bug.contrast.is_none(),
            // Without some of its commands, a satisfiable script is still so.
            Basis::Labels => !candidate.script.commands().iter().all(|command| bug.script.commands().contains(command)),
            _ => false,
        };
        if is_hopeless {
            return Ok(None);
        }
        let own = runner.observe(&bug.solver, candidate, false)?;
        if own.answer != Answer::Unsat {
            return Ok(None);
        }

        let opponent = match (&bug.other, bug.contrast) {
            _ if witness.is_some() => None,
            (Some(other), _) => Some(runner.cross_check(other, candidate, true)?),
            (None, Some(how)) => runner.rephrased(&bug.solver, candidate, how)?.map(|(seen, _)| seen),
            (None, None) => None,
        };
        let holds = match (&bug.basis, opponent) {
            _ if witness.is_some() => true,
            // What was proved stays proved, or the reduction could slip over to a bug of the opponent.
            (basis, Some(opponent)) => {
                witness = opponent.model.clone().filter(|model| opponent.is_proved && can_spell(&bug.solver, model));
                witness.is_some() || (*basis != Basis::Witness && opponent.credible_answer() == Answer::Sat)
            }
            (Basis::SatWhenPinned, _) => {
                witness = bug.witness.clone();
                runner.says_when_pinned(&bug.solver, candidate, witness.as_ref(), Answer::Sat)?
            }
            (basis, None) => *basis == Basis::Labels,
        };
        Ok(holds.then(|| Proof { model: witness.map(|witness| candidate.fitted(&witness)), ..Proof::of(&own) }))
    }

    fn sharpens(&self, bug: Bug, solvers: &SolverSet, runner: &mut Runner) -> io::Result<Bug> {
        let case = TestCase::new(&bug.script);
        let guessed = || guess_model(&case.formulas, &case.query(), 300).filter(|it| can_spell(&bug.solver, it));
        Ok(match bug.proof.model.clone().filter(|model| case.is_satisfied_by(model)).or_else(guessed) {
            Some(model) => {
                Bug { basis: Basis::Witness, proof: Proof { model: Some(case.fitted(&model)), ..bug.proof }, ..bug }
            }
            None => settled(bug, &case, solvers, runner)?,
        })
    }

    fn explains(&self, basis: &Basis) -> &'static str {
        match basis {
            Basis::Witness => {
                "The solver answers unsat, but exact evaluation shows that a model satisfies every assertion."
            }
            Basis::OtherSolver => "The solver answers unsat, and another solver answers sat.",
            Basis::OtherPose => "The solver answers unsat, yet sat when it is asked the same query in another way.",
            Basis::SatWhenPinned => {
                "The solver answers unsat, yet sat once values for the variables are asserted as well."
            }
            Basis::BeyondStandard => BEYOND_STANDARD,
            Basis::OlderRelease => OLDER_RELEASE,
            Basis::NotRepeated => NOT_REPEATED,
            _ => LABELS,
        }
    }
}

fn bug_with(
    confirmation: &Confirmation,
    case: &TestCase,
    own: &Observation,
    basis: Basis,
    witness: Option<&Model>,
) -> Bug {
    let witness = witness.map(|witness| case.fitted(witness));
    let proof = Proof { model: witness.clone(), ..Proof::of(own) };
    Bug { witness, ..confirmation.bug(Kind::WrongUnsat, basis, &case.script, proof) }
}

/// With a model from the mutant, another solver, another pose or a guess.
fn proved(confirmation: &mut Confirmation, case: &TestCase, own: &Observation) -> io::Result<Option<Bug>> {
    let is_witness = |model: &Model| case.is_satisfied_by(model) && can_spell(&own.solver, model);
    let witness_of = |seen: &Observation| seen.model.clone().filter(is_witness);
    let mut witness = confirmation.suspect.witness.iter().cloned().chain([Model::default()]).find(is_witness);

    // An opponent that finds models lets the reducer go where the first witness does not.
    let other = confirmation.others(case)?.into_iter().find_map(|(_, other)| Some((witness_of(&other)?, other.solver)));
    let rephrased = if other.is_some() { Vec::new() } else { confirmation.rephrased(case)? };
    let contrast = rephrased.iter().find_map(|(how, seen, _)| Some((witness_of(seen)?, *how)));
    witness = witness.or(other.as_ref().map(|it| it.0.clone())).or(contrast.as_ref().map(|it| it.0.clone()));
    let tries = guesses(Scrutiny::Thorough, case.formulas.ids().len());
    witness = witness.or_else(|| guess_model(&case.formulas, &case.query(), tries).filter(is_witness));

    Ok(witness.map(|witness| Bug {
        other: other.map(|(_, solver)| solver),
        contrast: contrast.map(|(_, how)| how),
        ..bug_with(confirmation, case, own, Basis::Witness, Some(&witness))
    }))
}

/// Without a model that the evaluator can vouch for.
fn confirmed(confirmation: &mut Confirmation, case: &TestCase, own: &Observation) -> io::Result<Option<Bug>> {
    let opponent = confirmation.opponent(case, own)?;
    if let Some(Opponent::Sure(other) | Opponent::Tied(other)) = &opponent {
        let (other, is_unsettled) = (Some(other.clone()), matches!(opponent, Some(Opponent::Tied(_))));
        return Ok(Some(Bug { other, is_unsettled, ..bug_with(confirmation, case, own, Basis::OtherSolver, None) }));
    }

    let rephrased = confirmation.rephrased(case)?;
    if let Some((how, ..)) = rephrased.iter().find(|(_, other, _)| other.credible_answer() == Answer::Sat) {
        let is_unsettled = confirmation.suspect.expected != Answer::Sat;
        return Ok(Some(Bug {
            contrast: Some(*how),
            is_unsettled,
            ..bug_with(confirmation, case, own, Basis::OtherPose, None)
        }));
    }
    let witness = confirmation.suspect.witness.as_ref();
    if confirmation.runner.says_when_pinned(&own.solver, case, witness, Answer::Sat)? {
        return Ok(Some(bug_with(confirmation, case, own, Basis::SatWhenPinned, witness)));
    }
    // The other pose's model shows that the fault lies there.
    if let Some((_, other, script)) = rephrased.iter().find(|(_, other, _)| other.broken.is_some()) {
        let bug = Bug::new(Kind::InvalidModel, Basis::FalseModel, script.clone(), other.solver.clone());
        return Ok(Some(Bug { proof: Proof::of(other), ..bug }));
    }

    Ok(match opponent {
        // A smaller alphabet explains the difference.
        _ if own.solver.abilities.alphabet().is_some() && opponent.is_some() => None,
        Some(Opponent::Unsure(other, basis)) => {
            Some(Bug { other: Some(other), ..bug_with(confirmation, case, own, basis, None) })
        }
        _ => (confirmation.suspect.expected == Answer::Sat)
            .then(|| bug_with(confirmation, case, own, Basis::Labels, None)),
    })
}
