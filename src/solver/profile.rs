//! What is particular to one solver, as its TOML file gives it.

use std::collections::BTreeMap;
use std::num::NonZeroU16;
use std::path::Path;

use regex::Regex;
use serde::{Deserialize, Deserializer, Serialize};

use super::listing::Listing;
use super::platform::is_machine_code;
use crate::mutate::Focus;
use crate::smtlib::Analysis;
use crate::smtlib::logic::Features;

/// A solver without a profile has the default one.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Profile {
    pub name: String,
    pub session_options: Option<Vec<String>>,
    /// The option that allows `push` and several queries, then its other spellings.
    pub several_queries: Vec<String>,
    /// Keeps a warm session from turning incremental at its first `reset`.
    pub single_query: Option<String>,
    pub fault_statuses: Vec<i32>,
    /// What it prints on stderr before it takes its input for the answer to a question.
    pub prompt: String,
    pub self_checks: Vec<Pattern>,
    pub rounds_irrationals: bool,
    /// How many characters its strings have, if fewer than the standard's.
    pub alphabet: Option<u32>,
    /// Theories and operators that it takes but cannot decide, which no probe shows.
    pub lacks: Vec<String>,
    pub changes_meaning: Vec<MeaningChange>,
    pub options: Vec<String>,
    pub experimental_options: Vec<String>,
    /// How many times as often as the others an option is drawn.
    pub option_weights: BTreeMap<String, NonZeroU16>,
    /// Options with which it takes formulas that it otherwise refuses.
    pub widening_options: Vec<String>,
    /// Switches that each turn one of its parts off, or put another in its place.
    pub cures: Vec<String>,
    /// Switches that only shuffle its search. If they cure a bug, any switch might.
    pub placebo: Vec<String>,
    pub listing: Option<Listing>,
    pub tactics: Vec<String>,
    pub experimental_tactics: Vec<String>,
    pub final_tactics: Vec<String>,
    /// Tactics that decide only some theories, and end a chain too.
    pub engines: Vec<String>,
    pub simplifiers: Vec<String>,
    pub focus: Vec<Affinity>,
    /// The commands beyond `check-sat` and `get-model` whose responses are to be checked.
    pub questions: Vec<String>,
    /// For a question, the options that bear only on it, as `NAME=VALUE`. Its scripts set some of them.
    pub question_options: BTreeMap<String, Vec<String>>,
    /// Tactics whose goals mean what their input does, and are not just satisfiable together with it.
    pub equivalent_tactics: Vec<String>,
    /// Each turns on one of its checks of its own work: the names of some options, which `set-option` sets to true.
    pub own_checks: Vec<String>,
}

/// How much a maintainer cares for a configuration; most first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rank {
    #[default]
    Default,
    Documented,
    Experimental,
}

#[derive(Clone, Debug)]
pub struct Pattern(pub Regex);

impl<'de> Deserialize<'de> for Pattern {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Pattern, D::Error> {
        Regex::new(&String::deserialize(deserializer)?).map(Pattern).map_err(serde::de::Error::custom)
    }
}

/// The formulas on which some tactics, simplifiers, questions or options have work to do.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Affinity {
    pub on: Pattern,
    /// Each in the words of a [`Focus`].
    #[serde(deserialize_with = "foci")]
    pub formulas: Vec<String>,
}

fn foci<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<String>, D::Error> {
    let foci = Vec::<String>::deserialize(deserializer)?;
    foci.iter().try_for_each(|words| words.parse::<Focus>().map(drop)).map_err(serde::de::Error::custom)?;
    Ok(foci)
}

/// An option or a tactic under which some scripts do not mean what the standard says.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MeaningChange {
    pub option: Pattern,
    #[serde(default)]
    operators: Vec<String>,
    #[serde(default)]
    theories: Vec<String>,
    /// If any are listed, it bears on every other theory.
    #[serde(default)]
    keeps: Vec<String>,
}

impl MeaningChange {
    pub fn bears_on(&self, script: &Analysis) -> bool {
        let is_listed = |list: &[String], name: &str| list.iter().any(|listed| listed == name);
        let applies_operator =
            || script.ids().filter_map(|id| script.op(id)).any(|op| is_listed(&self.operators, op.name()));
        let is_changed =
            |name: &&str| is_listed(&self.theories, name) || !(self.keeps.is_empty() || is_listed(&self.keeps, name));
        let has_theory = || Features::of(script).names().iter().any(is_changed);
        [&self.operators, &self.theories, &self.keeps].iter().all(|list| list.is_empty())
            || applies_operator()
            || has_theory()
    }
}

impl Profile {
    /// A wrapper may do something with the script's file, so only the solver's own program is kept warm.
    pub fn can_keep_warm(&self, program: &Path) -> bool {
        let file_name = program.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        self.session_options.is_some() && file_name.contains(&self.name.to_lowercase()) && is_machine_code(program)
    }

    /// Whether these options say that the solver is to be incremental, or that it is not.
    pub(super) fn is_incrementality_set_by(&self, options: &[String]) -> bool {
        let mut flags = self.several_queries.iter().chain(&self.single_query);
        flags.any(|flag| options.iter().any(|given| given.split('=').next() == Some(flag)))
    }

    /// The rank of a command's option, or of a tactic or simplifier.
    pub fn rank(&self, word: &str) -> Rank {
        let is_in = |list: &[String]| list.iter().any(|listed| listed == word);
        if is_in(&self.several_queries) {
            Rank::Default
        } else if [&self.options, &self.tactics, &self.final_tactics, &self.simplifiers].iter().any(|list| is_in(list))
            || self
                .own_checks
                .iter()
                .flat_map(|names| names.split(' '))
                .any(|name| word.strip_suffix("=true") == Some(name))
        {
            Rank::Documented
        } else {
            Rank::Experimental
        }
    }
}
