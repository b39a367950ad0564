//! Hands files to commands, and takes from their output what only says where in which file.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use regex::bytes::Regex;
use tempfile::TempDir;

use crate::smtlib::files::failed;
use crate::solver::guardian;
use crate::sync::lock;

/// Each file gets the input's name, in a numbered folder that only one check uses at a time.
pub struct Workspace {
    folder: TempDir,
    file_name: OsString,
    idle: Mutex<Vec<PathBuf>>,
    created: AtomicUsize,
    places: Regex,
}

impl Workspace {
    pub fn new(input: &Path) -> io::Result<Workspace> {
        let folder = guardian::temporary_folder()?;
        // A pipe has a name, but not one from which a solver can tell the language.
        let file_name = input.file_name().filter(|_| input.is_file()).unwrap_or("input.smt2".as_ref()).to_owned();
        let escaped = |name: &std::ffi::OsStr| regex::escape(&name.to_string_lossy());
        let (own, name) = (escaped(folder.path().file_name().unwrap_or_default()), escaped(&file_name));
        // A line number alone may be one in the solver's source, which tells one crash from another.
        let places = [
            &format!(r"(?:{own}/\d+/)?{name}(?::\d+(?:[.:]\d+)?|\(\d+,\d+\)|.?,? line \d+(?:,? col(?:umn)? \d+)?)"),
            &format!(r"{own}/\d+"),
            r"(?i:line:? \d+,? (?:col|column|position):? \d+)",
            r#"\(error "line \d+(?:,? column \d+)?|(?m:^line \d+:|^\d+[.:]\d+:)"#,
        ];
        let places = Regex::new(&places.join("|")).map_err(io::Error::other)?;
        Ok(Workspace { folder, file_name, idle: Mutex::default(), created: AtomicUsize::new(0), places })
    }

    pub fn with_file<T>(&self, contents: &[u8], work: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        let reused = lock(&self.idle).pop();
        let folder =
            reused.unwrap_or_else(|| self.folder.path().join(self.created.fetch_add(1, Ordering::Relaxed).to_string()));
        let path = folder.join(&self.file_name);
        // Some file systems flush a file that is truncated and written again; a new one is cheaper.
        let _ = std::fs::remove_file(&path);
        std::fs::create_dir_all(&folder)
            .and_then(|()| std::fs::write(&path, contents))
            .map_err(failed("write", &path))?;
        let outcome = work(&path);
        lock(&self.idle).push(folder);
        outcome
    }

    /// The output without the file's path and without positions in it.
    pub fn without_places(&self, output: &[u8]) -> Vec<u8> {
        let blanked = |found: &regex::bytes::Captures| {
            found[0].iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>()
        };
        self.places.replace_all(output, blanked).into_owned()
    }
}
