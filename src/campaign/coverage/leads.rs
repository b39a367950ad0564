//! Scripts that took rare edges, and which of them is followed up next.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::edges::Edges;

struct Lead<T> {
    script: T,
    edges: Vec<u32>,
    seconds: f64,
    turns: u32,
    /// How many of the scripts that were made from it have become leads.
    offspring: u32,
}

pub struct Leads<T>(Vec<Lead<T>>);

impl<T> Default for Leads<T> {
    fn default() -> Self {
        Leads(Vec::new())
    }
}

impl<T: PartialEq + Clone> Leads<T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn add(&mut self, script: T, edges: Vec<u32>, seconds: f64) {
        self.0.retain(|lead| lead.script != script);
        self.0.push(Lead { script, edges, seconds, turns: 0, offspring: 0 });
    }

    pub fn note_offspring(&mut self, is_parent: impl Fn(&T) -> bool) {
        self.0.iter_mut().filter(|lead| is_parent(&lead.script)).for_each(|lead| lead.offspring += 1);
    }

    pub fn remove_poorest(&mut self) -> Option<T> {
        let poorest = (0..self.0.len()).min_by_key(|&index| self.0[index].edges.len())?;
        Some(self.0.swap_remove(poorest).script)
    }

    /// Likely one that is quick, whose edges are still rare, and whose turns have paid.
    pub fn draw(&mut self, edges: &Edges, fits: impl Fn(&T) -> bool, random: &mut impl Rng) -> Option<T> {
        let weight = |lead: &Lead<T>| {
            let success = f64::from(1 + lead.offspring) / f64::from(1 + lead.turns).powi(2);
            (edges.rarity(&lead.edges).min(1000.0) + 1e-6) * success / (0.02 + lead.seconds.clamp(0.0, 60.0))
        };
        let fitting = self.0.iter().enumerate().filter(|(_, lead)| fits(&lead.script));
        let weights: Vec<(usize, f64)> = fitting.map(|(index, lead)| (index, weight(lead))).collect();
        let lead = &mut self.0[weights.choose_weighted(random, |&(_, weight)| weight).ok()?.0];
        lead.turns += 1;
        Some(lead.script.clone())
    }
}
