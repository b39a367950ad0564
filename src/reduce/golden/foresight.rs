//! What the evaluator can tell of a candidate on which two solvers are to disagree, before either runs.

use crate::eval::{self, Evaluator, Judgement, Model};
use crate::mutate::guess_model;
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Id, Node, Query, Script, outline};

/// Analysing a larger script would cost more than a solver does.
const MOST_NODES: usize = 5_000;

const GUESSES: usize = 12;

/// The right answer to the input's last query. Candidates are to keep it, so that the same solver stays wrong.
pub enum Foresight {
    Sat(Model),
    Unsat,
}

/// What is certain of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    OtherAnswer,
    /// The solver that is right need not be asked.
    StillSat,
    Open,
}

fn formulas(script: &Script) -> Option<Analysis> {
    Foresight::is_affordable(script).then(|| Analysis::of(&outline::last_part(script)))
}

impl Foresight {
    pub fn is_affordable(script: &Script) -> bool {
        script.root().count() <= MOST_NODES
    }

    /// `model` is from the solver that says sat. Where it settles nothing, the second solver is believed.
    pub fn of(script: &Script, model: Model, second_says_sat: bool) -> Option<Foresight> {
        let formulas = formulas(script)?;
        let foresight = match eval::check_query(&formulas, &Query::last(&formulas), &model) {
            Judgement::Valid => Foresight::Sat(model),
            Judgement::Unknown(_) if second_says_sat => Foresight::Sat(model),
            _ => Foresight::Unsat,
        };
        (foresight.on(script) != Outlook::OtherAnswer).then_some(foresight)
    }

    pub fn on(&self, candidate: &Script) -> Outlook {
        let Some(formulas) = formulas(candidate) else { return Outlook::Open };
        let (query, nothing) = (Query::last(&formulas), Model::default());
        let judgement = |model| eval::check_query(&formulas, &query, model);
        let is_sat =
            || guess_model(&formulas, &query, GUESSES).is_some() || eval::has_completion(&formulas, &query, &nothing);
        match self {
            Foresight::Sat(_) if matches!(judgement(&nothing), Judgement::Invalid { .. }) => Outlook::OtherAnswer,
            // A solver often cannot find a model for quantifiers, and the result has to be one that it answers.
            Foresight::Sat(_) if Features::of(&formulas).contains(Features::QUANTIFIERS) => Outlook::Open,
            Foresight::Sat(model) if judgement(model) == Judgement::Valid || is_sat() => Outlook::StillSat,
            Foresight::Unsat if is_sat() => Outlook::OtherAnswer,
            _ => Outlook::Open,
        }
    }

    pub fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        let Foresight::Sat(model) = self else { return None };
        Evaluator::new(analysis, model).value(term).ok()?.to_term(analysis.sort(term)?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    fn about(formula: &str) -> Script {
        reader::parse(&format!("(declare-const x Int)(assert {formula})(check-sat)")).unwrap()
    }

    #[test]
    fn a_candidate_that_would_put_the_other_solver_in_the_wrong_is_ruled_out() {
        let model = Model::parse("((define-fun x () Int 7))").unwrap();
        let outlooks = |input: &str| {
            let foresight = Foresight::of(&about(input), model.clone(), false).unwrap();
            ["(= x 3)", "(< 1 0)"].map(|candidate| foresight.on(&about(candidate)))
        };
        assert_eq!(outlooks("(> x 5)"), [Outlook::StillSat, Outlook::OtherAnswer]);
        assert_eq!(outlooks("(< x x)"), [Outlook::OtherAnswer, Outlook::Open]);
        assert!(Foresight::of(&about("(= x 3)"), model, false).is_none());
    }
}
