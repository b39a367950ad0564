//! Compiles in every file of `config/solvers`, so that a new solver needs no Rust.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=config/solvers");
    let folder = |variable: &str| env::var_os(variable).map(PathBuf::from).ok_or(io::ErrorKind::NotFound);

    let mut entries = Vec::new();
    for entry in fs::read_dir(folder("CARGO_MANIFEST_DIR")?.join("config/solvers"))? {
        let path = entry?.path();
        if path.extension().is_some_and(|ending| ending == "toml") {
            entries.push(format!("({:?}, include_str!({path:?}))", path.file_name().unwrap_or_default()));
        }
    }
    entries.sort();

    fs::write(folder("OUT_DIR")?.join("solver_files.rs"), format!("&[{}]", entries.join(", ")))
}
