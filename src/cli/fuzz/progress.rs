//! Shows a running campaign: one live line on a terminal, periodic lines elsewhere.

use std::io::IsTerminal;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::campaign::{Observer, Snapshot};
use crate::cli::console;

pub struct Progress {
    is_quiet: bool,
    bar: Option<ProgressBar>,
    started: Instant,
    next_line: Mutex<Duration>,
}

impl Progress {
    pub fn new(is_quiet: bool) -> Progress {
        let bar = (!is_quiet && std::io::stderr().is_terminal())
            .then(ProgressBar::new_spinner)
            .filter(|bar| !bar.is_hidden());
        if let (Some(bar), Ok(style)) = (&bar, ProgressStyle::with_template("{spinner} {wide_msg}")) {
            bar.set_style(style);
        }
        Progress { is_quiet, bar, started: Instant::now(), next_line: Mutex::new(Duration::from_secs(2)) }
    }

    pub fn clear(&self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

pub fn clock(time: Duration) -> String {
    let seconds = time.as_secs();
    format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)
}

impl Observer for Progress {
    fn message(&self, line: &str) {
        match &self.bar {
            _ if self.is_quiet => {}
            Some(bar) => bar.suspend(|| console::message(line)),
            None => console::message(line),
        }
    }

    fn progress(&self, snapshot: &Snapshot) {
        let (tally, total) = (snapshot.tally, snapshot.tally.total);
        let time =
            snapshot.time_left.map_or(clock(Duration::from_secs(tally.seconds as u64)), |left| clock(left) + " left");
        let edges = tally.edges().map(|edges| format!(" | {edges} edges")).unwrap_or_default();
        let line = format!(
            "{time} | {} mutants, {:.0}/s, {}% decided{edges} | {} distinct bugs, {} hits, {} reducing",
            total.mutants,
            total.mutants as f64 / tally.seconds.max(0.001),
            total.percent_decided(),
            snapshot.distinct_bugs,
            tally.hits.values().sum::<u64>(),
            snapshot.running_reductions,
        );
        if let Some(bar) = &self.bar {
            bar.set_message(line);
            bar.tick();
        } else if let Ok(mut next_line) = self.next_line.lock()
            && let elapsed = self.started.elapsed()
            && elapsed >= *next_line
        {
            // Often at first, then seldom enough for a night's output to stay short.
            *next_line = elapsed + (elapsed / 4).clamp(Duration::from_secs(5), Duration::from_secs(60));
            self.message(&line);
        }
    }
}
