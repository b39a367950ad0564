//! Moves time toward the kinds of seeds and the strategies that give new findings and decided answers.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::mutate::Strategy;
use crate::smtlib::logic::Features;

/// The share of its turns that a seed deserves if one decided answer takes this long.
pub fn attention_for(time_per_answer: Duration) -> f64 {
    const QUICK: Duration = Duration::from_millis(12);
    QUICK.div_duration_f64(time_per_answer.max(QUICK)).powf(1.5).max(0.005)
}

/// A strategy, on fresh formulas, on one seed or on a pair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Arm {
    pub strategy: Strategy,
    pub seeds: usize,
    /// A workload takes the place of fresh formulas, or is fused with the seed.
    pub is_workload: bool,
}

#[derive(Clone, Copy, Default)]
struct Account {
    seconds: f64,
    /// Of those, the ones that ended in sat or unsat.
    useful_seconds: f64,
    findings: f64,
}

impl Account {
    /// New findings a second, as far as one can tell: hopeful at first, and ever less so while none come.
    fn promise(&self, patience: f64) -> f64 {
        let useful_share = (self.useful_seconds + 1.0) / (self.seconds + 1.0);
        (0.25 + self.findings) / (patience + self.seconds) * useful_share.sqrt()
    }
}

#[derive(Default)]
pub struct Rewards {
    classes: FxHashMap<Features, Account>,
    arms: FxHashMap<Arm, Account>,
    seeded: Account,
    fresh: Account,
}

impl Rewards {
    /// The class counts only for seeds.
    fn accounts(&mut self, class: Features, arm: Arm) -> Vec<&mut Account> {
        let own = self.arms.entry(arm).or_default();
        if arm.seeds == 0 {
            vec![own, &mut self.fresh]
        } else {
            vec![own, &mut self.seeded, self.classes.entry(class).or_default()]
        }
    }

    /// Whether fresh formulas have had less than their share of the time. Neither they nor the seeds go without.
    pub fn is_fresh_due(&self) -> bool {
        let (fresh, seeded) = (self.fresh.promise(30.0), self.seeded.promise(30.0));
        let share = (fresh / (fresh + seeded)).clamp(0.25, 0.6);
        self.fresh.seconds < share * (self.fresh.seconds + self.seeded.seconds)
    }

    pub fn spend(&mut self, class: Features, arm: Arm, time: Duration, was_decided: bool) {
        for account in self.accounts(class, arm) {
            account.seconds += time.as_secs_f64();
            account.useful_seconds += if was_decided { time.as_secs_f64() } else { 0.0 };
        }
    }

    pub fn reward(&mut self, class: Features, arm: Arm) {
        self.accounts(class, arm).into_iter().for_each(|account| account.findings += 1.0);
    }

    /// The share of its turns that a seed of this class gets. None gets nothing.
    pub fn class_share(&self, class: Features) -> f64 {
        let promise = |account: &Account| account.promise(10.0);
        let best = self.classes.values().map(promise).fold(f64::MIN_POSITIVE, f64::max);
        self.classes.get(&class).map_or(1.0, |account| (promise(account) / best).max(0.02))
    }

    pub fn arm_weight(&self, arm: Arm) -> f64 {
        self.arms.get(&arm).copied().unwrap_or_default().promise(30.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn findings_and_decided_answers_draw_time() {
        let [finds, decides, stalls] = [Strategy::Witness, Strategy::Fusion, Strategy::Opfuzz].map(|strategy| Arm {
            strategy,
            seeds: 2,
            is_workload: false,
        });
        let mut rewards = Rewards::default();
        rewards.spend(Features::STRINGS, finds, Duration::from_secs(60), true);
        rewards.spend(Features::INTS, decides, Duration::from_secs(60), true);
        rewards.spend(Features::FLOATS, stalls, Duration::from_secs(60), false);
        rewards.reward(Features::STRINGS, finds);
        assert!(rewards.arm_weight(finds) > rewards.arm_weight(decides));
        assert!(rewards.arm_weight(decides) > rewards.arm_weight(stalls));
        assert!(rewards.class_share(Features::STRINGS) > rewards.class_share(Features::INTS));
        assert!(rewards.class_share(Features::INTS) > rewards.class_share(Features::FLOATS));
    }

    #[test]
    fn seeds_keep_much_of_the_time_even_if_only_fresh_formulas_find_bugs() {
        let mut rewards = Rewards::default();
        let turn = |_| {
            let arm = Arm {
                strategy: Strategy::Fusion,
                seeds: if rewards.is_fresh_due() { 0 } else { 2 },
                is_workload: false,
            };
            rewards.spend(Features::INTS, arm, Duration::from_secs(1), true);
            (arm.seeds == 0).then(|| rewards.reward(Features::INTS, arm))
        };
        assert!((58..=61).contains(&(0..100).filter_map(turn).count()));
    }
}
