//! `yinyang bugs`: works with the findings in a bugs folder.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::failure::{BUGS_FOUND, Failure};
use super::findings_table::table;
use super::interrupt::Interrupt;
use super::{console, solvers};
use crate::atomic_file::{self, Survives};
use crate::findings::merge::{self, Merged};
use crate::findings::recheck::{Rechecker, Status};
use crate::findings::{Finding, MUTANT, Store, html};
use crate::smtlib::{Node, Script, outline};
use crate::solver::{Config, Outcome, SolverCommand};
use crate::verdict::Evidence;

#[derive(clap::Args)]
pub struct Arguments {
    /// The bugs folder
    #[arg(short, long, value_name = "DIR", default_value = "bugs", global = true)]
    bugsfolder: PathBuf,

    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List the findings, most important first
    List {
        /// The bugs folder, as with -b
        folder: Option<PathBuf>,
        /// Print the records as a JSON array
        #[arg(long)]
        json: bool,
    },
    /// Try the findings on another solver; exit status 10 if a proved or confirmed one still fails
    Recheck {
        /// The solver's command
        solver: String,
        /// The bugs folder, as with -b
        folder: Option<PathBuf>,
        #[command(flatten)]
        running: solvers::Arguments,
    },
    /// Copy the findings of other folders into the bugs folder, joining duplicates
    Merge {
        #[arg(value_name = "FROM", required = true)]
        sources: Vec<PathBuf>,
        /// The folder to merge into, as with -b
        #[arg(short, long, value_name = "DIR", visible_alias = "into")]
        out: Option<PathBuf>,
    },
    /// Write one self-contained HTML page
    Report {
        /// The bugs folder, as with -b
        folder: Option<PathBuf>,
        /// The page's file [default: report.html in the bugs folder]
        #[arg(short, long, value_name = "FILE", alias = "output")]
        out: Option<PathBuf>,
    },
    /// Print a finding's mutant, made again from its seeds; exit status 1 if a seed was edited since
    Rebuild {
        /// The finding's folder
        finding: PathBuf,
    },
}

pub fn run(arguments: &Arguments) -> Result<u8, Failure> {
    let open = |folder: &Option<PathBuf>| Store::open(folder.as_ref().unwrap_or(&arguments.bugsfolder));
    match &arguments.action {
        Action::List { folder, json } => list(&open(folder)?, *json),
        Action::Recheck { solver, folder, running } => recheck(&open(folder)?, SolverCommand::parse(solver)?, running),
        Action::Merge { sources, out } => merge(sources, out.as_ref().unwrap_or(&arguments.bugsfolder)),
        Action::Report { folder, out } => report(&open(folder)?, out.as_deref()),
        Action::Rebuild { finding } => rebuild(finding),
    }
}

fn readable(store: &Store) -> Vec<Finding> {
    let warn = |error: &String| console::message(&format!("warning: {error}"));
    store.read_all().into_iter().filter_map(|finding| finding.inspect_err(warn).ok()).collect()
}

fn list(store: &Store, as_json: bool) -> Result<u8, Failure> {
    let findings = readable(store);
    if as_json {
        let record = |finding: &Finding| {
            let mut record = serde_json::json!(finding);
            record["id"] = finding.id.as_str().into();
            record
        };
        // Not through the console: JSON has its own escapes.
        let _ = writeln!(std::io::stdout(), "{}", findings.iter().map(record).collect::<serde_json::Value>());
    } else if findings.is_empty() {
        console::message(&format!("no findings in {}", store.root().display()));
    } else {
        table(&findings).iter().for_each(|line| console::result(line));
    }
    Ok(0)
}

