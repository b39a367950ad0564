//! Brings a large script down fast: gives up halves, quarters and so on of its text, whatever their structure.

use crate::reduce::position::{Position, Rules};
use crate::reduce::search::Search;
use crate::reduce::skeleton::Skeleton;
use crate::reduce::splitter::Splitter;
use crate::reduce::trials::Stop;
use crate::smtlib::Script;

/// In a script of fewer nodes, edits that follow its structure do better.
const WORTH_STARTING: usize = 2_000;

/// Once blind cuts have worked, they go on down to this many nodes.
const SMALL: usize = 200;

/// After so many failures in a row, too much of the script is needed for blind cuts.
const PATIENCE: usize = 40;

/// A candidate costs time in proportion to the analysed script, so that is renewed once it has shrunk this many times.
const RENEWAL: usize = 6;

pub fn run(search: &mut Search, position: &mut Position, rules: Rules) -> Result<(), Stop> {
    if position.analysis.ids().len() < WORTH_STARTING {
        return Ok(());
    }
    while position.analysis.ids().len() > SMALL {
        let goal = SMALL.max(position.analysis.ids().len() / RENEWAL);
        let reached = shrink_to(goal, search, position, rules)?;
        if reached != *position.script() {
            *position = Position::new(&reached);
        }
        if reached.root().count() > goal {
            break;
        }
    }
    Ok(())
}

fn shrink_to(goal: usize, search: &mut Search, position: &Position, rules: Rules) -> Result<Script, Stop> {
    let mut skeleton = Skeleton::new(&position.analysis);
    let mut is_given_up = vec![false; position.analysis.ids().len()];
    let mut splitter = Splitter::halves(position.analysis.ids());
    let mut reached = position.script().clone();
    let mut failures_left = PATIENCE;
    while reached.root().count() > goal {
        // A stretch of less than this share of what is left is not worth a check.
        let narrowest = reached.root().count() / (4 * PATIENCE);
        let chunks = splitter.upcoming().take_while(|(_, chunk)| chunk.len() > narrowest).take(failures_left);
        let candidates = chunks.enumerate().map(|(failures, (attempt, chunk))| {
            let mut proposed = is_given_up.clone();
            proposed[chunk.clone()].fill(true);
            let script = skeleton.without(&proposed);
            let is_wanted =
                script == reached || (rules.is_progress(&reached, &script) && position.admits(&script, rules));
            is_wanted.then_some(((attempt, chunk, failures), script))
        });
        let Some(((attempt, chunk, failures), script)) = search.first_holding(candidates)? else { break };
        splitter.succeeded(attempt);
        is_given_up[chunk].fill(true);
        // A stretch that changes nothing needs no check, but it has taken our time.
        failures_left = if script == reached { failures_left - failures - 1 } else { PATIENCE };
        if script != reached {
            search.reached(&script, true);
            reached = script;
        }
    }
    Ok(reached)
}
