//! `get-value` disagrees with the model of the same query.

use super::claim::{Claim, RuledOut};
use super::exchange::Exchange;
use crate::oracle::bug::Kind;
use crate::smtlib::{Answer, Node, Op};

pub const CLAIM: Claim = Claim {
    kinds: &[Kind::WrongValue],
    commands: &["get-value"],
    rules_out,
    grounds: "The solver gives a term a value, but exact evaluation shows that it has another in the solver's own model.",
};

fn rules_out(exchange: &Exchange) -> Option<Vec<RuledOut>> {
    let (terms, pairs) = (exchange.command.items().get(1)?.items(), exchange.response.items());
    let differs = |(term, pair): (&Node, &Node)| match pair.items() {
        [_, value] if exchange.is_value(value) => {
            Some(RuledOut::InModel(Op::Distinct.of([term.clone(), value.clone()])))
        }
        _ => None,
    };
    (exchange.answer == Answer::Sat && terms.len() == pairs.len())
        .then(|| terms.iter().zip(pairs).filter_map(differs).collect())
}
