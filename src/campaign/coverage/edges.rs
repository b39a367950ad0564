//! The edges that a campaign's solver has reached so far.

use std::io;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::solver::edge_map::{EdgeMap, byte_of};
use crate::solver::{Cancel, Instrumentation, Outcome};
use crate::sync::lock;
use crate::verdict::Panel;

pub struct Edges {
    /// Of the first tested solver that is instrumented.
    pub seat: usize,
    pub build: String,
    /// Laid out as a map is, with all bits set in the byte of an edge that is still to be reached.
    unreached: Mutex<Vec<u64>>,
    count: AtomicU64,
    /// Our solvers write to our maps, so we pass on what they reach.
    inherited: Option<EdgeMap>,
}

impl Edges {
    /// `None` if no tested solver is instrumented.
    pub fn of(panel: &Panel, cancel: &Cancel) -> io::Result<Option<Edges>> {
        let map = EdgeMap::new()?;
        for (seat, solver) in
            panel.tested.iter().enumerate().filter(|(_, it)| it.abilities.failed_trivial != Some(Outcome::TimedOut))
        {
            if let Some(Instrumentation { edges, build }) = solver.instrumentation(&map, panel.limits, cancel)? {
                let (unreached, inherited) = (Mutex::new(vec![u64::MAX; edges / 8]), EdgeMap::inherited());
                return Ok(Some(Edges { seat, build, unreached, count: 0.into(), inherited }));
            }
        }
        Ok(None)
    }

    pub fn count(&self) -> u64 {
        self.count.load(Ordering::Relaxed)
    }

    /// The edges in the map that no one has reached before. A map is never cleared, since only those count.
    pub fn harvest(&self, map: &EdgeMap) -> Vec<u32> {
        let mut new = Vec::new();
        for (index, (word, unreached)) in map.words().iter().zip(lock(&self.unreached).iter_mut()).enumerate() {
            let hit = word.load(Ordering::Relaxed) & *unreached;
            if hit != 0 {
                for edge in (0..8).map(|byte| 8 * index as u32 + byte).filter(|&edge| hit & byte_of(edge) != 0) {
                    *unreached &= !byte_of(edge);
                    new.push(edge);
                }
            }
        }
        self.count.fetch_add(new.len() as u64, Ordering::Relaxed);
        self.inherited.iter().for_each(|inherited| new.iter().for_each(|&edge| inherited.mark(edge)));
        new
    }

    /// For the edges of an earlier run.
    pub fn take_as_reached(&self, edges: &[u32]) {
        let mut unreached = lock(&self.unreached);
        for &edge in edges {
            if let Some(word) = unreached.get_mut(edge as usize / 8).filter(|word| **word & byte_of(edge) != 0) {
                *word &= !byte_of(edge);
                self.count.fetch_add(1, Ordering::Relaxed);
            }
        }
    }
}
