//! The crate that `cargo package` makes.

use std::process::Command;

#[test]
fn the_package_holds_every_file_that_is_compiled_in() {
    let root = env!("CARGO_MANIFEST_DIR");
    let arguments = ["package", "--list", "--allow-dirty", "--offline"];
    let output = Command::new(env!("CARGO")).args(arguments).current_dir(root).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let listed = String::from_utf8(output.stdout).unwrap();
    for folder in ["src", "config", "templates"] {
        for entry in walkdir::WalkDir::new(format!("{root}/{folder}")) {
            let entry = entry.unwrap();
            let path = entry.path().strip_prefix(root).unwrap().to_str().unwrap();
            assert!(entry.file_type().is_dir() || listed.lines().any(|line| line == path), "{path} is left out");
        }
    }
}

/// `cargo install --git` refuses to choose among the packages that it sees. It skips hidden folders and links.
#[test]
fn cargo_install_sees_only_one_package() {
    let is_seen = |entry: &walkdir::DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target")
    };
    let entries = walkdir::WalkDir::new(env!("CARGO_MANIFEST_DIR")).into_iter().filter_entry(is_seen).flatten();
    assert_eq!(entries.filter(|entry| entry.file_name() == "Cargo.toml").count(), 1);
}
