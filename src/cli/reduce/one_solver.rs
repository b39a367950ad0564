//! `--witness` and `--invalid-model`: the evaluator stands in for a second solver.

use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::arguments::Arguments;
use super::target::Target;
use crate::cli::failure::Failure;
use crate::eval::{self, Judgement, Model};
use crate::oracle::{Basis, Bug, Kind};
use crate::reduce::golden::Start;
use crate::reduce::harness::Harness;
use crate::reduce::{Check, Predicate, Tolerance};
use crate::smtlib::{Analysis, Dialect, Id, Node, Query, Script, outline, reader, text};
use crate::solver::{Cancel, Limits, Solver, SolverCommand, Workspace};
use crate::triage::ShowsBug;

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// The user's file is in the solver's dialect, and the predicate speaks the standard's.
struct AsWritten {
    predicate: Arc<Harness<ShowsBug>>,
    dialect: Dialect,
}

impl Predicate for AsWritten {
    fn check(&self, candidate: &Script, cancel: &Cancel) -> io::Result<Check> {
        let standard = self.dialect.standardize(candidate);
        let is_what_runs = self.dialect.spell(&standard).as_ref() == Some(candidate);
        if is_what_runs { self.predicate.check(&standard, cancel) } else { Ok(Check::Fails) }
    }

    fn check_file(&self, contents: &[u8], cancel: &Cancel) -> io::Result<Check> {
        let standard = self.dialect.standardize(&reader::read(&text::decode_file(contents)).script);
        Ok(if self.predicate.final_proof(&standard, cancel)?.is_some() { Check::Holds } else { Check::Fails })
    }

    fn is_hasty(&self) -> bool {
        self.predicate.is_hasty()
    }

    fn confirm(&self, script: &Script, cancel: &Cancel) -> io::Result<bool> {
        self.predicate.confirm(&self.dialect.standardize(script), cancel)
    }

    fn accepted(&self, script: &Script) {
        self.predicate.accepted(&self.dialect.standardize(script));
    }

    fn prepare(&self, best: &Script, cancel: &Cancel) -> io::Result<()> {
        self.predicate.prepare(&self.dialect.standardize(best), cancel)
    }

    fn extend_time_limit(&self) -> bool {
        self.predicate.extend_time_limit()
    }

    fn value_of(&self, analysis: &Analysis, term: Id) -> Option<Node> {
        self.dialect.spell(&Script::new([self.predicate.value_of(analysis, term)?]))?.commands().first().cloned()
    }

    fn keeps_names(&self) -> bool {
        self.predicate.keeps_names()
    }
}

/// `None` if interrupted.
pub fn choose(arguments: &Arguments, contents: &[u8], cancel: &Cancel) -> Result<Option<Target>, Failure> {
    let (command, input) = (arguments.command()?, arguments.input.display());
    let limits = Limits::new(arguments.timeout.unwrap_or(DEFAULT_TIMEOUT), arguments.memout);
    let config = arguments.config()?;
    let solver =
        Solver::probe(command.clone(), &Workspace::new(config, None)?, !arguments.no_sessions, limits, cancel)?;
    let dialect = solver.abilities.dialect;
    let written =
        reader::parse(&text::decode_file(contents)).map_err(|error| Failure::Usage(format!("{input}:{error}")))?;
    let standard = dialect.standardize(&written);
    let chosen = arguments.query.map_or(Ok(standard.clone()), |query| outline::up_to_chosen_query(&standard, query));
    let script = up_to_last_query(&chosen.map_err(|cause| Failure::Usage(format!("{input}: {cause}")))?);
    let analysis = Analysis::of(&script);
    if let Some(fault) = analysis.faults().first() {
        return Err(Failure::Usage(format!("{input}: {}; `yinyang check` shows where", fault.cause)));
    }
    let witness = arguments.witness.as_deref().map(|path| witness(path, &analysis, dialect)).transpose()?;
    let (kind, bases, failure) = match witness {
        Some(_) => {
            (Kind::WrongUnsat, [Basis::Witness, Basis::SatWhenPinned], "the witness cannot be shown to satisfy it")
        }
        None => {
            (Kind::InvalidModel, [Basis::FalseModel, Basis::UnsatWhenPinned], "its model cannot be shown to be false")
        }
    };
    for basis in bases {
        let bug = Bug { witness: witness.clone(), ..Bug::new(kind, basis, script.clone(), solver.clone()) };
        let (timeout, repeat) = (arguments.timeout, arguments.repeat);
        let mut harness = ShowsBug::harnessed(bug.clone(), limits, timeout, repeat);
        if harness.start(cancel)? {
            let predicate = Arc::new(harness);
            let predicate_for = move |command: &SolverCommand| -> Arc<dyn Predicate> {
                let with_fewer_options = || {
                    let solver = bug.solver.with_command(command.clone());
                    ShowsBug::harnessed(Bug { solver, ..bug.clone() }, limits, timeout, repeat)
                };
                let predicate =
                    if *command == bug.solver.command { predicate.clone() } else { Arc::new(with_fewer_options()) };
                Arc::new(AsWritten { predicate, dialect })
            };
            let start = Start::Tree(dialect.spell(&script).unwrap_or(script));
            return Ok(Some(Target {
                start,
                solver: Some((command, Box::new(predicate_for))),
                tolerance: Tolerance::WellFormed,
            }));
        }
    }
    let reply = solver.ask(&script, limits, cancel)?;
    let cause = if reply.answer() == kind.answer() {
        format!(", and {failure}")
    } else {
        format!(", not {}", kind.answer().name())
    };
    if cancel.is_cancelled() {
        Ok(None)
    } else {
        Err(Failure::Usage(format!("{input}: `{command}` gives {}{cause}", reply.outcome)))
    }
}

/// The model may come from any solver: it is read as the standard spells it, or else as this solver does.
fn witness(path: &Path, analysis: &Analysis, dialect: Dialect) -> Result<Model, Failure> {
    let text =
        text::read_file(path).map_err(|error| Failure::io(format_args!("cannot read {}", path.display()), &error))?;
    let model = Model::parse(&text).map_err(|error| Failure::Usage(format!("{}: {error}", path.display())))?;
    let last = Query::last(analysis);
    if let Judgement::Invalid { formula } = eval::check_query(analysis, &last, &model) {
        let is_valid = |model: &Model| matches!(eval::check_query(analysis, &last, model), Judgement::Valid);
        if let Some(model) = Model::parse_in(&text, dialect).ok().filter(is_valid) {
            return Ok(model);
        }
        let broken = text::excerpt(&analysis.node(formula).to_string(), 100);
        return Err(Failure::Usage(format!("{}: this is no witness, since it falsifies {broken}", path.display())));
    }
    Ok(model)
}

/// Without what follows the last query, and without the status, on which a solver may fail by itself.
fn up_to_last_query(script: &Script) -> Script {
    let running = script.commands().iter().take_while(|command| command.head() != Some("exit"));
    let mut commands: Vec<Node> = running.filter(|command| command.head() != Some("set-info")).cloned().collect();
    match commands.iter().rposition(|command| command.head().is_some_and(Query::is_check)) {
        Some(last) => commands.truncate(last + 1),
        None => commands.push(Node::call("check-sat", [])),
    }
    Script::new(commands)
}
