//! Reads and writes findings so that a kill, a full disk or a second run leaves each one whole.

use std::fs::{self, File};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::finding::{FORMAT, Finding, MUTANT, REDUCED, Reduction};
use super::releases::Releases;
use super::report::markdown;
use crate::atomic_file::{self, Survives};
use crate::eval::Model;
use crate::oracle::{Bug, Proof, quoted_script};
use crate::smtlib::files::failed;
use crate::smtlib::{Script, reader, text};
use crate::solver::{Solver, SolverCommand};
use crate::sync::lock;

pub(super) const WITNESS: &str = "witness.smt2";
pub(super) const TRANSCRIPT: &str = "transcript.smt2";
pub(super) const REPORT: &str = "report.md";
pub(super) const RECORD: &str = "finding.json";

/// The folder for the other findings of an entry's family.
pub(super) const MEMBERS: &str = "members";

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
    pub(super) store: &'a Store,
    _lock: File,
}

/// Held while a finding is reduced. It ends with the process, however that ends.
pub struct Lease {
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
        for name in store.names("").into_iter().filter(|name| name.starts_with(UNFINISHED)) {
            let _ = fs::remove_dir_all(store.folder(&name));
        }
        drop(locked);
        Ok(store)
    }

    /// The bugs folder that holds the finding in this folder, if there is one in it.
    pub fn root_of(finding: &Path) -> Option<PathBuf> {
        let folder = finding.canonicalize().ok().filter(|folder| folder.join(RECORD).is_file())?;
        let is_member = folder.parent()?.ends_with(MEMBERS) && folder.ancestors().nth(2)?.join(RECORD).is_file();
        folder.ancestors().nth(if is_member { 3 } else { 1 }).map(Path::to_owned)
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

    pub fn lease(&self, id: &str) -> Option<Lease> {
        // Network file systems lock only what is open for writing.
        let file = File::options().append(true).open(self.folder(id).join(MUTANT)).ok()?;
        file.try_lock().ok().map(|()| Lease { _lock: file })
    }

    /// Of all that is in a folder within the store.
    pub(super) fn names(&self, folder: &str) -> Vec<String> {
        fs::read_dir(self.root.join(folder))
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

    /// Every entry with its members, most important first, then an error for each finding that cannot be read.
    pub fn read_all(&self) -> Vec<Result<Finding, String>> {
        let mut records = lock(&self.records);
        let (mut known, mut errors) = (std::mem::take(&mut *records), Vec::new());
        let mut read_folder = |folder: &str| {
            let mut findings = Vec::new();
            for name in self.names(folder).into_iter().filter(|name| !name.starts_with('.')) {
                let id = format!("{folder}{name}");
                match self.read_again(&id, known.remove(&id)) {
                    Some(Ok(record)) => {
                        findings.push(record.1.clone());
                        records.insert(id, record);
                    }
                    Some(Err(error)) => errors.push(Err(error)),
                    None => {}
                }
            }
            findings.sort_by_cached_key(Finding::rank);
            findings
        };

        let mut entries = read_folder("");
        for entry in &mut entries {
            entry.members = read_folder(&format!("{}/{MEMBERS}/", entry.id));
            entry.members.iter_mut().for_each(|member| member.is_ignored = entry.is_ignored);
        }
        entries.sort_by_cached_key(Finding::rank);
        entries.into_iter().map(Ok).chain(errors).collect()
    }

    /// One of the finding's scripts, in the standard's spelling.
    pub fn script(&self, finding: &Finding, file: &str) -> io::Result<Script> {
        let path = self.folder(&finding.id).join(file);
        let bytes = text::read_bytes(&path).map_err(failed("read", &path))?;
        Ok(finding.dialect.standardize(&reader::read(&text::decode(&bytes)).script))
    }

    /// The bug from which a reduction is to start, for these solvers: the smallest script that still has its evidence.
    pub fn bug(&self, finding: &Finding, solver: Solver, other: Option<Solver>) -> io::Result<Bug> {
        let of_mutant = text::read_file(&self.folder(&finding.id).join(WITNESS)).ok();
        let of_reduced = finding.exhibit.as_ref().and_then(|exhibit| exhibit.model.as_ref());
        let of_reduced = of_reduced.and_then(|text| Model::parse(text).ok()).filter(|_| of_mutant.is_some());
        let (file, command, witness) = match finding.best() {
            (REDUCED, command) if of_mutant.is_none() || of_reduced.is_some() => (REDUCED, command, of_reduced),
            _ => (MUTANT, &finding.command[..], of_mutant.and_then(|text| Model::parse(&text).ok())),
        };

        let options = solver.command.wrapped_words().iter().chain(SolverCommand::options_in(command)).cloned();
        let solver = solver.with_command(solver.command.with_options(options));
        let bug = Bug::new(finding.kind, finding.basis.clone(), self.script(finding, file)?, solver);
        let proof = Proof { frames: finding.signature.frames.clone(), timing: finding.timing(), ..Proof::default() };
        Ok(Bug { other, contrast: finding.contrast, witness, proof, ..bug })
    }
}

/// The bug's script as its solver reads it.
pub(super) fn spelled(bug: &Bug) -> Script {
    bug.solver.abilities.dialect.spell(&bug.script).unwrap_or_else(|| bug.script.clone())
}

fn record_bytes(finding: &Finding) -> io::Result<Vec<u8>> {
    Ok((serde_json::to_string_pretty(finding)? + "\n").into_bytes())
}

/// With the scripts that it quotes, so that its commands also run in the folder.
fn write_report(folder: &Path, finding: &Finding, bug: &Bug) -> io::Result<()> {
    let quoted = quoted_script(bug);
    let (own_file, _) = finding.best();
    let file = if quoted == spelled(bug) { own_file } else { markdown::REPLAY };
    let contrast = finding.exhibit.as_ref().and_then(|exhibit| exhibit.contrast.as_ref());
    let scripts = [
        (markdown::REPLAY, (file != own_file).then(|| quoted.bytes().to_vec())),
        (markdown::CONTRAST, contrast.map(|run| text::encode(&run.script).to_vec())),
    ];
    for (name, bytes) in scripts {
        match bytes {
            Some(bytes) => write_atomically(&folder.join(name), &bytes)?,
            None => _ = fs::remove_file(folder.join(name)),
        }
    }
    let report = markdown::report(finding, &quoted, file, bug.transcript.is_some());
    write_atomically(&folder.join(REPORT), report.as_bytes())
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
            write_report(folder, finding, bug)?;
            write_atomically(&folder.join(RECORD), &record_bytes(finding)?)
        })
    }

    pub fn update(&self, finding: &Finding) -> io::Result<()> {
        write_atomically(&self.store.folder(&finding.id).join(RECORD), &record_bytes(finding)?)
    }

    /// Puts the releases into the record and the report.
    pub fn set_releases(&self, id: &str, releases: Releases) -> io::Result<()> {
        // It may have been merged or deleted meanwhile.
        let Ok(finding) = self.finding(id) else { return Ok(()) };
        let path = self.store.folder(id).join(REPORT);
        if let Ok(report) = fs::read_to_string(&path) {
            write_atomically(&path, markdown::with_releases(&report, &releases).as_bytes())?;
        }
        self.update(&Finding { releases, ..finding })
    }

    /// Stores the end of the reduction of the finding in the folder `id`, which then has to be filed.
    /// The record is written last, so a kill means only that it waits again.
    pub fn finish(&self, id: &str, mut finding: Finding, reduced: Option<&Bug>) -> io::Result<Finding> {
        let folder = self.store.folder(id);
        if self.store.folder(&finding.id).exists() {
            finding.id = id.into();
        }
        finding.is_unfiled = finding.id == finding.name();
        match reduced {
            Some(bug) => {
                write_atomically(&folder.join(REDUCED), spelled(bug).bytes())?;
                write_report(&folder, &finding, bug)?;
            }
            None if finding.reduction == Reduction::Waiting => finding.reduction = Reduction::None,
            None => {}
        }
        write_atomically(&folder.join(RECORD), &record_bytes(&finding)?)?;
        self.rename(id, &finding.id)?;
        Ok(finding)
    }

    /// Moves a file or a folder within the store.
    pub(super) fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let (from, to) = (self.store.folder(from), self.store.folder(to));
        let parent = to.parent().unwrap_or(&to);
        fs::create_dir_all(parent).and_then(|()| fs::rename(&from, &to)).map_err(failed("move", &from))
    }

    /// Hides the folder in one step, then deletes it.
    pub fn remove(&self, id: &str) -> io::Result<()> {
        let (folder, hidden) = (self.store.folder(id), self.store.folder(&format!("{UNFINISHED}removed")));
        let _ = fs::remove_dir_all(&hidden);
        fs::rename(&folder, &hidden).and_then(|()| fs::remove_dir_all(&hidden)).map_err(failed("remove", &folder))
    }
}
