//! Reads and writes findings so that a kill, a full disk or a second run leaves each one whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use super::finding::{FORMAT, Finding, Reduction};
use super::markdown;
use crate::eval::Model;
use crate::smtlib::files::failed;
use crate::smtlib::{Script, reader, text};
use crate::solver::Solver;
use crate::verdict::{Bug, Proof};

pub const MUTANT: &str = "mutant.smt2";
pub const REDUCED: &str = "reduced.smt2";
const WITNESS: &str = "witness.smt2";
const REPORT: &str = "report.md";
const RECORD: &str = "finding.json";

/// Repeats are kept here, in case one is another bug after all.
const SIMILAR: &str = "similar";
const MAX_SIMILAR: usize = 20;
const MAX_MERGED: usize = 500;

/// Starts the name of what is not yet, or no longer, a finding.
const UNFINISHED: &str = ".unfinished-";

/// A reader sees the old contents or the new, never a part.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let write = || {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // One name for each target, so that what a kill leaves behind is reused and does not pile up.
        let draft = folder.join(format!(
            ".draft-{:x}",
            xxhash_rust::xxh3::xxh3_64(path.file_name().unwrap_or_default().as_encoded_bytes())
        ));
        let written = File::create(&draft).and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_data()));
        written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    write().map_err(failed("write", path))
}

pub struct Store {
    root: PathBuf,
}

/// The right to change the store. Threads and processes take turns.
pub struct Locked<'a> {
    store: &'a Store,
    _lock: File,
}

/// Held while a finding is reduced. It ends with the process, however that ends.
pub struct Claim {
    _lock: File,
}

impl Store {
    pub fn open(root: &Path) -> io::Result<Store> {
        fs::read_dir(root).map_err(failed("open", root))?;
        Ok(Store { root: root.into() })
    }

    /// Opens the folder or makes it, and clears away what a kill left half-written.
    pub fn create(root: &Path) -> io::Result<Store> {
        fs::create_dir_all(root).map_err(failed("create", root))?;
        let store = Store::open(root)?;
        let locked = store.lock()?;
        for name in store.names().into_iter().filter(|name| name.starts_with(UNFINISHED)) {
            let _ = fs::remove_dir_all(store.folder(&name));
        }
        drop(locked);
        Ok(store)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn folder(&self, id: &str) -> PathBuf {
        self.root.join(id)
    }

    pub fn lock(&self) -> io::Result<Locked<'_>> {
        let path = self.root.join(".lock");
        let file = File::create(&path).map_err(failed("create", &path))?;
        file.lock().map_err(failed("lock", &path))?;
        Ok(Locked { store: self, _lock: file })
    }

    pub fn claim(&self, id: &str) -> Option<Claim> {
        // Network file systems lock only what is open for writing.
        let file = File::options().append(true).open(self.folder(id).join(MUTANT)).ok()?;
        file.try_lock().ok().map(|()| Claim { _lock: file })
    }

    fn names(&self) -> Vec<String> {
        fs::read_dir(&self.root)
            .into_iter()
            .flatten()
            .flatten()
            .filter_map(|entry| entry.file_name().into_string().ok())
            .collect()
    }

    pub fn read(&self, id: &str) -> Result<Finding, String> {
        let path = self.folder(id).join(RECORD);
        let parse = |text: String| {
            let value: serde_json::Value = serde_json::from_str(&text).map_err(|error| error.to_string())?;
            match value.get("format").and_then(serde_json::Value::as_u64) {
                Some(format) if format != u64::from(FORMAT) => Err(format!("format {format} needs a newer yinyang")),
                _ => serde_json::from_value(value).map_err(|error| error.to_string()),
            }
        };
        let finding = text::read_file(&path).map_err(|error| error.to_string()).and_then(parse);
        finding
            .map(|finding| Finding { id: id.into(), ..finding })
            .map_err(|cause| format!("{}: {cause}", path.display()))
    }

    /// Every finding, most important first, then an error for each that cannot be read.
    pub fn read_all(&self) -> Vec<Result<Finding, String>> {
        let is_finding = |name: &String| !name.starts_with('.') && self.folder(name).join(RECORD).exists();
        let mut all: Vec<_> = self.names().into_iter().filter(is_finding).map(|id| self.read(&id)).collect();
        all.sort_by_cached_key(|finding| (finding.is_err(), finding.as_ref().ok().map(Finding::rank)));
        all
    }

    /// One of the finding's scripts, in the standard's spelling.
    pub fn script(&self, finding: &Finding, file: &str) -> io::Result<Script> {
        let path = self.folder(&finding.id).join(file);
        let bytes = text::read_bytes(&path).map_err(failed("read", &path))?;
        Ok(finding.dialect.standardize(&reader::read(&text::decode(&bytes)).script))
    }

    /// The unreduced bug, for these solvers.
    pub fn bug(&self, finding: &Finding, solver: Solver, other: Option<Solver>) -> io::Result<Bug> {
        let witness =
            text::read_file(&self.folder(&finding.id).join(WITNESS)).ok().and_then(|text| Model::parse(&text).ok());
        let script = self.script(finding, MUTANT)?;
        Ok(Bug {
            kind: finding.kind,
            basis: finding.basis.clone(),
            script,
            solver,
            other,
            witness,
            proof: Proof::default(),
        })
    }
}

/// The bug's script as its solver reads it.
fn spelled(bug: &Bug) -> Script {
    bug.solver.abilities.dialect.spell(&bug.script).unwrap_or_else(|| bug.script.clone())
}