fn recheck(store: &Store, command: SolverCommand, running: &solvers::Arguments) -> Result<u8, Failure> {
    let interrupt = Interrupt::install()?;
    let solver = running.probe(vec![command], &running.workspace(None)?, &interrupt.cancel)?.remove(0);
    if let Some(Outcome::Rejected(cause)) = &solver.abilities.failed_trivial {
        return Err(Failure::SolverUnusable(format!("`{}` rejects a trivial script: {cause}", solver.command)));
    }
    let rechecker = Rechecker { store, solver: &solver, limits: running.limits(), cancel: &interrupt.cancel };
    let (mut counts, mut any_real_fails) = ([0; 3], false);
    for finding in readable(store) {
        let (column, words) = match rechecker.recheck(&finding)? {
            Status::Fixed => (0, "fixed".into()),
            Status::StillFailing(file) => (1, format!("still failing ({file})")),
            Status::Undecided(cause) => (2, format!("undecided: {cause}")),
        };
        counts[column] += 1;
        any_real_fails |= column == 1 && finding.evidence != Evidence::Unconfirmed;
        console::result(&format!("{}: {words}", finding.id));
    }
    let totals = counts.iter().zip(["fixed", "still failing", "undecided"]).filter(|(count, _)| **count > 0);
    let totals: Vec<String> = totals.map(|(count, what)| format!("{count} {what}")).collect();
    console::message(&if totals.is_empty() { "no findings".into() } else { totals.join(", ") });
    Ok(if any_real_fails { BUGS_FOUND } else { u8::from(interrupt.cancel.is_cancelled()) })
}

fn merge(sources: &[PathBuf], target: &Path) -> Result<u8, Failure> {
    let sources: Vec<Store> = sources.iter().map(|source| Store::open(source)).collect::<Result<_, _>>()?;
    let (store, mut merged) = (Store::create(target)?, Merged::default());
    for source in sources.iter().filter(|source| source.root().canonicalize().ok() != target.canonicalize().ok()) {
        merge::merge(&store, source, &mut merged)?;
    }
    merged.errors.iter().for_each(|error| console::message(&format!("warning: not merged: {error}")));
    console::result(&format!("{}: {} added, {} duplicates", target.display(), merged.added, merged.repeats));
    Ok(u8::from(!merged.errors.is_empty()))
}

fn report(store: &Store, out: Option<&Path>) -> Result<u8, Failure> {
    // With SIGXFSZ handled, a limit on file size is a failed write that leaves no draft.
    let _interrupt = Interrupt::install()?;
    let page = html::page(store, readable(store))
        .map_err(|error| Failure::Internal(format!("cannot make the page: {error}")))?;
    let path = out.map_or_else(|| store.root().join("report.html"), Path::to_owned);
    atomic_file::write(&path, page.as_bytes(), Survives::PowerCut)?;
    console::result(&path.display().to_string());
    Ok(0)
}

fn rebuild(folder: &Path) -> Result<u8, Failure> {
    let store = Store::open(folder)?;
    let finding = store.read("").map_err(Failure::Usage)?;
    let config = Config::load(None).map_err(|error| Failure::Internal(error.to_string()))?;
    let stored = store.script(&finding, MUTANT)?;
    let print = |script: &Script| {
        console::result(finding.dialect.spell(script).as_ref().unwrap_or(script).to_string().trim_end())
    };

    let cause = match (finding.origin.rebuild(&config), finding.origin.edited_seed()) {
        (Ok(rebuilt), _) if is_stored_as(&rebuilt, &stored) => {
            print(&rebuilt);
            return Ok(0);
        }
        (Ok(rebuilt), Some(seed)) => {
            print(&rebuilt);
            console::message(&format!("this differs from {MUTANT}, since {seed} has changed"));
            return Ok(1);
        }
        (Ok(_), None) => "its recipe now gives another script".into(),
        (Err(cause), _) => cause,
    };
    print(&stored);
    console::message(&format!("note: this is the stored {MUTANT}; the mutant cannot be made again: {cause}"));
    Ok(0)
}

/// The stored file ends at the query in question, and may ask for models, or follow a session's earlier scripts.
fn is_stored_as(rebuilt: &Script, stored: &Script) -> bool {
    let core = |script: &Script| -> Vec<Node> {
        script.commands().iter().filter(|it| !matches!(it.head(), Some("get-model" | "set-option"))).cloned().collect()
    };
    [stored.clone(), outline::last_part(stored)].iter().any(|stored| core(rebuilt).starts_with(&core(stored)))
}
