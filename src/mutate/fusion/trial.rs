//! Tries fusion functions on values: at load on boundary values, and later on a witness.

use rand::SeedableRng;

use super::template::{Instance, Names, Shape, Template, opaque_sorts};
use crate::eval::{Evaluator, Model};
use crate::mutate::constants::constant;
use crate::mutate::random::Random;
use crate::smtlib::{Analysis, Id, Node, Op, Script, Sort};

const TRIALS: usize = 120;

/// A script that declares the names and asserts `name = term` for each equation, and each such assertion's term.
fn equations<'a>(
    declarations: impl Iterator<Item = Node>,
    pairs: impl Iterator<Item = (&'a Node, &'a Node)>,
) -> (Analysis, Vec<Id>) {
    let assertions = pairs.map(|(name, term)| Node::call("assert", [Op::Eq.of([name.clone(), term.clone()])]));
    let analysis = Analysis::of(&Script::new(declarations.chain(assertions)));
    let formulas =
        analysis.commands().filter(|&id| analysis.node(id).head() == Some("assert")).map(|id| id + 2).collect();
    (analysis, formulas)
}

pub struct Extended {
    pub witness: Model,
    /// The inversions as written give back the variables' values.
    pub inverts: bool,
}

/// Gives the fresh variables their values.
pub fn extend(
    witness: &Model,
    sorts: impl Iterator<Item = Node>,
    shape: &Shape,
    names: &Names,
    instance: &Instance,
) -> Extended {
    let pairs = names.fresh.iter().zip(&instance.fusions).chain(names.inputs.iter().zip(&instance.bare));
    let (analysis, formulas) = equations(sorts.chain(shape.declarations(names)), pairs);
    let (fusions, inversions) = formulas.split_at(instance.fusions.len());
    let mut extended = witness.completed(&analysis);
    let values: Vec<Option<Node>> = {
        let mut evaluator = Evaluator::new(&analysis, &extended);
        let value = |(&formula, sort): (&Id, &Sort)| evaluator.value(analysis.child(formula, 2)?).ok()?.to_term(sort);
        fusions.iter().zip(&shape.fresh_sorts).map(value).collect()
    };
    for (index, value) in values.into_iter().enumerate() {
        // Abstract values have no literal, so the variable is defined by its term.
        let value = value.unwrap_or_else(|| instance.fusions[index].clone());
        let parts = [names.fresh[index].clone(), Node::list([]), shape.fresh_sorts[index].to_node(), value];
        extended = extended.with_definition(Node::call("define-fun", parts));
    }
    let mut evaluator = Evaluator::new(&analysis, &extended);
    let inverts =
        inversions.iter().all(|&formula| evaluator.value(formula).is_ok_and(|value| value.as_bool() == Some(true)));
    Extended { inverts, witness: extended.clone() }
}

/// Values on which a guarded inversion does not give back its variable, in words; `None` if there seem to be none.
pub fn counterexample(template: &Template, shape: &Shape) -> Option<String> {
    let mut random = Random::seed_from_u64(0);
    let all_sorts = [&shape.input_sorts[..], &shape.fresh_sorts[..]].concat();
    let own = template.own_names(template.constants.iter().map(|slot| slot.name.clone()).collect());
    // The fused variables are defined, so that one analysis serves all trials.
    let fused = shape.terms.fusions.len();
    let free: Vec<(&Node, &Sort)> = (own.inputs.iter().zip(&shape.input_sorts))
        .chain(own.constants.iter().zip(&shape.constant_sorts))
        .chain(own.fresh.iter().zip(&shape.fresh_sorts).skip(fused))
        .collect();
    let declarations = free.iter().map(|(name, sort)| Node::call("declare-const", [(*name).clone(), sort.to_node()]));
    let definitions = own.fresh.iter().zip(&shape.fresh_sorts).zip(&shape.terms.fusions);
    let definitions = definitions.map(|((name, sort), term)| {
        Node::call("define-fun", [name.clone(), Node::list([]), sort.to_node(), term.clone()])
    });
    let commands = opaque_sorts(&all_sorts).into_iter().chain(declarations).chain(definitions);
    let (analysis, formulas) = equations(commands, own.inputs.iter().zip(&shape.terms.guarded));
    for _ in 0..TRIALS {
        let values: Vec<_> = free
            .iter()
            .filter_map(|&(name, sort)| Some((name.as_symbol()?, sort, sample(sort, &mut random)?)))
            .collect();
        let model = values
            .iter()
            .fold(Model::default(), |model, (name, sort, value)| model.with_constant(name, sort, value.clone()));
        let model = model.completed(&analysis);
        let mut evaluator = Evaluator::new(&analysis, &model);
        for (&formula, input) in formulas.iter().zip(&own.inputs) {
            let fault = match evaluator.value(formula).map(|value| value.as_bool()) {
                Ok(Some(true)) => continue,
                Ok(_) => "gives another value".to_owned(),
                Err(reason) => format!("has no certain value ({reason})"),
            };
            let values: Vec<String> = values.iter().map(|(name, _, value)| format!("{name} = {value}")).collect();
            return Some(format!("the inversion for {input} {fault} when {}", values.join(", ")));
        }
    }
    None
}

fn sample(sort: &Sort, random: &mut Random) -> Option<Node> {
    let Sort::Array(parts) = sort else { return constant(sort, random) };
    let filled = Node::list([Node::call("as", [Op::ConstArray.atom(), sort.to_node()]), sample(&parts[1], random)?]);
    Some(Op::Store.of([filled, sample(&parts[0], random)?, sample(&parts[1], random)?]))
}
