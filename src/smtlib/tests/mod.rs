//! The front end's tests, by topic, and what they share.

mod conformance;
mod depth;
mod dialects;
mod extensions;
mod logics;
mod reading;
mod scopes;
mod sorts;
mod text;

use super::{Analysis, Script, reader};

fn script(text: &str) -> Script {
    reader::parse(text).unwrap()
}

fn analysed(text: &str) -> Analysis {
    Analysis::of(&script(text))
}

/// The rows of a table: on each line a case, ` => `, and what is expected of it.
fn rows(table: &str) -> impl Iterator<Item = (&str, &str)> {
    table.trim().lines().map(|line| line.trim().rsplit_once(" => ").unwrap())
}

/// A row expects `ok`, or a part of the first cause.
fn assert_causes(table: &str, causes_of: impl Fn(&str) -> Vec<String>) {
    for (case, expected) in rows(table) {
        let causes = causes_of(case);
        let is_right = causes.first().map_or(expected == "ok", |cause| expected != "ok" && cause.contains(expected));
        assert!(is_right, "{case}: expected {expected}, found {causes:?}");
    }
}

fn faults_of(text: &str) -> Vec<String> {
    analysed(text).faults().iter().map(|fault| fault.cause.clone()).collect()
}
