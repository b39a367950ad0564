//! Decides which proposals are tried when.
//!
//! A pass goes through the stages of a strategy, and returns to the first after each success, where
//! only new nodes are left to try. Passes repeat until one changes nothing, so the result is a fixed point.

mod batch;
mod chain;
mod detour;
mod frontier;
mod prune;
mod queries;
mod rewrite;
mod sweep;

use super::mutators::{self, Kind, MutatorId, MutatorSet};
use super::position::{Position, Rules};
use super::search::Search;
use super::trials::Stop;
use super::{Options, Predicate, Strategy};
use batch::{Batch, Outcome};
use sweep::Nodes;

/// Fewer proposals than this are cheaper to try one by one.
const WIDE: usize = 5;

/// Checks spent, beyond those for each command, on learning whether careless edits lead anywhere.
const PROBES: usize = 6;

/// The batch that a single success grows into where its mutator applies all over the script.
const GROWN: Batch = Batch { nodes: Nodes::Lists, width: 8 * WIDE, patience: 8 };

enum Step {
    /// One level of proposals, halved on failure.
    Batch(Batch),
    /// The links of a deep chain, halved on failure.
    Chain,
    /// Every proposal that shrinks, in a single check. Once in a pass.
    Saturate,
    /// The same, but not before the script is small: each round costs an analysis.
    SaturateSmall,
    /// One proposal at a time, up to the first success.
    Sweep(Nodes),
}

struct Stage {
    name: &'static str,
    step: Step,
    mutators: Vec<MutatorId>,
    /// Those for which a grown batch was given up.
    stays_single: MutatorSet,
}

pub fn run(search: &mut Search, predicate: &dyn Predicate, options: &Options) -> Result<(), Stop> {
    let strict = Rules { options, predicate, is_loose: false };
    let mut position = Position::new(search.best());
    let allows_growth = options.least_gain.is_none() && !options.top_level_only;
    if allows_growth && options.mutators.of_kinds(&[Kind::Cut, Kind::Simplify]).is_empty() {
        return rewrite::to_fixed_point(search, position, strict);
    }
    if options.mutators.contains(mutators::id_of(mutators::ERASE_NODE)) {
        search.stage = "queries";
        queries::drop_earlier(search, &mut position, strict)?;
    }
    if can_prune(options) {
        search.stage = "pruning";
        prune::run(search, &mut position, strict)?;
    }
    let loose = Rules { is_loose: true, ..strict };
    loop {
        let mut changed = pass(search, &mut position, strict)?;
        while loose.allow_faults() && !position.analysis.faults().is_empty() && pass(search, &mut position, loose)? {
            changed = true;
        }
        let goes_on = changed
            || probe(search, &mut position, loose)?
            || (allows_growth && detour::take(search, &mut position, strict)?)
            || search.retry_timeouts();
        if !goes_on {
            return Ok(());
        }
    }
}

/// Pruning makes the edits of several mutators at once.
fn can_prune(options: &Options) -> bool {
    let needed = [mutators::ERASE_NODE, mutators::SUBSTITUTE_CHILDREN, mutators::CONSTANTS, mutators::DROP_UNUSED];
    !options.top_level_only && needed.iter().all(|name| options.mutators.contains(mutators::id_of(name)))
}

fn stages(options: &Options) -> Vec<Stage> {
    let stage = |name, step, mutators| Stage { name, step, mutators, stays_single: MutatorSet::default() };
    let thorough = |nodes, width| Step::Batch(Batch { nodes, width, patience: usize::MAX });
    let hopeful = |nodes| Step::Batch(Batch { nodes, width: 2 * WIDE, ..GROWN });
    let kinds = |kinds: &[Kind]| options.mutators.of_kinds(kinds);
    let named = |name| options.mutators.iter().filter(|&id| id == mutators::id_of(name)).collect::<Vec<_>>();
    let is_binary_reduction = |id: &MutatorId| *id == mutators::id_of(mutators::BINARY_REDUCTION);
    let (halving, cuts): (Vec<_>, Vec<_>) = kinds(&[Kind::Cut]).into_iter().partition(is_binary_reduction);
    let details = kinds(&[Kind::Normalise, Kind::Simplify, Kind::Rewrite]);
    match options.strategy {
        Strategy::Ddmin => {
            let all = [cuts, details, kinds(&[Kind::Cosmetic])].concat().into_iter();
            all.map(|id| stage(mutators::get(id).name, thorough(Nodes::All, 1), vec![id])).collect()
        }
        Strategy::Hierarchical => vec![
            stage("halving", Step::Sweep(Nodes::Lists), halving),
            stage("hoisting", Step::Chain, named(mutators::HOIST_DESCENDANTS)),
            stage("cutting", Step::Sweep(Nodes::Lists), cuts.clone()),
            stage("simplifying", Step::Sweep(Nodes::All), [cuts, details].concat()),
            stage("polishing", Step::Sweep(Nodes::All), kinds(&[Kind::Cosmetic])),
        ],
        Strategy::Hybrid => {
            // Batches of erasures do what halving does, with fewer checks.
            let halving = if named(mutators::ERASE_NODE).is_empty() { halving } else { Vec::new() };
            vec![
                stage("halving", Step::Sweep(Nodes::Lists), halving),
                stage("erasing", thorough(Nodes::Commands, WIDE), named(mutators::ERASE_NODE)),
                stage("hoisting", Step::Chain, named(mutators::HOIST_DESCENDANTS)),
                stage("erasing", hopeful(Nodes::Definitions), named(mutators::CONSTANTS)),
                stage("erasing", thorough(Nodes::All, WIDE), named(mutators::ERASE_NODE)),
                stage("normalising", Step::SaturateSmall, kinds(&[Kind::Normalise])),
                stage("cutting", hopeful(Nodes::Lists), named(mutators::CONSTANTS)),
                stage("cutting", Step::Sweep(Nodes::Lists), cuts.clone()),
                stage("normalising", Step::Saturate, kinds(&[Kind::Normalise])),
                stage("normalising", thorough(Nodes::All, WIDE), kinds(&[Kind::Normalise])),
                stage("simplifying", Step::Sweep(Nodes::Names), details.clone()),
                stage("simplifying", Step::Sweep(Nodes::Lists), details.clone()),
                // Before the many small edits, so that the last pass finds most of them answered.
                stage("polishing", Step::Saturate, kinds(&[Kind::Cosmetic])),
                stage("simplifying", Step::Sweep(Nodes::All), [cuts, details].concat()),
                stage("polishing", Step::Sweep(Nodes::All), kinds(&[Kind::Cosmetic])),
            ]
        }
    }
}

