//! What identifies a crash: its signal, and its message without what changes from run to run.

use std::fmt;
use std::sync::LazyLock;

use regex::{Captures, Regex, RegexSet};
use serde::{Deserialize, Serialize};
use signal_hook::consts::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};

use super::config::Patterns;
use super::process::Ending;
use super::stack::is_frame;
use crate::smtlib::text::excerpt;

const SOURCE_LINE: &str = r"\.(?:c|cc|cpp|cxx|h|hpp|rs|ml|java|py):\d+";

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Crash {
    /// Or the exit status, if the solver says no more than that.
    pub signal: Option<String>,
    /// Empty for a silent crash.
    pub message: String,
}

impl Crash {
    /// `lines` is all output that is no answer or model; it ends with the `stderr_lines` of stderr.
    pub(super) fn detect(
        ending: Ending,
        lines: &[&str],
        stderr_lines: usize,
        patterns: &Patterns<RegexSet>,
        fault_statuses: &[i32],
    ) -> Option<Crash> {
        let signal = match ending {
            Ending::Signaled(signal) => Some(signal),
            // A shell reports its child's signal so.
            Ending::Exited(code @ 129..=160) => Some(code - 128),
            _ => None,
        };
        let signal =
            signal.filter(|signal| [SIGSEGV, SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSYS, SIGTRAP].contains(signal));
        let signal = signal.and_then(signal_hook::low_level::signal_name).map(str::to_owned);
        let owned_up = fault_statuses.iter().find(|&&status| ending == Ending::Exited(status));
        let is_silent = |line: &&str| patterns.silent_crash.is_match(line);
        let message = match lines.iter().position(|line| patterns.crash.is_match(line) && !is_silent(line)) {
            Some(start) => {
                let details = lines[start + 1..].iter().take(40).filter(|line| patterns.crash_detail.is_match(line));
                let parts: Vec<String> =
                    std::iter::once(&lines[start]).chain(details.take(3)).map(|line| normalize(line)).collect();
                parts.join(" | ")
            }
            None if lines.iter().any(is_silent) => String::new(),
            // The last line of a trace is the same for every crash.
            None if (signal.is_some() || owned_up.is_some()) && lines.iter().any(|it| is_frame(it)) => String::new(),
            None if signal.is_some() || owned_up.is_some() => {
                lines[lines.len() - stderr_lines..].last().map_or(String::new(), |line| normalize(line))
            }
            None => return None,
        };
        let status = owned_up.filter(|_| message.is_empty()).map(|status| format!("exit status {status}"));
        Some(Crash { signal: signal.or(status), message })
    }

    /// Whether the solver may have ended so on purpose, by an abort or an exit status.
    pub(super) fn is_deliberate(&self) -> bool {
        self.signal.as_deref().is_none_or(|signal| signal == "SIGABRT" || !signal.starts_with("SIG"))
    }

    /// Whether the two differ at most in the details that follow the message.
    pub(super) fn has_same_headline(&self, other: &Crash) -> bool {
        self.signal == other.signal && self.message.split(" | ").next() == other.message.split(" | ").next()
    }

    /// Whether the solver gives it as its reason for an unknown, and so only when it is asked.
    pub fn is_reason(&self) -> bool {
        self.message.starts_with("(:reason-unknown")
    }

    /// An error that the solver has brought upon itself.
    pub(super) fn of_error(line: &str) -> Crash {
        Crash { signal: None, message: normalize(line) }
    }
}

/// Whether a crash's message says where in the solver's source it comes from: by a line, or by an assertion's text.
pub fn names_a_place(message: &str) -> bool {
    static PLACE: LazyLock<Option<Regex>> =
        LazyLock::new(|| Regex::new(&format!(r"{SOURCE_LINE}|\bLine: \d+|[Aa]ssertion (failed: \S|\S.* failed)")).ok());
    PLACE.as_ref().is_some_and(|place| place.is_match(message))
}

fn normalize(line: &str) -> String {
    static VARYING: LazyLock<Option<Regex>> = LazyLock::new(|| {
        let source_line = format!(r"(?<kept>{SOURCE_LINE}|^Line: \d+)");
        let script = r"(?<script>\S*\.smt2\b)";
        let mutant_name = r"(?<name>\b[lrvz]_[^\s()'`]+)";
        Regex::new(&format!(r"{source_line}|{script}|{mutant_name}|\b0x[0-9a-fA-F]+|\b\d+(?:\.\d+)?")).ok()
    });
    let replacement = |found: &Captures| match found.name("kept") {
        Some(kept) => kept.as_str().to_owned(),
        None if found.name("script").is_some() => "FILE".into(),
        None if found.name("name").is_some() => "NAME".into(),
        None => "N".into(),
    };
    let line = excerpt(line, 400);
    VARYING.as_ref().map_or(line.clone(), |varying| varying.replace_all(&line, replacement).into_owned())
}

impl fmt::Display for Crash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.signal, self.message.as_str()) {
            (Some(signal), "") => write!(formatter, "{signal}"),
            (Some(signal), message) => write!(formatter, "{signal}: {message}"),
            (None, "") => write!(formatter, "fatal signal"),
            (None, message) => write!(formatter, "{message}"),
        }
    }
}