fn record_bytes(finding: &Finding) -> io::Result<Vec<u8>> {
    Ok((serde_json::to_string_pretty(finding)? + "\n").into_bytes())
}

impl Locked<'_> {
    pub fn findings(&self) -> Vec<Finding> {
        self.store.read_all().into_iter().flatten().collect()
    }

    pub fn finding(&self, id: &str) -> Result<Finding, String> {
        self.store.read(id)
    }

    /// Fills a hidden folder, and gives it the finding's name when it is whole.
    pub(super) fn publish(&self, id: &str, fill: impl FnOnce(&Path) -> io::Result<()>) -> io::Result<()> {
        let (root, target) = (&self.store.root, self.store.folder(id));
        let mut builder = tempfile::Builder::new();
        let draft = builder
            .prefix(UNFINISHED)
            .permissions(fs::Permissions::from_mode(0o777))
            .tempdir_in(root)
            .map_err(failed("write in", root))?;
        fill(draft.path())?;
        fs::rename(draft.path(), &target).map_err(failed("create", &target))
    }

    pub fn create(&self, finding: &Finding, bug: &Bug) -> io::Result<()> {
        self.publish(&finding.id, |folder| {
            write_atomically(&folder.join(MUTANT), spelled(bug).bytes())?;
            if let Some(witness) = &bug.witness {
                write_atomically(&folder.join(WITNESS), &text::encode(&witness.to_string()))?;
            }
            write_atomically(&folder.join(REPORT), markdown::report(finding, bug, &spelled(bug)).as_bytes())?;
            write_atomically(&folder.join(RECORD), &record_bytes(finding)?)
        })
    }

    pub(super) fn update(&self, finding: &Finding) -> io::Result<()> {
        write_atomically(&self.store.folder(&finding.id).join(RECORD), &record_bytes(finding)?)
    }

    pub fn write_reduced(&self, finding: &Finding, reduced: &Bug) -> io::Result<()> {
        write_atomically(&self.store.folder(&finding.id).join(REDUCED), spelled(reduced).bytes())
    }

    /// Ends a finding's wait for reduction. The record is written last, so a kill means only that it waits again.
    pub fn finish(&self, waiting: Finding, reduced: Option<&Bug>) -> io::Result<Finding> {
        let Some(bug) = reduced else {
            let finding = Finding { reduction: Reduction::None, ..waiting };
            return self.update(&finding).map(|()| finding);
        };
        self.write_reduced(&waiting, bug)?;
        let folder = self.store.folder(&waiting.id);
        let mut finding = waiting.clone().reduced_to(bug);
        if self.store.folder(&finding.id).exists() {
            finding.id = waiting.id;
        }
        write_atomically(&folder.join(REPORT), markdown::report(&finding, bug, &spelled(bug)).as_bytes())?;
        write_atomically(&folder.join(RECORD), &record_bytes(&finding)?)?;
        fs::rename(&folder, self.store.folder(&finding.id)).map_err(failed("rename", &folder))?;
        Ok(finding)
    }

    /// Keeps a repeat's script beside the original, while there is room. Reduced ones get more room.
    fn keep_similar(&self, original: &Finding, name: &str, bytes: &[u8], room: usize) -> io::Result<()> {
        let (own, folder) = (self.store.folder(&original.id), self.store.folder(&original.id).join(SIMILAR));
        let kept: Vec<PathBuf> =
            fs::read_dir(&folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        let is_copy = |path: &PathBuf| fs::read(path).is_ok_and(|present| present == bytes);
        if kept.len() >= room || kept.iter().chain(&[own.join(MUTANT), own.join(REDUCED)]).any(is_copy) {
            return Ok(());
        }
        fs::create_dir_all(&folder).map_err(failed("create", &folder))?;
        write_atomically(&folder.join(format!("{name}.smt2")), bytes)
    }

    /// Counts a bug that has no folder of its own as a repeat.
    pub fn add_hit(&self, mut original: Finding, id: &str, repeat: &Bug) -> io::Result<()> {
        if original.signature.message.is_none() {
            self.keep_similar(&original, &format!("{id}-mutant"), spelled(repeat).bytes(), MAX_SIMILAR / 4)?;
        }
        original.hits = original.hits.saturating_add(1);
        self.update(&original)
    }

    /// Counts the finding in `folder` as a repeat. Doing so twice counts once.
    pub fn absorb(&self, mut original: Finding, repeat: &Finding, folder: &Path) -> io::Result<()> {
        if original.includes(&repeat.id) {
            return Ok(());
        }
        match (fs::read(folder.join(REDUCED)), fs::read(folder.join(MUTANT))) {
            (Ok(bytes), _) => self.keep_similar(&original, &format!("{}-reduced", repeat.id), &bytes, MAX_SIMILAR)?,
            (_, Ok(bytes)) => {
                self.keep_similar(&original, &format!("{}-mutant", repeat.id), &bytes, MAX_SIMILAR / 4)?
            }
            _ => {}
        }
        original.hits = original.hits.saturating_add(repeat.hits);
        original.merged.extend(repeat.merged.iter().chain([&repeat.id]).cloned());
        original.merged.drain(..original.merged.len().saturating_sub(MAX_MERGED));
        self.update(&original)
    }

    /// Hides the folder in one step, then deletes it.
    pub fn remove(&self, id: &str) -> io::Result<()> {
        let (folder, hidden) = (self.store.folder(id), self.store.folder(&format!("{UNFINISHED}{id}")));
        let _ = fs::remove_dir_all(&hidden);
        fs::rename(&folder, &hidden).and_then(|()| fs::remove_dir_all(&hidden)).map_err(failed("remove", &folder))
    }
}
