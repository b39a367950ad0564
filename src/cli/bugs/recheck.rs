//! `yinyang bugs recheck`: which releases have each finding.

use std::path::Path;

use super::selection::{self, readable};
use crate::cli::failure::{BUGS_FOUND, Failure};
use crate::cli::interrupt::Interrupt;
use crate::cli::{console, solvers};
use crate::findings::Store;
use crate::findings::recheck::{Rechecker, Status};
use crate::solver::SolverCommand;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// Solver commands, oldest first, as several arguments or separated by `;`. The bugs folder may follow, as with -b
    #[arg(value_name = "RELEASE", required = true)]
    releases: Vec<String>,
    #[command(flatten)]
    running: solvers::Arguments,
}

impl Arguments {
    fn commands_and_folder<'a>(&'a self, given: &'a Path) -> Result<(Vec<SolverCommand>, &'a Path), Failure> {
        let (lists, folder) = match self.releases.split_last() {
            Some((last, before)) if !before.is_empty() && Path::new(last).is_dir() => (before, Path::new(last)),
            _ => (&self.releases[..], given),
        };
        let mut commands = Vec::new();
        for (position, list) in lists.iter().enumerate() {
            let parsed = SolverCommand::parse_releases(list);
            commands.extend(parsed.map_err(|error| match position > 0 && position + 1 == self.releases.len() {
                true => Failure::Usage(format!("`{list}` is neither a bugs folder nor a solver: {error}")),
                false => error.into(),
            })?);
        }
        Ok((commands, folder))
    }
}

pub fn run(arguments: &Arguments, folder: &Path) -> Result<u8, Failure> {
    let (commands, folder) = arguments.commands_and_folder(folder)?;
    let root = Store::root_of(folder);
    let store = Store::open(root.as_deref().unwrap_or(folder))?;
    let (families, interrupt, running) = (readable(&store), Interrupt::install()?, &arguments.running);
    let only = root.map(|_| selection::find(&store, &families, &folder.to_string_lossy())).transpose()?;
    let releases = running.probe_releases(commands, &running.workspace(None)?, &interrupt.cancel)?;
    let rechecker = Rechecker { releases: &releases, limits: running.limits(), cancel: &interrupt.cancel };

    let (mut counts, mut any_real_fails, mut unsaved) = ([0; 3], false, None);
    for family in &families {
        let mut columns = Vec::new();
        for finding in family.all().filter(|it| only.is_none_or(|(_, named)| named.id == it.id)) {
            let trials = rechecker.stored_trials(&store, finding)?;
            let Some(last) = trials.last().filter(|_| !interrupt.cancel.is_cancelled()) else { break };
            let (column, words) = match &last.status {
                Status::Fixed => (0, "fixed".into()),
                Status::StillFailing(file) => (1, format!("still failing ({file})")),
                Status::Undecided(cause) => (2, format!("undecided: {cause}")),
            };
            any_real_fails |= column == 1 && finding.is_real();

            let history = rechecker.history(finding, &trials, false);
            let details =
                if releases.len() > 1 && !history.0.is_empty() { format!(": {history}") } else { String::new() };
            // Members that fare as their entry does would only lengthen the list.
            if columns.first() != Some(&column) {
                console::result(&format!("{}: {words}{details}", finding.id));
            }
            columns.push(column);
            unsaved = unsaved.or(store.lock().and_then(|mut locked| locked.set_releases(&finding.id, history)).err());
        }
        [1, 2, 0]
            .into_iter()
            .find(|column| columns.contains(column))
            .into_iter()
            .for_each(|column| counts[column] += 1);
    }

    unsaved.iter().for_each(|error| console::message(&format!("warning: the results are not stored: {error}")));
    let totals = counts.iter().zip(["fixed", "still failing", "undecided"]).filter(|(count, _)| **count > 0);
    let totals: Vec<String> = totals.map(|(count, what)| format!("{count} {what}")).collect();
    console::message(&if totals.is_empty() { "no findings".into() } else { totals.join(", ") });
    Ok(if any_real_fails { BUGS_FOUND } else { u8::from(interrupt.cancel.is_cancelled()) })
}
