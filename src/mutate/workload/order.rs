//! Which workload a mutant is made of, and how large; and the problem that comes of that.

use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::catalog::Workload;
use super::plan::Plan;
use super::sketch::{Setting, Sketch};
use crate::mutate::fresh::{Allowance, Scope};
use crate::mutate::random::{Draws, Random};

pub const MAX_SIZE: usize = 150;

/// Workloads go by name here, so that a finding still opens when its workload is gone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    pub workload: String,
    /// At the first depth it is the number of small problems in the script. Else it is the size of the only one.
    pub size: usize,
    /// What fusion ties it to, unless that is a seed. `None` stands for a small fresh formula.
    pub partner: Option<String>,
    /// It counts up from one problem of the workload to the next.
    pub turn: u64,
    /// The place among the depths that a run aims at.
    pub depth: usize,
}

impl Order {
    /// Whether the workload has problems within the scope.
    pub fn can_be_met(workload: Workload, scope: &Scope) -> bool {
        let Ok(allowance) = scope.allowance() else { return false };
        (0..12).any(|turn| {
            let order = Order { workload: workload.to_string(), size: 1, partner: None, turn, depth: 0 };
            let plans = order.plans(0, 4, &allowance, false, &mut Random::seed_from_u64(turn));
            plans.is_some_and(|(plan, _)| plan.fits(&allowance))
        })
    }

    /// Each call of a solver has its price, so small problems share a script.
    pub(in crate::mutate) fn problems(&self) -> usize {
        if self.depth == 0 { self.size.clamp(1, MAX_SIZE) } else { 1 }
    }

    /// The plan of the problem with this number, and its partner's if `is_paired` and the partner is a workload.
    pub(in crate::mutate) fn plans(
        &self,
        number: usize,
        assignments: usize,
        allowance: &Allowance,
        is_paired: bool,
        random: &mut Random,
    ) -> Option<(Plan, Option<Plan>)> {
        // Among many problems, a wide one would take the time of all.
        let is_narrow = !random.one_in(2 * self.problems() as u32);
        let width = if is_narrow { 8 } else { random.pick([8, 12, 16, 16, 32, 32, 64]) };
        let setting = Setting { allowance, assignments, width, turn: self.turn.wrapping_add(number as u64) };
        let plan = |name: &str, size: Option<usize>, side: &str, random: &mut Random| {
            let (size, prefix) = (size.unwrap_or(random.pick([1, 2, 2, 3, 4])), format!("{side}{number}_"));
            let mut sketch = Sketch::new(setting, size.clamp(1, MAX_SIZE), &prefix, random);
            Workload::named(name)?.write(&mut sketch)?;
            Some(Plan::of_sketch(sketch))
        };
        let own = plan(&self.workload, (self.depth > 0).then_some(self.size), "l", random)?;
        match self.partner.as_ref().filter(|_| is_paired) {
            Some(name) => Some((own, Some(plan(name, None, "r", random)?))),
            None => Some((own, None)),
        }
    }
}
