//! Asks whether a term can differ from a copy of it that no rewrite rule recognises. It cannot. But where a rule is
//! wrong for just one value, the solver itself finds that value, and gives it as a model.

use rand::seq::IndexedRandom;

use super::posed::{Posed, Question, assertion, pop, push};
use crate::mutate::formula::{Body, declaration};
use crate::mutate::random::{Draws, Random};
use crate::smtlib::logic::{Features, is_coefficient, of_application};
use crate::smtlib::{Answer, Builder, Edit, Id, Node, Op, Sort, literal};

const MOST_QUERIES: usize = 24;
const MAX_NODES: usize = 60;
const MAX_REPETITIONS: u32 = 8;
const GUARD: &str = "z_guard";

pub fn pose(question: &Question, random: &mut Random) -> Option<Posed> {
    let (body, guard) = (&question.formula.body, Node::atom(GUARD));
    let mut commands = [vec![push()], question.parts().0, vec![declaration(guard.clone(), &[], &Sort::Bool)]].concat();
    let (terms, mut queries) = (outermost_terms(body, random), 0);
    for &term in terms.choose_multiple(random, MOST_QUERIES).filter(|_| !question.leads_with_status) {
        let mut parts = Vec::new();
        let (original, copy) = (body.analysis.node(term), copy(body, term, &mut parts, random));
        if copy != *original {
            commands.push(push());
            for (name, sort, part) in parts {
                // Preprocessing would put the part back in its place, unless the equation is only assumed.
                commands.push(declaration(name.clone(), &[], sort));
                commands.push(assertion(&Op::Implies.of([guard.clone(), Op::Eq.of([name, part])])));
            }
            commands.push(assertion(&Op::Not.of([Op::Eq.of([original.clone(), copy])])));
            commands.extend([Node::call("check-sat-assuming", [Node::list([guard.clone()])]), pop()]);
            queries += 1;
        }
    }
    (queries > 0).then(|| Posed { witness: None, ..question.posed(commands, vec![Answer::Unsat; queries]) })
}

/// The sort of a term for which a constant may stand.
fn sort(body: &Body, id: Id) -> Option<&Sort> {
    let is_value = |sort: &&Sort| !matches!(sort, Sort::RegLan | Sort::Built(Builder::Function, _));
    body.analysis.sort(id).filter(is_value).filter(|_| body.places().binary_search(&id).is_ok())
}

/// Atoms or their arguments that bind nothing and use no bound name, each once.
fn outermost_terms(body: &Body, random: &mut Random) -> Vec<Id> {
    let (analysis, mut terms, mut next) = (&body.analysis, Vec::<Id>::new(), 0);
    let is_local = |id: Id| analysis.binding_at(id).is_some_and(|it| analysis.binding(it).kind.is_local());
    // That two polynomials are equal takes a solver long to prove, and few rules are about them.
    let is_product =
        |id| analysis.op(id) == Some(Op::Mul) && of_application(analysis, id, Op::Mul).contains(Features::NONLINEAR);
    for id in body.assertions().flat_map(|assertion| analysis.span(assertion)) {
        let node = analysis.node(id);
        let is_connective = matches!(analysis.op(id), Some(Op::Not | Op::And | Op::Or | Op::Implies | Op::Xor));
        // Some rules are about a comparison, and the others show best without one.
        let is_long_equation = || analysis.op(id) == Some(Op::Eq) && node.count() > 8;
        let is_unfit = |part| is_local(part) || is_product(part) || analysis.node(part).is("!");
        if id < next || is_connective || !node.is_list() || node.count() > MAX_NODES || sort(body, id).is_none() {
            continue;
        }
        let is_passed = (is_long_equation() && random.one_in(2))
            || analysis.span(id).any(is_unfit)
            || terms.iter().rev().take(MAX_NODES).any(|&known| analysis.node(known) == node);
        if !is_passed {
            terms.push(id);
            next = analysis.span(id).end;
        }
    }
    terms
}

/// The term with new constants for most of its parts, literals among them. Each is added to `parts` with its meaning.
fn copy<'a>(body: &'a Body, term: Id, parts: &mut Vec<(Node, &'a Sort, Node)>, random: &mut Random) -> Node {
    let (analysis, mut edits) = (&body.analysis, Vec::new());
    // A linear logic wants numerals as factors and divisors.
    let scales = matches!(analysis.op(term), Some(Op::Mul | Op::IntDiv | Op::Mod | Op::RealDiv));
    for argument in analysis.arguments(term).filter(|&it| !(scales && is_coefficient(analysis, it))) {
        let node = analysis.node(argument);
        let is_literal = analysis.span(argument).all(|id| analysis.binding_at(id).is_none());
        let mut part = match analysis.sort(argument) {
            Some(Sort::RegLan) => unrolled(node).filter(|it| it.count() <= 8 * MAX_NODES).unwrap_or(node.clone()),
            _ if is_literal => node.clone(),
            _ => copy(body, argument, parts, random),
        };
        if let Some(sort) = sort(body, argument).filter(|_| (is_literal || node.is_list()) && !random.one_in(5)) {
            let name = Node::atom(&format!("z_part{}", parts.len()));
            parts.push((name.clone(), sort, std::mem::replace(&mut part, name)));
        }
        edits.push(Edit::replace(argument, part));
    }
    analysis.node(term).edited(term, &edits)
}

/// No constant can stand for a regular expression, so its loops are written out. `None` if one is too long.
fn unrolled(regex: &Node) -> Option<Node> {
    let Some((head, parts)) = regex.items().split_first() else { return Some(regex.clone()) };
    let parts: Vec<Node> = parts.iter().map(unrolled).collect::<Option<_>>()?;
    let counts: Vec<u32> = head.items().iter().filter_map(Node::as_u32).collect();
    let (least, most, body) = match (head.spelled_op(), &counts[..], &parts[..]) {
        (Some(Op::ReLoop), &[least, most], [body]) if least <= most => (least, most, body),
        (Some(Op::RePower), &[count], [body]) => (count, count, body),
        (Some(Op::RePlus), _, [body]) => return Some(Op::ReConcat.of([body.clone(), Op::ReStar.of([body.clone()])])),
        _ => return Some(Node::list([head.clone()].into_iter().chain(parts))),
    };
    let empty = Op::StrToRe.of([literal::string_term(&[])]);
    let copy = |number| if number < least { body.clone() } else { Op::ReUnion.of([empty.clone(), body.clone()]) };
    (most <= MAX_REPETITIONS && body.count() <= 8 * MAX_NODES)
        .then(|| Op::ReConcat.join((0..most).map(copy)).unwrap_or(empty.clone()))
}
