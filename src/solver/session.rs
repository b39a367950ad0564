//! One solver process that serves many scripts, separated by `(reset)`.

use std::ffi::OsStr;
use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::cancel::Cancel;
use super::driver::{Solver, UNSPELLABLE, produce_models};
use super::process::{Ending, Limits, Process, Run};
use super::reply::{Answer, Outcome, Reply};
use crate::smtlib::{Node, Query, Script};

/// A process is replaced after this much, which bounds its leaks and the length of a transcript.
const MAX_SCRIPTS: usize = 250;
const MAX_NODES: usize = 300_000;

const START_TIME: Duration = Duration::from_secs(5);

/// Echoed after each request, to mark the end of its output.
const END_MARK: &str = "end-of-output-7c1e";

/// Falls back to a process for each script where the solver cannot be kept warm.
pub struct Session {
    solver: Solver,
    process: Option<Process>,
    /// What the current or last process was sent, script by script.
    sent: Vec<Script>,
    nodes_sent: usize,
}

impl Session {
    pub fn new(solver: Solver) -> Session {
        Session { solver, process: None, sent: Vec::new(), nodes_sent: 0 }
    }

    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Goes on with this solver; a running process stays if the command is the same.
    pub fn adopt(&mut self, solver: Solver) {
        if solver.command != self.solver.command || solver.abilities.session_options.is_none() {
            (self.process, self.sent) = (None, Vec::new());
        }
        self.solver = solver;
    }

    /// Whether the next script starts a new process.
    pub fn is_cold(&self) -> bool {
        self.process.is_none()
    }

    /// The scripts that the process had been sent before the last one.
    pub fn history(&self) -> &[Script] {
        self.sent.split_last().map_or(&[], |(_, earlier)| earlier)
    }

    pub fn ask(&mut self, script: &Script, wants_model: bool, limits: Limits, cancel: &Cancel) -> io::Result<Reply> {
        let abilities = self.solver.abilities.clone();
        let wants_model = wants_model && abilities.models;
        let Some(options) = &abilities.session_options else {
            return if wants_model {
                self.solver.ask_for_model(script, limits, cancel)
            } else {
                self.solver.ask(script, limits, cancel)
            };
        };
        let mut commands: Vec<Node> =
            wants_model.then(produce_models).into_iter().chain(script.commands().iter().cloned()).collect();
        let Some(spelled) = abilities.dialect.spell(&Script::new(commands.clone())) else {
            return Ok(Reply::refusal(UNSPELLABLE));
        };
        let mut process = match self.process.take() {
            Some(process) => process,
            None => self.start(options, limits, cancel)?,
        };
        let read = |run: &Run| Reply::read(run, Query::count(script), &self.solver.workspace.config.patterns);
        let (mut run, mut is_alive) = request(&mut process, spelled.bytes(), limits, cancel)?;
        let mut reply = read(&run);
        if is_alive && wants_model && reply.answer() == Answer::Sat {
            commands.push(Node::call("get-model", []));
            let (more, still_alive) = request(&mut process, b"(get-model)", limits, cancel)?;
            run.stdout.extend(more.stdout);
            run.stderr.extend(more.stderr);
            (run.ending, is_alive) = (more.ending, still_alive);
            reply = read(&run);
        }
        self.nodes_sent += script.root().count();
        self.sent.push(Script::new(commands));
        let is_fit = matches!(reply.outcome, Outcome::Answered(_))
            && self.sent.len() < MAX_SCRIPTS
            && self.nodes_sent < MAX_NODES;
        // Resetting takes time that belongs to no script, so it has a limit of its own.
        if is_alive && is_fit && request(&mut process, b"(reset)", Limits { time: START_TIME, ..limits }, cancel)?.1 {
            self.process = Some(process);
        }
        Ok(reply)
    }

    fn start(&mut self, options: &[String], limits: Limits, cancel: &Cancel) -> io::Result<Process> {
        (self.sent, self.nodes_sent) = (Vec::new(), 0);
        let options: Vec<&OsStr> = options.iter().map(OsStr::new).collect();
        let mut process = Process::spawn(&self.solver.command, &options, Stdio::piped())?;
        request(&mut process, b"", Limits { time: START_TIME, ..limits }, cancel)?;
        Ok(process)
    }
}

/// Sends commands and waits for all their output; also tells whether the process still runs.
fn request(process: &mut Process, commands: &[u8], limits: Limits, cancel: &Cancel) -> io::Result<(Run, bool)> {
    let started = Instant::now();
    let input = [commands, b"\n(echo \"", END_MARK.as_bytes(), b"\")\n"].concat();
    // z3 echoes without quotes, cvc5 with them.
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
