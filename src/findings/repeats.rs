//! Counts repeats, and keeps their scripts beside the finding that they repeat, in case one is another bug after all.

use std::path::Path;
use std::{fs, io};

use xxhash_rust::xxh3::xxh3_64;

use super::finding::{Finding, MUTANT, REDUCED};
use super::locked::{Locked, move_to, spelled};
use super::store::{REPORT, TRANSCRIPT};
use crate::atomic_file::{self, Survives};
use crate::oracle::Bug;
use crate::smtlib::files::failed;
use crate::smtlib::text::printable;
use crate::solver::SolverCommand;

pub(super) const SIMILAR: &str = "similar";

/// Of one finding's unreduced repeats. Tens of thousands of fresh formulas fit.
const MAX_SIMILAR_BYTES: u64 = 64 << 20;

const MAX_MERGED: usize = 500;

/// Under a comment that gives its command. Gives the bytes that were new.
fn keep(folder: &Path, what: &str, command: &[String], script: &[u8]) -> io::Result<u64> {
    let comment = format!("; {}\n", printable(&SolverCommand::quote(command)).replace('\n', " "));
    let bytes = [comment.as_bytes(), script].concat();
    let path = folder.join(format!("{:010x}-{what}", xxh3_64(&bytes) >> 24));
    if path.exists() {
        return Ok(0);
    }
    fs::create_dir_all(folder).map_err(failed("create", folder))?;
    atomic_file::write(&path, &bytes, Survives::Kill).map(|()| script.len() as u64)
}

fn keep_unreduced(folder: &Path, original: &mut Finding, command: &[String], script: &[u8]) -> io::Result<()> {
    if original.similar_bytes < MAX_SIMILAR_BYTES {
        original.similar_bytes += keep(folder, MUTANT, command, script)?;
    }
    Ok(())
}

impl Locked<'_> {
    /// Counts a bug that gets no folder as a repeat of the finding with this id.
    pub fn add_hit(&mut self, id: &str, repeat: &Bug) -> io::Result<()> {
        let folder = self.store.folder(id).join(SIMILAR);
        self.try_amend(id, |original| {
            original.hits = original.hits.saturating_add(1);
            keep_unreduced(&folder, original, repeat.solver.command.words(), spelled(repeat).bytes())
        })
    }

    /// Gives the scripts, hits and names of a repeat to the finding with this id, and removes the repeat's folder.
    pub fn take_in(&mut self, id: &str, repeat: &Finding) -> io::Result<()> {
        let (from, folder) = (self.store.folder(&repeat.id), self.store.folder(id).join(SIMILAR));
        for name in self.store.names(&format!("{}/{SIMILAR}", repeat.id)) {
            move_to(&from.join(SIMILAR).join(&name), &folder.join(&name))?;
        }
        let read = |file: &str| fs::read(from.join(file)).ok();
        self.try_amend(id, |original| {
            if let (Some(script), Some(command)) = (read(REDUCED), &repeat.reduced_command) {
                keep(&folder, REDUCED, command, &script)?;
            }
            for script in [MUTANT, TRANSCRIPT].into_iter().filter_map(read) {
                keep_unreduced(&folder, original, &repeat.command, &script)?;
            }
            // The user may have written in the report of a finding that was listed.
            if let Some(report) = read(REPORT).filter(|_| repeat.is_reduced() && !repeat.is_unfiled) {
                atomic_file::write(&folder.join(format!("{}-{REPORT}", repeat.name())), &report, Survives::Kill)?;
            }
            if !original.merged.iter().any(|name| name == repeat.name()) {
                original.hits = original.hits.saturating_add(repeat.hits);
                original.similar_bytes = original.similar_bytes.saturating_add(repeat.similar_bytes);
                original.merged.extend(repeat.merged.iter().cloned().chain([repeat.name().to_owned()]));
                original.merged.drain(..original.merged.len().saturating_sub(MAX_MERGED));
            }
            original.is_ignored |= repeat.is_ignored;
            original.stored_family = original.stored_family.iter().chain(&repeat.stored_family).min().cloned();
            Ok(())
        })?;
        self.remove(&repeat.id)
    }
}
