//! Takes the golden run, and finds out in which form the input can be reduced.

use std::borrow::Cow;
use std::io;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use regex::bytes::Regex;

use super::clock::Clock;
use super::comparison::{Difference, Expectation};
use super::workspace::Workspace;
use super::{Goal, Golden, Member, Record, Watched, disagree, reading, slow_enough};
use crate::smtlib::{Script, reader, text};
use crate::solver::{Cancel, Ending, Limits, Run, run};

pub struct Setup {
    /// The command, and the second one if there is one. All goals but `Same` need it.
    pub watched: Vec<Watched>,
    pub goal: Goal,
    pub megabytes: Option<u64>,
    /// Two commands may run at the same time.
    pub is_parallel: bool,
    /// Reduce the file as text.
    pub keeps_bytes: bool,
    pub keeps_status: bool,
}

/// The form in which the input shows the behaviour.
pub enum Start {
    Tree(Script),
    Bytes(Vec<u8>),
}

#[derive(Debug, thiserror::Error)]
pub enum SetupError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("interrupted")]
    Cancelled,
    /// The input does not show what the user says; the text names the flag that helps.
    #[error("{0}")]
    Unfit(String),
}

/// A solver that checks its answer against the label would "fail" on any edit that changes the answer.
fn without_status(contents: &[u8]) -> Cow<'_, [u8]> {
    static STATUS: LazyLock<Regex> =
        LazyLock::new(|| Regex::new(r"(\(\s*set-info\s+:status\s+)(?:un)?sat\b").expect("a valid pattern"));
    STATUS.replace_all(contents, b"${1}unknown")
}

const STREAMS: [&str; 2] = ["out", "err"];
const FLAG_SUFFIXES: [&str; 2] = ["", "-cc"];

struct Attempt<'a> {
    setup: &'a Setup,
    workspace: Arc<Workspace>,
    cancel: &'a Cancel,
}

impl Setup {
    /// `notice` gets what the user should know of the choices made.
    pub fn take(
        &self,
        input: &Path,
        contents: &[u8],
        cancel: &Cancel,
        notice: &mut dyn FnMut(String),
    ) -> Result<(Golden, Start), SetupError> {
        let attempt = Attempt { setup: self, workspace: Arc::new(Workspace::new(input)?), cancel };
        let (mut contents, mut runs) = (Cow::Borrowed(contents), attempt.runs(contents)?);
        let mut decoded = text::decode_file(&contents);
        let is_saved_oddly = decoded.as_bytes() != &*contents;
        if is_saved_oddly && !self.keeps_bytes {
            let clean = String::from_utf8_lossy(&text::encode(&decoded)).into_owned();
            let clean_runs = attempt.runs(clean.as_bytes())?;
            if attempt.prefers_clean(&runs, &clean_runs, contents.contains(&0)) {
                notice("the command reads the file differently as it is saved; reducing it as UTF-8 with plain line ends (--keep-bytes takes it as it is)".into());
                (contents, runs, decoded) = (Cow::Owned(clean.clone().into_bytes()), clean_runs, clean);
            }
        }
        let unlabelled = without_status(&contents).into_owned();
        if unlabelled != *contents && !self.keeps_status {
            let unlabelled_runs = attempt.runs(&unlabelled)?;
            if self.watched.len() == 1 && attempt.mismatch(&attempt.golden(&runs)?, &unlabelled_runs).is_some() {
                return Err(SetupError::Unfit(format!(
                    "the behaviour depends on (set-info :status ...), which no longer holds once the script is edited. \
                     For a wrong answer, name a second solver with --differs or --cross-check; \
                     if the label itself triggers the bug, give --keep-status\n  with the label: {}\n  without it: {}",
                    reading::summary(&runs[0]),
                    reading::summary(&unlabelled_runs[0])
                )));
            }
            (decoded, runs) = (text::decode_file(&unlabelled), unlabelled_runs);
            contents = Cow::Owned(unlabelled);
        } else if !self.keeps_status {
            decoded = text::decode(&without_status(&text::encode(&decoded)));
        }
        let golden = attempt.golden(&runs)?;
        self.describe(&golden, &runs, notice);
        // One more run shows both that the behaviour repeats and that printing the tree keeps it.
        let script = reader::read(&decoded).script;
        if !self.keeps_bytes
            && attempt.mismatch(&golden, &attempt.runs_within(script.bytes(), Some(&golden))?).is_none()
        {
            return Ok((golden, Start::Tree(script)));
        }
        if let Some(mismatch) = attempt.mismatch(&golden, &attempt.runs_within(&contents, Some(&golden))?) {
            return Err(SetupError::Unfit(format!(
                "the golden run does not repeat: {mismatch}\n  before: {}",
                reading::summary(&runs[0])
            )));
        }
        if !self.keeps_bytes {
            notice("the behaviour needs comments, spacing or line ends of the file; reducing it as text".into());
        }
        Ok((golden, Start::Bytes(contents.into_owned())))
    }

    fn describe(&self, golden: &Golden, runs: &[Run], notice: &mut dyn FnMut(String)) {
        for ((watched, member), run) in self.watched.iter().zip(&golden.members).zip(runs) {
            notice(format!("golden run of `{}`: {}", watched.command, reading::summary(run)));
            for pattern in member.expectation.plain_text(&watched.comparison) {
                notice(format!("`{pattern}` matches only as plain text, and is used that way"));
            }
        }
    }
}

