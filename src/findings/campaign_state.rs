//! What a campaign keeps in the bugs folder, so that the same command can carry on after a stop.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::tally::Tally;
use crate::atomic_file::{self, Survives};
use crate::smtlib::files::failed;

const FORMAT: u32 = 1;
const PREFIX: &str = ".campaign-";

/// The place in the schedule from which to go on.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Cursor {
    pub slot: u64,
    /// The mutants of that slot that have run.
    pub mutants: u64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    pub format: u32,
    pub random_seed: u64,
    pub cursor: Cursor,
    pub is_finished: bool,
    pub tally: Tally,
}

pub struct StateFile {
    path: PathBuf,
    /// Locked while the campaign runs, so that a second run of the same command gets a file of its own.
    lease: (File, PathBuf),
}

impl StateFile {
    /// The unfinished state of this work if there is one that no process holds, or else a new one.
    pub fn open(folder: &Path, identity: &str, random_seed: u64) -> io::Result<(StateFile, State)> {
        let fresh = State {
            format: FORMAT,
            random_seed,
            cursor: Cursor::default(),
            is_finished: false,
            tally: Tally::default(),
        };
        for number in 0u32.. {
            let path = folder.join(format!("{PREFIX}{:016x}-{number}.json", xxh3_64(identity.as_bytes())));
            let saved = read(&path);
            if path.exists() && saved.as_ref().is_none_or(|state| state.is_finished) {
                continue;
            }
            let lease = path.with_extension("lock");
            let file = File::create(&lease).map_err(failed("create", &lease))?;
            if !matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
                return Ok((StateFile { path, lease: (file, lease) }, saved.unwrap_or(fresh)));
            }
        }
        Err(io::Error::other(format!("{} holds too many campaigns", folder.display())))
    }

    pub fn save(&self, state: &State) -> io::Result<()> {
        atomic_file::write(&self.path, &serde_json::to_vec(state)?, Survives::PowerCut)
    }
}

impl Drop for StateFile {
    fn drop(&mut self) {
        let _ = std::fs::remove_file(&self.lease.1);
    }
}

fn read(path: &Path) -> Option<State> {
    serde_json::from_slice(&std::fs::read(path).ok()?).ok().filter(|state: &State| state.format == FORMAT)
}

/// Every campaign that has used this bugs folder.
pub fn all_in(folder: &Path) -> Vec<(PathBuf, State)> {
    let paths = std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let is_state = |path: &PathBuf| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PREFIX));
    paths.filter(is_state).filter_map(|path| Some((path.clone(), read(&path)?))).collect()
}
