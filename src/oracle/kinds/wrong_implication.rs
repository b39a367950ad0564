//! An interpolant or an abduct breaks an implication that defines it.

use super::claim::{Claim, RuledOut};
use super::exchange::Exchange;
use crate::oracle::bug::Kind;
use crate::smtlib::Op;

pub const CLAIM: Claim = Claim {
    kinds: &[Kind::WrongImplication],
    commands: &["get-interpolant", "get-abduct"],
    rules_out,
    grounds: "The solver gives an interpolant or an abduct, but exact evaluation shows that an implication which defines it fails under some values.",
};

/// For `(get-interpolant NAME CONJECTURE)`, which is answered by `(define-fun NAME () Bool FORMULA)`.
fn rules_out(exchange: &Exchange) -> Option<Vec<RuledOut>> {
    let ([command, name, conjecture, ..], [_, defined, _, _, formula]) =
        (exchange.command.items(), exchange.response.items())
    else {
        return None;
    };
    if exchange.response.head() != Some("define-fun") || defined.name()? != name.name()? {
        return None;
    }
    let misses = [formula.clone(), Op::Not.of([conjecture.clone()])];
    Some(match command.is("get-abduct") {
        true => vec![RuledOut::Anywhere(exchange.assertions_and(misses))],
        false => vec![
            RuledOut::Anywhere(exchange.assertions_and([Op::Not.of([formula.clone()])])),
            RuledOut::Anywhere(misses.into()),
        ],
    })
}
