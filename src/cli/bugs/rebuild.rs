//! `yinyang bugs rebuild`: a finding's mutant, made again.

use std::path::Path;

use crate::cli::console;
use crate::cli::failure::Failure;
use crate::findings::{MUTANT, Store};
use crate::smtlib::{Node, Script, outline};
use crate::solver::Config;

pub fn run(folder: &Path) -> Result<u8, Failure> {
    let store = Store::open(folder)?;
    let finding = store.read("").map_err(|error| Failure::Usage(error.to_string()))?;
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
