//! The edges that a campaign's solver has reached so far.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::solver::edge_map::EdgeMap;
use crate::solver::{Cancel, Instrumentation, Outcome, SolverSet};
use crate::sync::lock;

#[derive(Clone, Copy, Default)]
struct Edge {
    /// How many runs have taken it.
    runs: u8,
    /// A kept script takes it.
    is_held: bool,
}

/// What one run has reached.
#[derive(Default)]
pub struct Harvest {
    pub new: Vec<u32>,
    /// Those that no kept script takes. A run that had no answer may have taken them before.
    pub unheld: Vec<u32>,
}

pub struct Edges {
    /// Of the first tested solver that is instrumented.
    pub index: usize,
    pub build: String,
    edges: Mutex<Vec<Edge>>,
    count: AtomicU64,
    /// Our solvers write to our maps, so we pass on what they reach.
    inherited: Option<EdgeMap>,
}

impl Edges {
    fn new(index: usize, build: String, edges: usize) -> Edges {
        Edges { index, build, edges: Mutex::new(vec![Edge::default(); edges]), count: 0.into(), inherited: None }
    }

    /// `None` if no tested solver is instrumented.
    pub fn of(solvers: &SolverSet, cancel: &Cancel) -> io::Result<Option<Edges>> {
        let map = EdgeMap::new()?;
        for (index, solver) in
            solvers.tested.iter().enumerate().filter(|(_, it)| it.abilities.failed_trivial != Some(Outcome::TimedOut))
        {
            if let Some(Instrumentation { edges, build }) = solver.instrumentation(&map, solvers.limits, cancel)? {
                return Ok(Some(Edges { inherited: EdgeMap::inherited(), ..Edges::new(index, build, edges) }));
            }
        }
        Ok(None)
    }

    pub fn count(&self) -> u64 {
        self.count.load(Ordering::Relaxed)
    }

    /// Counts the edges in the map, and clears it for the next run.
    pub fn harvest(&self, map: &EdgeMap) -> Harvest {
        let (mut harvest, size) = (Harvest::default(), lock(&self.edges).len());
        let (taken, mut edges) = (map.drain(size), lock(&self.edges));
        for number in taken {
            let Some(edge) = edges.get_mut(number as usize) else { continue };
            harvest.new.extend((edge.runs == 0).then_some(number));
            harvest.unheld.extend((!edge.is_held).then_some(number));
            edge.runs = edge.runs.saturating_add(1);
        }
        self.count.fetch_add(harvest.new.len() as u64, Ordering::Relaxed);
        self.inherited.iter().for_each(|inherited| harvest.new.iter().for_each(|&edge| inherited.mark(edge)));
        harvest
    }

    /// For the edges of a script that is kept, now or by an earlier run.
    pub fn hold(&self, held: &[u32]) {
        let mut edges = lock(&self.edges);
        for &number in held {
            if let Some(edge) = edges.get_mut(number as usize) {
                self.count.fetch_add((edge.runs == 0).into(), Ordering::Relaxed);
                *edge = Edge { runs: edge.runs.max(1), is_held: true };
            }
        }
    }

    /// How many these edges are, where one that many runs have taken counts little.
    pub fn rarity(&self, numbers: &[u32]) -> f64 {
        let edges = lock(&self.edges);
        numbers.iter().filter_map(|&it| edges.get(it as usize)).map(|edge| f64::from(edge.runs.max(1)).powi(-2)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_is_new_once_and_unheld_until_a_script_is_kept_for_it() {
        let (edges, map) = (Edges::new(0, String::new(), 64), EdgeMap::new().unwrap());
        let run = |taken: &[u32]| {
            taken.iter().for_each(|&edge| map.mark(edge));
            edges.harvest(&map)
        };
        let first = run(&[3, 9]);
        edges.hold(&[3, 40]);
        let second = run(&[3, 9, 10]);
        assert_eq!((first.new, second.new, second.unheld), (vec![3, 9], vec![10], vec![9, 10]));
        assert_eq!((edges.count(), run(&[]).unheld), (4, vec![]));
        assert!(edges.rarity(&[9]) < edges.rarity(&[10]));
    }
}
