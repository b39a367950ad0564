//! What the evaluator can tell of a candidate on which two solvers are to disagree, before either runs.

use crate::eval::{self, Evaluator, Judgement, Model};
use crate::mutate::guess_model;
use crate::smtlib::{Analysis, Id, Node, Query, Script, outline};

/// Analysing a larger script would cost more than a solver does.
const MOST_NODES: usize = 5_000;

const GUESSES: usize = 12;

/// The right answer to the input's last query. Candidates are to keep it, so that the same solver stays wrong.
pub enum Foresight {
    Sat(Model),
    Unsat,
}

fn formulas(script: &Script) -> Option<Analysis> {
    (script.root().count() <= MOST_NODES).then(|| Analysis::of(&outline::last_part(script)))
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
        (!foresight.rules_out(script)).then_some(foresight)
    }

    /// Whether the candidate certainly has the other answer.
    pub fn rules_out(&self, candidate: &Script) -> bool {
        let Some(formulas) = formulas(candidate) else { return false };
        let query = Query::last(&formulas);
        match self {
            Foresight::Sat(_) => {
                matches!(eval::check_query(&formulas, &query, &Model::default()), Judgement::Invalid { .. })
            }
            Foresight::Unsat => guess_model(&formulas, &query, GUESSES).is_some(),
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
        let ruled_out = |input: &str| {
            let foresight = Foresight::of(&about(input), model.clone(), false).unwrap();
            ["(= x 3)", "(< 1 0)"].map(|candidate| foresight.rules_out(&about(candidate)))
        };
        assert_eq!([ruled_out("(> x 5)"), ruled_out("(< x x)")], [[false, true], [true, false]]);
        assert!(Foresight::of(&about("(= x 3)"), model, false).is_none());
    }
}
