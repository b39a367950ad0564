//! Follows a reduction: saves each improvement, and shows size, checks and stage.

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::time::{Duration, Instant};

use indicatif::{HumanBytes, ProgressBar};

use super::arguments::Arguments;
use super::profile::Profile;
use crate::cli::console;
use crate::cli::failure::Failure;
use crate::cli::output_file::OutputFile;
use crate::smtlib::text;
use crate::solver::Cancel;

/// How many earlier results are kept to fall back on.
const REMEMBERED: usize = 8;

/// How often a log that is no terminal gets a line.
const LOG_INTERVAL: Duration = Duration::from_secs(5);

pub struct Tracker<'a> {
    arguments: &'a Arguments,
    output: &'a OutputFile,
    cancel: &'a Cancel,
    bar: ProgressBar,
    input: Vec<u8>,
    /// The latest improvements, newest first.
    history: VecDeque<Vec<u8>>,
    started: Instant,
    logged: Instant,
    earlier_checks: u64,
    checks: u64,
    pub profile: Profile,
    failure: Option<Failure>,
}

impl<'a> Tracker<'a> {
    /// Writes the input as the best so far.
    pub fn start(
        arguments: &'a Arguments,
        output: &'a OutputFile,
        cancel: &'a Cancel,
        input: Vec<u8>,
        profile: Profile,
    ) -> Result<Tracker<'a>, Failure> {
        output.update(&input)?;
        let bar = if arguments.quiet > 0 { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        let (started, history) = (Instant::now(), VecDeque::new());
        Ok(Tracker {
            arguments,
            output,
            cancel,
            bar,
            input,
            history,
            started,
            logged: started,
            earlier_checks: 0,
            checks: 0,
            profile,
            failure: None,
        })
    }

    pub fn best(&self) -> &[u8] {
        self.history.front().unwrap_or(&self.input)
    }

    /// The best text, then earlier ones, and at last the input.
    pub fn results(&self) -> impl Iterator<Item = &[u8]> {
        self.history.iter().chain([&self.input]).map(Vec::as_slice)
    }

    pub fn checked(&mut self, improvement: Option<Vec<u8>>, checks: u64, stage: &str) {
        self.checks = checks;
        self.profile.note(stage, self.earlier_checks + checks);
        let is_reported = improvement.is_some() && self.arguments.verbose > 0;
        if let Some(contents) = improvement {
            self.save(contents);
        }
        let line =
            format!("{}, {} checks, {stage}", HumanBytes(self.best().len() as u64), self.earlier_checks + checks);
        let is_due = self.logged.elapsed() >= LOG_INTERVAL && !std::io::stderr().is_terminal();
        if self.arguments.quiet == 0 && (is_reported || is_due) {
            self.bar.suspend(|| console::message(&line));
            self.logged = Instant::now();
        }
        self.bar.set_message(line);
    }

    fn save(&mut self, contents: Vec<u8>) {
        if self.arguments.dump_diffs {
            let (before, after) = (text::decode(self.best()), text::decode(&contents));
            let diff = similar::TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&before, &after);
            self.bar.suspend(|| console::result(diff.unified_diff().header("before", "after").to_string().trim_end()));
        }
        if let Err(failure) = self.output.update(&contents) {
            self.failure.get_or_insert(failure);
            self.cancel.cancel();
        }
        self.history.truncate(REMEMBERED - 1);
        self.history.push_front(contents);
    }

    /// One reduction has ended, and another may follow. The error is that of a failed write.
    pub fn pause(&mut self) -> Result<(), Failure> {
        self.earlier_checks += std::mem::take(&mut self.checks);
        self.failure.take().map_or(Ok(()), Err)
    }

    pub fn clear(&self) {
        self.bar.finish_and_clear();
    }

    pub fn summary(&self, from: usize, to: usize) -> String {
        let (path, seconds) = (self.output.path.display(), self.started.elapsed().as_secs_f64());
        format!("{path}: {to} bytes, from {from}, after {} checks in {seconds:.1} s", self.earlier_checks)
    }
}
