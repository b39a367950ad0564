//! The arguments of `yinyang reduce`: those of ddSMT and pyDelta, and a few more.

use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::switches::Switches;
use crate::cli::failure::Failure;
use crate::cli::solvers;
use crate::reduce::golden::{Comparison, Goal, Setup, Watched};
use crate::reduce::{Options, Strategy, VariableOrder};
use crate::solver::{Config, SolverCommand};

const DEFAULT_OUTPUT: &str = "delta.out.smt2";

const COMPARING: &str = "Comparing with the golden run";
const SECOND: &str = "A second command";
const SEARCH: &str = "Search";
const OUTPUT: &str = "Output";

#[derive(clap::Args)]
#[command(override_usage = "yinyang reduce [OPTIONS] INPUT [OUTPUT] CMD...", args_override_self = true)]
#[command(version, disable_version_flag = true, display_name = "yinyang")]
pub struct Arguments {
    /// The script on which CMD shows the bug
    pub input: PathBuf,
    /// [OUTPUT] (default delta.out.smt2), then the solver and its options
    #[arg(value_name = "CMD", trailing_var_arg = true)]
    words: Vec<OsString>,

    /// Checks at a time [default: all cores]
    ///
    /// --max-threads is another name for it.
    #[arg(short, long, alias = "max-threads", value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,
    /// Time limit [default: from the golden run]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// A TOML file with patterns and profiles for your solver, as for a campaign
    #[arg(long, value_name = "FILE", hide_short_help = true)]
    solver_config: Option<PathBuf>,
    /// Memory limit of each run
    #[arg(long, value_name = "MB", hide_short_help = true, value_parser = clap::value_parser!(u64).range(1..))]
    pub memout: Option<u64>,
    /// Keep stdout matching this
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    match_out: Option<String>,
    /// Keep stderr matching this
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    match_err: Option<String>,
    /// Keep this command's behaviour too
    #[arg(short, long, value_name = "CMD", group = "second")]
    cross_check: Option<String>,
    /// Keep the two disagreeing on sat and unsat
    #[arg(long, value_name = "CMD", group = "second")]
    differs: Option<String>,
    /// Only the Nth query counts; the others may go
    #[arg(long, value_name = "N", conflicts_with_all = ["unchecked", "keep_bytes"], value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..))]
    pub query: Option<usize>,
    /// One failing run in N is enough
    #[arg(long, value_name = "N", default_value_t = 1, hide_default_value = true, value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub repeat: u32,
    /// Keep CMD saying unsat although this model fits
    #[arg(long, value_name = "MODEL", conflicts_with_all = ["second", "match_out", "match_err", "unchecked"])]
    pub witness: Option<PathBuf>,
    /// Keep CMD saying sat with a false model
    #[arg(long, hide_short_help = true, conflicts_with_all = ["witness", "second", "match_out", "match_err", "unchecked"])]
    pub invalid_model: bool,
    /// Also drop the options that CMD does not need
    #[arg(long, hide_short_help = true)]
    pub reduce_options: bool,

    /// Do not compare the exit status
    #[arg(long, help_heading = COMPARING, hide_short_help = true)]
    ignore_exitcode: bool,
    /// Compare neither stdout nor stderr
    #[arg(long, help_heading = COMPARING, hide_short_help = true)]
    ignore_output: bool,
    /// Do not compare stdout
    #[arg(long, help_heading = COMPARING, hide_short_help = true)]
    ignore_out: bool,
    /// Do not compare stderr
    #[arg(long, help_heading = COMPARING, hide_short_help = true)]
    ignore_err: bool,
    /// Leave (set-info :status ...) as it is, for a bug that the label itself triggers
    #[arg(long, help_heading = COMPARING, hide_short_help = true)]
    keep_status: bool,
    /// Run no command, and accept every candidate
    #[arg(long, visible_alias = "run-unchecked", help_heading = COMPARING, hide_short_help = true)]
    pub unchecked: bool,

