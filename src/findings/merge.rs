//! Brings the findings of several bugs folders into one.

use std::io;
use std::path::Path;

use walkdir::WalkDir;

use super::campaign_state::{self, State};
use super::finding::{Finding, Reduction};
use super::store::Store;
use crate::atomic_file::{self, Survives};
use crate::smtlib::files::failed;

#[derive(Default)]
pub struct Merged {
    pub added: usize,
    pub repeats: usize,
    /// Findings that could not be read, and were left where they are.
    pub errors: Vec<String>,
}

fn is_same_bug(a: &Finding, b: &Finding) -> bool {
    let are_reduced = a.reduction == Reduction::Done && b.reduction == Reduction::Done;
    // A graver kind is never folded into a lesser one.
    a.signature.has_same_message(&b.signature)
        || a.explains_single(b)
        || (are_reduced && a.kind <= b.kind && a.signature.is_same_bug(&b.signature))
}

/// Copies what is new from `source`, and counts the rest as hits. The source is not changed.
pub fn merge(target: &Store, source: &Store, merged: &mut Merged) -> io::Result<()> {
    let locked = target.lock()?;
    for finding in source.read_all() {
        let finding = match finding {
            Ok(finding) => finding,
            Err(error) => {
                merged.errors.push(error);
                continue;
            }
        };
        let known = locked.findings();
        let original = known
            .iter()
            .find(|known| known.includes(&finding.id))
            .or_else(|| known.iter().find(|known| is_same_bug(known, &finding)));
        *if original.is_some() { &mut merged.repeats } else { &mut merged.added } += 1;
        match original.cloned() {
            Some(same) if same.id == finding.id => {
                locked.update(&Finding { hits: same.hits.max(finding.hits), ..same })?
            }
            Some(original) => locked.absorb(original, &finding, &source.folder(&finding.id))?,
            None => locked.publish(&finding.id, |folder| copy_folder(&source.folder(&finding.id), folder))?,
        }
    }
    // The counts come along for the report. Marked finished, they are never carried on from here.
    for (path, found) in campaign_state::all_in(source.root()) {
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let suffix = format!("-seed{}", found.random_seed);
        let copy = target.root().join(format!("{}{suffix}.json", name.trim_end_matches(&suffix)));
        atomic_file::write(&copy, &serde_json::to_vec(&State { is_finished: true, ..found })?, Survives::PowerCut)?;
    }
    Ok(())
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
