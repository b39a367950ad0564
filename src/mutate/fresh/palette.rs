//! What a few formulas have in common: theories, sorts and operators. Few of each make terms collide.

use std::ops::RangeInclusive;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::allowance::Allowance;
use super::focus::{Focus, System};
use super::scope::Scope;
use super::topics::{COLLECTIONS, COMPOUND, COUNTING, ESSENTIAL, Topic};
use super::traits::Trait;
use super::{costs, sorts};
use crate::mutate::random::Random;
use crate::smtlib::{Instance, Op, Slot, Sort, Theory};

#[derive(Clone, Debug)]
pub struct Palette {
    pub(super) allowance: Allowance,
    pub(super) topics: Vec<Topic>,
    /// What formulas are about. None is declared, so all formulas of the palette share them.
    pub(super) sorts: Vec<Sort>,
    /// Sorts that only serve as arguments, such as a string's positions.
    pub(super) helpers: Vec<Sort>,
    /// Each with how often it is drawn.
    pub(super) operators: Vec<(Op, u32)>,
    pub(super) is_non_linear: bool,
    pub(super) system: Option<System>,
    /// The values of integer constants.
    pub(super) range: Option<RangeInclusive<i32>>,
    pub(super) has_axioms: bool,
    /// Its formulas are satisfiable unless they are asked to be otherwise.
    pub(super) is_sat: bool,
}

const PLAIN_TOPICS: [Topic; 5] = [Topic::Integers, Topic::Reals, Topic::BitVectors, Topic::Floats, Topic::Strings];

impl Palette {
    /// `None` if the scope fails its check. A focus counts only as far as the scope allows.
    pub fn draw(scope: &Scope, focus: &Focus, random: &mut Random) -> Option<Palette> {
        let (allowance, no_focus) = (scope.allowance().ok()?, Focus::default());
        let focus = if focus.topics.iter().all(|topic| allowance.topics.contains(topic)) { focus } else { &no_focus };
        let mut palette = Palette {
            topics: if focus.topics.is_empty() { draw_topics(&allowance, random)? } else { focus.topics.clone() },
            allowance,
            sorts: Vec::new(),
            helpers: vec![Sort::Bool],
            operators: Vec::new(),
            is_non_linear: false,
            system: None,
            range: None,
            has_axioms: false,
            is_sat: focus.is_sat,
        };
        palette.draw_sorts(random);
        palette.draw_helpers(random);
        palette.draw_manner(focus, random);
        palette.draw_operators(random);
        Some(palette)
    }

    /// Chance adds to a focus only if that names no theory.
    fn draw_manner(&mut self, focus: &Focus, random: &mut Random) {
        let mut chance = |times: u32, out_of: u32| focus.topics.is_empty() && random.random_ratio(times, out_of);
        let (allowance, has_numbers) = (&self.allowance, self.sorts.iter().any(Sort::is_numeric));
        let is_pure = self.topics.iter().all(|it| matches!(it, Topic::Integers | Topic::Reals | Topic::Functions));
        self.is_non_linear = allowance.has(Trait::NonLinear)
            && (is_pure || allowance.has(Trait::NonLinearMixed))
            && (focus.is_non_linear || chance(if is_pure { 3 } else { 1 }, 5));

        let may_quantify = [Topic::Quantifiers, Topic::Functions].iter().all(|it| allowance.topics.contains(it));
        self.has_axioms = may_quantify && (focus.has_axioms || chance(1, 16));
        let is_bounded = self.is_about(Topic::Integers) && (focus.is_bounded || chance(1, 8));

        let drawn = match self.topics[..] {
            [Topic::Booleans] => chance(2, 3).then_some(System::Counts),
            _ if !chance(1, if is_pure { 3 } else { 12 }) => None,
            _ if self.is_non_linear => Some(System::Polynomials),
            _ => Some(if chance(1, 2) { System::Sums } else { System::Differences }),
        };
        self.system = focus.system.or(drawn).filter(|system| match system {
            System::Counts => {
                Op::all().any(|op| op.info().theory == Theory::PseudoBooleans && allowance.has_operator(op))
            }
            System::Polynomials => has_numbers && self.is_non_linear,
            System::Differences | System::Sums => has_numbers,
        });
        self.range = [0..=1, 0..=1, 0..=3, -2..=2, 1..=7].choose(random).filter(|_| is_bounded).cloned();
    }

    pub(super) fn is_about(&self, topic: Topic) -> bool {
        self.topics.contains(&topic)
    }

    pub(super) fn has_sort(&self, sort: &Sort) -> bool {
        self.sorts.contains(sort) || self.helpers.contains(sort)
    }

    fn draw_sorts(&mut self, random: &mut Random) {
        for &topic in &self.topics {
            let has_family = matches!(topic, Topic::BitVectors | Topic::Floats);
            for _ in 0..if has_family { random.random_range(1..=2) } else { 1 } {
                self.sorts.extend(sorts::plain(topic, &self.allowance, random));
            }
        }
        if self.sorts.is_empty() || random.random_ratio(1, 6) {
            self.sorts.push(Sort::Bool);
        }

        let compounds: Vec<Topic> = self.topics.iter().copied().filter(|it| COMPOUND.contains(it)).collect();
        for topic in compounds {
            for _ in 0..if random.random_ratio(1, 3) { 2 } else { 1 } {
                self.sorts.extend(sorts::compound(topic, &self.sorts, &self.allowance, random));
            }
        }
    }