    /// Keep the command much slower than this one
    #[arg(long, value_name = "CMD", group = "second", help_heading = SECOND, hide_short_help = true)]
    slower_than: Option<String>,
    /// How many times slower
    #[arg(long, value_name = "FACTOR", default_value = "10", value_parser = positive, requires = "slower_than", help_heading = SECOND, hide_short_help = true)]
    slowdown: f64,
    /// The least time that counts as slow
    #[arg(long, value_name = "SECONDS", default_value = "1", value_parser = seconds, requires = "slower_than", help_heading = SECOND, hide_short_help = true)]
    least_time: Duration,
    /// Time limit of the second command
    #[arg(long, value_name = "SECONDS", value_parser = seconds, requires = "second", help_heading = SECOND, hide_short_help = true)]
    timeout_cc: Option<Duration>,
    /// Compare only the exit status of the cross-check
    #[arg(long, requires = "cross_check", help_heading = SECOND, hide_short_help = true)]
    ignore_output_cc: bool,
    /// Keep the cross-check's stdout matching this
    #[arg(long, value_name = "REGEX", requires = "cross_check", help_heading = SECOND, hide_short_help = true)]
    match_out_cc: Option<String>,
    /// Keep the cross-check's stderr matching this
    #[arg(long, value_name = "REGEX", requires = "cross_check", help_heading = SECOND, hide_short_help = true)]
    match_err_cc: Option<String>,

    /// The order in which edits are tried
    #[arg(long, default_value = "hybrid", help_heading = SEARCH, hide_short_help = true)]
    strategy: Strategy,
    /// Take only steps that remove the share of the nodes given by --aggressiveness
    #[arg(long, help_heading = SEARCH, hide_short_help = true)]
    mode_aggressive: bool,
    /// The share for --mode-aggressive
    #[arg(long, value_name = "SHARE", default_value = "0.01", value_parser = share, help_heading = SEARCH, hide_short_help = true)]
    aggressiveness: f64,
    /// Take only steps that remove nodes
    #[arg(long, help_heading = SEARCH, hide_short_help = true)]
    mode_reduction_only: bool,
    /// Only remove whole commands
    #[arg(long, help_heading = SEARCH, hide_short_help = true)]
    mode_top_level_only: bool,
    /// Which variables may replace a variable
    #[arg(long, value_name = "ORDER", default_value = "inc", help_heading = SEARCH, hide_short_help = true)]
    replace_by_variable_mode: VariableOrder,
    /// Reduce the file as text, in the encoding that it has
    #[arg(long, conflicts_with = "unchecked", help_heading = SEARCH, hide_short_help = true)]
    keep_bytes: bool,
    /// Take no shortcut: run each candidate just as the input is run
    #[arg(long, help_heading = SEARCH, hide_short_help = true)]
    pub no_sessions: bool,
    /// Has no effect: every step leads to a smaller script, so there are no loops
    #[arg(long = "check-loops", help_heading = SEARCH, hide_short_help = true)]
    _check_loops: bool,
    #[command(flatten)]
    switches: Switches,

    /// Where the result goes, if OUTPUT is not given
    #[arg(long, value_name = "FILE", help_heading = OUTPUT, hide_short_help = true)]
    outputfile: Option<PathBuf>,
    /// Indent the result
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub pretty_print: bool,
    /// Break the result's long lines
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub wrap_lines: bool,
    /// Only read the input and print it
    #[arg(long, visible_alias = "parse-only", help_heading = OUTPUT, hide_short_help = true)]
    pub parser_test: bool,
    /// Print the settings before starting
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub dump_config: bool,
    /// Print a diff for each step
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub dump_diffs: bool,
    /// Print at the end where the time went
    #[arg(long, help_heading = OUTPUT, hide_short_help = true)]
    pub profile: bool,
    /// Print the version
    #[arg(long, action = clap::ArgAction::Version, help_heading = OUTPUT, hide_short_help = true)]
    version: (),
    /// The same as --help
    #[arg(long, action = clap::ArgAction::HelpLong, help_heading = OUTPUT, hide_short_help = true)]
    help_all: (),
    /// Report each step
    #[arg(short, long, action = clap::ArgAction::Count, help_heading = OUTPUT, hide_short_help = true)]
    pub verbose: u8,
    /// Report only errors and warnings
    #[arg(short, long, action = clap::ArgAction::Count, help_heading = OUTPUT, hide_short_help = true)]
    pub quiet: u8,
}

fn positive(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|number: &f64| *number > 0.0 && number.is_finite())
        .ok_or("expected a number above 0".into())
}

fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(positive(text)?).map_err(|error| error.to_string())
}

fn share(text: &str) -> Result<f64, String> {
    text.parse().ok().filter(|share| (0.0..=1.0).contains(share)).ok_or("expected a number from 0 to 1".into())
}

