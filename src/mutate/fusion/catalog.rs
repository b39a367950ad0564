//! The fusion functions in use, and which of them fit a pair of formulas.

use std::sync::{Arc, Mutex};

use rand::SeedableRng;
use rustc_hash::FxHashMap;

use super::template::{Parameter, Shape, Sorts, Template, opaque_sorts};
use super::{file, generated, trial};
use crate::mutate::formula::Variable;
use crate::mutate::random::Random;
use crate::smtlib::{Analysis, Node, Script, Sort, Symbol};
use crate::sync::lock;

const BUILT_IN: &str = include_str!("../../../config/fusion_functions.txt");

/// How many sorts' worth of trials a function remembers.
const MAX_SHAPES: usize = 200;

pub struct Function {
    pub template: Template,
    /// At load, an inversion failed on some values.
    is_conditional: bool,
    shapes: Mutex<FxHashMap<Sorts, Option<Arc<Shape>>>>,
}

/// A function whose first two inputs can have these sorts.
pub struct Match<'a> {
    pub function: &'a Function,
    pub sorts: [Sort; 2],
    /// The first input comes from the right formula.
    pub swapped: bool,
}

pub struct Functions(Vec<Function>);

impl Function {
    /// The function at these sorts. Each new choice of sorts is tried on values again.
    pub fn shape(&self, sorts: &Sorts) -> Option<Arc<Shape>> {
        let mut shapes = lock(&self.shapes);
        if shapes.len() > MAX_SHAPES {
            shapes.clear();
        }
        let make = || {
            let shape = self.template.shape(sorts).ok()?;
            let always_inverts = !self.is_conditional && trial::counterexample(&self.template, &shape).is_none();
            Some(Arc::new(Shape { always_inverts, ..shape }))
        };
        shapes.entry(sorts.clone()).or_insert_with(make).clone()
    }
}

impl Functions {
    /// Ours are tried when first used, which keeps the start quick; a test tries them all.
    pub fn built_in() -> Functions {
        Functions::trusted(file::blocks(BUILT_IN).into_iter().filter_map(|(_, template)| template.ok()))
    }

    /// Functions of about this many operators, composed from invertible steps.
    pub fn generated(operators: usize, seed: u64) -> Functions {
        let blocks = generated::blocks(operators, &mut Random::seed_from_u64(seed));
        Functions::trusted(blocks.iter().filter_map(|block| file::template(block, 0).ok()))
    }

    fn trusted(templates: impl Iterator<Item = Template>) -> Functions {
        Functions(
            templates.map(|template| Function { template, is_conditional: false, shapes: Mutex::default() }).collect(),
        )
    }

    /// The usable blocks of a file, and a warning with its line for each one that is skipped or restricted.
    pub fn parse(text: &str) -> (Functions, Vec<(usize, String)>) {
        let (mut functions, mut warnings) = (Vec::new(), Vec::new());
        for (line, template) in file::blocks(text) {
            match template.and_then(|template| Ok((try_at_example_sorts(&template)?, template))) {
                Ok((failure, template)) => {
                    functions.push(Function { template, is_conditional: failure.is_some(), shapes: Mutex::default() });
                    warnings.extend(failure.map(|failure| {
                        (
                            line,
                            format!("{failure}; sat fusion uses this block only where a witness shows that it inverts"),
                        )
                    }));
                }
                Err(cause) => warnings.push((line, format!("block skipped: {cause}"))),
            }
        }
        (Functions(functions), warnings)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(in crate::mutate) fn fit(&self, variables: [&[Variable]; 2]) -> bool {
        !self.matches(variables).is_empty()
    }

    pub(super) fn matches(&self, variables: [&[Variable]; 2]) -> Vec<Match<'_>> {
        let sorts = variables.map(distinct_sorts);
        let mut matches = Vec::new();
        for (function, swapped) in self.0.iter().flat_map(|function| [(function, false), (function, true)]) {
            for &first in &sorts[usize::from(swapped)] {
                let mut bound = Sorts::default();
                if function.template.bind(0, first, &mut bound) {
                    let seconds = sorts[usize::from(!swapped)]
                        .iter()
                        .filter(|second| function.template.bind(1, second, &mut bound.clone()));
                    matches.extend(seconds.map(|&second| Match {
                        function,
                        sorts: [first.clone(), second.clone()],
                        swapped,
                    }));
                }
            }
        }
        matches
    }
}

fn distinct_sorts(variables: &[Variable]) -> Vec<&Sort> {
    const MOST: usize = 12;
    let mut sorts = Vec::new();
    for variable in variables {
        if sorts.len() < MOST && !sorts.contains(&&variable.sort) {
            sorts.push(&variable.sort);
        }
    }
    sorts
}

/// An error if the block is ill-sorted at all example sorts; else values on which it does not invert, if any.
fn try_at_example_sorts(template: &Template) -> Result<Option<String>, String> {
    let shapes: Vec<Result<Shape, String>> =
        (0..3).map(|example| template.shape(&example_sorts(template, example)?)).collect();
    match shapes.iter().find(|shape| shape.is_ok()).unwrap_or(&shapes[0]) {
        Ok(_) => Ok(shapes.iter().flatten().find_map(|shape| trial::counterexample(template, shape))),
        Err(cause) => Err(cause.clone()),
    }
}

fn example_sorts(template: &Template, example: usize) -> Result<Sorts, String> {
    let value = |node: &Node| {
        Some(match template.parameters.get(node)? {
            Parameter::Width => Node::numeral([8, 3, 33][example]),
            Parameter::AnySort => [Sort::Int, Sort::BitVec(2), Sort::Bool][example].to_node(),
            Parameter::DeclaredSort => Node::atom("Example"),
        })
    };
    let declarations = template
        .inputs
        .iter()
        .map(|input| Node::call("declare-const", [input.name.clone(), input.sort.rewritten(0, |_, node| value(node))]));
    let example_sort = opaque_sorts(&[Sort::declared(Symbol::new("Example"), Vec::new())]);
    let analysis = Analysis::of(&Script::new(example_sort.into_iter().chain(declarations)));
    if let Some(fault) = analysis.faults().first() {
        return Err(fault.cause.clone());
    }
    let mut sorts = Sorts::default();
    for (position, input) in analysis.bindings().iter().filter(|binding| binding.is_free_constant()).enumerate() {
        if !input.sort.as_ref().is_some_and(|sort| template.bind(position, sort, &mut sorts)) {
            return Err(format!("the sort of `{}` is not supported", input.name));
        }
    }
    Ok(sorts)
}
