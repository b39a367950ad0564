//! Takes earlier queries out of a script that has many, each with all that was pushed for it.

use std::ops::Range;

use crate::reduce::position::{Position, Rules};
use crate::reduce::search::Search;
use crate::reduce::splitter::Splitter;
use crate::reduce::trials::Stop;
use crate::smtlib::{Node, Script, outline};

/// Fewer episodes than this are left to the mutators.
const MANY: usize = 4;

/// After so many failures in a row, too many of the queries are needed.
const PATIENCE: usize = 24;

pub fn drop_earlier(search: &mut Search, position: &mut Position, rules: Rules) -> Result<(), Stop> {
    let commands = position.script().commands();
    let episodes = episodes(commands);
    if episodes.len() < MANY {
        return Ok(());
    }

    let (mut is_gone, mut reached) = (vec![false; commands.len()], position.script().clone());
    let mut splitter = Splitter::new(std::iter::once(0..episodes.len()));
    loop {
        let candidates = splitter.upcoming().take(PATIENCE).map(|(attempt, chunk)| {
            let mut proposed = is_gone.clone();
            episodes[chunk].iter().for_each(|episode| proposed[episode.clone()].fill(true));
            let kept = commands.iter().zip(&proposed).filter(|(_, is_gone)| !**is_gone);
            let script = Script::new(kept.map(|(command, _)| command.clone()));
            let is_wanted = rules.is_progress(&reached, &script) && position.admits(&script, rules);
            is_wanted.then_some(((attempt, proposed), script))
        });
        let Some(((attempt, proposed), script)) = search.first_holding(candidates)? else { break };
        splitter.succeeded(attempt);
        search.reached(&script, true);
        (is_gone, reached) = (proposed, script);
    }
    if reached != *position.script() {
        *position = Position::new(&reached);
    }
    Ok(())
}

/// The stretches of commands that leave nothing in force for the last query: all up to a `reset`, a `push` up to its
/// `pop`, or a query with the questions after it.
fn episodes(commands: &[Node]) -> Vec<Range<usize>> {
    let last = commands.iter().rposition(outline::is_query).unwrap_or(0);
    let (mut episodes, mut part_start): (Vec<Range<usize>>, usize) = (Vec::new(), 0);
    // The place of each `push` that is in force, and the level before it.
    let (mut pushes, mut level): (Vec<(usize, u64)>, u64) = (Vec::new(), 0);
    for (place, command) in commands[..last].iter().enumerate() {
        let levels = || command.items().get(1).and_then(Node::as_u32).map_or(1, u64::from);
        let start = match command.head().unwrap_or_default() {
            "push" => {
                pushes.push((place, level));
                level = level.saturating_add(levels());
                None
            }
            "pop" => {
                level = level.saturating_sub(levels());
                let undone = std::iter::from_fn(|| pushes.pop_if(|(_, before)| *before >= level));
                undone.last().filter(|&(_, before)| before == level).map(|(start, _)| start)
            }
            "reset" => {
                (pushes, level) = (Vec::new(), 0);
                Some(std::mem::replace(&mut part_start, place + 1))
            }
            name if name.starts_with("get-") || name == "eval" || name == "echo" => {
                Some(episodes.last().filter(|before| before.end == place).map_or(place, |before| before.start))
            }
            _ => outline::is_query(command).then_some(place),
        };
        if let Some(start) = start {
            while episodes.pop_if(|inner| inner.start >= start).is_some() {}
            episodes.push(start..place + 1);
        }
    }
    episodes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::smtlib::reader;

    #[test]
    fn an_episode_takes_nothing_from_the_last_query() {
        let text = "(assert a)(reset)(push 1)(assert b)(check-sat)(get-model)(push 1)(push 1)(check-sat)(pop 2)\
            (push 2)(assert c)(pop 1)(check-sat)(pop 1)(push 1)(check-sat)(pop 1)";
        assert_eq!(episodes(reader::parse(text).unwrap().commands()), [0..2, 4..6, 6..10, 10..15]);
    }
}
