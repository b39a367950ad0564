//! Any first word passes for a solver, so the argument parser cannot tell a slip there. This can.

use std::path::Path;

use crate::smtlib::files;
use crate::solver::SolverCommand;

/// How alike two words must be; the argument parser's own tips are a little bolder.
const LEAST_SIMILARITY: f64 = 0.8;

/// What the user may have meant, if the word is neither a command nor a solver.
pub fn for_first_word(word: &str, commands: &[&str]) -> Option<String> {
    if word.starts_with('-') || commands.contains(&word) || SolverCommand::parse_list(word).is_ok() {
        return None;
    }
    if word == "help" {
        return Some("try `yinyang --help`, or `yinyang COMMAND --help`".into());
    }
    if Path::new(word).is_dir() || files::is_script(Path::new(word)) {
        return Some("the solver comes before the seeds, as in `yinyang z3 seeds/`".into());
    }
    let similarities = commands.iter().map(|command| (strsim::jaro(word, command), command));
    let (similarity, command) = similarities.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (similarity >= LEAST_SIMILARITY).then(|| format!("a similar command exists: `yinyang {command}`"))
}
