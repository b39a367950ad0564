//! A query after each assertion, with detours that are pushed and popped: each leaves state behind for the next.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, assertion, check_sat, pop, push};
use crate::mutate::formula::Body;
use crate::mutate::random::Random;
use crate::smtlib::{Answer, Node, Op, Sort};

/// More assertions than this share their stages.
const MAX_STAGES: usize = 6;

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (mut commands, formulas) = question.parts();
    let (mut known, expected) = (Vec::new(), question.formula.expected);
    if question.leads_with_status && expected != Answer::Sat {
        commands.extend([push()].into_iter().chain(formulas.iter().map(assertion)).chain([check_sat(), pop()]));
        known.push(expected);
    }

    let stages: Vec<&[Node]> = formulas.chunks(formulas.len().div_ceil(MAX_STAGES).max(1)).collect();
    let detours = *[0.0, 0.3, 0.6].choose(random)?;
    for (number, stage) in stages.iter().enumerate() {
        let is_last = number + 1 == stages.len();
        let may_stray = !(question.leads_with_status && known.is_empty());
        if may_stray && (random.random_bool(detours) || stages.len() == 1) {
            let (detour, status) = match random.random_range(0..4) {
                0 => (formulas.choose(random)?.clone(), question.status_of_part()),
                1 => (Op::Not.of([stage.choose(random)?.clone()]), Answer::Unknown),
                _ => (inner_formula(&question.formula.body, random)?, Answer::Unknown),
            };
            commands.extend([push(), assertion(&detour), check_sat(), pop()]);
            known.push(status);
        }
        if random.random_ratio(1, 4) {
            commands.push(push());
        }
        commands.extend(stage.iter().map(assertion).chain([check_sat()]));
        known.push(if is_last { expected } else { question.status_of_part() });
    }
    (known.len() > 1).then(|| question.posed(commands, known))
}

/// A formula from inside the assertions, or its negation.
fn inner_formula(body: &Body, random: &mut Random) -> Option<Node> {
    let (analysis, last) = (&body.analysis, body.assertions().last()?);
    let mut drawn = (0..20).filter_map(|_| body.places().choose(random).copied());
    let id = drawn.find(|&id| analysis.sort(id) == Some(&Sort::Bool) && analysis.can_move(id, last)).unwrap_or(last);
    let formula = analysis.node(id).clone();
    Some(if random.random() { Op::Not.of([formula]) } else { formula })
}