impl Attempt<'_> {
    fn runs(&self, contents: &[u8]) -> Result<Vec<Run>, SetupError> {
        self.runs_within(contents, None)
    }

    /// Runs each command. Before there is a golden run, only the user sets a limit.
    fn runs_within(&self, contents: &[u8], golden: Option<&Golden>) -> Result<Vec<Run>, SetupError> {
        let Setup { watched, goal, megabytes, is_parallel, .. } = self.setup;
        let run_for = |member: usize, time| {
            let limits = Limits { time, megabytes: *megabytes };
            self.workspace.with_file(contents, |file| run(&watched[member].command, file, limits, self.cancel))
        };
        let run_member = |member: usize| match golden {
            Some(golden) => run_for(member, golden.limit(member)),
            None => run_for(member, watched[member].timeout.unwrap_or(Duration::MAX)),
        };
        let runs = match *goal {
            _ if watched.len() == 1 => vec![run_member(0)?],
            Goal::Slower { factor, least } => {
                let faster = run_member(1)?;
                vec![run_for(0, slow_enough(&faster, factor, least))?, faster]
            }
            _ if *is_parallel => std::thread::scope(|scope| {
                let second = std::thread::Builder::new().spawn_scoped(scope, || run_member(1))?;
                let first = run_member(0);
                io::Result::Ok(vec![first?, second.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?])
            })?,
            _ => vec![run_member(0)?, run_member(1)?],
        };
        if self.cancel.is_cancelled() { Err(SetupError::Cancelled) } else { Ok(runs) }
    }

    /// The predicate with these as its golden runs.
    fn golden(&self, runs: &[Run]) -> Result<Golden, SetupError> {
        let (mut members, mut records) = (Vec::new(), Vec::new());
        for ((watched, run), suffix) in self.setup.watched.iter().zip(runs).zip(FLAG_SUFFIXES) {
            let expectation = Expectation::new(&watched.comparison, run, &self.workspace).map_err(|stream| {
                let (name, pattern) =
                    (STREAMS[stream], watched.comparison.patterns[stream].as_deref().unwrap_or_default());
                SetupError::Unfit(format!(
                    "the golden run's std{name} does not match `{pattern}`; correct --match-{name}{suffix}, \
                     or use --match-{}{suffix} for the other stream\n  `{}`: {}",
                    STREAMS[1 - stream],
                    watched.command,
                    reading::summary(run)
                ))
            })?;
            let complaints = reading::complaints(run).map(|line| self.workspace.without_places(line)).collect();
            members.push(Member { command: watched.command.clone(), expectation, complaints });
            records.push(Record::new(Clock::new(watched.timeout, run.elapsed)));
        }
        let Setup { goal, megabytes, .. } = *self.setup;
        let is_clean_answer = goal != Goal::Same || runs.iter().any(reading::is_clean_answer);
        let golden = Golden {
            goal,
            members,
            records: Mutex::new(records),
            megabytes,
            workspace: self.workspace.clone(),
            is_clean_answer,
        };
        self.mismatch(&golden, runs).map_or(Ok(golden), |mismatch| Err(SetupError::Unfit(mismatch)))
    }

    /// Why the runs do not show the golden behaviour.
    fn mismatch(&self, golden: &Golden, runs: &[Run]) -> Option<String> {
        let cause = match golden.goal {
            Goal::Same => golden.members.iter().zip(runs).zip(FLAG_SUFFIXES).find_map(|((member, run), suffix)| {
                Some(match member.expectation.difference(run, &self.workspace)? {
                    Difference::Ending if run.ending == Ending::TimedOut => {
                        format!("it ran out of time; raise --timeout{suffix}")
                    }
                    Difference::Ending => "the exit status differs; --ignore-exitcode may help".into(),
                    Difference::Stream(stream) => {
                        let name = STREAMS[stream];
                        let ignore = if suffix.is_empty() { name } else { "output-cc" };
                        format!(
                            "std{name} differs; say what matters with --match-{name}{suffix}, or give --ignore-{ignore}"
                        )
                    }
                })
            })?,
            Goal::Differs
                if golden.passes(0, &runs[0]) && golden.passes(1, &runs[1]) && disagree(&runs[0], &runs[1]) =>
            {
                return None;
            }
            Goal::Differs => {
                "--differs needs one command to say sat and the other unsat; --cross-check keeps any other difference"
                    .into()
            }
            Goal::Slower { .. } if golden.passes(1, &runs[1]) && runs[0].ending == Ending::TimedOut => return None,
            Goal::Slower { .. } => {
                "the command is not slow enough for --slower-than; lower --slowdown or --least-time".into()
            }
        };
        let shown = self
            .setup
            .watched
            .iter()
            .zip(runs)
            .map(|(watched, run)| format!("\n  `{}`: {}", watched.command, reading::summary(run)));
        Some(cause + &shown.collect::<String>())
    }

    /// Whether the user means the behaviour on the text, rather than that on its encoding.
    fn prefers_clean(&self, saved: &[Run], clean: &[Run], is_wide: bool) -> bool {
        match (self.golden(saved), self.golden(clean)) {
            (Ok(golden), Ok(_)) if self.mismatch(&golden, clean).is_some() => {
                // Hardly any program reads UTF-16, so a difference there is no news.
                (reading::interest(&clean[0]), is_wide) > (reading::interest(&saved[0]), false)
            }
            (saved, clean) => saved.is_err() && clean.is_ok(),
        }
    }
}
