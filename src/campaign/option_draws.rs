//! Draws one solver's options, mainstream ones most of the time, and learns which it refuses.

use std::collections::BTreeMap;
use std::io;
use std::num::NonZeroU16;
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::smtlib::logic::Features;
use crate::smtlib::{Script, outline};
use crate::solver::{Rank, option_key};

/// The share of the time that goes to each rank. At a tie, the first is next.
const SHARES: [(Rank, f64); 3] = [(Rank::Documented, 0.3), (Rank::Default, 0.45), (Rank::Experimental, 0.25)];

/// Stands for the solver as the user gave it, where options have a worth.
pub const NO_OPTION: &str = "";

/// Most options bear on one theory, so several at a time seldom get in each other's way.
const MOST_AT_ONCE: usize = 10;

/// What makes a solver refuse an option that it knows: the logic, or that it must be incremental.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Context {
    features: Features,
    is_incremental: bool,
}

impl Context {
    pub const ANY: Context = Context { features: Features::NONE, is_incremental: false };

    pub fn of(script: &Script) -> Context {
        let logic = outline::logic(script).filter(|logic| !logic.ends_with("ALL"));
        Context {
            features: logic.map_or(Features::ALL, Features::spelled_by),
            is_incremental: outline::is_incremental(script),
        }
    }

    fn common(self, other: Context) -> Context {
        Context {
            features: self.features.common(other.features),
            is_incremental: self.is_incremental && other.is_incremental,
        }
    }
}

pub struct OptionDraws {
    options: Vec<(String, Rank)>,
    spent: FxHashMap<Rank, Duration>,
    /// For options that were refused, alone or together: what all those scripts had in common.
    refused: FxHashMap<Vec<String>, Context>,
    /// As the profile gives them, for the few that are not 1.
    importance: BTreeMap<String, NonZeroU16>,
    /// Below 1 for an option under which little is decided.
    weights: FxHashMap<String, f64>,
}

impl OptionDraws {
    pub fn new(options: Vec<(String, Rank)>, importance: BTreeMap<String, NonZeroU16>) -> OptionDraws {
        OptionDraws {
            options,
            importance,
            spent: FxHashMap::default(),
            refused: FxHashMap::default(),
            weights: FxHashMap::default(),
        }
    }

    pub fn options(&self) -> impl Iterator<Item = &String> {
        self.options.iter().map(|(option, _)| option)
    }

    /// Some options, for the rank that has had the least of its share.
    /// `worth` is 1 for an option that is to be drawn as often as the others.
    pub fn draw(&self, random: &mut impl Rng, worth: &dyn Fn(&str) -> f64) -> (Rank, Vec<String>) {
        let is_usable =
            |(option, _): &&(String, Rank)| self.refused.get(std::slice::from_ref(option)) != Some(&Context::ANY);
        let usable: Vec<&(String, Rank)> = self.options.iter().filter(is_usable).collect();
        let is_offered = |rank: Rank| rank == Rank::Default || usable.iter().any(|(_, own)| *own == rank);
        let used = |&(rank, share): &(Rank, f64)| {
            let worth = if rank == Rank::Default { worth(NO_OPTION).powi(4).clamp(0.25, 1.0) } else { 1.0 };
            self.spent.get(&rank).map_or(0.0, Duration::as_secs_f64) / (share * worth)
        };
        let due = SHARES.into_iter().filter(|&(rank, _)| is_offered(rank)).min_by(|a, b| used(a).total_cmp(&used(b)));
        let rank = due.map_or(Rank::Default, |(rank, _)| rank);

        let importance = |option: &String| self.importance.get(option).map_or(1.0, |times| times.get().into());
        let weight = |it: &String| importance(it) * self.weights.get(it).copied().unwrap_or(1.0) * worth(it).powi(2);
        let mut drawn: Vec<String> = Vec::new();
        for position in 0..random.random_range(1..=(usable.len() / 8).clamp(2, MOST_AT_ONCE)) {
            let fits = |(_, own): &&&(String, Rank)| if position == 0 { *own == rank } else { *own <= rank };
            let candidates: Vec<_> = usable.iter().filter(fits).map(|(option, _)| option).collect();
            let weights: Vec<_> = candidates.into_iter().map(|it| (it, weight(it))).collect();
            let option = weights.choose_weighted(random, |(_, weight)| *weight).ok().map(|(option, _)| option);
            drawn.extend(
                option.filter(|new| drawn.iter().all(|old| option_key(old) != option_key(new))).map(|&new| new.clone()),
            );
        }
        (rank, self.legal(&drawn, Context::ANY))
    }

