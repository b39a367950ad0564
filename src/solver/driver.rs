//! A solver as the layers below see it: standard scripts in, replies and models out.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use tempfile::TempDir;

use super::cancel::Cancel;
use super::command::SolverCommand;
use super::config::Config;
use super::guardian;
use super::probe::Abilities;
use super::process::{self, Limits};
use super::reply::{Answer, Reply};
use crate::eval::Model;
use crate::smtlib::{Node, Query, Script, files};
use crate::sync::lock;

/// What all solvers of one run share: the configuration, and a folder for scripts.
pub struct Workspace {
    pub config: Config,
    folder: TempDir,
    files: AtomicU64,
    /// Writing over a file costs far less than making and deleting one.
    idle_files: Mutex<Vec<PathBuf>>,
}

impl Workspace {
    /// The folder is made inside `parent`, or else among the system's temporary files.
    pub fn new(config: Config, parent: Option<&Path>) -> io::Result<Arc<Workspace>> {
        let folder = parent.map_or_else(guardian::temporary_folder, guardian::temporary_folder_in)?;
        Ok(Arc::new(Workspace { config, folder, files: AtomicU64::new(0), idle_files: Mutex::default() }))
    }

    fn with_file<T>(&self, contents: &[u8], action: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
        let idle = || lock(&self.idle_files);
        let fresh = || self.folder.path().join(format!("{}.smt2", self.files.fetch_add(1, Ordering::Relaxed)));
        let path = idle().pop().unwrap_or_else(fresh);
        let file = File::options().write(true).create(true).truncate(false).open(&path);
        let written =
            file.and_then(|mut file| file.write_all(contents).and_then(|()| file.set_len(contents.len() as u64)));
        let outcome = written.map_err(files::failed("write", &path)).and_then(|()| action(&path));
        idle().push(path);
        outcome
    }
}

#[derive(Clone)]
pub struct Solver {
    pub command: SolverCommand,
    pub abilities: Arc<Abilities>,
    pub(super) workspace: Arc<Workspace>,
}

pub(super) const UNSPELLABLE: &str = "the script holds a character that the solver lacks";

impl Solver {
    /// The same solver with other options.
    pub fn with_command(&self, command: SolverCommand) -> Solver {
        Solver { command, ..self.clone() }
    }

    /// Runs the script as a file of its own, in the solver's dialect, in a fresh process.
    pub fn ask(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Reply> {
        let Some(spelled) = self.abilities.dialect.spell(script) else { return Ok(Reply::refusal(UNSPELLABLE)) };
        self.workspace.with_file(spelled.bytes(), |path| {
            let run = process::run(&self.command, path, limits, cancel)?;
            let reply = Reply::read(&run, Query::count(script), &self.workspace.config.patterns);
            // A temporary path means nothing to the reader of a report.
            Ok(Reply { output: reply.output.replace(&*path.to_string_lossy(), "FILE"), ..reply })
        })
    }

    /// Like [`Solver::ask`], and asks for the last query's model if the solver gives models.
    pub fn ask_for_model(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Reply> {
        if self.abilities.models {
            self.ask(&with_model_request(script), limits, cancel)
        } else {
            self.ask(script, limits, cancel)
        }
    }

    /// The model in a reply, unless it is missing or cannot be read for certain.
    pub fn model(&self, reply: &Reply) -> Option<Model> {
        let is_readable = self.abilities.escapes_in_models || !reply.tail.contains('\\');
        // z3 prints its complaint about a model beside the model.
        let lines =
            reply.tail.split_inclusive('\n').filter(|line| reply.complaint.is_none() || !line.starts_with("(error"));
        (reply.answer() == Answer::Sat && is_readable)
            .then(|| Model::parse_in(&lines.collect::<String>(), self.abilities.dialect).ok())?
            .filter(|model| !model.may_be_rounded())
    }
}

pub(super) fn produce_models() -> Node {
    Node::call("set-option", [Node::atom(":produce-models"), Node::atom("true")])
}

/// The script with models turned on for its last query, and `get-model` at its end.
pub fn with_model_request(script: &Script) -> Script {
    let (get_model, option) = (Node::call("get-model", []), produce_models());
    let is_replaced = |command: &Node| *command == option || matches!(command.head(), Some("get-model" | "exit"));
    let start =
        script.commands().iter().rposition(|command| command.head() == Some("reset")).map_or(0, |reset| reset + 1);
    let (before, last) = script.commands().split_at(start);
    let last = last.iter().filter(|command| !is_replaced(command));
    Script::new(before.iter().chain([&option]).chain(last).chain([&get_model]).cloned())
}
