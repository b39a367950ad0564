//! A file that the user has named for a result. It is replaced as a whole, through any links.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::failure::Failure;
use crate::atomic_file::{self, Survives};

pub struct OutputFile {
    pub path: PathBuf,
    /// The file behind any links; `None` for a device or pipe, which gets only the final text.
    target: Option<PathBuf>,
}

impl OutputFile {
    pub fn new(path: PathBuf) -> Result<OutputFile, Failure> {
        let target = match path.metadata() {
            Ok(file) if file.is_dir() => {
                return Err(Failure::Usage(format!("cannot write {}: it is a folder", path.display())));
            }
            Ok(file) if !file.is_file() => None,
            _ => Some(behind_links(&path)),
        };
        Ok(OutputFile { path, target })
    }

    pub fn update(&self, contents: &[u8]) -> Result<(), Failure> {
        self.target.as_ref().map_or(Ok(()), |target| Ok(atomic_file::write(target, contents, Survives::Kill)?))
    }

    pub fn finish(&self, contents: &[u8]) -> Result<(), Failure> {
        match &self.target {
            Some(_) => self.update(contents),
            None => match fs::write(&self.path, contents) {
                Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(self.failure(&error)),
                _ => Ok(()),
            },
        }
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::io(format_args!("cannot write {}", self.path.display()), error)
    }
}

/// The last link may lead to a file that is not there yet.
fn behind_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(40).last().unwrap_or_default()
}
