//! The main job: `yinyang SOLVERS SEED…`.

mod arguments;
mod progress;
mod summary;

pub use arguments::Arguments;
use progress::Progress;

use super::console;
use super::failure::{BUGS_FOUND, Failure};
use super::interrupt::Interrupt;
use crate::campaign::{self, Observer, Settings, Summary};
use crate::smtlib::files;
use crate::solver::{Outcome, Solver, SolverCommand, SolverSet};

pub fn run(mut arguments: Arguments) -> Result<u8, Failure> {
    let toml =
        arguments.config.take_if(|path| path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")));
    arguments.running.solver_config = arguments.running.solver_config.take().or(toml);
    let tested = SolverCommand::parse_list(arguments.solvers.as_deref().unwrap_or_default())?;
    let references = arguments.reference.as_deref().map(SolverCommand::parse_list).transpose()?.unwrap_or_default();
    let baseline = arguments.baseline.as_deref().map(SolverCommand::parse).transpose()?;
    let releases = arguments.releases.as_deref().map(SolverCommand::parse_releases).transpose()?.unwrap_or_default();
    let settings = arguments.settings()?;
    if let Some(folder) = &arguments.scratchfolder {
        std::fs::create_dir_all(folder).map_err(files::failed("create", folder))?;
    }
    let interrupt = Interrupt::install()?;
    let workspace = arguments.running.workspace(arguments.scratchfolder.as_deref())?;
    let probe = |commands| arguments.running.probe(commands, &workspace, &interrupt.cancel);
    let solvers = SolverSet {
        tested: probe(tested)?,
        references: probe(references)?,
        baseline: arguments.running.probe_releases(Vec::from_iter(baseline), &workspace, &interrupt.cancel)?.pop(),
        limits: arguments.running.limits(),
        checks_models: !arguments.no_model_check,
    };
    let releases = arguments.running.probe_releases(releases, &workspace, &interrupt.cancel)?;
    let progress = Progress::new(arguments.quiet);
    solvers
        .all()
        .filter(|_| !interrupt.cancel.is_cancelled())
        .for_each(|solver| progress.message(&introduction(solver)));
    let outcome = campaign::run(&settings, &solvers, &releases, &workspace.config, &interrupt.cancel, &progress);
    progress.clear();
    let mut summary = outcome?;
    summary::lines(&summary, &settings).iter().for_each(|line| progress.message(line));
    if arguments.json {
        console::result(&summary::json(&summary));
    }
    match summary.error.take() {
        Some(error) => Err(error.into()),
        None => status(&summary, &settings, interrupt.cancel.is_cancelled()),
    }
}

fn status(summary: &Summary, settings: &Settings, was_interrupted: bool) -> Result<u8, Failure> {
    if summary.has_real_bug {
        Ok(BUGS_FOUND)
    } else if let Some(cause) = &summary.mute_solver {
        Err(Failure::SolverUnusable(format!("no call was answered by {cause}")))
    } else if summary.ran_dry && (summary.has_read_a_seed || settings.is_seedless()) {
        Err(Failure::Usage(format!("the campaign ended before its time: {}", summary::why_dry(summary, settings))))
    } else if was_interrupted || settings.is_seedless() || summary.has_read_a_seed || summary.tally.total.mutants > 0 {
        Ok(0)
    } else if summary.seeds_found == 0 {
        Err(Failure::Usage("no .smt2 file among the seeds".into()))
    } else {
        Err(Failure::Usage("none of the seeds can be read".into()))
    }
}

/// What the probe has found, in one line.
fn introduction(solver: &Solver) -> String {
    let abilities = &solver.abilities;
    if let Some(outcome) = &abilities.failed_trivial {
        let hint =
            if matches!(outcome, Outcome::Rejected(_)) { "; it gets a script's path as its last argument" } else { "" };
        return format!("warning: `{}` does not answer sat to a trivial script, but: {outcome}{hint}", solver.command);
    }
    let lacks: Vec<&str> =
        abilities.lacks.names().into_iter().chain(abilities.lacks_operators.iter().map(|op| op.name())).collect();
    let notes = [
        abilities.version.clone(),
        Some(if abilities.stays_warm { "kept warm" } else { "one process a script" }.into()),
        abilities.dialect.has_old_strings().then(|| "older string syntax".into()),
        (!abilities.models).then(|| "gives no models".into()),
        solver.config().meaning_option(solver.command.options()).map(|option| {
            format!("`{option}` changes what formulas mean, so where it bears on them only crashes count")
        }),
        (!lacks.is_empty()).then(|| format!("lacks {}", lacks.join(", "))),
    ];
    format!("`{}`: {}", solver.command, notes.into_iter().flatten().collect::<Vec<_>>().join("; "))
}
