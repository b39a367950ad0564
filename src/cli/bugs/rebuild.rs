//! `yinyang bugs rebuild`: a finding's mutant, made again.

use std::path::Path;

use crate::cli::console;
use crate::cli::failure::Failure;
use crate::findings::{MUTANT, Store};
use crate::smtlib::{Node, Script};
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

/// The stored file ends at the query in question. It may ask for models, follow a session's earlier scripts, and assert
/// values just before that query.
fn is_stored_as(rebuilt: &Script, stored: &Script) -> bool {
    let core = |script: &Script| -> Vec<Node> {
        let is_ours = |command: &&Node| matches!(command.head(), Some("get-model" | "set-option" | "set-logic"));
        script.commands().iter().filter(|command| !is_ours(command)).cloned().collect()
    };
    let (rebuilt, stored) = (core(rebuilt), core(stored));
    let is_value =
        |command: &Node| command.head() == Some("assert") && command.items().last().and_then(Node::head) == Some("=");
    let is_at = |start: usize| {
        let shared = stored[start..].iter().zip(&rebuilt).take_while(|(own, other)| own == other).count();
        match &stored[start + shared..] {
            [] => true,
            [values @ .., query] => values.iter().all(is_value) && rebuilt.get(shared) == Some(query) && shared > 0,
        }
    };
    (0..stored.len())
        .filter(|&start| start == 0 || matches!(stored[start - 1].head(), Some("reset" | "pop")))
        .any(is_at)
}
