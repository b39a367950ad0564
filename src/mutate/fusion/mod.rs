//! Semantic fusion: joins two formulas of one status, and ties variables of each to fresh ones.

mod catalog;
mod file;
mod generated;
mod template;
mod trial;

use std::sync::Arc;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

pub use catalog::Functions;
use catalog::{Function, Match};
use template::Names;

use super::constants::constant;
use super::formula::{Body, Formula, Parts, Variable, declaration};
use super::underspecified;
use crate::eval::Model;
use crate::mutate::random::Random;
use crate::smtlib::Answer;
use crate::smtlib::{Edit, Node, Op, literal};

/// The most occurrences of one variable that are replaced, since each makes the mutant harder.
const MAX_REPLACED: usize = 6;

/// Two formulas with different names, ready to be joined.
pub struct Pair {
    sides: [Formula; 2],
    status: Answer,
    witness: Option<Model>,
    /// Only functions without products and divisions may tie them.
    is_linear: bool,
}

/// What the fusion functions drawn so far add to a pair.
#[derive(Default)]
struct Draft {
    added: Parts,
    edits: [Vec<Edit>; 2],
    fused: Vec<Node>,
    /// A `define-fun` for each fresh variable, by its fusion function.
    meanings: Vec<Node>,
    witness: Option<Model>,
}

impl Pair {
    /// `None` unless both have the same known status, and it is sure to carry over.
    pub fn new(left: Formula, right: Formula) -> Option<Pair> {
        let status = Some(left.expected).filter(|&status| status == right.expected && status != Answer::Unknown)?;
        let right = if status == Answer::Sat { underspecified::separate(&left, right)? } else { right };
        let witness = left.witness.as_ref().zip(right.witness.as_ref()).map(|(left, right)| left.merged(right));
        Some(Pair { sides: [left, right], status, witness, is_linear: false })
    }

    /// The two bodies, fused by functions that invert on all values. The definitions that come with them extend any
    /// assignment of the two to the fresh variables.
    pub fn fused_for_all_values(
        bodies: [Arc<Body>; 2],
        is_linear: bool,
        functions: &Functions,
        least: usize,
        random: &mut Random,
    ) -> Option<(Arc<Body>, Vec<Node>)> {
        let sides = bodies.map(Formula::of_unknown_status);
        let pair = Pair { sides, status: Answer::Sat, witness: None, is_linear };
        let mut draft = pair.draft(functions, least, random)?;
        let meanings = std::mem::take(&mut draft.meanings);
        Some((pair.finish(draft).body, meanings))
    }

    fn is_proved(&self) -> bool {
        self.sides.iter().all(|side| side.is_proved)
    }

    /// The two formulas side by side, with nothing fused.
    pub fn joined(&self) -> Formula {
        self.finish(Draft { witness: self.witness.clone(), ..Draft::default() })
    }

    /// Fuses at least `least` variables.
    pub fn fused(&self, functions: &Functions, least: usize, random: &mut Random) -> Option<Formula> {
        self.draft(functions, least, random).map(|draft| self.finish(draft))
    }

    fn draft(&self, functions: &Functions, least: usize, random: &mut Random) -> Option<Draft> {
        let matches = functions.matches(self.sides.each_ref().map(|side| side.body.variables()));
        let mut draft = Draft { witness: self.witness.clone(), ..Draft::default() };
        let wanted = least + 2 * [0, 0, 0, 1, 1, 2].choose(random)?;
        for _ in 0..4 * wanted + 8 {
            if draft.fused.len() < wanted {
                self.apply(matches.choose(random)?, &mut draft, random);
            }
        }
        (draft.fused.len() >= least.max(1)).then_some(draft)
    }

    fn finish(&self, draft: Draft) -> Formula {
        let [mut parts, mut right] =
            [0, 1].map(|side| Parts::of(&self.sides[side].body.script().edited(&draft.edits[side])));
        if self.status == Answer::Unsat {
            let conjunction =
                |parts: &mut Parts| Op::And.join(parts.formulas.drain(..)).unwrap_or(literal::bool_term(true));
            parts.formulas = vec![Op::Or.of([conjunction(&mut parts), conjunction(&mut right)])];
        }
        parts.append(right);
        parts.append(draft.added);
        let is_proved = self.is_proved() && draft.witness.is_some();
        Formula { body: parts.into_body(), expected: self.status, witness: draft.witness, is_proved }
    }

