//! What little the golden run needs to understand of a solver's output.

use super::comparison::streams;
use crate::smtlib::text;
use crate::solver::{Ending, Run};

fn lines(output: &[u8]) -> impl Iterator<Item = &[u8]> {
    output.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii)
}

fn answer(line: &[u8]) -> Option<Option<bool>> {
    match line.trim_ascii() {
        b"sat" => Some(Some(true)),
        b"unsat" => Some(Some(false)),
        b"unknown" | b"timeout" => Some(None),
        _ => None,
    }
}

/// One for each `check-sat`: whether it is sat, or `None` for unknown.
pub fn answers(run: &Run) -> Vec<Option<bool>> {
    lines(&run.stdout).filter_map(answer).collect()
}

/// The run as far as it is about this query, from 1, and what follows. `None` if it did not get so far.
pub fn from_query(run: &Run, query: usize) -> Option<Run> {
    let mut lines = run.stdout.split_inclusive(|&byte| byte == b'\n');
    for _ in 1..query {
        lines.find(|line| answer(line).is_some())?;
    }
    // What stands before its answer, or before a crash, is the response to an earlier command.
    let rest: Vec<&[u8]> = lines.collect();
    let start = rest.iter().position(|line| answer(line).is_some());
    let start = start.unwrap_or(if matches!(run.ending, Ending::Exited(0 | 1)) { 0 } else { rest.len() });
    // An error before the answer sets the exit status too.
    let is_answered = rest.get(start).is_some_and(|line| answer(line).is_some());
    let ending = if is_answered && run.ending == Ending::Exited(1) { Ending::Exited(0) } else { run.ending };
    Some(Run { ending, stdout: rest[start..].concat(), stderr: run.stderr.clone(), elapsed: run.elapsed })
}

/// The lines that say that the solver has skipped a part of the script.
pub fn complaints(run: &Run) -> impl Iterator<Item = &[u8]> {
    streams(run).into_iter().flat_map(lines).filter(|line| line.starts_with(b"(error") || *line == b"unsupported")
}

pub fn is_clean_answer(run: &Run) -> bool {
    run.ending == Ending::Exited(0) && !answers(run).is_empty() && complaints(run).next().is_none()
}

/// How much a run looks like the bug that someone wants reduced, rather than like an unreadable file.
pub fn interest(run: &Run) -> u8 {
    let mentions_error =
        streams(run).iter().any(|output| output.windows(5).any(|word| word.eq_ignore_ascii_case(b"error")));
    match run.ending {
        Ending::Signaled(_) | Ending::Exited(128..) | Ending::TimedOut | Ending::OutOfMemory => 4,
        _ if complaints(run).next().is_some() => 0,
        Ending::Exited(2..) => 4,
        _ if streams(run).iter().all(|output| output.is_empty()) => 1,
        Ending::Exited(1) if mentions_error => 0,
        Ending::Exited(1) => 3,
        _ => 2,
    }
}

/// How much a run looks like a failure beside another run of the same script.
pub fn gravity(run: &Run) -> u8 {
    match run.ending {
        _ if interest(run) == 4 => 3,
        _ if is_clean_answer(run) => u8::from(answers(run).contains(&None)),
        Ending::Exited(0) if complaints(run).next().is_none() => 0,
        _ => 2,
    }
}

/// One line for a message.
pub fn summary(run: &Run) -> String {
    let ending = match run.ending {
        Ending::Exited(code) => format!("exit status {code}"),
        Ending::Signaled(signal) => format!("signal {signal}"),
        Ending::TimedOut => "out of time".into(),
        Ending::OutOfMemory => "out of memory".into(),
        Ending::Cancelled => "interrupted".into(),
    };
    let [stdout, stderr] =
        streams(run).map(|output| text::excerpt(&text::decode(&output[..output.len().min(1000)]), 100));
    format!("{ending} after {:.2} s, stdout `{stdout}`, stderr `{stderr}`", run.elapsed.as_secs_f64())
}
