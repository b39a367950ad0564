//! Steers a timed campaign away from what only wastes calls: the triggers of known bugs, and what is refused.

use crate::solver::probe::{RefusedShapes, Shape};
use crate::triage::Traits;

/// A known bug may go on hitting this share of the scripts that have its trigger. The others may show something new.
const TOLERATED_HITS: f64 = 0.01;

struct Trigger {
    traits: Traits,
    runs: f64,
    hits: f64,
}

#[derive(Default)]
pub struct Steering {
    triggers: Vec<Trigger>,
    refused: RefusedShapes,
}

impl Steering {
    /// What a reduced bug needs.
    pub fn add_trigger(&mut self, traits: &Traits) {
        if self.triggers.iter().all(|known| known.traits != *traits) {
            self.triggers.push(Trigger { traits: traits.clone(), runs: 0.0, hits: 0.0 });
        }
    }

    /// The chance with which a mutant is to be run.
    pub fn chance(&self, traits: &Traits, shape: Shape) -> f64 {
        let matching = self.triggers.iter().filter(|trigger| trigger.traits.is_within(traits));
        let hit_rate = matching.map(|trigger| trigger.hits / (trigger.runs + 20.0)).fold(0.0, f64::max);
        if self.refused.contains(shape) { 0.002 } else { (TOLERATED_HITS / hit_rate).min(1.0) }
    }

    pub fn note_run(&mut self, traits: &Traits, shape: Shape, was_refused: bool, was_hit: bool) {
        self.refused.note_run(shape, was_refused);

        // A hit is put down to the trigger that hits most, so that a broad one is not blamed for a narrow one's.
        let mut matching: Vec<_> =
            self.triggers.iter_mut().filter(|trigger| trigger.traits.is_within(traits)).collect();
        matching.iter_mut().for_each(|trigger| trigger.runs += 1.0);
        let rate = |trigger: &Trigger| (trigger.hits + 1.0) / (trigger.runs + 1.0);
        if let Some(likeliest) = matching.into_iter().max_by(|a, b| rate(a).total_cmp(&rate(b))).filter(|_| was_hit) {
            likeliest.hits += 1.0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mutate::Pose;
    use crate::smtlib::logic::Features;

    fn with(operators: &[&str]) -> Traits {
        Traits { operators: operators.iter().map(|&name| name.to_owned()).collect(), ..Traits::default() }
    }

    #[test]
    fn only_a_trigger_that_keeps_hitting_is_avoided() {
        let (mut steering, shape) = (Steering::default(), (Pose::Plain, Features::INTS));
        [with(&["div"]), with(&["mod"])].iter().for_each(|traits| steering.add_trigger(traits));
        for run in 0..500 {
            steering.note_run(&with(&["div", "abs"]), shape, false, run % 2 == 0);
            steering.note_run(&with(&["mod"]), shape, false, run == 0);
        }
        assert!(steering.chance(&with(&["div"]), shape) < 0.05);
        assert_eq!([with(&["mod"]), with(&["abs"])].map(|traits| steering.chance(&traits, shape)), [1.0; 2]);
    }

    #[test]
    fn a_pose_that_is_refused_in_one_theory_goes_on_in_others() {
        let mut steering = Steering::default();
        (0..2).for_each(|_| steering.note_run(&with(&[]), (Pose::Push, Features::REALS), true, false));
        assert!(steering.chance(&with(&[]), (Pose::Push, Features::REALS)) < 0.01);
        assert_eq!(steering.chance(&with(&[]), (Pose::Push, Features::INTS)), 1.0);
    }
}
