//! Draws command-line words from a solver's own listing of its options.

use std::collections::HashSet;

use regex::{Regex, RegexSet};
use serde::Deserialize;

/// How to ask for a listing and read it: the `[profile.listing]` table.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Listing {
    /// What makes the solver print the listing.
    pub arguments: Vec<String>,
    /// Matches a heading. Its group `name` and a dot go before the names that follow.
    section: Option<String>,
    /// Matches the first line of an entry. Indented lines after it are joined to it by spaces.
    entry: String,
    /// Matches a Boolean entry, with the groups `name` and, if it is shown, `default` (true or false).
    switch: String,
    /// The spellings of a switch, with `{name}`.
    on: String,
    off: String,
    numbers: Option<Numbers>,
    /// Options whose full name matches one of these are left out.
    #[serde(default)]
    never: Vec<String>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Numbers {
    /// Matches a numeric entry, with the groups `name` and, if it is shown, `default`.
    entry: String,
    /// With `{name}` and `{value}`.
    spelling: String,
    /// The first rule that matches a name decides. Other numbers are left alone: a listing gives no ranges.
    safe: Vec<SafeValues>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct SafeValues {
    name: String,
    values: Vec<u64>,
}

struct Entry<'a> {
    section: Option<&'a str>,
    text: String,
}

impl Listing {
    /// The words that set an option to other than its default, in the listing's order, switches first.
    /// A switch whose default is not shown is given both ways. Fails only on a fault in the table.
    pub fn options(&self, output: &str) -> Result<Vec<String>, String> {
        let entries = self.entries(output)?;
        let never = RegexSet::new(&self.never).map_err(|error| format!("listing.never: {error}"))?;
        let mut words = self.switches(&entries, &never)?;
        if let Some(numbers) = &self.numbers {
            words.extend(numbers.words(&entries, &never)?);
        }
        let mut seen = HashSet::new();
        words.retain(|word| seen.insert(word.clone()));
        Ok(words)
    }

    fn entries<'a>(&self, output: &'a str) -> Result<Vec<Entry<'a>>, String> {
        let heading = self.section.as_deref().map(|pattern| compile_named("section", pattern)).transpose()?;
        let start = compile("entry", &self.entry)?;
        let (mut entries, mut section, mut is_open) = (Vec::<Entry>::new(), None, false);
        for line in output.lines() {
            if let Some(found) = heading.as_ref().and_then(|heading| heading.captures(line)) {
                section = found.name("name").map(|name| name.as_str());
                is_open = false;
            } else if start.is_match(line) {
                entries.push(Entry { section, text: line.trim().to_owned() });
                is_open = true;
            } else {
                is_open &= line.starts_with(char::is_whitespace) && !line.trim().is_empty();
                if let Some(entry) = entries.last_mut().filter(|_| is_open) {
                    entry.text.extend([" ", line.trim()]);
                }
            }
        }
        Ok(entries)
    }

    fn switches(&self, entries: &[Entry], never: &RegexSet) -> Result<Vec<String>, String> {
        let pattern = compile_named("switch", &self.switch)?;
        require("on", &self.on, "{name}")?;
        require("off", &self.off, "{name}")?;
        let mut words = Vec::new();
        for (name, default) in settings(entries, &pattern, never) {
            let changes =
                [("true", &self.on), ("false", &self.off)].into_iter().filter(|&(value, _)| default != Some(value));
            words.extend(changes.map(|(_, spelling)| spelling.replace("{name}", &name)));
        }
        Ok(words)
    }
}

impl Numbers {
    fn words(&self, entries: &[Entry], never: &RegexSet) -> Result<Vec<String>, String> {
        let pattern = compile_named("numbers.entry", &self.entry)?;
        require("numbers.spelling", &self.spelling, "{name}")?;
        require("numbers.spelling", &self.spelling, "{value}")?;
        let rules = RegexSet::new(self.safe.iter().map(|rule| &rule.name))
            .map_err(|error| format!("listing.numbers.safe: {error}"))?;
        let mut words = Vec::new();
        for (name, default) in settings(entries, &pattern, never) {
            let rule = rules.matches(&name).into_iter().next().and_then(|index| self.safe.get(index));
            let values = rule.into_iter().flat_map(|rule| &rule.values).map(u64::to_string);
            let changes = values.filter(|value| default != Some(value));
            words.extend(changes.map(|value| self.spelling.replace("{name}", &name).replace("{value}", &value)));
        }
        Ok(words)
    }
}