/// True if the script has changed.
fn pass(search: &mut Search, position: &mut Position, rules: Rules) -> Result<bool, Stop> {
    let start = position.script().clone();
    let mut stages = stages(rules.options);
    position.clear_marks();
    let mut was_large = position.is_large();
    let takes_turns = rules.options.strategy == Strategy::Ddmin;
    loop {
        if std::mem::replace(&mut was_large, position.is_large()) && !was_large {
            // Stages that gave up on the large script get another chance.
            stages = self::stages(rules.options);
        }
        let mut has_more = false;
        for stage in stages.iter_mut().filter(|stage| !stage.mutators.is_empty()) {
            search.go_on()?;
            search.stage = stage.name;
            let before = position.script().clone();
            let has_next_level = stage.run(search, position, rules)?;
            has_more |= has_next_level || *position.script() != before;
            if !takes_turns && (*position.script() != before || (has_next_level && position.is_large())) {
                break;
            }
        }
        if !has_more {
            return Ok(*position.script() != start);
        }
    }
}

impl Stage {
    /// True if a level is done, and another may lie below it. A stage retires by dropping its mutators.
    fn run(&mut self, search: &mut Search, position: &mut Position, rules: Rules) -> Result<bool, Stop> {
        match self.step {
            Step::Batch(mut batch) => {
                // In a large script, each single step would cost an analysis.
                if position.is_large() && matches!(batch.nodes, Nodes::Commands) {
                    batch.width = 1;
                }
                let outcome = batch::level(search, position, rules, &self.mutators, batch)?;
                self.mutators.retain(|_| outcome != Outcome::GivenUp);
                return Ok(outcome == Outcome::Done);
            }
            Step::Chain => {
                let before = position.script().clone();
                let is_futile = chain::shorten(search, position, rules)? && *position.script() == before;
                self.mutators.retain(|_| !is_futile);
            }
            Step::SaturateSmall if position.is_large() => {}
            Step::Saturate | Step::SaturateSmall => {
                batch::saturate(search, position, rules, &std::mem::take(&mut self.mutators))?
            }
            Step::Sweep(nodes) => {
                let Some(paid) = sweep::step(search, position, rules, &self.mutators, nodes, usize::MAX)? else {
                    return Ok(false);
                };
                // A mutator that has just paid is likely to pay again.
                self.mutators.sort_by_key(|&mutator| mutator != paid);
                if rules.options.strategy == Strategy::Hybrid && !self.stays_single.contains(paid) {
                    let outcome = batch::level(search, position, rules, &[paid], GROWN)?;
                    self.stays_single.set(paid, outcome == Outcome::GivenUp);
                }
            }
        }
        Ok(false)
    }
}

/// Edits without regard to form. Most solvers refuse the results, so there are only a few tries.
fn probe(search: &mut Search, position: &mut Position, loose: Rules) -> Result<bool, Stop> {
    search.stage = "probing";
    position.clear_marks();
    let enabled = |names: &[&str]| -> Vec<MutatorId> {
        names.iter().map(|name| mutators::id_of(name)).filter(|&id| loose.options.mutators.contains(id)).collect()
    };
    let erasing = enabled(&[mutators::ERASE_NODE]);
    let cuts = enabled(&[mutators::ERASE_NODE, mutators::SUBSTITUTE_CHILDREN, mutators::CONSTANTS]);
    Ok(sweep::step(search, position, loose, &erasing, Nodes::Commands, usize::MAX)?.is_some()
        || (loose.allow_faults() && sweep::step(search, position, loose, &cuts, Nodes::All, PROBES)?.is_some()))
}
