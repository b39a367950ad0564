//! A solver process that stays for the next script, with a `(reset)` or a `pop` between the two.

use std::ffi::OsStr;
use std::io;
use std::time::{Duration, Instant};

use super::cancel::Cancel;
use super::command::SolverCommand;
use super::process::{Ending, Limits, Process, Run};
use super::profile::Profile;
use super::requests::is_models_option;
use crate::smtlib::{Node, Script, outline};

/// A process is replaced after this much, which bounds its leaks and the length of a transcript.
const MAX_SCRIPTS: usize = 250;
const MAX_NODES: usize = 300_000;

/// Starting and resetting take time that belongs to no script, so they have a limit of their own.
const START_TIME: Duration = Duration::from_secs(5);

/// Echoed after each request, to mark the end of its output.
const END_MARK: &str = "end-of-output-7c1e";

#[derive(Default)]
pub struct WarmProcess {
    process: Option<Process>,
    scripts: usize,
    nodes: usize,
    /// The options that those scripts set. Some solvers keep them over a `reset`.
    options_set: Vec<Node>,
}

impl WarmProcess {
    /// Whether the solver will still echo the end mark after each command, and a `reset` undoes them all.
    pub fn takes(script: &Script) -> bool {
        script.commands().iter().all(|command| match command.head().unwrap_or_default() {
            "set-option" => !command.items().get(1).is_some_and(|option| option.is(":print-success")),
            "assert" | "push" | "pop" | "set-logic" | "set-info" | "set-simplifier" => true,
            "simplify" | "apply" | "maximize" | "minimize" | "assert-soft" => true,
            name => outline::is_declaration(command) || outline::is_query(command) || name.starts_with("get-"),
        })
    }

    /// Whether the next script starts a new process.
    pub fn is_cold(&self) -> bool {
        self.process.is_none()
    }

    /// Whether the process that was lent last had not been used before.
    pub(super) fn is_unused(&self) -> bool {
        self.scripts == 0
    }

    /// What the command prints for the script. A process that lives on counts as ended with status 0.
    pub fn run(
        &mut self,
        command: &SolverCommand,
        profile: &Profile,
        script: &Script,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<Run> {
        let mut process = match self.lend(command, profile, script, limits, cancel)? {
            Ok(process) => process,
            Err(run) => return Ok(run),
        };
        let (run, is_alive) = request(&mut process, script.bytes(), limits, cancel)?;
        if is_alive {
            self.take_back(process, script);
            self.reset(limits, cancel)?;
        }
        Ok(run)
    }

    /// The running process, unless an earlier script has set options that this one does not.
    /// For one that ends as it starts, as on an option that it lacks, what it has printed.
    pub(super) fn lend(
        &mut self,
        command: &SolverCommand,
        profile: &Profile,
        script: &Script,
        limits: Limits,
        cancel: &Cancel,
    ) -> io::Result<Result<Process, Run>> {
        let is_option = |command: &&Node| command.head() == Some("set-option") && !is_models_option(command);
        let options: Vec<Node> = script.commands().iter().filter(is_option).cloned().collect();
        let is_clean = self.options_set.is_empty() || self.options_set == options;
        self.options_set = options;
        if let Some(process) = self.process.take().filter(|_| is_clean) {
            return Ok(Ok(process));
        }

        (self.scripts, self.nodes) = (0, 0);
        let single_query = profile.single_query.iter().filter(|_| !profile.is_incrementality_set_by(command.options()));
        let arguments: Vec<&OsStr> =
            profile.session_options.iter().flatten().chain(single_query).map(OsStr::new).collect();
        let mut process = Process::spawn(command, &arguments, true)?;
        process.prompt = profile.prompt.clone();
        let (run, is_alive) = request(&mut process, b"", Limits { time: START_TIME, ..limits }, cancel)?;
        Ok(if is_alive { Ok(process) } else { Err(run) })
    }

    /// Keeps a process that has come through this script, unless it has served long enough.
    pub(super) fn take_back(&mut self, process: Process, script: &Script) {
        (self.scripts, self.nodes) = (self.scripts + 1, self.nodes + script.root().count());
        self.process = (self.scripts < MAX_SCRIPTS && self.nodes < MAX_NODES).then_some(process);
    }

    pub(super) fn reset(&mut self, limits: Limits, cancel: &Cancel) -> io::Result<()> {
        if let Some(mut process) = self.process.take()
            && request(&mut process, b"(reset)", Limits { time: START_TIME, ..limits }, cancel)?.1
        {
            self.process = Some(process);
        }
        Ok(())
    }
}

/// Sends commands and waits for all their output; also tells whether the process still runs.
pub(super) fn request(
    process: &mut Process,
    commands: &[u8],
    limits: Limits,
    cancel: &Cancel,
) -> io::Result<(Run, bool)> {
    let started = Instant::now();
    let input = [commands, b"\n(echo \"", END_MARK.as_bytes(), b"\")\n"].concat();
    // Some solvers echo the quotes too.
    let mark_length = |output: &[u8]| {
        [format!("\"{END_MARK}\"\n"), format!("{END_MARK}\n")]
            .iter()
            .find(|mark| output.ends_with(mark.as_bytes()))
            .map(String::len)
    };
    let ending = process.exchange(&input, limits, cancel, |output| mark_length(output).is_some())?;
    let mut run = process.take_run(ending.unwrap_or(Ending::Exited(0)), started);
    run.stdout.truncate(run.stdout.len() - mark_length(&run.stdout).unwrap_or(0));
    Ok((run, ending.is_none()))
}
