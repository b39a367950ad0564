//! A solver that never runs, and whose output is given. For the fuzz targets.

use std::sync::Arc;
use std::time::Duration;

use super::abilities::Abilities;
use super::command::SolverCommand;
use super::config::Config;
use super::driver::{Solver, Workspace};
use super::process::{Ending, Run};
use super::reply::Reply;
use crate::smtlib::Script;

impl Solver {
    /// With the built-in profile of that name.
    pub fn on_paper(name: &str) -> Option<Solver> {
        let config = Config::load(None).ok()?;
        let profile = config.profile(name)?.clone();
        let abilities = Arc::new(Abilities { profile, models: true, escapes_in_models: true, ..Abilities::default() });
        let command = SolverCommand::parse("true").ok()?;
        Some(Solver { command, abilities, workspace: Workspace::new(config, None).ok()? })
    }

    pub fn reply_of(&self, script: &Script, ending: Ending, stdout: &[u8], stderr: &[u8]) -> Reply {
        self.read(&Run { ending, stdout: stdout.into(), stderr: stderr.into(), elapsed: Duration::ZERO }, script)
    }
}
