//! Hands files to commands, and takes from their output what differs between runs that behave alike.

use std::io;
use std::path::Path;

use regex::bytes::{Regex, RegexBuilder};

use crate::solver::ScratchFiles;

/// Each file gets the input's name.
pub struct Workspace {
    files: ScratchFiles,
    places: Regex,
    varying: Regex,
}

impl Workspace {
    pub fn new(input: &Path, varying: &[String]) -> io::Result<Workspace> {
        // A pipe has a name, but not one from which a solver can tell the language.
        let file_name = input.file_name().filter(|_| input.is_file()).unwrap_or("input.smt2".as_ref());
        let files = ScratchFiles::new(None, file_name)?;
        let escaped = |name: &std::ffi::OsStr| regex::escape(&name.to_string_lossy());
        let (own, name) = (escaped(files.root().file_name().unwrap_or_default()), escaped(file_name));
        // A line number alone may be one in the solver's source, which tells one crash from another.
        let places = [
            &format!(r"(?:{own}/\d+/)?{name}(?::\d+(?:[.:]\d+)?|\(\d+,\d+\)|.?,? line \d+(?:,? col(?:umn)? \d+)?)"),
            &format!(r"{own}/\d+"),
            r"(?i:line:? \d+,? (?:col|column|position):? \d+)",
            r#"\(error "line \d+(?:,? column \d+)?|(?m:^line \d+:|^\d+[.:]\d+:)"#,
        ];
        let places = Regex::new(&places.join("|")).map_err(io::Error::other)?;
        let varying: Vec<String> = varying.iter().map(|pattern| format!("(?:{pattern})")).collect();
        // Without Unicode, it takes a fraction of the time to compile.
        let varying = RegexBuilder::new(&varying.join("|")).unicode(false).build().map_err(io::Error::other)?;
        Ok(Workspace { files, places, varying })
    }

    pub fn with_file<T>(&self, contents: &[u8], work: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        self.files.with_file(contents, work)
    }

    /// The output without the file's path, positions in it, statistics, times and addresses.
    pub fn steady_part(&self, output: &[u8]) -> Vec<u8> {
        let blanked = |found: &regex::bytes::Captures| {
            found[0].iter().copied().filter(|byte| !byte.is_ascii_digit()).collect::<Vec<u8>>()
        };
        self.varying.replace_all(&self.places.replace_all(output, blanked), b"").into_owned()
    }
}
