//! A quicker way to run a command, taken once it has shown the behaviour that the plain way does.

use std::io;
use std::sync::{Arc, Mutex};

use super::workspace::Workspace;
use crate::smtlib::{AtomKind, Script};
use crate::solver::{Cancel, Limits, Profile, Run, SolverCommand, WarmProcess, run, with_quick_allocator};
use crate::sync::lock;

pub struct Shortcut {
    command: SolverCommand,
    /// With one, the command is kept warm. Without, it only gets an allocator that spares it page faults.
    profile: Option<Arc<Profile>>,
    workspace: Arc<Workspace>,
    idle: Mutex<Vec<WarmProcess>>,
}

impl Shortcut {
    pub fn new(command: &SolverCommand, profile: Option<Arc<Profile>>, workspace: Arc<Workspace>) -> Shortcut {
        Shortcut { command: with_quick_allocator(command), profile, workspace, idle: Mutex::default() }
    }

    pub fn with_command(&self, command: &SolverCommand) -> Shortcut {
        Shortcut::new(command, self.profile.clone(), self.workspace.clone())
    }

    /// If so, the command is a solver's own program.
    pub fn is_warm(&self) -> bool {
        self.profile.is_some()
    }

    /// `None` if a warm process does not take the script.
    pub fn run(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Option<Run>> {
        let Some(profile) = &self.profile else {
            return self.workspace.with_file(script.bytes(), |file| run(&self.command, file, limits, cancel)).map(Some);
        };
        let script = match script.commands() {
            [before @ .., last] if last.head() == Some("exit") => &Script::new(before.iter().cloned()),
            _ => script,
        };
        // The solver would wait for the end of a string that has none.
        if !WarmProcess::takes(script) || script.root().walk().any(|node| node.kind() == Some(AtomKind::Junk)) {
            return Ok(None);
        }
        let mut warm = lock(&self.idle).pop().unwrap_or_default();
        let run = warm.run(&self.command, profile, script, limits, cancel)?;
        lock(&self.idle).push(warm);
        Ok(Some(run))
    }
}
