//! Where the reduced script goes, and in which layout.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::cli::failure::Failure;
use crate::cli::output_file::OutputFile;
use crate::smtlib::{Script, printer, reader};

const LINE_WIDTH: usize = 78;

pub fn file(path: PathBuf, input: &Path) -> Result<OutputFile, Failure> {
    let identity =
        |path: &Path| path.metadata().ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()));
    if identity(&path).is_some() && identity(&path) == identity(input) {
        return Err(Failure::Usage(format!(
            "{} is the input, which is never overwritten; name another OUTPUT",
            path.display()
        )));
    }
    OutputFile::new(path)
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
