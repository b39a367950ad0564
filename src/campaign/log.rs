//! The log: one line an event, in a few files of bounded size.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use crate::smtlib::files::failed;
use crate::smtlib::text::printable;
use crate::sync::lock;

const MAX_BYTES: u64 = 5 << 20;
const OLDER_FILES: u32 = 3;

/// Holds the path of the current file, unless logging is off.
pub struct Log(Option<Mutex<PathBuf>>);

impl Log {
    pub fn open(folder: Option<&Path>) -> io::Result<Log> {
        let Some(folder) = folder else { return Ok(Log(None)) };
        std::fs::create_dir_all(folder).map_err(failed("create", folder))?;
        let path = folder.join("yinyang.log");
        append(&path).map_err(failed("open", &path))?;
        Ok(Log(Some(Mutex::new(path))))
    }

    /// A log that cannot be written is no reason to stop fuzzing.
    pub fn write(&self, line: &str) {
        let Some(path) = self.0.as_ref().map(lock) else { return };
        if path.metadata().is_ok_and(|file| file.len() >= MAX_BYTES) {
            let numbered =
                |number: u32| if number == 0 { path.clone() } else { path.with_extension(format!("{number}.log")) };
            (0..OLDER_FILES).rev().for_each(|number| drop(std::fs::rename(numbered(number), numbered(number + 1))));
        }
        let time = humantime::format_rfc3339_seconds(SystemTime::now());
        let line = format!("{time} [{}] {}\n", std::process::id(), printable(line).replace('\n', "\\n"));
        // Opened anew each time, since another run may have rotated the file.
        let _ = append(&path).and_then(|mut file| file.write_all(line.as_bytes()));
    }
}

fn append(path: &Path) -> io::Result<File> {
    OpenOptions::new().create(true).append(true).open(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_log_rotates_and_keeps_a_few_files() {
        let folder = tempfile::tempdir().unwrap();
        let log = Log::open(Some(folder.path())).unwrap();
        for round in 0..6 {
            append(&folder.path().join("yinyang.log")).unwrap().set_len(MAX_BYTES).unwrap();
            log.write(&format!("round {round}"));
        }
        assert_eq!(folder.path().read_dir().unwrap().count(), 4);
        assert!(std::fs::read_to_string(folder.path().join("yinyang.log")).unwrap().ends_with("round 5\n"));
    }
}
