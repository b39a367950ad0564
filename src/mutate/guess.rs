//! Looks for a model without a solver, to challenge an `unsat`.

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::constants::constant;
use super::random::Random;
use crate::eval::{self, Judgement, Model};
use crate::smtlib::{Analysis, Binding, Id, Node, Op, Query, Script, Sort, literal};

/// Larger terms are not looked at as values.
const MAX_VALUE_NODES: usize = 12;

/// A model that the evaluator has found to satisfy the query. The same on every call.
pub fn guess_model(script: &Analysis, query: &Query, tries: usize) -> Option<Model> {
    (tries > 0).then_some(())?;
    let random = &mut Random::seed_from_u64(script.script().root().fingerprint());
    let is_used = |binding: &&Binding| binding.is_free_constant() && !binding.uses.is_empty();
    let variables: Vec<&Binding> = script.bindings().iter().filter(is_used).collect();
    let written = written_values(script);

    let start =
        |variable: &&Binding| equated(script, variable).or_else(|| value(variable.sort.as_ref()?, &written, random));
    let mut values: Vec<Option<Node>> = variables.iter().map(start).collect();
    let mut undecided = 0;
    for _ in 0..tries {
        let model = model_of(&variables, &values)?;
        let suspect = match eval::check_query(script, query, &model) {
            Judgement::Valid => return Some(model),
            Judgement::Invalid { formula } => script.span(formula),
            // Each of these may have used up the evaluator's whole budget.
            Judgement::Unknown(_) if undecided > tries / 16 => return None,
            Judgement::Unknown(_) => {
                undecided += 1;
                script.ids()
            }
        };

        let occurs = |&position: &usize| variables[position].uses.iter().any(|id| suspect.contains(id));
        let mut involved: Vec<usize> = (0..variables.len()).filter(occurs).collect();
        if involved.is_empty() {
            involved.extend(0..variables.len());
        }
        for _ in 0..random.random_range(1..=2) {
            let &position = involved.choose(random)?;
            values[position] = variables[position].sort.as_ref().and_then(|sort| value(sort, &written, random));
        }
    }
    None
}

fn is_value(script: &Analysis, id: Id) -> bool {
    script.node(id).count() <= MAX_VALUE_NODES && script.span(id).all(|part| script.binding_at(part).is_none())
}

/// The terms without variables, each with its sort.
fn written_values(script: &Analysis) -> Vec<(&Sort, &Node)> {
    let values = script.terms_in(0).filter(|&id| is_value(script, id));
    values.filter_map(|id| Some((script.sort(id)?, script.node(id)))).take(1000).collect()
}

/// A value that the script compares the variable with for equality.
fn equated(script: &Analysis, variable: &Binding) -> Option<Node> {
    let equations = variable.uses.iter().filter_map(|&id| script.parent(id));
    let mut sides =
        equations.filter(|&id| matches!(script.op(id), Some(Op::Eq | Op::FpEq))).flat_map(|id| script.arguments(id));
    sides
        .find(|&id| script.sort(id) == variable.sort.as_ref() && is_value(script, id))
        .map(|id| script.node(id).clone())
}

/// A value of the script, a neighbour of one, or a boundary value.
fn value(sort: &Sort, written: &[(&Sort, &Node)], random: &mut Random) -> Option<Node> {
    if let Sort::Array(parts) = sort {
        let filler = value(&parts[1], written, random)?;
        let filled = Node::list([Node::call("as", [Op::ConstArray.atom(), sort.to_node()]), filler]);
        return Some(Op::Store.of([filled, value(&parts[0], written, random)?, value(&parts[1], written, random)?]));
    }
    let of_sort: Vec<&Node> = written.iter().filter(|(own, _)| *own == sort).map(|&(_, node)| node).collect();
    match (of_sort.choose(random), random.random_range(0..3)) {
        (Some(&node), 0) => Some(node.clone()),
        (Some(&node), 1) => neighbour(sort, node, random).or_else(|| constant(sort, random)),
        _ => constant(sort, random),
    }
}

fn neighbour(sort: &Sort, node: &Node, random: &mut Random) -> Option<Node> {
    let (down, up, step) = match sort {
        Sort::Int => (Op::Sub, Op::Add, Node::atom("1")),
        Sort::Real => (Op::Sub, Op::Add, Node::atom("0.5")),
        &Sort::BitVec(width) => (Op::BvSub, Op::BvAdd, literal::bit_vector_term(&1u8.into(), width)),
        Sort::String => {
            let mut codes = literal::string(node)?;
            let last = codes.pop()?;
            let ends =
                [vec![], vec![last, last], vec![last.saturating_sub(1)], vec![(last + 1).min(literal::MAX_CHAR)]];
            codes.extend(ends.choose(random)?);
            return Some(literal::string_term(&codes));
        }
        _ => return None,
    };
    Some([down, up].choose(random)?.of([node.clone(), step]))
}

fn model_of(variables: &[&Binding], values: &[Option<Node>]) -> Option<Model> {
    let definition = |(variable, value): (&&Binding, &Option<Node>)| {
        let parts = [variable.name.node(), Node::list([]), variable.sort.as_ref()?.to_node(), value.clone()?];
        Some(Node::call("define-fun", parts))
    };
    Model::read(&Script::new([Node::list(variables.iter().zip(values).filter_map(definition))])).ok()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    fn is_guessed(text: &str) -> bool {
        let script = Analysis::of(&reader::parse(text).unwrap());
        guess_model(&script, &Query::last(&script), 200).is_some()
    }

    #[test]
    fn a_model_near_the_scripts_constants_is_found_and_none_of_an_unsatisfiable_script() {
        assert!(is_guessed("(declare-const x Int)(declare-const y Int)(assert (= x 4711))(assert (< 4711 y 4713))"));
        assert!(is_guessed(r#"(declare-const s String)(assert (str.< "kk" s))(assert (str.< s "km"))"#));
        assert!(!is_guessed("(declare-const x Int)(assert (< 4711 x 4712))"));
    }
}
