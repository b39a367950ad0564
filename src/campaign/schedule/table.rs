//! What each label has cost and earned lately. It has no clock and no random numbers of its own.

use rand::Rng;
use rand::seq::IndexedRandom;
use rustc_hash::FxHashMap;

use super::label::Label;
use super::weights::{MEMORY, belief};

#[derive(Clone, Copy, Default)]
struct Account {
    runs: f64,
    seconds: f64,
    reward: f64,
}

pub struct Table {
    accounts: FxHashMap<Label, Account>,
    /// Otherwise the prior weights alone decide, and a run repeats.
    learns: bool,
}

impl Table {
    pub fn new(learns: bool) -> Table {
        Table { accounts: FxHashMap::default(), learns }
    }

    pub fn note_run(&mut self, labels: &[Label], seconds: f64, reward: f64) {
        self.add(labels, Account { runs: 1.0, seconds, reward });
    }

    /// For what an earlier run turns out to have brought.
    pub fn note_reward(&mut self, labels: &[Label], reward: f64) {
        self.add(labels, Account { reward, ..Account::default() });
    }

    fn add(&mut self, labels: &[Label], more: Account) {
        for label in labels.iter().chain([&Label::All]).filter(|_| self.learns) {
            let account = self.accounts.entry(label.clone()).or_default();
            let kept = if account.seconds > MEMORY { 0.5 } else { 1.0 };
            *account = Account {
                runs: account.runs * kept + more.runs,
                seconds: account.seconds * kept + more.seconds,
                reward: account.reward * kept + more.reward,
            };
        }
    }

    fn account(&self, label: &Label) -> Account {
        self.accounts.get(label).copied().unwrap_or_default()
    }

    /// Its reward for a second, where 1 is that of all runs together.
    pub fn worth(&self, label: &Label) -> f64 {
        let (all, own, belief) = (self.account(&Label::All), self.account(label), belief(label));
        // Where repeats outweigh all else, those that bring them must still stand out.
        let usual = ((all.reward + 1.0) / (all.seconds + 1.0)).max(0.2);
        ((own.reward / usual + belief.seconds) / (own.seconds + belief.seconds)).clamp(1.0 / belief.range, belief.range)
    }

    /// For what is not chosen but may be passed over.
    pub fn chance(&self, label: &Label) -> f64 {
        self.worth(label).min(1.0).powi(2)
    }

    /// How often to draw it, so that its share of the time is its prior weight times its worth.
    pub fn frequency(&self, label: &Label, prior: f64) -> f64 {
        let own = self.account(label);
        prior * self.worth(label) * (own.runs + 4.0) / (own.seconds + 4.0 * belief(label).cost)
    }

    /// One of the choices, each with its label and prior weight. A lone one takes no random number.
    pub fn choose<T: Clone>(
        &self,
        choices: impl IntoIterator<Item = (T, Label, f64)>,
        random: &mut impl Rng,
    ) -> Option<T> {
        let weighted: Vec<(T, f64)> =
            choices.into_iter().map(|(choice, label, prior)| (choice, self.frequency(&label, prior))).collect();
        match &weighted[..] {
            [(only, _)] => Some(only.clone()),
            _ => weighted.choose_weighted(random, |(_, weight)| *weight).ok().map(|(choice, _)| choice.clone()),
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::campaign::schedule::weights::{NEW_FINDING, REPEAT};

    fn label(number: usize) -> Label {
        Label::Step(number.to_string())
    }

    /// The share of 300 seconds that the first of two labels gets. A run of each takes and earns so much.
    fn first_share(table: &mut Table, priors: [f64; 2], runs: [(f64, f64); 2]) -> f64 {
        let (mut random, mut spent) = (rand_chacha::ChaCha8Rng::seed_from_u64(1), [0.0; 2]);
        while spent[0] + spent[1] < 300.0 {
            let chosen = table.choose([0, 1].map(|it| (it, label(it), priors[it])), &mut random).unwrap();
            table.note_run(&[label(chosen)], runs[chosen].0, runs[chosen].1);
            spent[chosen] += runs[chosen].0;
        }
        spent[0] / (spent[0] + spent[1])
    }

    #[test]
    fn a_prior_weight_is_a_share_of_the_time_whatever_a_run_costs() {
        let share = first_share(&mut Table::new(true), [3.0, 1.0], [(0.2, 0.2), (0.01, 0.01)]);
        assert!((0.72..0.78).contains(&share), "{share}");
    }

    #[test]
    fn time_follows_what_pays_now_and_nothing_starves() {
        let (mut table, pays, stalls) = (Table::new(true), (0.05, 0.05), (0.05, 0.0));
        let before = first_share(&mut table, [1.0; 2], [pays, stalls]);
        first_share(&mut table, [1.0; 2], [stalls, pays]);
        let after = first_share(&mut table, [1.0; 2], [stalls, pays]);
        assert!((0.8..0.95).contains(&before) && (0.05..0.3).contains(&after), "{before} {after}");
    }

    #[test]
    fn a_table_that_does_not_learn_keeps_to_the_priors() {
        let share = first_share(&mut Table::new(false), [1.0; 2], [(0.05, 1.0), (0.05, 0.0)]);
        assert!((0.47..0.53).contains(&share), "{share}");
    }

    #[test]
    fn a_trigger_is_avoided_while_it_repeats_a_bug_and_not_once_a_hit_is_new() {
        let (mut table, [often, seldom]) = (Table::new(true), [0, 1].map(|it| [Label::Trigger(it)]));
        for run in 0..2000 {
            table.note_run(&seldom, 0.02, if run == 0 { REPEAT } else { 0.02 });
            if run < 50 {
                table.note_run(&often, 0.02, if run % 5 == 0 { REPEAT } else { 0.02 });
            }
        }
        assert!(table.chance(&often[0]) < 0.05 && table.chance(&seldom[0]) > 0.95);
        table.note_reward(&often, NEW_FINDING);
        assert_eq!(table.chance(&often[0]), 1.0);
    }
}
