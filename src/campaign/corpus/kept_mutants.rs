//! `--keep-mutants`: a file for each mutant.

use std::io;
use std::path::{Path, PathBuf};

use crate::smtlib::files::failed;
use crate::smtlib::{Dialect, Script};

pub struct KeptMutants {
    folder: PathBuf,
    dialect: Dialect,
}

impl KeptMutants {
    pub fn create(folder: &Path, dialect: Dialect) -> io::Result<KeptMutants> {
        std::fs::create_dir_all(folder).map_err(failed("create", folder))?;
        Ok(KeptMutants { folder: folder.into(), dialect })
    }

    /// The file is named after the seeds.
    pub fn keep<'a>(&self, script: &Script, seeds: impl Iterator<Item = &'a Path>) -> io::Result<()> {
        let stem = |path: &Path| -> String {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(24).collect()
        };
        let stems = seeds.map(stem).reduce(|left, right| format!("{left}-{right}")).unwrap_or("fresh".into());
        let path = self.folder.join(format!("{stems}-{:016x}.smt2", script.root().fingerprint()));
        std::fs::write(&path, self.dialect.spell(script).as_ref().unwrap_or(script).bytes())
            .map_err(failed("write", &path))
    }
}
