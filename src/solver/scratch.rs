//! The files in which scripts are handed to commands.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use tempfile::TempDir;

use super::guardian;
use crate::smtlib::files::failed;
use crate::sync::lock;

/// All files have one name, each in a numbered folder that only one call uses at a time.
pub struct ScratchFiles {
    root: TempDir,
    file_name: OsString,
    created: AtomicU64,
    idle: Mutex<Vec<PathBuf>>,
}

impl ScratchFiles {
    /// They are made inside `parent`, or else among the system's temporary files.
    pub fn new(parent: Option<&Path>, file_name: &OsStr) -> io::Result<ScratchFiles> {
        let root = guardian::temporary_folder_in(&parent.map_or_else(std::env::temp_dir, Path::to_owned))?;
        Ok(ScratchFiles { root, file_name: file_name.into(), created: 0.into(), idle: Mutex::default() })
    }

    pub fn root(&self) -> &Path {
        self.root.path()
    }

    pub fn with_file<T>(&self, contents: &[u8], action: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        let idle = lock(&self.idle).pop();
        let folder = idle.unwrap_or_else(|| self.root().join(self.created.fetch_add(1, Ordering::Relaxed).to_string()));
        let path = folder.join(&self.file_name);

        // The last command may have removed the folder, or locked the file.
        let anew = |_| {
            let _ = fs::remove_file(&path);
            fs::create_dir_all(&folder).and_then(|()| overwrite(&path, contents))
        };
        let outcome =
            overwrite(&path, contents).or_else(anew).map_err(failed("write", &path)).and_then(|()| action(&path));
        lock(&self.idle).push(folder);
        outcome
    }
}

/// Costs far less than a new file, and than truncating, after which some file systems flush.
fn overwrite(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
    file.write_all(contents)?;
    file.set_len(contents.len() as u64)
}