    /// The options without those that are known to be refused in this context.
    pub fn legal(&self, options: &[String], context: Context) -> Vec<String> {
        let mut legal = options.to_vec();
        for (together, _) in self.refused.iter().filter(|&(_, &cause)| cause.common(context) == cause) {
            if together.iter().all(|option| legal.contains(option)) {
                legal.retain(|option| Some(option) != together.last());
            }
        }
        legal
    }

    pub fn spend(&mut self, rank: Rank, time: Duration) {
        *self.spent.entry(rank).or_default() += time;
    }

    pub fn note_refusal(&mut self, mut options: Vec<String>, context: Context) {
        options.sort();
        if !options.is_empty() {
            self.refused.entry(options).and_modify(|cause| *cause = cause.common(context)).or_insert(context);
        }
    }

    /// Options under which most scripts stay undecided are drawn less often, until they do better.
    pub fn note_outcome(&mut self, options: Vec<String>, was_futile: bool) {
        for option in options {
            let weight = self.weights.entry(option).or_insert(1.0);
            *weight = (*weight * if was_futile { 0.5 } else { 1.3 }).clamp(0.01, 1.0);
        }
    }
}

/// As few of the options as are still refused. None if the refusal needs no option.
pub fn culprits(
    options: &[String],
    mut is_refused: impl FnMut(&[String]) -> io::Result<bool>,
) -> io::Result<Vec<String>> {
    let mut needed = if is_refused(&[])? { Vec::new() } else { options.to_vec() };
    for option in options {
        let fewer: Vec<String> = needed.iter().filter(|&other| other != option).cloned().collect();
        if !fewer.is_empty() && is_refused(&fewer)? {
            needed = fewer;
        }
    }
    Ok(needed)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::smtlib::reader;

    fn words(text: &str) -> Vec<String> {
        text.split(' ').map(str::to_owned).collect()
    }

    #[test]
    fn time_goes_by_rank_and_an_illegal_pair_is_not_drawn_again() {
        let ranks = [Rank::Documented, Rank::Documented, Rank::Documented, Rank::Experimental];
        let mut draws = OptionDraws::new(words("a=1 a=2 b x").into_iter().zip(ranks).collect(), BTreeMap::new());
        let illegal = culprits(&words("a=1 b x"), |options| Ok(options.starts_with(&words("a=1 b")))).unwrap();
        assert_eq!(illegal, words("a=1 b"));
        draws.note_refusal(illegal, Context::ANY);

        let (mut random, mut seen) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Vec::new());
        for _ in 0..1000 {
            let (rank, options) = draws.draw(&mut random, &|_| 1.0);
            draws.spend(rank, Duration::from_secs(1));
            seen.push(options);
        }
        let count = |all: &str| seen.iter().filter(|drawn| words(all).iter().all(|it| drawn.contains(it))).count();
        assert_eq!((count("a=1 b"), count("a=1 a=2"), count("x")), (0, 0, 250));
        assert!(count("a=2 b") > 0 && seen.iter().filter(|drawn| drawn.is_empty()).count() == 450);
    }

    #[test]
    fn a_weighty_option_is_drawn_more_often() {
        let options = words("a b c d").into_iter().map(|option| (option, Rank::Documented)).collect();
        let draws = OptionDraws::new(options, [("a".into(), NonZeroU16::new(20).unwrap())].into());
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        assert!((0..100).filter(|_| draws.draw(&mut random, &|_| 1.0).1.contains(&"a".into())).count() > 80);
    }

    #[test]
    fn an_option_that_is_refused_only_with_push_stays_for_other_scripts() {
        let context = |text: &str| Context::of(&reader::parse(text).unwrap());
        let mut draws = OptionDraws::new(Vec::new(), BTreeMap::new());
        draws.note_refusal(words("x"), context("(set-logic QF_BV)(push 1)"));
        draws.note_refusal(words("x"), context("(set-logic QF_LIA)(push 1)"));
        assert_eq!(draws.legal(&words("x y"), context("(set-logic QF_S)(push 1)")), words("y"));
        assert_eq!(draws.legal(&words("x y"), context("(set-logic QF_BV)")), words("x y"));
    }
}
