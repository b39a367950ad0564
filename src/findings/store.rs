//! Reads and writes findings so that a kill, a full disk or a second run leaves each one whole.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::finding::{FORMAT, Finding, MUTANT, REDUCED, Reduction};
use super::markdown;
use crate::atomic_file::{self, Survives};
use crate::eval::Model;
use crate::smtlib::files::failed;
use crate::smtlib::{Script, reader, text};
use crate::solver::Solver;
use crate::sync::lock;
use crate::verdict::{Bug, Shrunk};

const WITNESS: &str = "witness.smt2";
const TRANSCRIPT: &str = "transcript.smt2";
const REPORT: &str = "report.md";
const RECORD: &str = "finding.json";

/// Repeats are kept here, in case one is another bug after all.
const SIMILAR: &str = "similar";
const MAX_SIMILAR: usize = 20;
const MAX_MERGED: usize = 500;

/// Starts the name of what is not yet, or no longer, a finding.
const UNFINISHED: &str = ".unfinished-";

fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    atomic_file::write(path, bytes, Survives::PowerCut)
}

/// What tells that a record has been written anew: its inode, length and time.
type Stamp = (u64, u64, Option<SystemTime>);

pub struct Store {
    root: PathBuf,
    /// Each hit looks at all findings, and a night has thousands of hits.
    records: Mutex<FxHashMap<String, (Stamp, Finding)>>,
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
        Ok(Store { root: root.into(), records: Mutex::default() })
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

    /// Like [`Store::read`], but only if the record has changed. `None` if the folder holds no record.
    fn read_again(&self, id: &str, known: Option<(Stamp, Finding)>) -> Option<Result<(Stamp, Finding), String>> {
        let file = self.folder(id).join(RECORD).metadata().ok()?;
        let stamp = (file.ino(), file.len(), file.modified().ok());
        // File times are coarse, so a record that was written just now may have changed again.
        let has_settled = stamp.2.and_then(|time| time.elapsed().ok()).is_some_and(|age| age.as_secs() >= 2);
        let read = || self.read(id).map(|finding| ((stamp.0, stamp.1, stamp.2.filter(|_| has_settled)), finding));
        Some(known.filter(|(old, _)| *old == stamp && old.2.is_some()).map_or_else(read, Ok))
    }

    /// Every finding, most important first, then an error for each that cannot be read.
    pub fn read_all(&self) -> Vec<Result<Finding, String>> {
        let mut records = lock(&self.records);
        let mut known = std::mem::take(&mut *records);
        let mut all = Vec::new();
        for id in self.names().into_iter().filter(|name| !name.starts_with('.')) {
            let Some(read) = self.read_again(&id, known.remove(&id)) else { continue };
            all.push(read.clone().map(|(_, finding)| finding));
            records.extend(read.ok().map(|record| (id, record)));
        }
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
        let bug = Bug::new(finding.kind, finding.basis.clone(), script, solver);
        Ok(Bug { other, contrast: finding.contrast, witness, ..bug })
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
            if let Some(transcript) = &bug.transcript {
                write_atomically(
                    &folder.join(TRANSCRIPT),
                    spelled(&Bug { script: transcript.clone(), ..bug.clone() }).bytes(),
                )?;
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
    pub fn finish(&self, waiting: Finding, reduced: Option<&Shrunk>) -> io::Result<Finding> {
        let Some(shrunk @ Shrunk { bug, .. }) = reduced else {
            let finding = Finding { reduction: Reduction::None, ..waiting };
            return self.update(&finding).map(|()| finding);
        };
        self.write_reduced(&waiting, bug)?;
        let folder = self.store.folder(&waiting.id);
        let mut finding = waiting.clone().reduced_to(shrunk);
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
