//! The scripts that reached new edges, as a bugs folder keeps them: one file each, with a record on its first line.

use std::cmp::Reverse;
use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use crate::atomic_file::{self, Survives};
use crate::smtlib::files::failed;
use crate::smtlib::text::{self, excerpt};
use crate::smtlib::{Answer, Query, Script, reader};

const FORMAT: u32 = 1;
const FOLDER: &str = ".corpus";
const RECORD_START: &str = "; yinyang ";

/// Beyond this many, those that added the fewest edges go.
pub const MOST: usize = 5000;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeptRecord {
    /// The name of the solver's profile, and the build that numbers the edges.
    pub solver: String,
    pub build: String,
    /// Beyond those of the user's command.
    pub options: Vec<String>,
    /// Of the first query.
    pub label: Answer,
    /// One that the evaluator has checked.
    pub model: Option<String>,
    pub seconds: f64,
    /// Those that no script which was kept before it reaches.
    pub edges: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct Stored<R> {
    format: u32,
    #[serde(flatten)]
    record: R,
}

pub struct KeptScripts {
    folder: PathBuf,
}

impl KeptScripts {
    pub fn in_folder(bugs_folder: &Path) -> KeptScripts {
        // A finding names its seeds by their whole paths.
        KeptScripts { folder: std::path::absolute(bugs_folder).unwrap_or(bugs_folder.into()).join(FOLDER) }
    }

    /// The script is in the standard's spelling.
    pub fn write(&self, record: &KeptRecord, script: &Script) -> io::Result<PathBuf> {
        let path = self.folder.join(format!("{:016x}.smt2", script.root().fingerprint()));
        let line = format!("{RECORD_START}{}\n", serde_json::to_string(&Stored { format: FORMAT, record })?);
        fs::create_dir_all(&self.folder).map_err(failed("create", &self.folder))?;
        atomic_file::write(&path, &[line.as_bytes(), script.bytes()].concat(), Survives::Kill)?;
        Ok(path)
    }

    /// The record and the file's text. `None` if it is gone or damaged, or of a later format.
    pub fn read(path: &Path) -> Option<(KeptRecord, String)> {
        let text = text::read_file(path).ok()?;
        let stored: Stored<KeptRecord> = serde_json::from_str(text.lines().next()?.strip_prefix(RECORD_START)?).ok()?;
        (stored.format == FORMAT).then_some((stored.record, text))
    }

    /// Those that added the most edges come first.
    fn all(&self) -> Vec<(PathBuf, KeptRecord)> {
        let paths = fs::read_dir(&self.folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let scripts = paths.filter(|path| path.extension().is_some_and(|ending| ending == "smt2"));
        let mut all: Vec<_> = scripts.filter_map(|path| Some((KeptScripts::read(&path)?.0, path))).collect();
        all.sort_by_cached_key(|(record, path)| (Reverse(record.edges.len()), path.clone()));
        all.into_iter().map(|(record, path)| (path, record)).collect()
    }

    /// Copies those of another folder that add an edge here.
    pub fn take_in(&self, source: &KeptScripts) -> io::Result<()> {
        let edges = |record: &KeptRecord| {
            let build = xxhash_rust::xxh3::xxh3_64(record.build.as_bytes());
            record.edges.iter().map(|&edge| (build, edge)).collect::<Vec<_>>()
        };
        let own = self.all();
        let mut known: FxHashSet<(u64, u32)> = own.iter().flat_map(|(_, record)| edges(record)).collect();
        let names: FxHashSet<_> = own.iter().filter_map(|(path, _)| path.file_name()).collect();
        for (path, record) in
            source.all().into_iter().filter(|(path, _)| path.file_name().is_some_and(|it| !names.contains(it)))
        {
            let before = known.len();
            known.extend(edges(&record));
            if let Some((_, text)) = KeptScripts::read(&path).filter(|_| known.len() > before) {
                self.write(&record, &reader::read(&text).script)?;
            }
        }
        self.trimmed();
        Ok(())
    }

    /// Removes those beyond the bound, and gives the rest.
    pub fn trimmed(&self) -> Vec<(PathBuf, KeptRecord)> {
        let mut all = self.all();
        all.drain(MOST.min(all.len())..).for_each(|(path, _)| drop(fs::remove_file(path)));
        all
    }

    /// Writes the best as plain scripts, each with its options in a comment and its status where that is known.
    /// Gives their number, or `None` if no script is kept.
    pub fn export(&self, folder: &Path, most: usize) -> io::Result<Option<usize>> {
        let all = self.all();
        if all.is_empty() {
            return Ok(None);
        }
        fs::create_dir_all(folder).map_err(failed("create", folder))?;
        let best = &all[..most.min(all.len())];
        for (path, record) in best {
            let script = reader::read(&text::read_file(path).map_err(failed("read", path))?).script;
            let options = text::printable(&excerpt(&record.options.join(" "), 2000));
            let status = (record.label != Answer::Unknown && Query::count(&script) == 1)
                .then(|| format!("(set-info :status {})\n", record.label.name()));
            let head = format!("; COMMAND-LINE: {}\n{}", options.trim(), status.unwrap_or_default());
            let target = folder.join(path.file_name().unwrap_or_default());
            atomic_file::write(&target, &[head.as_bytes(), script.bytes()].concat(), Survives::Kill)?;
        }
        Ok(Some(best.len()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn keep(scripts: &KeptScripts, number: usize, build: &str, edges: &[u32]) {
        let (solver, options, model, seconds) = Default::default();
        let (build, label, edges) = (build.into(), Answer::Unknown, edges.into());
        let record = KeptRecord { solver, build, options, label, model, seconds, edges };
        scripts.write(&record, &reader::parse(&format!("(push {number})")).unwrap()).unwrap();
    }

    #[test]
    fn a_merge_takes_what_adds_an_edge_and_keeps_to_the_bound() {
        let folders = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let [own, other] = folders.each_ref().map(|folder| KeptScripts::in_folder(folder.path()));
        keep(&own, 0, "a", &[1, 2, 3, 4]);
        [(1, "a", [2, 3]), (2, "a", [3, 9]), (3, "b", [2, 3])]
            .iter()
            .for_each(|(n, it, edges)| keep(&other, *n, it, edges));
        own.take_in(&other).unwrap();
        assert_eq!(own.all().len(), 3);

        (0..MOST).for_each(|number| keep(&own, 10 + number, "a", &[100 + number as u32]));
        own.take_in(&other).unwrap();
        let all = own.all();
        assert_eq!((all.len(), all.iter().filter(|(_, record)| record.edges.len() > 1).count()), (MOST, 3));
    }
}
