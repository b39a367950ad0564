//! Which workload a mutant is made of, and how large; and the problem that comes of that.

use serde::{Deserialize, Serialize};

use super::catalog::Workload;
use super::plan::Plan;
use super::sketch::{Setting, Sketch};
use crate::mutate::fresh::Allowance;
use crate::mutate::normal_form::{LEFT_PREFIX, RIGHT_PREFIX};
use crate::mutate::random::{Draws, Random};

pub const MAX_SIZE: usize = 150;

/// Workloads go by name here, so that a finding still opens when its workload is gone.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    pub workload: String,
    pub size: usize,
    /// What fusion ties it to, unless that is a seed. `None` stands for a small fresh formula.
    pub partner: Option<String>,
    /// It counts up from one problem of the workload to the next.
    pub turn: u64,
    /// The place among the depths that a run aims at.
    pub depth: usize,
}

impl Order {
    /// Its own plan, and its partner's if `is_paired` and the partner is a workload.
    pub(in crate::mutate) fn plans(
        &self,
        allowance: &Allowance,
        is_paired: bool,
        random: &mut Random,
    ) -> Option<(Plan, Option<Plan>)> {
        let (assignments, width) = (random.pick([4, 6, 6, 8]), random.pick([8, 8, 8, 8, 12, 16, 16, 32, 32, 64]));
        let setting = Setting { allowance, assignments, width, turn: self.turn };
        let plan = |name: &str, size: usize, prefix: &str, random: &mut Random| {
            let mut sketch = Sketch::new(setting, size.clamp(1, MAX_SIZE), prefix, random);
            Workload::named(name)?.write(&mut sketch)?;
            Some(Plan::of_sketch(sketch))
        };
        let own = plan(&self.workload, self.size, LEFT_PREFIX, random)?;
        match self.partner.as_ref().filter(|_| is_paired) {
            Some(name) => Some((own, Some(plan(name, random.pick([1, 1, 2, 3]), RIGHT_PREFIX, random)?))),
            None => Some((own, None)),
        }
    }
}