fn command_of(words: &[OsString]) -> Result<SolverCommand, Failure> {
    let text = |word: &OsString| {
        word.clone().into_string().map_err(|word| Failure::Usage(format!("`{}` is not UTF-8", word.display())))
    };
    let words: Vec<String> = words.iter().map(text).collect::<Result<_, _>>()?;
    match (&words[..], SolverCommand::from_words(words.clone())) {
        ([line], Err(_)) if line.contains(' ') && !Path::new(line).exists() => Ok(SolverCommand::parse(line)?),
        (_, command) => Ok(command?),
    }
}

/// A program that lacks the right to run must not be taken for OUTPUT and overwritten.
fn is_program(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_read = path.is_file() && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok();
    is_read && (start.starts_with(b"#!") || start == *b"\x7fELF")
}

impl Arguments {
    pub fn config(&self) -> Result<Config, Failure> {
        Config::load(self.solver_config.as_deref()).map_err(|error| Failure::Usage(error.to_string()))
    }

    fn names_output(&self) -> bool {
        let Some((first, rest)) = self.words.split_first() else { return false };
        let path = Path::new(first);
        let is_script = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("smt2"));
        let could_run = || command_of(&self.words[..1]).is_ok() || is_program(path);
        is_script || (self.outputfile.is_none() && !could_run() && command_of(without_separator(rest)).is_ok())
    }

    pub fn output(&self) -> Result<PathBuf, Failure> {
        match (self.names_output(), &self.outputfile) {
            (true, Some(_)) => Err(Failure::Usage("give either OUTPUT or --outputfile, not both".into())),
            (true, None) => Ok(self.words[0].clone().into()),
            (false, named) => Ok(named.clone().unwrap_or(DEFAULT_OUTPUT.into())),
        }
    }

    pub fn command(&self) -> Result<SolverCommand, Failure> {
        match without_separator(&self.words[usize::from(self.names_output())..]) {
            [] => Err(Failure::Usage("name the command to run: yinyang reduce INPUT [OUTPUT] CMD...".into())),
            [flag, ..] if flag.as_encoded_bytes().starts_with(b"-") => {
                Err(Failure::Usage(format!("`{}` stands where CMD should; options go before INPUT", flag.display())))
            }
            words => command_of(words),
        }
    }

    fn jobs(&self) -> usize {
        // Runs that compete for the machine would falsify each other's times.
        solvers::jobs(self.jobs.or(self.slower_than.is_some().then_some(1)))
    }

    pub fn options(&self) -> Options {
        Options {
            jobs: self.jobs(),
            strategy: self.strategy,
            mutators: self.switches.enabled,
            least_gain: self.mode_aggressive.then_some(self.aggressiveness).or(self.mode_reduction_only.then_some(0.0)),
            top_level_only: self.mode_top_level_only,
            variable_order: self.replace_by_variable_mode,
            confirms_each_step: self.dump_diffs || self.verbose > 0,
            ..Options::default()
        }
    }

    pub fn setup(&self, command: &SolverCommand) -> Result<Setup, Failure> {
        let comparison = Comparison {
            ignores_exit_code: self.ignore_exitcode,
            ignores: [self.ignore_output || self.ignore_out, self.ignore_output || self.ignore_err],
            patterns: [self.match_out.clone(), self.match_err.clone()],
        };
        let goal = match (&self.differs, &self.slower_than) {
            (Some(_), _) => Goal::Differs,
            (_, Some(_)) => Goal::Slower { factor: self.slowdown, least: self.least_time },
            _ => Goal::Same,
        };
        if goal != Goal::Same && comparison.patterns.iter().any(Option::is_some) {
            return Err(Failure::Usage(
                "--match-out and --match-err go with --cross-check, not with --differs or --slower-than".into(),
            ));
        }
        let mut watched = vec![Watched { command: command.clone(), comparison, timeout: self.timeout }];
        if let Some(line) = [&self.cross_check, &self.differs, &self.slower_than].into_iter().flatten().next() {
            let patterns = [self.match_out_cc.clone(), self.match_err_cc.clone()];
            let comparison = Comparison { ignores_exit_code: false, ignores: [self.ignore_output_cc; 2], patterns };
            watched.push(Watched { command: command_of(&[line.into()])?, comparison, timeout: self.timeout_cc });
        }
        Ok(Setup {
            watched,
            goal,
            query: self.query,
            repeat: self.repeat,
            allows_shortcuts: !self.no_sessions,
            megabytes: self.memout,
            is_parallel: self.jobs() > 1,
            keeps_bytes: self.keep_bytes,
            keeps_status: self.keep_status,
        })
    }
}

fn without_separator(words: &[OsString]) -> &[OsString] {
    if words.first().is_some_and(|word| word == "--") { &words[1..] } else { words }
}
