//! Where a solver crashes: the top of its stack, from one run under a debugger.

use std::io;
use std::sync::LazyLock;
use std::time::Duration;

use regex::Regex;

use super::cancel::Cancel;
use super::command::SolverCommand;
use super::driver::Solver;
use super::process::{self, Limits};
use crate::smtlib::{Script, text};

pub const DEBUGGER: &str = "gdb";

/// No start-up files, no downloads and no shell; the solver gets its addresses at random, as it does elsewhere.
const DEBUGGER_ARGUMENTS: [&str; 13] = [
    "-nx",
    "-batch",
    "-iex",
    "set debuginfod enabled off",
    "-iex",
    "set startup-with-shell off",
    "-iex",
    "set disable-randomization off",
    "-ex",
    "run",
    "-ex",
    "backtrace 40",
    "--args",
];

/// For loading the solver's symbols.
const START_TIME: Duration = Duration::from_secs(15);

const KEPT_FRAMES: usize = 3;

pub fn has_debugger() -> bool {
    SolverCommand::from_words(vec![DEBUGGER.into()]).is_ok()
}

impl Solver {
    /// The innermost functions of the solver's own when it crashes on the script.
    /// None if there is no debugger, the program is a script, or it does not crash this time.
    pub fn crash_frames(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Vec<String>> {
        let program = self.command.program().to_string_lossy().into_owned();
        let words = std::iter::once(DEBUGGER).chain(DEBUGGER_ARGUMENTS).map(str::to_owned).chain([program]);
        let debugger = SolverCommand::from_words(words.chain(self.command.options().iter().cloned()).collect());
        // Without a shell, the debugger splits arguments at spaces.
        let has_spaces = self.command.options().iter().any(|word| word.contains(char::is_whitespace));
        let (Ok(debugger), Some(spelled), false) = (debugger, self.abilities.dialect.spell(script), has_spaces) else {
            return Ok(Vec::new());
        };

        let limits = Limits { time: limits.time + START_TIME, ..limits };
        let run =
            self.workspace.files.with_file(spelled.bytes(), |path| process::run(&debugger, path, limits, cancel))?;
        Ok(top_frames(&text::decode(&run.stdout)))
    }
}

fn top_frames(backtrace: &str) -> Vec<String> {
    static PATTERNS: LazyLock<Option<[Regex; 2]>> = LazyLock::new(|| {
        let frame = r"^#\d+\s+(?:0x[0-9a-f]+ in )?(.*)";
        let runtime = r"^(\?\?|_.*|std::.*|raise|abort|malloc.*|free|cfree|realloc|calloc|mem(cpy|move|set|cmp)|unlink_chunk|tcache.*|operator.*)$";
        Some([Regex::new(frame).ok()?, Regex::new(runtime).ok()?])
    });
    let Some([frame, runtime]) = &*PATTERNS else { return Vec::new() };
    let functions = backtrace.lines().filter_map(|line| Some(function_name(frame.captures(line)?.get(1)?.as_str())));
    let mut functions: Vec<String> = functions.filter(|name| !name.is_empty() && !runtime.is_match(name)).collect();

    // A stack that overflows ends anywhere in its loop, so the loop is what tells it.
    let count = |name: &String| functions.iter().filter(|&other| other == name).count();
    let mut looping: Vec<String> = functions.iter().filter(|name| count(name) > 3).cloned().collect();
    if looping.len() > 30 {
        looping.sort();
        functions = looping;
    }
    functions.dedup();
    functions.truncate(KEPT_FRAMES);
    functions
}

/// Without template arguments, parameters and return type.
fn function_name(frame: &str) -> String {
    let mut depth = 0u32;
    let is_outside = |&c: &char| {
        depth = (depth + u32::from(c == '<')).saturating_sub(u32::from(c == '>'));
        depth == 0 && c != '>'
    };
    let plain: String = frame.replace("(anonymous namespace)::", "").chars().filter(is_outside).collect();
    plain.split('(').next().and_then(|head| head.split_whitespace().last()).unwrap_or_default().to_owned()
}

/// Whether two stacks end in one function, reached by much the same way. Inlining may hide a caller.
pub fn is_same_stack(a: &[String], b: &[String]) -> bool {
    match (a.split_first(), b.split_first()) {
        (Some((top, callers)), Some((other_top, others))) => {
            top == other_top && (callers == others || callers.iter().any(|caller| others.contains(caller)))
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_runtime_and_templates_are_left_out_of_the_frames() {
        let backtrace = "Program received signal SIGABRT\n#0  __pthread_kill_implementation (no_tid=0) at a.c:44\n\
            #1  0x00007f in abort () from libc.so.6\n#2  0x0a in void rw<cfg, vec<int> >::step<false>(app*) ()\n\
            #3  0x0b in (anonymous namespace)::solve(goal&) ()\n#4  0x0c in ?? ()\n#5  0x0d in run (n=1) at b.c:3\n\
            #6  0x0e in main ()";
        assert_eq!(top_frames(backtrace), ["rw::step", "solve", "run"]);
    }

    #[test]
    fn an_overflow_is_the_same_wherever_its_loop_ends() {
        let overflow = |start: usize| {
            let frame = |depth: usize| format!("#{depth}  0x1 in {} ()\n", ["f", "g", "h", "i"][(start + depth) % 4]);
            top_frames(&format!("#0 0x1 in leaf{start} ()\n{}", (1..40).map(frame).collect::<String>()))
        };
        assert!(is_same_stack(&overflow(0), &overflow(1)));
    }
}
