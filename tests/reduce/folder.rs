//! A folder with an input, `in.smt2`, and stand-in solvers.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;

pub const INPUT: &str = "(declare-const x Int)\n(assert (> x 1))\n(assert (= 2 (mod x 3)))\n(check-sat)\n";

/// Crashes on any script with `mod`. In a solver's text, `$f` is the script.
pub const CRASH: &str = r#"if grep -q '(mod' "$f"; then echo boom >&2; exit 134; fi"#;

/// Says sat to `(str.< (str.++ s "b") "")`.
pub const Z3STR3: &str = "z3-4.8.7 smt.string_solver=z3str3";

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new(input: impl AsRef<[u8]>, solver: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        fs::write(folder.path("in.smt2"), input).unwrap();
        folder.solver("solver", solver);
        folder
    }

    pub fn solver(&self, name: &str, text: &str) {
        // A file that this process has had open for writing may be busy while another test forks.
        fs::write(self.path("text"), format!("#!/bin/sh\nfor f; do :; done\n{text}\n")).unwrap();
        assert!(Command::new("cp").args([self.path("text"), self.path(name)]).status().unwrap().success());
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into_owned()
    }

    /// What a solver prints for the result.
    pub fn answers(&self, solver: &str) -> String {
        let words: Vec<&str> = solver.split(' ').collect();
        let output = Command::new(words[0]).args(&words[1..]).arg(self.path("out.smt2")).output().unwrap();
        String::from_utf8(output.stdout).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_yinyang"));
        command.current_dir(self.0.path()).arg("reduce").args(shlex::split(arguments).unwrap());
        command
    }

    /// Stdout, then stderr.
    #[track_caller]
    pub fn run(&self, arguments: &str, status: i32) -> String {
        let output = self.command(arguments).output().unwrap();
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        assert_eq!(output.status.code(), Some(status), "{printed}");
        printed
    }

    #[track_caller]
    pub fn reduced(&self, flags: &str) -> String {
        self.run(&format!("{flags} in.smt2 out.smt2 ./solver"), 0);
        self.read("out.smt2")
    }

    #[track_caller]
    pub fn refuses(&self, flags: &str, words: &str) {
        let printed = self.run(&format!("{flags} in.smt2 out.smt2 ./solver"), 2);
        assert!(printed.contains(words) && !self.path("out.smt2").exists(), "{printed}");
    }
}
