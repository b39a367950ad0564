//! Foretells a script's new edges a second from its makings, and from pairs of them.
//!
//! A run's new edges are shared out among its features, by what was expected of each. A feature is expected
//! to bring less with each run, and one that has never run to bring what others of its kind did at first.

use std::hash::BuildHasher;
use std::time::Duration;

use rustc_hash::{FxBuildHasher, FxHashMap};

/// The first script to enter a part of the solver takes thousands of edges, and the next will not.
const MOST_GAIN: f64 = 1500.0;

/// The share of the scripts that pass on their merits, and of the others that pass all the same.
const PASSING: f64 = 0.15;
const LUCKY: f64 = 0.02;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Option,
    Pose,
    Step,
    Focus,
    Theory,
    Operator,
    Size,
}

/// Together these reach code that neither does alone.
const PAIRS: [(Part, Part); 9] = [
    (Part::Option, Part::Pose),
    (Part::Option, Part::Focus),
    (Part::Option, Part::Theory),
    (Part::Pose, Part::Focus),
    (Part::Pose, Part::Theory),
    (Part::Step, Part::Focus),
    (Part::Step, Part::Theory),
    (Part::Step, Part::Operator),
    (Part::Operator, Part::Theory),
];

/// The names of what a script is made of, and of how it is run.
pub type Makings = Vec<(Part, String)>;

/// One part twice stands for that part alone.
type Kind = (Part, Part);

#[derive(Clone, Copy, Default)]
struct Account {
    gain: f64,
    runs: f64,
}

#[derive(Default)]
pub struct Novelty {
    features: FxHashMap<u64, Account>,
    /// What the latest features of each kind brought in their first run.
    debuts: FxHashMap<Kind, Account>,
    /// The logarithm of the factor by which a part makes a run longer.
    costs: FxHashMap<u64, f64>,
    /// The logarithm of the score that `PASSING` of the scripts exceed.
    bar: f64,
}

fn features(makings: &Makings) -> Vec<(Kind, u64)> {
    let named: Vec<(Part, u64)> = makings.iter().map(|making| (making.0, FxBuildHasher.hash_one(making))).collect();
    let of = |part: Part| named.iter().filter(move |(own, _)| *own == part).map(|&(_, name)| name);
    let mut features: Vec<(Kind, u64)> = named.iter().map(|&(part, name)| ((part, part), name)).collect();
    for (first, second) in PAIRS {
        features
            .extend(of(first).flat_map(|a| of(second).map(move |b| ((first, second), FxBuildHasher.hash_one((a, b))))));
    }
    features
}

fn costly_parts(makings: &Makings) -> impl Iterator<Item = u64> {
    makings.iter().filter(|(part, _)| *part != Part::Option).map(|making| FxBuildHasher.hash_one(making))
}

impl Novelty {
    fn expected(&self, &(kind, name): &(Kind, u64)) -> f64 {
        let debut = self.debuts.get(&kind).map_or(10.0, |it| (it.gain + 10.0) / (it.runs + 1.0));
        let Account { gain, runs } = self.features.get(&name).copied().unwrap_or_default();
        // What a feature has brought grows about as the logarithm of its runs.
        (debut + gain) / ((runs + 1.0) * (1.0 + runs.ln_1p()))
    }

    fn seconds(&self, makings: &Makings) -> f64 {
        const USUAL: f64 = 0.03;
        USUAL * costly_parts(makings).filter_map(|name| self.costs.get(&name)).sum::<f64>().clamp(-5.0, 5.0).exp()
    }

    pub fn gain(&self, makings: &Makings) -> f64 {
        features(makings).iter().map(|feature| self.expected(feature)).sum()
    }

    /// Whether a script is to be run. `luck` is drawn from 0 to 1.
    pub fn passes(&mut self, makings: &Makings, luck: f64) -> bool {
        let is_above = (self.gain(makings) / self.seconds(makings)).ln() >= self.bar;
        self.bar = (self.bar + 0.05 * (f64::from(is_above) - PASSING)).clamp(-30.0, 30.0);
        is_above || luck < LUCKY
    }

    pub fn note(&mut self, makings: &Makings, new_edges: usize, time: Duration) {
        let features = features(makings);
        let expected: Vec<f64> = features.iter().map(|feature| self.expected(feature)).collect();
        let for_each_expected = (new_edges as f64).min(MOST_GAIN) / expected.iter().sum::<f64>();
        for ((kind, name), expected) in features.into_iter().zip(expected) {
            let (account, gain) = (self.features.entry(name).or_default(), expected * for_each_expected);
            if account.runs == 0.0 {
                let debut = self.debuts.entry(kind).or_default();
                *debut = Account { gain: 0.99 * debut.gain + gain, runs: 0.99 * debut.runs + 1.0 };
            }
            *account = Account { gain: account.gain + gain, runs: account.runs + 1.0 };
        }

        let error = (time.as_secs_f64() / self.seconds(makings) - 1.0).min(2.0);
        costly_parts(makings).for_each(|name| *self.costs.entry(name).or_default() += 0.02 * error);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn makings(step: usize, theory: usize) -> Makings {
        vec![(Part::Step, step.to_string()), (Part::Theory, theory.to_string())]
    }

    #[test]
    fn a_pair_that_has_not_run_promises_more_than_those_that_have() {
        let mut novelty = Novelty::default();
        for round in 0..100 {
            novelty.note(&makings(round % 2, round % 2), 5, Duration::from_millis(20));
        }
        assert!(novelty.gain(&makings(0, 1)) > 2.0 * novelty.gain(&makings(0, 0)));
    }

    #[test]
    fn runs_go_to_what_pays_and_is_quick() {
        let (mut novelty, mut runs) = (Novelty::default(), [0; 20]);
        for round in 0..40_000 {
            let (step, luck) = (round % 20, (round / 20 % 100) as f64 / 100.0);
            if novelty.passes(&makings(step, 0), luck) {
                let (edges, time) = (if step < 6 { 40 } else { 0 }, if (3..6).contains(&step) { 2000 } else { 20 });
                novelty.note(&makings(step, 0), edges, Duration::from_millis(time));
                runs[step] += 1;
            }
        }
        let (best, others) = runs.split_at(3);
        assert!(best.iter().all(|&best| others.iter().all(|&other| 0 < other && 2 * other < best)), "{runs:?}");
    }
}
