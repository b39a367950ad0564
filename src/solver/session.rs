//! One solver process that serves many scripts, separated by `(reset)`.

use std::io;
use std::time::Duration;

use super::cancel::Cancel;
use super::driver::{Solver, UNSPELLABLE};
use super::outcome::Outcome;
use super::process::{Ending, Limits, Process, Run};
use super::profile::Pattern;
use super::reply::Reply;
use super::requests::{get_model, get_reason, is_models_option, produce_models};
use super::warm::{WarmProcess, request};
use crate::smtlib::{Answer, Node, Script, outline};

/// Falls back to a process for each script where the solver cannot be kept warm.
pub struct Session {
    solver: Solver,
    warm: WarmProcess,
    /// What the current or last process was sent, script by script.
    sent: Vec<Script>,
    was_last_warm: bool,
    /// The next reply is to tell its conflicts, if a warm process can.
    pub counts_conflicts: bool,
}

impl Session {
    pub fn new(solver: Solver) -> Session {
        Session {
            solver,
            warm: WarmProcess::default(),
            sent: Vec::new(),
            was_last_warm: false,
            counts_conflicts: false,
        }
    }

    pub fn solver(&self) -> &Solver {
        &self.solver
    }

    /// Goes on with this solver; a running process stays if the command is the same.
    pub fn adopt(&mut self, solver: Solver) {
        if solver.command != self.solver.command || !solver.abilities.stays_warm {
            (self.warm, self.sent) = Default::default();
        }
        self.solver = solver;
    }

    /// Whether the next script starts a new process.
    pub fn is_cold(&self) -> bool {
        self.warm.is_cold()
    }

    /// The scripts that the process had been sent before the last one.
    pub fn history(&self) -> &[Script] {
        self.sent.split_last().filter(|_| self.was_last_warm).map_or(&[], |(_, earlier)| earlier)
    }

    /// With `wants_models`, each sat answer is followed by its model.
    pub fn ask(&mut self, script: &Script, wants_models: bool, limits: Limits, cancel: &Cancel) -> io::Result<Reply> {
        let abilities = self.solver.abilities.clone();
        let counts_conflicts = std::mem::take(&mut self.counts_conflicts);
        let wants_models = wants_models && abilities.models;
        self.was_last_warm = abilities.stays_warm && WarmProcess::takes(script);
        if !self.was_last_warm {
            let ask = if wants_models { Solver::ask_for_models } else { Solver::ask };
            return self.solver.with_reasons(ask(&self.solver, script, limits, cancel)?, script, limits, cancel);
        }
        let Some(spelled) = abilities.dialect.spell(script) else { return Ok(Reply::refusal(UNSPELLABLE)) };

        let lent = self.warm.lend(&self.solver.command, &abilities.profile, script, limits, cancel)?;
        if self.warm.is_unused() {
            self.sent.clear();
        }
        let mut process = match lent {
            Ok(process) => process,
            Err(run) => return self.solver.settle(self.solver.read(&run, script), script, limits, cancel),
        };

        let asks_reasons = abilities.profile.gives_faults_as_reasons;
        let mut dialogue = Dialogue::new(&mut process, limits, cancel);
        let mut sent: Vec<Node> = wants_models.then(produce_models).into_iter().collect();
        let mut unsent = sent.clone();
        let commands = script.commands().iter().zip(spelled.commands());
        for (command, spelled) in commands.filter(|(command, _)| !(wants_models && is_models_option(command))) {
            sent.push(command.clone());
            unsent.push(spelled.clone());
            if outline::is_query(command) && (wants_models || asks_reasons) {
                let follow_up = match answer_in(dialogue.say(&Script::new(unsent.drain(..)))?) {
                    Some(Answer::Sat) if wants_models => get_model(),
                    Some(Answer::Unknown) if asks_reasons => get_reason(),
                    _ => continue,
                };
                sent.push(follow_up.clone());
                dialogue.say(&Script::new([follow_up]))?;
            }
        }
        dialogue.say(&Script::new(unsent))?;
        let mut reply = self.solver.read(&dialogue.run, script);
        let is_answered = matches!(reply.outcome, Outcome::Answered(_));
        if let Some(pattern) = abilities.profile.conflicts.as_ref().filter(|_| counts_conflicts && is_answered) {
            reply.conflicts = dialogue.conflicts(pattern)?;
        }

        self.sent.push(Script::new(sent));
        if dialogue.is_alive && is_answered {
            self.warm.take_back(process, script, limits, cancel)?;
        }
        self.solver.settle(reply, script, limits, cancel)
    }
}

fn answer_in(output: &[u8]) -> Option<Answer> {
    output.rsplit(|&byte| byte == b'\n').find_map(|line| Answer::parse(str::from_utf8(line.trim_ascii()).ok()?))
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

    /// A solver may leave a count of zero out.
    fn conflicts(&mut self, pattern: &Pattern) -> io::Result<Option<u64>> {
        let request = Script::new([Node::call("get-info", [Node::atom(":all-statistics")])]);
        let statistics = String::from_utf8_lossy(self.say(&request)?);
        let counts = pattern.0.captures_iter(&statistics).filter_map(|found| found.get(1)?.as_str().parse().ok());
        Ok(statistics.contains(':').then(|| counts.fold(0, u64::saturating_add)))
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
