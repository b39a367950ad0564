//! Finds out whether a solver is built to mark its edges.

use std::io;
use std::sync::atomic::Ordering;

use xxhash_rust::xxh3::xxh3_64;

use crate::smtlib::{Node, Script, text};
use crate::solver::cancel::Cancel;
use crate::solver::driver::Solver;
use crate::solver::edge_map::{EdgeMap, LARGEST};
use crate::solver::process::{self, Limits};

/// With this set, AFL++'s runtime prints the number of edges and exits.
const SIZE_QUESTION: &str = "AFL_DUMP_MAP_SIZE";

pub struct Instrumentation {
    /// All its edges have lower numbers.
    pub edges: usize,
    /// Tells it from other builds, whose edges are numbered otherwise.
    pub build: String,
}

impl Solver {
    pub fn with_edge_map(&self, map: &EdgeMap) -> Solver {
        self.with_command(self.command.with_environment(map.environment()))
    }

    /// `None` if a trivial script leaves no mark in this unused map.
    pub fn instrumentation(
        &self,
        map: &EdgeMap,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<Option<Instrumentation>> {
        let trivial = Script::new([Node::call("check-sat", [])]);
        self.with_edge_map(map).ask(&trivial, limits, cancel)?;
        let Some(last) = map.words().iter().rposition(|word| word.load(Ordering::Relaxed) != 0) else {
            return Ok(None);
        };

        let asking = self.command.with_environment(vec![(SIZE_QUESTION, "1".into())]);
        let run =
            self.workspace.files.with_file(trivial.bytes(), |file| process::run(&asking, file, limits, cancel))?;
        let stated = text::decode(&run.stdout).trim().parse().ok().filter(|&edges: &usize| edges >= 8 * last);
        let edges = stated.map_or(LARGEST, |edges| edges.saturating_add(8).min(LARGEST));
        let length = self.command.program().metadata().map_or(0, |file| file.len());
        let build = xxh3_64(format!("{:?} {edges} {length}", self.abilities.version).as_bytes());
        Ok(Some(Instrumentation { edges, build: format!("{build:016x}") }))
    }
}
