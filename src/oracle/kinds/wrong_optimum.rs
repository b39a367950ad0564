//! The model does not reach the optimum that the solver states, or another model does better.

use super::claim::{Claim, RuledOut};
use super::exchange::Exchange;
use crate::oracle::bug::Kind;
use crate::smtlib::logic::Features;
use crate::smtlib::{Analysis, Answer, Node, Op, Script, Sort, literal, outline};

pub const CLAIM: Claim = Claim {
    kinds: &[Kind::WrongOptimum],
    commands: &["get-objectives"],
    rules_out,
    grounds: "The solver states an optimum, but exact evaluation shows that its model does not reach it, or that another does better.",
};

fn rules_out(exchange: &Exchange) -> Option<Vec<RuledOut>> {
    // Several objectives are traded against each other, and one may have been popped.
    let bears = |command: &&Node| {
        matches!(command.head(), Some("maximize" | "minimize" | "assert-soft" | "pop" | "reset-assertions"))
    };
    let [objective] = exchange.earlier.iter().filter(bears).collect::<Vec<_>>()[..] else { return None };
    let ([direction, term], [_, stated]) = (objective.items(), exchange.response.items()) else { return None };
    let is_highest = direction.is("maximize");
    if exchange.answer != Answer::Sat
        || exchange.query.head() == Some("check-sat-using")
        || !(is_highest || direction.is("minimize"))
    {
        return None;
    }

    let formulas = exchange.assertions_and(outline::assumptions(exchange.query).iter().cloned());
    let assertions = formulas.iter().map(|formula| Node::call("assert", [formula.clone()]));
    let analysis =
        Analysis::of(&Script::new(exchange.declarations.iter().cloned().chain(assertions).chain([objective.clone()])));
    // Elsewhere a solver gives the best that it has found.
    let is_exact = exchange.profile.has_exact_optima(Features::of(&analysis));
    let value = stated.items().get(1).filter(|_| is_exact && exchange.response.head() == Some("objectives"));
    let value = value.filter(|value| exchange.is_value(value))?;
    let (value, above) = match analysis.sort(analysis.ids().end - term.count())? {
        Sort::BitVec(width) => (
            literal::bit_vector_term(&literal::numeral(value).filter(|it| it.bits() <= (*width).into())?, *width),
            Op::BvUgt,
        ),
        _ => (value.clone(), Op::Gt),
    };
    let better = above.of(if is_highest { [term.clone(), value.clone()] } else { [value.clone(), term.clone()] });
    Some(vec![
        RuledOut::InModel(Op::Distinct.of([term.clone(), value])),
        RuledOut::Anywhere([formulas, vec![better]].concat()),
    ])
}
