//! Brings the findings of several bugs folders into one.

use std::io;
use std::path::Path;

use walkdir::WalkDir;

use super::campaign_state::{self, State};
use super::filing::Place;
use super::finding::Finding;
use super::kept_scripts::KeptScripts;
use super::store::{Locked, Store};
use crate::atomic_file::{self, Survives};
use crate::smtlib::files::failed;

#[derive(Default)]
pub struct Merged {
    pub added: usize,
    pub repeats: usize,
    /// Findings that could not be read, and were left where they are.
    pub errors: Vec<String>,
}

/// Copies what is new from `source`, and counts the rest as hits. The source is not changed.
pub fn merge(target: &Store, source: &Store, merged: &mut Merged) -> io::Result<()> {
    let locked = target.lock()?;
    locked.file_rest()?;
    for finding in source.read_all() {
        let finding = match finding {
            Ok(finding) => finding,
            Err(error) => {
                merged.errors.push(error);
                continue;
            }
        };
        let is_new = match locked.findings().into_iter().find(|known| known.includes(&finding.id)) {
            Some(known) => catch_up(&locked, source, known, &finding).map(|()| false)?,
            None => matches!(take_in(&locked, source, &finding)?, Place::New),
        };
        *if is_new { &mut merged.added } else { &mut merged.repeats } += 1;
    }
    KeptScripts::in_folder(target.root()).take_in(&KeptScripts::in_folder(source.root()))?;

    // The counts come along for the report. Marked finished, they are never carried on from here.
    for (path, found) in campaign_state::all_in(source.root()) {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let suffix = format!("-seed{}", found.random_seed);
        let copy = target.root().join(format!("{}{suffix}.json", name.trim_end_matches(&suffix)));
        atomic_file::write(&copy, &serde_json::to_vec(&State { is_finished: true, ..found })?, Survives::PowerCut)?;
    }
    Ok(())
}

fn take_in(target: &Locked, source: &Store, finding: &Finding) -> io::Result<Place> {
    let copy = Finding { id: finding.name().into(), is_unfiled: true, ..finding.clone() };
    target.publish(&copy.id, |folder| copy_folder(&source.folder(&finding.id), folder))?;
    target.update(&copy)?;
    Ok(target.file(&copy)?.place)
}

/// For an entry that was merged before, and may have grown since.
fn catch_up(target: &Locked, source: &Store, known: Finding, finding: &Finding) -> io::Result<()> {
    for member in finding.members.iter().filter(|member| !known.includes(member.name())) {
        if !target.findings().iter().any(|entry| entry.includes(member.name())) {
            take_in(target, source, member)?;
        }
    }
    let Ok(now) = target.finding(&known.id) else { return Ok(()) };
    let hits = if now.id == finding.id { now.hits.max(finding.hits) } else { now.hits };
    target.update(&Finding { hits, is_ignored: now.is_ignored || finding.is_ignored, ..now })
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    for entry in WalkDir::new(from).min_depth(1) {
        let entry = entry?;
        let copy = to.join(entry.path().strip_prefix(from).unwrap_or(entry.path()));
        let copied = if entry.file_type().is_dir() {
            std::fs::create_dir(&copy)
        } else {
            std::fs::copy(entry.path(), &copy).map(drop)
        };
        copied.map_err(failed("copy", entry.path()))?;
    }
    Ok(())
}