    fn draw_helpers(&mut self, random: &mut Random) {
        let (strings, floats) = (self.is_about(Topic::Strings), self.is_about(Topic::Floats));
        // The elements of relations.
        self.helpers
            .extend(self.sorts.iter().filter(|sort| sort.columns().is_some()).flat_map(Sort::arguments).cloned());
        if (strings || COUNTING.iter().any(|&topic| self.is_about(topic))) && self.allowance.speaks(Topic::Integers) {
            self.helpers.push(Sort::Int);
        }
        if strings && random.random() {
            self.helpers.push(Sort::RegLan);
        }
        if floats {
            self.helpers.push(Sort::RoundingMode);
        }

        // Conversions are where two theories meet.
        let neighbours = [
            (Topic::Floats, Topic::BitVectors, 4),
            (Topic::Floats, Topic::Reals, 6),
            (Topic::BitVectors, Topic::Integers, 8),
            (Topic::Reals, Topic::Integers, 5),
            (Topic::Integers, Topic::Reals, 8),
        ];
        for (own, other, odds) in neighbours {
            if self.is_about(own) && self.allowance.topics.contains(&other) && random.random_ratio(1, odds) {
                self.helpers.extend(sorts::plain(other, &self.allowance, random));
            }
        }
    }

    fn draw_operators(&mut self, random: &mut Random) {
        let density = *[2, 3, 3, 5, 8].choose(random).unwrap_or(&3);
        for op in Op::all() {
            if !self.fits(op) {
                continue;
            }
            let row = op.info();
            let odds = match op {
                _ if costs::is_seldom_decided(op) => 32,
                // These fit every palette, and would crowd out its theories.
                _ if matches!(row.theory, Theory::PseudoBooleans | Theory::Orders) => 120,
                _ if row.theory == Theory::HigherOrder => 4,
                // What is not in every solver is the newest code, and the least tested.
                _ if !row.portable => 6,
                _ => 8,
            };
            if ESSENTIAL.contains(&op) || random.random_ratio(density.min(odds), odds) {
                let weight = match (op, row.theory) {
                    _ if row.arguments.is_empty() => 1,
                    (Op::StrInRe, _) => 40,
                    (Op::Eq | Op::Select | Op::Store, _) => 16,
                    (Op::Distinct, _) => 6,
                    (_, Theory::Core) => 3,
                    _ => 6,
                };
                self.operators.push((op, weight));
            }
        }
    }

    fn fits(&self, op: Op) -> bool {
        let row = op.info();
        let has_family =
            |slot: Slot| self.sorts.iter().chain(&self.helpers).any(|it| Instance::default().fit(slot, it));
        let has_slot = |&slot: &Slot| match slot {
            Slot::Bit | Slot::AnyBv => has_family(Slot::Bv),
            Slot::Array | Slot::Index | Slot::Element | Slot::Seq | Slot::Item | Slot::Computed => true,
            _ if slot.is_function() => true,
            // An Int would fit too, by coercion.
            Slot::Real => self.has_sort(&Sort::Real),
            _ => has_family(slot),
        };
        let has_theory = match row.theory {
            Theory::Core | Theory::Arithmetic => true,
            Theory::BitVectors => has_family(Slot::Bv),
            // Testers come with their datatypes.
            Theory::Datatypes => false,
            Theory::Sets => self.is_about(Topic::Sets) || self.is_about(Topic::Relations),
            Theory::Tuples => has_family(Slot::Tuple),
            Theory::Subsets => self.is_about(Topic::Arrays),
            Theory::HigherOrder if op == Op::ArrayMap => self.is_about(Topic::Arrays),
            Theory::Fields | Theory::Characters | Theory::PseudoBooleans | Theory::Orders => true,
            theory => Topic::owning(theory).is_some_and(|topic| self.is_about(topic)),
        };
        has_theory && row.arguments.iter().chain([&row.result]).all(has_slot) && self.allowance.has_operator(op)
    }
}

fn draw_topics(allowance: &Allowance, random: &mut Random) -> Option<Vec<Topic>> {
    let mut topics = Vec::new();
    for _ in 0..*[1, 1, 2, 2, 2, 3, 3].choose(random)? {
        let topic = *allowance.topics.choose_weighted(random, |topic| topic.row().weight).ok()?;
        if !topics.contains(&topic) {
            topics.push(topic);
        }
    }

    if topics.contains(&Topic::HigherOrder) && !topics.iter().any(|topic| COLLECTIONS.contains(topic)) {
        topics = vec![Topic::HigherOrder];
        topics.extend(COLLECTIONS.into_iter().filter(|topic| allowance.topics.contains(topic)).choose(random));
    }

    // Arrays, functions and the like need something to range over.
    let has_values = |topic: &Topic| PLAIN_TOPICS.contains(topic) || matches!(topic, Topic::Fields | Topic::Characters);
    if !topics.iter().any(has_values) && random.random_ratio(7, 8) {
        let plain: Vec<Topic> = PLAIN_TOPICS.into_iter().filter(|topic| allowance.topics.contains(topic)).collect();
        let weight = |topic: &Topic| if matches!(topic, Topic::Integers | Topic::BitVectors) { 3 } else { 1 };
        if let Ok(&topic) = plain.choose_weighted(random, weight) {
            topics.truncate(2);
            topics.push(topic);
        }
    }
    Some(topics)
}
