//! `simplify`, a tactic or quantifier elimination gives a result that differs from its input.

use super::claim::{Claim, RuledOut};
use super::exchange::Exchange;
use crate::oracle::bug::Kind;
use crate::smtlib::{AtomKind, Node, Op};

pub const CLAIM: Claim = Claim {
    kinds: &[Kind::WrongRewrite],
    commands: &["simplify", "apply", "get-qe"],
    rules_out,
    grounds: "The solver rewrites a term, but exact evaluation shows that the result differs from it under some values.",
};

fn rules_out(exchange: &Exchange) -> Option<Vec<RuledOut>> {
    // Parameters may ask for another meaning, or for more output.
    let [name, argument] = exchange.command.items() else { return None };
    let formulas = match name.is("apply") {
        true => {
            let goals = goals(&exchange.response).filter(|_| keeps_equivalence(argument, exchange))?;
            vec![Op::Distinct.of([all_of(&exchange.assertions), goals])]
        }
        // A solver may use what is asserted.
        false => exchange.assertions_and([Op::Distinct.of([argument.clone(), exchange.response.clone()])]),
    };
    Some(vec![RuledOut::Anywhere(formulas)])
}

fn keeps_equivalence(tactic: &Node, exchange: &Exchange) -> bool {
    let profile = exchange.profile;
    profile.steps_of(tactic).iter().all(|step| profile.equivalent_tactics.iter().any(|name| step.is(name)))
}

fn all_of(formulas: &[Node]) -> Node {
    Op::And.join(formulas.iter().cloned()).unwrap_or(Op::True.atom())
}

/// `(goals (goal FORMULA… :precision precise :depth 1)…)` as one formula.
fn goals(response: &Node) -> Option<Node> {
    let goal = |goal: &Node| {
        let items = goal.items().get(1..).filter(|_| goal.head() == Some("goal"))?;
        let (formulas, notes) = items.split_at(items.iter().position(|it| it.kind() == Some(AtomKind::Keyword))?);
        notes.get(1)?.is("precise").then(|| all_of(formulas))
    };
    let goals = response.items().get(1..).filter(|_| response.head() == Some("goals"))?;
    Op::Or.join(goals.iter().map(goal).collect::<Option<Vec<Node>>>()?)
}
