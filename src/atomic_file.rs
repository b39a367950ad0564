//! Replaces a file so that a reader sees the old contents or the new, never a part.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Survives {
    /// For files that are rewritten many times a second.
    Kill,
    PowerCut,
}

/// The file keeps its permissions. The error names the file.
pub fn write(path: &Path, bytes: &[u8], survives: Survives) -> io::Result<()> {
    // One name for each target, so that what a kill leaves behind does not pile up.
    let name = format!(".draft-{:x}", xxh3_64(path.file_name().unwrap_or_default().as_encoded_bytes()));
    let draft = path.with_file_name(name);
    let _ = fs::remove_file(&draft);

    let replace = || {
        let mut file = File::create_new(&draft)?;
        if let Ok(old) = path.metadata() {
            let _ = file.set_permissions(old.permissions());
        }
        file.write_all(bytes)?;
        if survives == Survives::PowerCut {
            file.sync_data()?;
        }
        fs::rename(&draft, path)
    };
    replace().map_err(|error| {
        let _ = fs::remove_file(&draft);
        io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
    })
}
