//! Counts repeats, and keeps their scripts beside the finding that they repeat, in case one is another bug after all.

use std::fs;
use std::io;

use xxhash_rust::xxh3::xxh3_64;

use super::finding::{Finding, MUTANT, REDUCED};
use super::store::{Locked, TRANSCRIPT, spelled};
use crate::atomic_file::{self, Survives};
use crate::oracle::Bug;
use crate::smtlib::files::failed;
use crate::smtlib::text::printable;
use crate::solver::SolverCommand;

pub(super) const SIMILAR: &str = "similar";

/// Of one finding's unreduced repeats. Tens of thousands of fresh formulas fit.
const MAX_SIMILAR_BYTES: u64 = 64 << 20;

const MAX_MERGED: usize = 500;

impl Locked<'_> {
    /// Under a comment that gives its command. False if it was there already.
    fn keep(&self, original: &Finding, what: &str, command: &[String], script: &[u8]) -> io::Result<bool> {
        let comment = format!("; {}\n", printable(&SolverCommand::quote(command)).replace('\n', " "));
        let (folder, bytes) = (self.store.folder(&original.id).join(SIMILAR), [comment.as_bytes(), script].concat());
        let path = folder.join(format!("{:010x}-{what}", xxh3_64(&bytes) >> 24));
        if path.exists() {
            return Ok(false);
        }
        fs::create_dir_all(&folder).map_err(failed("create", &folder))?;
        atomic_file::write(&path, &bytes, Survives::Kill).map(|()| true)
    }

    fn keep_unreduced(&self, original: &mut Finding, command: &[String], script: &[u8]) -> io::Result<()> {
        if original.similar_bytes < MAX_SIMILAR_BYTES && self.keep(original, MUTANT, command, script)? {
            original.similar_bytes += script.len() as u64;
        }
        Ok(())
    }

    /// Changes a record as it is now. One that the user has deleted stays so.
    fn amend(&self, id: &str, change: impl FnOnce(&mut Finding) -> io::Result<()>) -> io::Result<()> {
        let Ok(mut finding) = self.finding(id) else { return Ok(()) };
        change(&mut finding)?;
        self.update(&finding)
    }

    /// Counts a bug that gets no folder as a repeat of `original`, which is the entry or one of its members.
    pub fn add_hit(&self, entry: &Finding, original: &Finding, repeat: &Bug) -> io::Result<()> {
        let count = |finding: &mut Finding| {
            finding.hits = finding.hits.saturating_add(1);
            Ok(())
        };
        self.amend(&original.id, |original| {
            count(original)?;
            self.keep_unreduced(original, repeat.solver.command.words(), spelled(repeat).bytes())
        })?;
        if entry.id == original.id { Ok(()) } else { self.amend(&entry.id, count) }
    }

    /// Adds the other's hits and name to a finding. Doing so twice counts once.
    pub(super) fn count_in(&self, id: &str, other: &Finding, hits: u64) -> io::Result<()> {
        self.amend(id, |finding| {
            if !finding.merged.iter().any(|name| name == other.name()) {
                finding.hits = finding.hits.saturating_add(hits);
                finding.merged.extend(other.merged.iter().cloned().chain([other.name().to_owned()]));
                finding.merged.drain(..finding.merged.len().saturating_sub(MAX_MERGED));
            }
            Ok(())
        })
    }

    /// Keeps the scripts of a repeat that has a folder, and those of its own repeats.
    pub(super) fn keep_scripts(&self, original: &Finding, repeat: &Finding) -> io::Result<()> {
        let read = |file: &str| fs::read(self.store.folder(&repeat.id).join(file)).ok();
        self.amend(&original.id, |original| {
            if let (Some(script), Some(command)) = (read(REDUCED), &repeat.reduced_command) {
                self.keep(original, REDUCED, command, &script)?;
            }
            for script in [MUTANT, TRANSCRIPT].into_iter().filter_map(read) {
                self.keep_unreduced(original, &repeat.command, &script)?;
            }
            original.similar_bytes += repeat.similar_bytes;
            Ok(())
        })?;
        let (from, to) = (format!("{}/{SIMILAR}", repeat.id), format!("{}/{SIMILAR}", original.id));
        self.store
            .names(&from)
            .iter()
            .try_for_each(|name| self.rename(&format!("{from}/{name}"), &format!("{to}/{name}")))
    }
}
