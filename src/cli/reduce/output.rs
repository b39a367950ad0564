//! The output file: replaced as a whole, so that it always holds a checked script.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::atomic_file::{self, Survives};
use crate::cli::failure::Failure;
use crate::smtlib::{Script, printer, reader};

const LINE_WIDTH: usize = 78;

pub struct Output {
    pub path: PathBuf,
    /// The file behind any links; `None` for a device or pipe, which gets only the final text.
    target: Option<PathBuf>,
}

impl Output {
    pub fn new(path: PathBuf, input: &Path) -> Result<Output, Failure> {
        let identity =
            |path: &Path| path.metadata().ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
        if identity(&path).is_some() && identity(&path) == identity(input) {
            return Err(Failure::Usage(format!(
                "{} is the input, which is never overwritten; name another OUTPUT",
                path.display()
            )));
        }
        let target = match path.metadata() {
            Ok(file) if file.is_dir() => {
                return Err(Failure::Usage(format!("cannot write {}: it is a folder", path.display())));
            }
            Ok(file) if !file.is_file() => None,
            _ => Some(path.canonicalize().unwrap_or_else(|_| path.clone())),
        };
        Ok(Output { path, target })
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

pub fn formatted(script: &Script, is_pretty: bool, wraps_lines: bool) -> String {
    match (is_pretty, wraps_lines) {
        (true, _) => printer::pretty(script, LINE_WIDTH),
        (false, true) => script.commands().iter().map(|command| wrapped(&command.to_string())).collect(),
        (false, false) => printer::plain(script),
    }
}

/// Breaks a command at the spaces between its tokens.
fn wrapped(command: &str) -> String {
    let starts = reader::tokens(command).map(|(offset, _)| offset).filter(|&offset| command[..offset].ends_with(' '));
    let (mut text, mut from, mut column) = (String::new(), 0, 0);
    for end in starts.map(|start| start - 1).chain([command.len()]) {
        let word = &command[from..end];
        if from > 0 && column + word.len() > LINE_WIDTH {
            text.push_str("\n ");
            column = 1;
        }
        text.push_str(word);
        (from, column) = (end, column + word.len());
    }
    text + "\n"
}