    /// Variables for a function's inputs, each with its side: one from each formula, the rest from either.
    fn choose_inputs(
        &self,
        found: &Match,
        draft: &Draft,
        random: &mut Random,
    ) -> Option<(Vec<(usize, &Variable)>, template::Sorts)> {
        let (mut chosen, mut sorts): (Vec<(usize, &Variable)>, _) = (Vec::new(), template::Sorts::default());
        for position in 0..found.function.template.inputs.len() {
            let sides = if position < 2 { vec![usize::from(found.swapped) ^ position] } else { vec![0, 1] };
            let of_side =
                |&side: &usize| self.sides[side].body.variables().iter().map(move |variable| (side, variable));
            let is_free = |variable: &Variable| {
                !draft.fused.contains(&variable.name) && chosen.iter().all(|(_, taken)| taken.name != variable.name)
            };
            let fits = |variable: &Variable| {
                found.sorts.get(position).is_none_or(|sort| *sort == variable.sort)
                    && found.function.template.bind(position, &variable.sort, &mut sorts.clone())
            };
            let candidates: Vec<_> =
                sides.iter().flat_map(of_side).filter(|(_, variable)| fits(variable) && is_free(variable)).collect();
            let &(side, variable) = candidates.choose(random)?;
            found.function.template.bind(position, &variable.sort, &mut sorts);
            chosen.push((side, variable));
        }
        Some((chosen, sorts))
    }

    /// Adds one use of a fusion function to the draft, if it can be made sound.
    fn apply(&self, found: &Match, draft: &mut Draft, random: &mut Random) -> Option<()> {
        let (inputs, sorts) = self.choose_inputs(found, draft, random)?;
        let Function { template, .. } = found.function;
        let shape = found.function.shape(&sorts)?;
        let number = draft.added.declarations.len();
        let fresh = |index: usize| Node::atom(&format!("z_{}", number + index));
        let names = Names {
            inputs: inputs.iter().map(|(_, variable)| variable.name.clone()).collect(),
            fresh: (0..shape.fresh_sorts.len()).map(fresh).collect(),
            constants: shape.constant_sorts.iter().map(|sort| constant(sort, random)).collect::<Option<_>>()?,
        };
        let instance = template.instantiate(&shape, &names);
        let is_product = |node: &Node| matches!(node.spelled_op(), Some(Op::Mul | Op::IntDiv | Op::Mod | Op::RealDiv));
        if self.is_linear && instance.fusions.iter().chain(&instance.bare).flat_map(Node::walk).any(is_product) {
            return None;
        }
        let mut inversions = &instance.bare;
        if self.status == Answer::Sat {
            let values = draft
                .witness
                .as_ref()
                .map(|witness| trial::extend(witness, self.sort_declarations(), &shape, &names, &instance));
            let holds_bare = self.is_proved() && values.as_ref().is_some_and(|values| values.inverts);
            if !holds_bare && !shape.always_inverts {
                return None;
            }
            if !holds_bare || (shape.always_inverts && random.random_ratio(1, 4)) {
                inversions = &instance.guarded;
            }
            draft.witness = values.map(|values| values.witness);
        } else {
            let equal = |(name, term): (&Node, &Node)| Op::Eq.of([name.clone(), term.clone()]);
            draft.added.formulas.extend(
                names.fresh.iter().zip(&instance.fusions).chain(names.inputs.iter().zip(inversions)).map(equal),
            );
        }
        draft.added.declarations.extend(
            names.fresh.iter().zip(&shape.fresh_sorts).map(|(name, sort)| declaration(name.clone(), &[], sort)),
        );
        for ((name, sort), term) in names.fresh.iter().zip(&shape.fresh_sorts).zip(&instance.fusions) {
            draft.meanings.push(Node::call("define-fun", [name.clone(), Node::list([]), sort.to_node(), term.clone()]));
        }
        for ((side, variable), inversion) in inputs.into_iter().zip(inversions) {
            let mut uses = variable.uses.clone();
            let count = random.random_range(1..=uses.len().min(MAX_REPLACED));
            draft.edits[side]
                .extend(uses.partial_shuffle(random, count).0.iter().map(|&id| Edit::replace(id, inversion.clone())));
            draft.fused.push(variable.name.clone());
        }
        Some(())
    }

    fn sort_declarations(&self) -> impl Iterator<Item = Node> {
        let commands = self.sides.iter().flat_map(|side| side.body.script().commands());
        commands
            .filter(|command| command.head().is_some_and(|name| name.contains("sort") || name.contains("datatype")))
            .cloned()
    }
}
