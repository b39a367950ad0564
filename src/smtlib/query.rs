//! What is in force at a `check-sat`.

use super::analysis::Analysis;
use super::script::{Id, Script};

/// One question to the solver, with `push`, `pop`, `reset` and `exit` taken into account.
#[derive(Clone, Debug, Default)]
pub struct Query {
    /// The `check-sat`; `None` if the script has none, and the query is what holds at its end.
    pub command: Option<Id>,
    /// The asserted terms, then the assumed ones.
    pub formulas: Vec<Id>,
}

impl Query {
    pub fn is_check(command: &str) -> bool {
        matches!(command, "check-sat" | "check-sat-assuming" | "check-sat-using")
    }

    /// How many answers a solver gives to the script.
    pub fn count(script: &Script) -> usize {
        let names = script.commands().iter().filter_map(|command| command.head());
        names.take_while(|&name| name != "exit").filter(|name| Query::is_check(name)).count()
    }

    pub fn first(analysis: &Analysis) -> Query {
        Query::nth(analysis, 0)
    }

    pub fn last(analysis: &Analysis) -> Query {
        Query::nth(analysis, Query::count(analysis.script()).saturating_sub(1))
    }

    /// The query of the script's `check-sat` with this index, from 0.
    pub fn nth(analysis: &Analysis, index: usize) -> Query {
        let mut asserted: Vec<(Id, u64)> = Vec::new();
        let (mut level, mut passed) = (0u64, 0);
        let (mut command, mut assumed) = (None, Vec::new());
        for id in analysis.commands() {
            let Some((name, arguments)) = analysis.command(id) else { continue };
            let levels = || arguments.first().and_then(|&count| analysis.node(count).as_u32()).map_or(1, u64::from);
            match name {
                "assert" => asserted.extend(arguments.first().map(|&term| (term, level))),
                "push" => level = level.saturating_add(levels()),
                "pop" => {
                    level = level.saturating_sub(levels());
                    while asserted.pop_if(|(_, made_at)| *made_at > level).is_some() {}
                }
                "reset" | "reset-assertions" => (asserted, level) = (Vec::new(), 0),
                "exit" => break,
                _ if Query::is_check(name) && passed < index => passed += 1,
                _ if Query::is_check(name) => {
                    assumed = match (name, arguments.first()) {
                        ("check-sat-assuming", Some(&list)) => analysis.children(list).collect(),
                        ("check-sat", _) => arguments,
                        _ => Vec::new(),
                    };
                    command = Some(id);
                    break;
                }
                _ => {}
            }
        }
        Query { command, formulas: asserted.into_iter().map(|(term, _)| term).chain(assumed).collect() }
    }
}
