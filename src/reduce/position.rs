//! The script that the search stands on, and the candidates that edits make of it.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::cmp::Ordering;

use super::marks::Marks;
use super::mutators::{self, View};
use super::tidy::{self, Spared};
use super::{Options, Predicate, Tolerance, order};
use crate::smtlib::{Analysis, Edit, Script, conformance};

const LARGE: usize = 20_000;

/// Substituting shared terms can take exponential space.
pub const MOST_NODES: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub options: &'a Options,
    pub predicate: &'a dyn Predicate,
    /// Any node may be edited, and the result is not tidied.
    pub is_loose: bool,
}

impl Rules<'_> {
    pub fn allow_faults(&self) -> bool {
        self.is_loose && self.options.tolerance == Tolerance::IllFormedLast && !self.options.well_sorted_only
    }

    pub fn compare(&self, a: &Script, b: &Script) -> Ordering {
        order::compare(a, b, self.options.variable_order)
    }

    /// Whether going from one script to the other is a step forward.
    pub fn is_progress(&self, from: &Script, to: &Script) -> bool {
        let (before, after) = (from.root().count(), to.root().count());
        let gains_enough = |share: f64| after < before && (before - after) as f64 >= share * before as f64;
        self.options.least_gain.is_none_or(gains_enough) && self.compare(to, from).is_lt()
    }
}

pub struct Position {
    pub analysis: Analysis,
    pub marks: Marks,
    spared: OnceCell<Spared>,
}

impl Position {
    pub fn new(script: &Script) -> Position {
        let analysis = Analysis::of(script);
        Position { marks: Marks::all_open(&analysis), analysis, spared: OnceCell::new() }
    }

    /// The position at an edited script, with the given marks of this one carried over.
    pub fn moved(&self, script: &Script, marks: &Marks) -> Position {
        let analysis = Analysis::of(script);
        Position { marks: marks.carried(&self.analysis, &analysis), analysis, spared: OnceCell::new() }
    }

    pub fn move_to(&mut self, script: &Script) {
        *self = self.moved(script, &self.marks);
    }

    pub fn clear_marks(&mut self) {
        self.marks = Marks::all_open(&self.analysis);
    }

    pub fn script(&self) -> &Script {
        self.analysis.script()
    }

    pub fn view<'a>(&'a self, rules: Rules<'a>) -> View<'a> {
        View::new(&self.analysis, rules.options, rules.predicate, rules.is_loose)
    }

    /// Analysing a script of this size takes about as long as a quick solver does.
    pub fn is_large(&self) -> bool {
        self.analysis.ids().len() > LARGE
    }

    /// The edited and tidied script, if it is `wanted` and as well-formed as the rules ask.
    pub fn candidate(&self, edits: &[Edit], rules: Rules, wanted: impl Fn(&Script) -> bool) -> Option<Script> {
        let added =
            edits.iter().flat_map(|edit| &edit.nodes).fold(0, |sum: usize, node| sum.saturating_add(node.count()));
        if added > self.analysis.ids().len() + MOST_NODES {
            return None;
        }
        let is_well_formed = |script: &Script| self.tolerates(&Analysis::of(script), rules);
        if rules.is_loose {
            return Some(self.script().edited(edits))
                .filter(|to| wanted(to) && (rules.allow_faults() || is_well_formed(to)));
        }
        if self.is_large() {
            return Some(self.tidied(&self.analysis, edits, rules)).filter(|to| wanted(to) && self.admits(to, rules));
        }
        let edited = self.script().edited(edits);
        let analysis = Analysis::of(&edited);
        let tidied = Some(self.tidied(&analysis, &[], rules)).filter(wanted)?;
        (if tidied == edited { self.tolerates(&analysis, rules) } else { is_well_formed(&tidied) }).then_some(tidied)
    }

    /// Whether a script that comes of this one is well-formed enough to be run.
    pub fn admits(&self, script: &Script, rules: Rules) -> bool {
        // Our edits hardly ever add a fault, and in a large script a solver notices one as quickly as we would.
        let is_trusted = !rules.options.well_sorted_only && script.root().count() > LARGE;
        is_trusted || self.tolerates(&Analysis::of(script), rules)
    }

    fn tidied(&self, analysis: &Analysis, edits: &[Edit], rules: Rules) -> Script {
        let spared = self.spared.get_or_init(|| Spared::in_script(&self.analysis));
        let is_enabled = |name| rules.options.mutators.contains(mutators::id_of(name));
        let removals = if is_enabled(mutators::DROP_UNUSED) { spared.removals(analysis, edits) } else { Vec::new() };
        let all: Cow<[Edit]> = if removals.is_empty() { edits.into() } else { [&removals, edits].concat().into() };
        let script = analysis.script().edited(&all);
        if self.is_large() && !tidy::may_leave_husks(analysis, &all) {
            return script;
        }
        spared.without_husks(&script, is_enabled(mutators::SUBSTITUTE_CHILDREN))
    }

    fn tolerates(&self, candidate: &Analysis, rules: Rules) -> bool {
        let conforms = || conformance::faults(candidate).len() <= conformance::faults(&self.analysis).len();
        candidate.faults().len() <= self.analysis.faults().len()
            && (rules.options.tolerance != Tolerance::Conforming || conforms())
            && (!rules.options.well_sorted_only || candidate.coercions() <= self.analysis.coercions())
    }
}
