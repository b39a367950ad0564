//! How many new edges a second each option and each source of scripts has brought lately.

use std::time::Duration;

use rustc_hash::FxHashMap;

/// After this many seconds of solver time, what was learnt counts half.
const HALF_LIFE: f64 = 60.0;

/// A trait is taken to be twice as good as the rest for about so many seconds.
const HOPE_SECONDS: f64 = 0.5;

#[derive(Clone, Copy, Default)]
struct Account {
    gain: f64,
    seconds: f64,
}

#[derive(Default)]
pub struct Promise {
    accounts: FxHashMap<String, Account>,
    total: Account,
    since_fading: f64,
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn worth_follows_what_pays_now() {
        let mut promise = Promise::default();
        for (paying, other) in [("a", "b"), ("b", "a")] {
            for _ in 0..5000 {
                promise.note(&[paying.into()], 20, Duration::from_millis(20));
                promise.note(&[other.into()], 1, Duration::from_millis(20));
            }
            assert!(promise.worth(paying) > 2.0 * promise.worth(other));
        }
    }
}
