//! Draws one solver's options, mainstream ones most of the time, and learns which it refuses.

use std::io;
use std::time::Duration;

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use crate::solver::{Rank, option_key};

/// The share of the time that goes to each rank. At a tie, the first is next.
const SHARES: [(Rank, f64); 3] = [(Rank::Documented, 0.35), (Rank::Default, 0.45), (Rank::Experimental, 0.2)];

pub struct OptionDraws {
    options: Vec<(String, Rank)>,
    spent: FxHashMap<Rank, Duration>,
    /// For options, alone or together: the chance that they are used when they are drawn.
    chances: FxHashMap<Vec<String>, f64>,
}

impl OptionDraws {
    pub fn new(options: Vec<(String, Rank)>) -> OptionDraws {
        OptionDraws { options, spent: FxHashMap::default(), chances: FxHashMap::default() }
    }

    /// Up to three options, for the rank that has had the least of its share.
    pub fn draw(&self, random: &mut impl Rng) -> (Rank, Vec<String>) {
        let is_offered = |rank: Rank| rank == Rank::Default || self.options.iter().any(|&(_, own)| own == rank);
        let used = |&(rank, share): &(Rank, f64)| self.spent.get(&rank).map_or(0.0, Duration::as_secs_f64) / share;
        let due = SHARES.into_iter().filter(|&(rank, _)| is_offered(rank)).min_by(|a, b| used(a).total_cmp(&used(b)));
        let rank = due.map_or(Rank::Default, |(rank, _)| rank);

        for _ in 0..if rank == Rank::Default { 0 } else { 50 } {
            let mut drawn: Vec<String> = Vec::new();
            for position in 0..random.random_range(1..=3) {
                let fits = |&&(_, own): &&(String, Rank)| if position == 0 { own == rank } else { own <= rank };
                let candidates: Vec<_> = self.options.iter().filter(fits).collect();
                let option = candidates.choose(random).map(|(option, _)| option);
                drawn.extend(option.filter(|new| drawn.iter().all(|old| option_key(old) != option_key(new))).cloned());
            }
            let is_among_drawn = |options: &[String]| options.iter().all(|option| drawn.contains(option));
            let chance: f64 =
                self.chances.iter().filter(|(options, _)| is_among_drawn(options)).map(|it| it.1).product();
            if random.random_bool(chance) {
                return (rank, drawn);
            }
        }
        (rank, Vec::new())
    }

    pub fn spend(&mut self, rank: Rank, time: Duration) {
        *self.spent.entry(rank).or_default() += time;
    }

    /// From now on, these options together are used this much less often.
    pub fn discourage(&mut self, options: Vec<String>, factor: f64) {
        if !options.is_empty() {
            *self.chances.entry(options).or_insert(1.0) *= factor;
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

    fn words(text: &str) -> Vec<String> {
        text.split(' ').map(str::to_owned).collect()
    }

    #[test]
    fn time_goes_by_rank_and_an_illegal_pair_is_not_drawn_again() {
        let ranks = [Rank::Documented, Rank::Documented, Rank::Documented, Rank::Experimental];
        let mut draws = OptionDraws::new(words("a=1 a=2 b x").into_iter().zip(ranks).collect());
        let illegal = culprits(&words("a=1 b x"), |options| Ok(options.starts_with(&words("a=1 b")))).unwrap();
        assert_eq!(illegal, words("a=1 b"));
        draws.discourage(illegal, 0.0);

        let (mut random, mut seen) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), Vec::new());
        for _ in 0..1000 {
            let (rank, options) = draws.draw(&mut random);
            draws.spend(rank, Duration::from_secs(1));
            seen.push(options);
        }
        let count = |all: &str| seen.iter().filter(|drawn| words(all).iter().all(|it| drawn.contains(it))).count();
        assert_eq!((count("a=1 b"), count("a=1 a=2"), count("x")), (0, 0, 200));
        assert!(count("a=2 b") > 0 && seen.iter().filter(|drawn| drawn.is_empty()).count() == 450);
    }
}
