//! The requests of one script to a warm process, under one limit, with their output joined.

use std::io;
use std::time::Duration;

use super::cancel::Cancel;
use super::process::{Ending, Limits, Process, Run};
use super::profile::{Pattern, ResourceLimit};
use super::requests::{get_model, get_reason, get_statistics};
use super::warm::request;
use crate::smtlib::{Answer, Node, Script, outline};

/// One of several queries may use what so many of them have together, so that the later ones get their turn.
const QUERY_SHARES: usize = 4;

/// A hard query among dozens still gets this part of the whole.
const MOST_PARTS: usize = 6;

/// Some parts of a solver count no resources, so it is still killed after so many times its limit.
const BACKSTOP: u32 = 2;

pub(super) struct Exchange<'a> {
    process: &'a mut Process,
    limits: Limits,
    resources: Option<&'a ResourceLimit>,
    cancel: &'a Cancel,
    /// They go with the next request, since each round trip has its price.
    unsent: Vec<Node>,
    /// The command that sets the resource limit, which is for the caller to queue.
    pub limit: Option<Node>,
    /// The queries that have run into it.
    pub interrupted: Vec<usize>,
    pub run: Run,
    pub is_alive: bool,
}

impl<'a> Exchange<'a> {
    pub fn new(
        process: &'a mut Process,
        limits: Limits,
        resources: Option<&'a ResourceLimit>,
        queries: usize,
        cancel: &'a Cancel,
    ) -> Self {
        let parts = (queries / QUERY_SHARES).clamp(queries.clamp(1, 2), MOST_PARTS);
        let limit = resources.map(|it| it.setting(limits.time / parts as u32));
        let run = Run { ending: Ending::Exited(0), stdout: Vec::new(), stderr: Vec::new(), elapsed: Duration::ZERO };
        let (unsent, interrupted) = Default::default();
        Exchange { process, limits, resources, cancel, unsent, limit, interrupted, run, is_alive: true }
    }

    pub fn queue(&mut self, command: Node) {
        self.unsent.push(command);
    }

    /// Sends each command in the second of its two spellings, and asks after each answer for its model or its reason.
    /// Gives all that was sent, in the first. Under a resource limit, it ends before a query for which no time is left.
    pub fn go_through(&mut self, body: &[(&Node, &Node)], models: bool, reasons: bool) -> io::Result<Vec<Node>> {
        let (reasons, mut sent, mut queries) = (reasons || self.limit.is_some(), Vec::new(), 0);
        for &(command, spelled) in body {
            let is_query = outline::is_query(command);
            if is_query && self.limit.is_some() && self.run.elapsed > self.limits.time {
                self.unsent.retain(|unsent| *unsent == get_model());
                self.send()?;
                self.run.ending = if self.is_alive { Ending::TimedOut } else { self.run.ending };
                return Ok(sent);
            }
            sent.push(command.clone());
            self.queue(spelled.clone());
            match (is_query && (models || reasons)).then(|| self.send().map(last_answer)).transpose()?.flatten() {
                Some(Answer::Sat) if models => {
                    sent.push(get_model());
                    self.queue(get_model());
                }
                Some(Answer::Unknown) if reasons => {
                    sent.push(get_reason());
                    let reason = self.ask(get_reason())?;
                    self.interrupted.extend(self.resources.filter(|it| it.reason.0.is_match(&reason)).map(|_| queries));
                }
                _ => {}
            }
            queries += usize::from(is_query);
        }
        self.send()?;
        Ok(sent)
    }

    /// Since the last `reset`. A solver may leave a count of zero out.
    pub fn conflicts(&mut self, pattern: &Pattern) -> io::Result<Option<u64>> {
        let statistics = self.ask(get_statistics())?;
        let counts = pattern.0.captures_iter(&statistics).filter_map(|found| found.get(1)?.as_str().parse().ok());
        Ok(statistics.contains(':').then(|| counts.fold(0, u64::saturating_add)))
    }

    fn ask(&mut self, command: Node) -> io::Result<String> {
        self.queue(command);
        Ok(String::from_utf8_lossy(self.send()?).into_owned())
    }

    /// What the unsent commands print; nothing once the process has ended.
    fn send(&mut self) -> io::Result<&[u8]> {
        let (start, commands) = (self.run.stdout.len(), Script::new(self.unsent.drain(..)));
        if self.is_alive && !commands.commands().is_empty() {
            let whole = self.limits.time.saturating_mul(if self.limit.is_some() { BACKSTOP } else { 1 });
            // An answer that came just in time still gets to print its model.
            let time = whole.saturating_sub(self.run.elapsed).max(whole / 4);
            let (more, is_alive) =
                request(self.process, commands.bytes(), Limits { time, ..self.limits }, self.cancel)?;
            self.run.stdout.extend(more.stdout);
            self.run.stderr.extend(more.stderr);
            self.run.elapsed += more.elapsed;
            (self.run.ending, self.is_alive) = (more.ending, is_alive);
            if is_alive && self.run.elapsed > whole.saturating_mul(2) {
                (self.run.ending, self.is_alive) = (Ending::TimedOut, false);
            }
        }
        Ok(&self.run.stdout[start..])
    }
}

fn last_answer(output: &[u8]) -> Option<Answer> {
    output.rsplit(|&byte| byte == b'\n').find_map(|line| Answer::parse(str::from_utf8(line.trim_ascii()).ok()?))
}
