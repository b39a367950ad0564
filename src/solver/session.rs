//! One solver process that serves many scripts, separated by `(reset)`.

use std::ffi::OsStr;
use std::io;
use std::time::{Duration, Instant};

use super::cancel::Cancel;
use super::driver::{Solver, UNSPELLABLE};
use super::model_request::{get_model, is_models_option, produce_models};
use super::process::{Ending, Limits, Process, Run};
use super::reply::{Outcome, Reply};
use crate::smtlib::{Node, Script, outline};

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
    /// The options that those scripts set. Some solvers keep them over a `reset`.
    options_set: Vec<Node>,
    was_last_warm: bool,
}

impl Session {
    pub fn new(solver: Solver) -> Session {
        Session {
            solver,
            process: None,
            sent: Vec::new(),
            nodes_sent: 0,
            options_set: Vec::new(),
            was_last_warm: false,
        }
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
        self.sent.split_last().filter(|_| self.was_last_warm).map_or(&[], |(_, earlier)| earlier)
    }

    /// With `wants_models`, each sat answer is followed by its model.
    pub fn ask(&mut self, script: &Script, wants_models: bool, limits: Limits, cancel: &Cancel) -> io::Result<Reply> {
        let abilities = self.solver.abilities.clone();
        let wants_models = wants_models && abilities.models;
        self.was_last_warm = abilities.session_options.is_some() && script.commands().iter().all(suits_session);
        if !self.was_last_warm {
            let ask = if wants_models { Solver::ask_for_models } else { Solver::ask };
            return ask(&self.solver, script, limits, cancel);
        }
        let Some(spelled) = abilities.dialect.spell(script) else { return Ok(Reply::refusal(UNSPELLABLE)) };

        let mut process = self.process_for(script, limits, cancel)?;
        let mut dialogue = Dialogue::new(&mut process, limits, cancel);
        let mut sent: Vec<Node> = Vec::new();
        if wants_models {
            let mut unsent = vec![produce_models()];
            let commands = script.commands().iter().zip(spelled.commands());
            for (command, spelled) in commands.filter(|(command, _)| !is_models_option(command)) {
                sent.push(command.clone());
                unsent.push(spelled.clone());
                if outline::is_query(command) && says_sat(dialogue.say(&Script::new(unsent.drain(..)))?) {
                    sent.push(get_model());
                    dialogue.say(&Script::new([get_model()]))?;
                }
            }
            sent.insert(0, produce_models());
            dialogue.say(&Script::new(unsent))?;
        } else {
            sent = script.commands().to_vec();
            dialogue.say(&spelled)?;
        }
        let (reply, is_alive) = (self.solver.read(&dialogue.run, script), dialogue.is_alive);

        self.nodes_sent += script.root().count();
        self.sent.push(Script::new(sent));
        let is_fit = matches!(reply.outcome, Outcome::Answered(_))
            && self.sent.len() < MAX_SCRIPTS
            && self.nodes_sent < MAX_NODES;
        // Resetting takes time that belongs to no script, so it has a limit of its own.
        if is_alive && is_fit && request(&mut process, b"(reset)", Limits { time: START_TIME, ..limits }, cancel)?.1 {
            self.process = Some(process);
        }
        self.solver.settle(reply, script, limits, cancel)
    }

    /// The running process, unless an earlier script has set options that this one does not.
    fn process_for(&mut self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Process> {
        let is_option = |command: &&Node| command.head() == Some("set-option") && !is_models_option(command);
        let options: Vec<Node> = script.commands().iter().filter(is_option).cloned().collect();
        let is_clean = self.options_set.is_empty() || self.options_set == options;
        self.options_set = options;
        if let Some(process) = self.process.take().filter(|_| is_clean) {
            return Ok(process);
        }

        (self.sent, self.nodes_sent) = (Vec::new(), 0);
        let abilities = &self.solver.abilities;
        let single_query = abilities.profile.single_query.iter().filter(|_| !self.solver.sets_incremental());
        let arguments: Vec<&OsStr> =
            abilities.session_options.iter().flatten().chain(single_query).map(OsStr::new).collect();
        let mut process = Process::spawn(&self.solver.command, &arguments, true)?;
        request(&mut process, b"", Limits { time: START_TIME, ..limits }, cancel)?;
        Ok(process)
    }
}

/// Whether the solver will still echo the end mark after this command, and a `reset` undoes it.
fn suits_session(command: &Node) -> bool {
    let name = command.head().unwrap_or_default();
    match name {
        "set-option" => !command.items().get(1).is_some_and(|option| option.is(":print-success")),
        "assert" | "push" | "pop" | "set-logic" | "set-info" | "set-simplifier" => true,
        "simplify" | "apply" | "maximize" | "minimize" => true,
        _ => outline::is_declaration(command) || outline::is_query(command) || name.starts_with("get-"),
    }
}

fn says_sat(output: &[u8]) -> bool {
    output.split(|&byte| byte == b'\n').any(|line| line.trim_ascii() == b"sat")
}

/// The requests for one script, under one time limit, with their output joined.
struct Dialogue<'a> {
    process: &'a mut Process,
    limits: Limits,
    cancel: &'a Cancel,
    run: Run,
    is_alive: bool,
}

impl<'a> Dialogue<'a> {
    fn new(process: &'a mut Process, limits: Limits, cancel: &'a Cancel) -> Self {
        let run = Run { ending: Ending::Exited(0), stdout: Vec::new(), stderr: Vec::new(), elapsed: Duration::ZERO };
        Dialogue { process, limits, cancel, run, is_alive: true }
    }

    /// What these commands print; nothing once the process has ended.
    fn say(&mut self, commands: &Script) -> io::Result<&[u8]> {
        let start = self.run.stdout.len();
        if self.is_alive && !commands.commands().is_empty() {
            // An answer that came just in time still gets to print its model.
            let time = self.limits.time.saturating_sub(self.run.elapsed).max(self.limits.time / 4);
            let (more, is_alive) =
                request(self.process, commands.bytes(), Limits { time, ..self.limits }, self.cancel)?;
            self.run.stdout.extend(more.stdout);
            self.run.stderr.extend(more.stderr);
            self.run.elapsed += more.elapsed;
            (self.run.ending, self.is_alive) = (more.ending, is_alive);
            if is_alive && self.run.elapsed > 2 * self.limits.time {
                (self.run.ending, self.is_alive) = (Ending::TimedOut, false);
            }
        }
        Ok(&self.run.stdout[start..])
    }
}

/// Sends commands and waits for all their output; also tells whether the process still runs.
fn request(process: &mut Process, commands: &[u8], limits: Limits, cancel: &Cancel) -> io::Result<(Run, bool)> {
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
