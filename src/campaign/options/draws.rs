//! Draws one solver's options, mainstream ones most of the time.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::solver::probe::{Context, RefusedOptions};
use crate::solver::{Rank, option_key};

/// The share of the time that goes to each rank. At a tie, the first is next.
const SHARES: [(Rank, f64); 3] = [(Rank::Documented, 0.3), (Rank::Default, 0.45), (Rank::Experimental, 0.25)];

/// Stands for the solver as the user gave it, where options have a worth.
pub const NO_OPTION: &str = "";

/// Most options bear on one theory, so several at a time seldom get in each other's way.
const MOST_AT_ONCE: usize = 10;

pub struct OptionDraws {
    options: Vec<(String, Rank)>,
    spent: FxHashMap<Rank, Duration>,
    pub refused: RefusedOptions,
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
            refused: RefusedOptions::default(),
            weights: FxHashMap::default(),
        }
    }

    pub fn options(&self) -> impl Iterator<Item = &String> {
        self.options.iter().map(|(option, _)| option)
    }

    /// Some options, for the rank that has had the least of its share.
    /// `worth` is 1 for an option that is to be drawn as often as the others.
    pub fn draw(&self, random: &mut impl Rng, worth: &dyn Fn(&str) -> f64) -> (Rank, Vec<String>) {
        let is_usable = |(option, _): &&(String, Rank)| !self.refused.is_always_refused(option);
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
        (rank, self.refused.legal(&drawn, Context::ANY))
    }

    pub fn spend(&mut self, rank: Rank, time: Duration) {
        *self.spent.entry(rank).or_default() += time;
    }

    /// Options under which most scripts stay undecided are drawn less often, until they do better.
    pub fn note_outcome(&mut self, options: Vec<String>, was_futile: bool) {
        for option in options {
            let weight = self.weights.entry(option).or_insert(1.0);
            *weight = (*weight * if was_futile { 0.5 } else { 1.3 }).clamp(0.01, 1.0);
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::solver::probe::culprits;

    fn words(text: &str) -> Vec<String> {
        text.split(' ').map(str::to_owned).collect()
    }

    #[test]
    fn time_goes_by_rank_and_an_illegal_pair_is_not_drawn_again() {
        let ranks = [Rank::Documented, Rank::Documented, Rank::Documented, Rank::Experimental];
        let mut draws = OptionDraws::new(words("a=1 a=2 b x").into_iter().zip(ranks).collect(), BTreeMap::new());
        let illegal = culprits(&words("a=1 b x"), |options| Ok(options.starts_with(&words("a=1 b")))).unwrap();
        assert_eq!(illegal, words("a=1 b"));
        draws.refused.note(illegal, Context::ANY);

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
}
