//! Shares a run's time among the workloads, and sizes each by the effort that it costs the solver.

use std::time::Duration;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use super::catalog::Workload;
use super::effort::Effort;
use super::order::{MAX_SIZE, Order};
use crate::mutate::fresh::Scope;
use crate::mutate::random::Random;
use crate::smtlib::logic::Features;

/// A script is large enough once it takes so many conflicts, or so long.
struct Depth {
    conflicts: f64,
    seconds: f64,
    /// A solver that is slow to start gets at least so many times what a trivial script takes.
    starts: f64,
    share: f64,
}

/// Many small problems, for rewriting and the first lemmas; restarts; clause deletion and in-processing.
const DEPTHS: [Depth; 3] = [
    Depth { conflicts: f64::INFINITY, seconds: 0.005, starts: 4.0, share: 0.55 },
    Depth { conflicts: 300.0, seconds: 0.02, starts: 6.0, share: 0.37 },
    Depth { conflicts: 20_000.0, seconds: 0.2, starts: 30.0, share: 0.08 },
];

/// A script may take so many times what its depth aims at.
const PATIENCE: f64 = 3.5;
const MAX_LEEWAY: f64 = 2.5;

/// A workload at one depth.
struct Account {
    workload: Workload,
    depth: usize,
    share: f64,
    seconds: f64,
    /// For a script of one query, and of several.
    sizes: [f64; 2],
    /// It raises the time limit while even the smallest problems run out of time.
    leeway: f64,
    turn: u64,
}

impl Account {
    fn is_of(&self, order: &Order) -> bool {
        self.depth == order.depth && self.workload.name() == order.workload
    }
}

#[derive(Default)]
pub struct Mix {
    accounts: Vec<Account>,
    /// The seconds that the solver takes for a trivial script.
    start: f64,
}

impl Mix {
    /// Of those workloads that have problems within the scope.
    pub fn new(workloads: &[Workload], scope: &Scope, start: Duration, random_seed: u64) -> Mix {
        let Ok(allowance) = scope.allowance() else { return Mix::default() };
        let logic = scope.logic.as_deref().and_then(Features::named_by).unwrap_or_default();
        let fits = |workload: &&Workload| {
            (0..12).any(|turn| {
                let order = Order { workload: workload.to_string(), size: 1, partner: None, turn, depth: 0 };
                order
                    .plans(0, &allowance, false, &mut Random::seed_from_u64(turn))
                    .is_some_and(|(plan, _)| plan.fits(&allowance))
            })
        };
        let accounts = |&workload: &Workload| {
            DEPTHS.iter().enumerate().map(move |(depth, aim)| Account {
                workload,
                depth,
                share: aim.share * workload.weight(logic),
                seconds: aim.seconds,
                sizes: [[2.0, 4.0, 10.0][depth]; 2],
                leeway: 1.0,
                turn: random_seed % 10_000,
            })
        };
        Mix { accounts: workloads.iter().filter(fits).flat_map(accounts).collect(), start: start.as_secs_f64() }
    }

    pub fn is_empty(&self) -> bool {
        self.accounts.is_empty()
    }

    /// The order that is most behind its share of the time, at the size that has been learned for it.
    pub fn most_due(&mut self, has_several_queries: bool, random: &mut Random) -> Option<Order> {
        let account =
            self.accounts.iter_mut().min_by(|a, b| (a.seconds / a.share).total_cmp(&(b.seconds / b.share)))?;
        // An order that gives no script must not stay the most due.
        account.seconds += DEPTHS[account.depth].seconds / 10.0;
        let size = (account.sizes[usize::from(has_several_queries)] * random.random_range(0.5..1.5)).ceil();
        let (workload, depth, turn) = (account.workload, account.depth, account.turn);
        account.turn += if depth == 0 { size as u64 } else { 1 };
        Some(Order {
            workload: workload.to_string(),
            size: MAX_SIZE.min(size as usize),
            partner: self.partner(workload, random),
            turn,
            depth,
        })
    }

    /// An order that depends on nothing but the random numbers, for a run that is to repeat.
    pub fn drawn(&self, turn: u64, random: &mut Random) -> Option<Order> {
        let account = self.accounts.choose_weighted(random, |it| it.share / DEPTHS[it.depth].seconds).ok()?;
        let (workload, depth) = (account.workload, account.depth);
        let size = random.random_range(1..=[3, 8, 20][depth]);
        Some(Order { workload: workload.to_string(), size, partner: self.partner(workload, random), turn, depth })
    }

    /// Often of the same workload, since then the pair stays within a standard logic.
    fn partner(&self, workload: Workload, random: &mut Random) -> Option<String> {
        match random.random_range(0..8) {
            0 => None,
            1..=3 => Some(workload.to_string()),
            _ => Some(self.accounts.choose_weighted(random, |it| it.share).ok()?.workload.to_string()),
        }
    }

    /// Moves the size toward the depth's aim: far if the script was far from it.
    pub fn note(&mut self, order: &Order, has_several_queries: bool, effort: Effort) {
        let (aim, solving) = (self.aim(order), effort.solving.as_secs_f64());
        let Some(account) = self.accounts.iter_mut().find(|it| it.is_of(order)) else { return };
        account.seconds += effort.spent.as_secs_f64();

        let reached = (solving / aim).max(effort.conflicts.unwrap_or(0) as f64 / DEPTHS[account.depth].conflicts);
        let step = match effort {
            Effort { has_timed_out: true, .. } => 0.75,
            // A refusal is quick at any size.
            Effort { is_answered: false, .. } => 1.0,
            _ => reached.max(0.001).powf(-0.25).clamp(0.8, 1.5),
        };
        let is_hopeless = effort.has_timed_out && order.size <= 2;
        account.leeway = (account.leeway * if is_hopeless { 1.2 } else { 0.95 }).clamp(1.0, MAX_LEEWAY);
        let size = &mut account.sizes[usize::from(has_several_queries)];
        *size = (*size * step).clamp(1.0, MAX_SIZE as f64);
    }

    /// In seconds.
    fn aim(&self, order: &Order) -> f64 {
        DEPTHS.get(order.depth).map_or(0.0, |depth| depth.seconds.max(depth.starts * self.start))
    }

    /// How long a solver may take.
    pub fn time_limit(&self, order: &Order) -> Duration {
        let leeway = self.accounts.iter().find(|it| it.is_of(order)).map_or(1.0, |it| it.leeway);
        Duration::try_from_secs_f64(self.aim(order) * PATIENCE * leeway).unwrap_or(Duration::MAX)
    }
}
