//! Brings the findings of several bugs folders into one.

use std::io;
use std::path::Path;

use walkdir::WalkDir;

use super::campaign_state::{self, State};
use super::filing::Filed;
use super::finding::{Finding, Reduction};
use super::kept_scripts::KeptScripts;
use super::locked::Locked;
use super::store::{MEMBERS, Store};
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
    let mut locked = target.lock()?;
    for finding in source.read_all() {
        match finding {
            Ok(finding) if copy_in(&mut locked, source, &finding)? => merged.added += 1,
            Ok(_) => merged.repeats += 1,
            Err(error) => merged.errors.push(error.to_string()),
        }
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

/// True if it is no repeat.
fn copy_in(target: &mut Locked, source: &Store, finding: &Finding) -> io::Result<bool> {
    // An earlier merge may have brought it, or one of its repeats, before it was reduced.
    for name in finding.names().filter(|_| finding.is_reduced()) {
        if let Some(early) = target.named(name).filter(|it| !it.is_reduced() && it.hits == 1 && !it.is_ignored) {
            target.remove(&early.id)?;
        }
    }
    if let Some(known) = target.named(finding.name()) {
        let hits = if known.name() == finding.name() { known.hits.max(finding.hits) } else { known.hits };
        let is_ignored = known.is_ignored || finding.is_ignored;
        return target.amend(&known.id, |it| (it.hits, it.is_ignored) = (hits, is_ignored)).map(|()| false);
    }

    let id = if finding.is_set_aside() { &finding.id } else { finding.name() };
    let copy = Finding { id: id.into(), is_unfiled: finding.reduction != Reduction::Waiting, ..finding.clone() };
    let copy = target.publish(copy, |folder, _| copy_folder(&source.folder(&finding.id), folder))?;
    Ok(!copy.is_unfiled || matches!(target.file(copy)?, Filed::New(_)))
}

fn copy_folder(from: &Path, to: &Path) -> io::Result<()> {
    for entry in WalkDir::new(from).min_depth(1).into_iter().filter_entry(|it| it.path() != from.join(MEMBERS)) {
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
