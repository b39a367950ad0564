//! One run of a solver under a debugger, for the stack at its crash.

use std::io;
use std::time::Duration;

use super::cancel::Cancel;
use super::command::SolverCommand;
use super::driver::Solver;
use super::platform::is_machine_code;
use super::process::{self, Limits};
use super::stack;
use crate::smtlib::{Script, text};

/// For loading the solver's symbols.
const START_TIME: Duration = Duration::from_secs(15);

/// No start-up files, no downloads and no shell; the solver gets its addresses at random, as it does elsewhere.
#[rustfmt::skip]
const DEBUGGERS: [&[&str]; 2] = [
    &[
        "gdb", "-nx", "-batch", "-readnever",
        "-iex", "set debuginfod enabled off",
        "-iex", "set startup-with-shell off",
        "-iex", "set disable-randomization off",
        "-ex", "run", "-ex", "backtrace 40", "--args",
    ],
    &[
        "lldb", "--no-lldbinit", "--batch", "--no-use-colors",
        "-O", "settings set symbols.enable-external-lookup false",
        "-O", "settings set target.preload-symbols false",
        "-O", "settings set target.disable-aslr false",
        "-o", "process launch", "-k", "thread backtrace --count 40", "-k", "process kill", "-k", "quit", "--",
    ],
];

/// The words that start the first debugger on `PATH`.
fn installed() -> Option<Vec<String>> {
    DEBUGGERS.into_iter().find_map(|words| {
        let program = SolverCommand::from_words(vec![(*words.first()?).into()]).ok()?;
        let arguments = words[1..].iter().map(|&word| word.to_owned());
        Some(std::iter::once(program.program().to_str()?.to_owned()).chain(arguments).collect())
    })
}

pub fn is_installed() -> bool {
    installed().is_some()
}

/// The debugger goes between a wrapper and the solver's own program. It cannot follow a script.
fn under_debugger(command: &SolverCommand) -> Option<SolverCommand> {
    let (wrapper, own) = command.words().split_at(command.wrapped_words().len());
    let solver = SolverCommand::from_words(own.to_vec()).ok().filter(|solver| is_machine_code(solver.program()))?;
    // Without a shell, gdb splits arguments at spaces.
    if solver.options().iter().any(|word| word.contains(char::is_whitespace)) {
        return None;
    }
    let program = [solver.program().to_str()?.to_owned()];
    SolverCommand::from_words([wrapper, &installed()?, &program, solver.options()].concat()).ok()
}

impl Solver {
    /// The innermost functions of the solver's own when it crashes on the script.
    /// None if there is no debugger, the program is a script, or it does not crash this time.
    pub fn crash_frames(&self, script: &Script, limits: Limits, cancel: &Cancel) -> io::Result<Vec<String>> {
        let (Some(debugger), Some(spelled)) = (under_debugger(&self.command), self.abilities.dialect.spell(script))
        else {
            return Ok(Vec::new());
        };
        let limits = Limits { time: limits.time + START_TIME, ..limits };
        let run =
            self.workspace.files.with_file(spelled.bytes(), |path| process::run(&debugger, path, limits, cancel))?;
        Ok(stack::top_frames(&text::decode(&run.stdout)))
    }
}
