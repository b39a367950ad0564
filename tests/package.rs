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
