//! How many new edges a second each trait of a script has brought lately: a theory, an operator, a pose, an option.

use std::time::Duration;

use rustc_hash::FxHashMap;

/// After this many seconds of solver time, what was learnt counts half.
const HALF_LIFE: f64 = 60.0;

/// A trait is taken to be twice as good as the rest for about so many seconds.
const HOPE_SECONDS: f64 = 0.5;

/// The share of the scripts that pass on their merits, and of the others that pass all the same.
const PASSING: f64 = 0.2;
const LUCKY: f64 = 0.05;

#[derive(Clone, Copy, Default)]
struct Account {
    gain: f64,
    seconds: f64,
}

pub struct Promise {
    accounts: FxHashMap<String, Account>,
    total: Account,
    since_fading: f64,
    /// Follows the scores, so that `PASSING` of them lie above it.
    bar: f64,
}

impl Default for Promise {
    fn default() -> Promise {
        Promise { accounts: FxHashMap::default(), total: Account::default(), since_fading: 0.0, bar: 1.0 }
    }
}

impl Promise {
    pub fn note(&mut self, traits: &[String], new_edges: usize, time: Duration) {
        // The first script to enter a part of the solver takes thousands, and the next will not.
        let (gain, seconds) = ((new_edges.min(2000) as f64).powf(0.7), time.as_secs_f64());
        let add = |account: &mut Account| {
            *account = Account { gain: account.gain + gain, seconds: account.seconds + seconds }
        };
        add(&mut self.total);
        traits.iter().for_each(|name| add(self.accounts.entry(name.clone()).or_default()));

        self.since_fading += seconds;
        if self.since_fading > HALF_LIFE / 8.0 {
            let share = 0.5f64.powf(std::mem::take(&mut self.since_fading) / HALF_LIFE);
            let usual = self.total.gain / self.total.seconds;
            for account in self.accounts.values_mut().chain([&mut self.total]) {
                *account = Account { gain: account.gain * share, seconds: account.seconds * share };
            }
            self.accounts.retain(|_, account| account.seconds + account.gain / usual.max(1.0) > 1e-4);
        }
    }

    /// 1 for a trait that does as well as scripts do on the whole.
    pub fn worth(&self, name: &str) -> f64 {
        let usual = (self.total.gain + 1.0) / (self.total.seconds + 1.0);
        let account = self.accounts.get(name).copied().unwrap_or_default();
        (account.gain / usual + 2.0 * HOPE_SECONDS) / (account.seconds + HOPE_SECONDS)
    }

    /// Whether a script with these traits is to be run. `luck` is drawn from 0 to 1.
    pub fn passes(&mut self, traits: &[String], luck: f64) -> bool {
        let mut worths: Vec<f64> = traits.iter().map(|name| self.worth(name)).collect();
        worths.sort_by(|a, b| b.total_cmp(a));
        // Its best traits say what it may reach, and its worst what it may cost.
        let best = worths.iter().take(3).sum::<f64>() / worths.len().clamp(1, 3) as f64;
        let is_above = best * worths.last().map_or(1.0, |worst| worst.sqrt()) >= self.bar;
        self.bar = (self.bar * 1.03f64.powf(f64::from(is_above) - PASSING)).clamp(1e-3, 1e3);
        is_above || luck < LUCKY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scripts_follow_the_trait_that_pays_now() {
        let mut promise = Promise::default();
        let mut runs_while = |paying: usize| {
            let mut runs = [0; 8];
            for round in 0..160_000 {
                let (kind, luck) = (round % 8, (round / 8 % 100) as f64 / 100.0);
                if promise.passes(&[kind.to_string()], luck) {
                    promise.note(&[kind.to_string()], if kind == paying { 9 } else { 1 }, Duration::from_millis(20));
                    runs[kind] += 1;
                }
            }
            runs
        };
        for paying in [2, 5] {
            let runs = runs_while(paying);
            assert!((0..8).all(|kind| kind == paying || (0 < runs[kind] && 2 * runs[kind] < runs[paying])), "{runs:?}");
        }
    }
}
