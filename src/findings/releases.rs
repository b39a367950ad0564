//! In which releases of a solver a finding shows.

use std::cmp::Ordering;
use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Presence {
    Shows,
    Absent,
    /// The release refuses the script or an option, so it lacks what the bug needs.
    Unsupported,
    /// It gives no answer, or fails in another way.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Release {
    /// Without the options that the bug needs.
    pub command: String,
    pub version: Option<String>,
    pub presence: Presence,
}

/// Oldest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Releases(pub Vec<Release>);

/// The order of two versions by their numbers; `None` if one has none.
pub fn version_order(a: Option<&str>, b: Option<&str>) -> Option<Ordering> {
    let numbers = |version: Option<&str>| {
        let word = version?.split_whitespace().skip(1).find(|word| word.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(word.split(['.', '-']).map_while(|part| part.parse().ok()).collect::<Vec<u64>>())
    };
    Some(numbers(a)?.cmp(&numbers(b)?))
}

impl Releases {
    /// Puts a release in its place by version. Where that does not tell, it counts as the newest or the oldest.
    pub fn insert(&mut self, new: Release, is_newest_in_doubt: bool) {
        if let Some(same) = self.0.iter_mut().find(|old| (&old.command, &old.version) == (&new.command, &new.version)) {
            *same = new;
            return;
        }
        let is_before = |old: &Release| match version_order(old.version.as_deref(), new.version.as_deref()) {
            Some(Ordering::Equal) | None => is_newest_in_doubt,
            Some(order) => order == Ordering::Less,
        };
        let position = self.0.iter().rposition(is_before).map_or(0, |older| older + 1);
        self.0.insert(position, new);
    }

    /// Two builds may give one version, and are then told apart by their commands.
    pub fn name<'a>(&self, release: &'a Release) -> &'a str {
        let is_unique = |version: &&String| self.0.iter().filter(|it| it.version.as_ref() == Some(version)).count() < 2;
        release.version.as_ref().filter(is_unique).unwrap_or(&release.command)
    }

    fn last(&self, presence: Presence, before: usize) -> Option<usize> {
        self.0[..before].iter().rposition(|release| release.presence == presence)
    }

    fn last_bad(&self) -> Option<usize> {
        self.last(Presence::Shows, self.0.len())
    }

    /// The newest release that gets the script right and is older than a bad one. If there is one, it is a regression.
    pub fn last_good(&self) -> Option<&Release> {
        self.0.get(self.last(Presence::Absent, self.last_bad()?)?)
    }

    /// Where the latest run of bad releases begins.
    pub fn first_bad(&self) -> Option<&Release> {
        let start = self.last(Presence::Absent, self.last_bad()?).unwrap_or(0);
        self.0[start..].iter().find(|release| release.presence == Presence::Shows)
    }

    /// The oldest release after the last bad one that gets the script right.
    pub fn fixed_in(&self) -> Option<&Release> {
        self.0[self.last_bad().map_or(0, |bad| bad + 1)..].iter().find(|it| it.presence == Presence::Absent)
    }

    /// Whether some release has one of two bugs and not the other.
    pub fn conflict_with(&self, other: &Releases) -> bool {
        let differ = |a: &Release, b: &Release| {
            (&a.command, &a.version) == (&b.command, &b.version)
                && matches!(
                    (a.presence, b.presence),
                    (Presence::Shows, Presence::Absent) | (Presence::Absent, Presence::Shows)
                )
        };
        self.0.iter().any(|a| other.0.iter().any(|b| differ(a, b)))
    }

    /// A few words for a list.
    pub fn in_short(&self) -> Option<String> {
        let name = |release| self.name(release);
        match (self.fixed_in(), self.first_bad()) {
            (Some(fixed), _) => Some(format!("fixed in {}", name(fixed))),
            (None, Some(first)) if self.last_good().is_some() => Some(format!("regression in {}", name(first))),
            (None, first) => first.map(|first| format!("since {}", name(first))),
        }
    }
}

impl fmt::Display for Presence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Releases {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let list = |words: &str, presence: Presence| {
            let names: Vec<&str> = self.0.iter().filter(|it| it.presence == presence).map(|it| self.name(it)).collect();
            (!names.is_empty()).then(|| format!("{words} {}", names.join(", ")))
        };
        let named = |words: &str, release: Option<&Release>| release.map(|it| format!("{words} {}", self.name(it)));
        let parts = [
            list("shows in", Presence::Shows),
            named("first bad", self.first_bad()),
            named("a regression after", self.last_good()),
            named("fixed in", self.fixed_in()).or(Some("not fixed".into())),
            list("not supported by", Presence::Unsupported),
            list("undecided in", Presence::Undecided),
        ];
        formatter.write_str(&parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
    }
}

#[cfg(test)]
mod tests {
    use super::Presence::*;
    use super::*;

    fn release(version: &str, presence: Presence) -> Release {
        Release { command: format!("s-{version}"), version: Some(format!("S {version}")), presence }
    }

    fn history(presences: &[Presence]) -> Releases {
        Releases(presences.iter().zip(1..).map(|(&presence, number)| release(&format!("{number}"), presence)).collect())
    }

    #[test]
    fn only_a_release_that_gets_the_script_right_makes_a_regression_or_a_fix() {
        let says = |presences: &[Presence]| history(presences).in_short().unwrap();
        assert_eq!(says(&[Absent, Undecided, Shows, Shows]), "regression in S 3");
        assert_eq!(says(&[Shows, Absent, Shows]), "regression in S 3");
        assert_eq!(says(&[Unsupported, Shows, Undecided]), "since S 2");
        assert_eq!(says(&[Absent, Shows, Undecided, Absent, Absent]), "fixed in S 4");
        assert_eq!(
            history(&[Absent, Shows, Shows, Absent]).to_string(),
            "shows in S 2, S 3; first bad S 2; a regression after S 1; fixed in S 4"
        );
    }

    #[test]
    fn a_release_finds_its_place_by_numbers_and_not_by_letters() {
        let mut releases = Releases(vec![release("4.8.5", Absent), release("4.12.2", Absent)]);
        releases.insert(release("4.8.10", Shows), false);
        releases.insert(release("4.12.2", Shows), false);
        assert_eq!(
            releases.to_string(),
            "shows in S 4.8.10, S 4.12.2; first bad S 4.8.10; a regression after S 4.8.5; not fixed"
        );
    }
}
