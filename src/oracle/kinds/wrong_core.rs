//! An unsat core, or the failed assumptions, that has a model.

use super::claim::{Claim, RuledOut};
use super::exchange::Exchange;
use crate::oracle::bug::Kind;
use crate::smtlib::{Answer, Node, outline};

pub const CLAIM: Claim = Claim {
    kinds: &[Kind::WrongCore],
    commands: &["get-unsat-core", "get-unsat-assumptions"],
    rules_out,
    grounds: "The solver gives a core, but exact evaluation shows that a model satisfies it, with all assertions that have no name.",
};

fn rules_out(exchange: &Exchange) -> Option<Vec<RuledOut>> {
    // A tactic need not keep track of what it uses.
    if exchange.answer != Answer::Unsat
        || exchange.query.head() == Some("check-sat-using")
        || !exchange.response.is_list()
    {
        return None;
    }
    let (core, assumed) = (exchange.response.items(), outline::assumptions(exchange.query));
    let is_listed = |name: &Node| core.iter().any(|listed| is_same(listed, name));
    let is_known = |listed: &Node| {
        assumed.iter().chain(exchange.assertions.iter().filter_map(label)).any(|name| is_same(listed, name))
    };
    // Solvers differ on whether a core lists the assumptions too, so there all of them count.
    let is_of_assumptions = exchange.command.head() == Some("get-unsat-assumptions");
    let assertions = exchange.assertions.iter().filter(|it| is_of_assumptions || label(it).is_none_or(is_listed));
    let formulas = assertions.chain(assumed.iter().filter(|it| !is_of_assumptions || is_listed(it)));
    core.iter().all(is_known).then(|| vec![RuledOut::Anywhere(formulas.cloned().collect())])
}

/// However their symbols are quoted.
fn is_same(a: &Node, b: &Node) -> bool {
    let spelling = |node: &Node| (node.name().or(node.text()).map(str::to_owned), node.items().len());
    a.walk().map(spelling).eq(b.walk().map(spelling))
}

/// Of an assertion with just one.
fn label(assertion: &Node) -> Option<&Node> {
    match assertion.items() {
        [head, term, keyword, name] if head.is("!") && keyword.is(":named") && term.head() != Some("!") => Some(name),
        _ => None,
    }
}
