//! Random well-sorted terms, from a formula's own subterms, boundary constants and the operator table.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::constant;
use super::formula::Body;
use super::random::Random;
use crate::smtlib::logic::Features;
use crate::smtlib::{Id, Instance, Node, Op, Role, Slot, Sort, Theory};

/// Larger subterms make poor leaves: the new term would be mostly old.
const MAX_LEAF_NODES: usize = 16;
const MAX_SORTS: usize = 10;

/// An operator at particular sorts.
struct Production {
    op: Op,
    indices: Vec<u32>,
    arguments: Vec<Sort>,
}

pub struct Generator<'a> {
    body: &'a Body,
    /// The sorts in play, in the order in which they first occur.
    sorts: Vec<Sort>,
    variables: FxHashMap<Sort, Vec<Id>>,
    subterms: FxHashMap<Sort, Vec<Id>>,
    productions: FxHashMap<Sort, Vec<Production>>,
}

impl<'a> Generator<'a> {
    pub fn new(body: &'a Body, excluded: &[Op], random: &mut Random) -> Generator<'a> {
        let analysis = &body.analysis;
        let mut generator = Generator {
            body,
            sorts: vec![Sort::Bool],
            variables: Default::default(),
            subterms: Default::default(),
            productions: Default::default(),
        };
        let mut seen = FxHashSet::default();
        for &id in body.places() {
            let (Some(sort), node) = (analysis.sort(id), analysis.node(id)) else { continue };
            generator.add_sort(sort);
            let has_label = || node.walk().any(|part| part.is("!"));
            if node.count() <= MAX_LEAF_NODES && seen.insert((node, analysis.binding_at(id))) && !has_label() {
                let is_variable = !node.is_list() && analysis.binding_at(id).is_some();
                let pool = if is_variable { &mut generator.variables } else { &mut generator.subterms };
                pool.entry(sort.clone()).or_default().push(id);
            }
        }
        for binding in
            analysis.bindings().iter().filter(|binding| binding.is_free_constant() && binding.uses.is_empty())
        {
            if let Some(sort) = &binding.sort {
                generator.variables.entry(sort.clone()).or_default().push(binding.site);
            }
        }
        if body.features.intersects(Features::STRINGS | Features::SEQUENCES) {
            generator.add_sort(&Sort::Int);
        }
        if body.features.contains(Features::STRINGS) && random.random_ratio(1, 4) {
            generator.add_sort(&Sort::RegLan);
        }
        if body.features.contains(Features::FLOATS) {
            generator.add_sort(&Sort::RoundingMode);
        }
        // Leaving out half of the operators each time lets the others meet more often.
        let is_sparse: bool = random.random();
        for op in Op::all().filter(|op| is_generated(*op) && !excluded.contains(op)) {
            if !is_sparse || op == Op::Eq || random.random() {
                generator.add_productions(op, random);
            }
        }
        generator
    }

    fn add_sort(&mut self, sort: &Sort) {
        if self.sorts.len() < MAX_SORTS && !self.sorts.contains(sort) {
            self.sorts.push(sort.clone());
        }
    }

    fn add_productions(&mut self, op: Op, random: &mut Random) {
        let row = op.info();
        let is_tied = |slot: &&Slot| Instance::default().sort_of(**slot).is_none();
        let tied = row.arguments.iter().find(is_tied);
        // Solvers do not compare regular expressions, and take sequence operators for sequences only.
        let is_allowed =
            |sort: &&Sort| **sort != Sort::RegLan && (row.theory != Theory::Sequences || **sort != Sort::String);
        for main in self.sorts.iter().filter(is_allowed).take(if tied.is_some() { MAX_SORTS } else { 1 }) {
            let mut instance = Instance::default();
            if tied.is_some_and(|&slot| !instance.fit(slot, main)) {
                continue;
            }
            let slots = (0..row.arguments.len().max(if row.variadic { 2 } else { 0 }))
                .filter_map(|position| row.slot(position));
            let arguments: Vec<Sort> =
                slots.map(|slot| instance.sort_of(slot).unwrap_or_else(|| main.clone())).collect();
            let known: Vec<Option<Sort>> =
                arguments.iter().map(|sort| self.sorts.contains(sort).then(|| sort.clone())).collect();
            let targets = if row.indices > 0 && row.result == Slot::Computed {
                &self.sorts[..]
            } else {
                std::slice::from_ref(main)
            };
            for target in targets.iter().filter(|_| !known.contains(&None)) {
                if let Some(indices) = indices_for(op, main, target, random)
                    && let Some(result) = op.check(&indices, &known).ok().and_then(|fit| fit.sort)
                    && self.sorts.contains(&result)
                {
                    self.productions.entry(result).or_default().push(Production {
                        op,
                        indices,
                        arguments: arguments.clone(),
                    });
                }
            }
        }
    }

    /// A sort for an atom's operands: one that some variable has, if there is any.
    pub fn operand_sort(&self, random: &mut Random) -> Sort {
        let candidates =
            self.sorts.iter().filter(|sort| !matches!(sort, Sort::Bool | Sort::RegLan | Sort::RoundingMode));
        let weight = |sort: &&Sort| if self.variables.contains_key(*sort) { 4 } else { 1 };
        candidates.collect::<Vec<_>>().choose_weighted(random, weight).map_or(Sort::Bool, |&sort| sort.clone())
    }

    /// A term that may stand in the place of node `at`. With depth left, it starts with an operator.
    pub fn term(&self, sort: &Sort, depth: u32, at: Id, random: &mut Random) -> Option<Node> {
        // Theory operators find more than connectives do.
        let weight = |production: &Production| if production.arguments.first() == Some(&Sort::Bool) { 1 } else { 4 };
        let production =
            self.productions.get(sort).filter(|_| depth > 0).and_then(|all| all.choose_weighted(random, weight).ok());
        let Some(production) = production else { return self.leaf(sort, at, random) };
        let argument = |sort: &Sort| {
            let depth = if random.random_ratio(1, 4) { 0 } else { depth - 1 };
            self.term(sort, depth, at, random)
        };
        let arguments: Option<Vec<Node>> = production.arguments.iter().map(argument).collect();
        arguments
            .map(|arguments| production.op.indexed_of(&production.indices, arguments))
            .or_else(|| self.leaf(sort, at, random))
    }

    fn leaf(&self, sort: &Sort, at: Id, random: &mut Random) -> Option<Node> {
        let analysis = &self.body.analysis;
        let existing = |pool: &FxHashMap<Sort, Vec<Id>>, random: &mut Random| {
            let mut tries = (0..12).filter_map(|_| pool.get(sort)?.choose(random));
            let is_in_scope = |id: Id| match analysis.role(id) {
                Role::Name => analysis.binding_at(id).is_some_and(|binding| analysis.is_visible(binding, at)),
                _ => analysis.can_move(id, at),
            };
            tries.find(|&&id| is_in_scope(id)).map(|&id| analysis.node(id).clone())
        };
        let preferred = match random.random_range(0..10) {
            0..=5 => existing(&self.variables, random),
            6 => existing(&self.subterms, random),
            _ => None,
        };
        preferred
            .or_else(|| constant(sort, random))
            .or_else(|| existing(&self.variables, random))
            .or_else(|| existing(&self.subterms, random))
    }
}

fn is_generated(op: Op) -> bool {
    // The first two want constants. Solvers take minutes over the next two.
    let is_unfit = matches!(op, Op::ReRange | Op::Fp | Op::FpRem | Op::FpFma);
    op.info().portable && !op.info().arguments.is_empty() && !is_unfit
}

/// Indices with which the operator takes an argument of sort `main` to the sort `target`.
fn indices_for(op: Op, main: &Sort, target: &Sort, random: &mut Random) -> Option<Vec<u32>> {
    Some(match (op, main, target) {
        _ if op.info().indices == 0 => Vec::new(),
        (Op::Extract, &Sort::BitVec(from), &Sort::BitVec(to)) => {
            let low = random.random_range(0..=from.checked_sub(to)?);
            vec![low + to - 1, low]
        }
        (Op::ZeroExtend | Op::SignExtend, &Sort::BitVec(from), &Sort::BitVec(to)) => vec![to.checked_sub(from)?],
        (Op::Repeat, &Sort::BitVec(from), &Sort::BitVec(to)) => vec![to / from],
        (Op::RotateLeft | Op::RotateRight, &Sort::BitVec(width), _) => vec![random.random_range(0..=width)],
        (Op::FpToUbv | Op::FpToSbv, _, &Sort::BitVec(width)) => vec![width],
        (Op::ReLoop, ..) => {
            let least = random.random_range(0..3);
            vec![least, least + random.random_range(1..3)]
        }
        (_, _, &Sort::Float(exponent, significand)) => vec![exponent, significand],
        _ => return None,
    })
}
