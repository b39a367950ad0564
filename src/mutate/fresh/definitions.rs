//! Draws defined functions, and recursive ones that end for all arguments.

use rand::seq::IndexedRandom;

use super::symbols::Function;
use super::terms::{Sorted, Terms, number, sorted_list, tester};
use super::topics::Topic;
use super::traits::Trait;
use crate::smtlib::{Node, Op, Sort};

/// Above this a recursion on numbers stops at once, so that it is short for every argument.
const DEEPEST: i32 = 3;

pub fn definition(command: &str, function: &Function, parameters: &[Sorted], body: Node) -> Node {
    Node::call(command, [function.name.clone(), sorted_list(parameters), function.result.to_node(), body])
}

/// The commands. Later terms may apply the functions.
pub fn draw(terms: &mut Terms) -> Vec<Node> {
    let palette = terms.palette;
    let may_recur = palette.allowance.has(Trait::Recursion) && palette.allowance.topics.contains(&Topic::Functions);
    let odds = if palette.is_about(Topic::Datatypes) || palette.is_about(Topic::Functions) { 4 } else { 16 };

    let mut commands = Vec::new();
    if terms.chance(1, 8) {
        commands.extend(plain(terms));
    }
    if may_recur && terms.chance(1, odds) {
        commands.extend(recursive(terms));
    }
    commands
}

fn plain(terms: &mut Terms) -> Option<Node> {
    let function = terms.symbols.draw_function("d", terms.palette, terms.random)?;
    let parameters = terms.variables(&function.arguments);
    let body = terms.binding(&parameters, |terms| terms.term(&function.result, 2))?;
    let command = definition("define-fun", &function, &parameters, body);
    terms.defined.push(function);
    Some(command)
}

fn recursive(terms: &mut Terms) -> Option<Node> {
    let recurring = terms.symbols.constructors.iter().map(|constructor| &constructor.function);
    let mut measures: Vec<Sort> =
        recurring.filter(|it| it.arguments.contains(&it.result)).map(|it| it.result.clone()).collect();
    measures.extend(terms.palette.has_sort(&Sort::Int).then_some(Sort::Int));
    let measure = measures.choose(terms.random)?.clone();

    let mut function = terms.symbols.draw_function("r", terms.palette, terms.random)?;
    *function.arguments.first_mut()? = measure.clone();
    let parameters = terms.variables(&function.arguments);
    let first = parameters.first()?.0.clone();
    let body = terms.binding(&parameters, |terms| match measure {
        Sort::Int => on_numbers(terms, &function, first),
        _ if terms.palette.allowance.has(Trait::Match) && terms.chance(1, 2) => {
            terms.matching(first, &measure, |terms, fields| {
                let smaller = fields.iter().filter(|(_, sort)| *sort == measure).map(|(name, _)| name.clone());
                step(terms, &function, smaller.collect())
            })
        }
        _ => on_selectors(terms, &function, first, &measure),
    })?;
    let command = definition("define-fun-rec", &function, &parameters, body);
    terms.defined.push(function);
    Some(command)
}

fn on_numbers(terms: &mut Terms, function: &Function, counter: Node) -> Option<Node> {
    let int = |value: i32| number(value, &Sort::Int);
    let step = step(terms, function, vec![Op::Sub.of([counter.clone(), int(1)])])?;
    let above = Op::Ite.of([Op::Gt.of([counter.clone(), int(DEEPEST)]), terms.term(&function.result, 0)?, step]);
    Some(Op::Ite.of([Op::Le.of([counter, int(0)]), terms.term(&function.result, 1)?, above]))
}

fn on_selectors(terms: &mut Terms, function: &Function, whole: Node, datatype: &Sort) -> Option<Node> {
    let constructors = terms.symbols.constructors_of(datatype);
    let constructor = constructors.iter().find(|it| it.function.arguments.contains(datatype))?.clone();
    let selectors = constructor.selectors.iter().filter(|selector| selector.result == *datatype);
    let step = step(terms, function, selectors.map(|selector| selector.of([whole.clone()])).collect())?;
    Some(Op::Ite.of([tester(&constructor, whole), step, terms.term(&function.result, 1)?]))
}

/// A term that may call the function with one of these as its first argument.
fn step(terms: &mut Terms, function: &Function, smaller: Vec<Node>) -> Option<Node> {
    let mut calls: Vec<Sorted> = Vec::new();
    for first in smaller {
        let others: Option<Vec<Node>> = function.arguments.iter().skip(1).map(|sort| terms.term(sort, 1)).collect();
        let call = (function.of(std::iter::once(first).chain(others?)), function.result.clone());
        // Twice, to be drawn more often than the parameters.
        calls.extend([call.clone(), call]);
    }
    terms.binding(&calls, |terms| terms.term(&function.result, 1))
}