/// The full name and the default of each allowed entry that the pattern matches.
fn settings<'a>(entries: &'a [Entry], pattern: &Regex, never: &RegexSet) -> Vec<(String, Option<&'a str>)> {
    let setting = |entry: &'a Entry| {
        let found = pattern.captures(&entry.text)?;
        let name = found.name("name")?.as_str();
        let name = entry.section.map_or_else(|| name.to_owned(), |section| format!("{section}.{name}"));
        (!never.is_match(&name)).then(|| (name, found.name("default").map(|default| default.as_str())))
    };
    entries.iter().filter_map(setting).collect()
}

fn compile(key: &str, pattern: &str) -> Result<Regex, String> {
    Regex::new(pattern).map_err(|error| format!("listing.{key}: {error}"))
}

fn compile_named(key: &str, pattern: &str) -> Result<Regex, String> {
    let regex = compile(key, pattern)?;
    let has_name = regex.capture_names().any(|group| group == Some("name"));
    if has_name { Ok(regex) } else { Err(format!("listing.{key}: the pattern needs a group (?<name>...)")) }
}

fn require(key: &str, spelling: &str, field: &str) -> Result<(), String> {
    if spelling.contains(field) { Ok(()) } else { Err(format!("listing.{key}: the spelling needs {field}")) }
}

#[cfg(test)]
mod tests {
    use super::Listing;

    const WITH_MODULES: &str = r#"
        arguments = ["--list"]
        section = '^module (?<name>\w+)'
        entry = '^  \w'
        switch = '^(?<name>\w+): flag = (?<default>\w+)'
        on = "{name}=true"
        off = "{name}=false"
        never = ['^log\.', 'threads']
        [numbers]
        entry = '^(?<name>\w+): number = (?<default>\d+)'
        spelling = "{name}={value}"
        safe = [{ name = 'core\.level', values = [0, 1, 2] }, { name = 'level|threads', values = [9] }]
    "#;

    const WITH_PROSE: &str = r#"
        arguments = ["--help"]
        entry = '^  --'
        switch = '^--(?<name>[\w-]+) .*\(switch\)$'
        on = "--{name}"
        off = "--no-{name}"
    "#;

    fn options(table: &str, output: &str) -> Result<String, String> {
        let listing: Listing = toml::from_str(table).map_err(|error| error.to_string())?;
        listing.options(output).map(|words| words.join(" "))
    }

    #[test]
    fn switches_are_flipped_under_their_full_names() {
        let output = "  fast: flag = true\nmodule core\n  fold: flag = false\nmodule log\n  all: flag = false\n";
        assert_eq!(options(WITH_MODULES, output).as_deref(), Ok("fast=false core.fold=true"));
    }

    #[test]
    fn numbers_take_the_first_rule_without_their_default() {
        let output = "module core\n  level: number = 1\n  size: number = 5\n  threads: number = 1\n\
                      module other\n  level: number = 1\n";
        assert_eq!(options(WITH_MODULES, output).as_deref(), Ok("core.level=0 core.level=2 other.level=9"));
    }

    #[test]
    fn a_wrapped_switch_with_no_default_goes_both_ways_once() {
        let output = "  --fold  folds\r\n      terms (switch)\r\n  --fold again (switch)\r\n";
        assert_eq!(options(WITH_PROSE, output).as_deref(), Ok("--fold --no-fold"));
    }

    #[test]
    fn an_entry_ends_at_a_blank_or_unindented_line() {
        let output = "  --one thing\n\n    (switch)\n  --two things\nNotes\n    (switch)\n";
        assert_eq!(options(WITH_PROSE, output).as_deref(), Ok(""));
    }

    #[test]
    fn output_that_is_no_listing_gives_no_options() {
        assert_eq!(options(WITH_MODULES, "(error \"unknown option\")").as_deref(), Ok(""));
    }

    #[test]
    fn a_fault_in_the_table_names_its_key_whatever_the_output() {
        for (good, bad, key) in [
            ("'threads']", "'(']", "listing.never"),
            ("module (?<name>", "module (", "listing.section"),
            ("{name}=false", "false", "listing.off"),
            ("{name}={value}", "{name}", "listing.numbers.spelling"),
            ("level|threads", "[", "listing.numbers.safe"),
            ("never =", "newer =", "newer"),
        ] {
            assert!(options(&WITH_MODULES.replace(good, bad), "").is_err_and(|error| error.contains(key)), "{key}");
        }
    }
}
