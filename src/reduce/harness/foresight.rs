//! What the evaluator can tell of a candidate before any solver runs.

use crate::eval::{self, Evaluator, Judgement, Model};
use crate::mutate::guess_model;
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Id, Node, Query, Script, outline};

/// Analysing a larger script would cost more than a solver does.
const MOST_NODES: usize = 5_000;

const GUESSES: usize = 12;

pub struct Foresight {
    pub kept: Kept,
    /// A witness, or the false model that the solver gives.
    pub model: Option<Model>,
}

/// What is true of the input's last query. Candidates are to keep it, so that the same solver stays wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kept {
    Sat,
    Unsat,
    /// Some values falsify it.
    Falsifiable,
}

/// What is certain of a candidate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outlook {
    RuledOut,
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

    /// For two solvers that disagree. `model` is from the one that says sat.
    /// Where it settles nothing, the second solver is believed.
    pub fn of_dispute(script: &Script, model: Model, second_says_sat: bool) -> Foresight {
        let is_sat = match formulas(script).map(|it| eval::check_query(&it, &Query::last(&it), &model)) {
            Some(Judgement::Valid) => true,
            Some(Judgement::Invalid { .. }) => false,
            Some(Judgement::Unknown(_)) | None => second_says_sat,
        };
        Foresight { kept: if is_sat { Kept::Sat } else { Kept::Unsat }, model: is_sat.then_some(model) }
    }

    /// It is `StillSat` only if a model is sought.
    pub(super) fn on(&self, candidate: &Script, seeks_model: bool) -> Outlook {
        let Some(formulas) = formulas(candidate) else { return Outlook::Open };
        let (query, nothing) = (Query::last(&formulas), Model::default());
        let judgement = |model| eval::check_query(&formulas, &query, model);
        let is_sat = || {
            self.model.as_ref().is_some_and(|model| judgement(model) == Judgement::Valid)
                || guess_model(&formulas, &query, GUESSES).is_some()
                || eval::has_completion(&formulas, &query, &nothing)
        };
        // A solver often cannot find a model for quantifiers, and the result has to be one that it answers.
        let is_easy = || !Features::of(&formulas).contains(Features::QUANTIFIERS);
        match self.kept {
            Kept::Sat if matches!(judgement(&nothing), Judgement::Invalid { .. }) => Outlook::RuledOut,
            Kept::Sat if seeks_model && is_easy() && is_sat() => Outlook::StillSat,
            Kept::Unsat if is_sat() => Outlook::RuledOut,
            Kept::Falsifiable if eval::holds_certainly(&formulas, &query, &nothing) => Outlook::RuledOut,
            _ => Outlook::Open,
        }
    }

    pub(super) fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        // A false model is worth following only for the values of variables.
        let model = self.model.as_ref().filter(|_| self.kept == Kept::Sat || !analysis.node(term).is_list())?;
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
            let foresight = Foresight::of_dispute(&about(input), model.clone(), false);
            ["(= x 3)", "(< 1 0)"].map(|candidate| foresight.on(&about(candidate), true))
        };
        assert_eq!(outlooks("(> x 5)"), [Outlook::StillSat, Outlook::RuledOut]);
        assert_eq!(outlooks("(< x x)"), [Outlook::RuledOut, Outlook::Open]);
    }
}
