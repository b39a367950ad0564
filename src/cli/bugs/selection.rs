//! Finds the findings that the user names.

use std::path::Path;

use crate::cli::console;
use crate::cli::failure::Failure;
use crate::findings::{Finding, Store};

/// The entries, with a warning for each finding that cannot be read.
pub fn readable(store: &Store) -> Vec<Finding> {
    let warn = |error: &String| console::message(&format!("warning: {error}"));
    store.read_all().into_iter().filter_map(|finding| finding.inspect_err(warn).ok()).collect()
}

/// The bugs folder that the first name lies in, if that is the path of a finding; or else the given one.
pub fn store_of(names: &[String], given: &Path) -> Result<Store, Failure> {
    let root = names.first().and_then(|name| Store::root_of(Path::new(name)));
    Ok(Store::open(root.as_deref().unwrap_or(given))?)
}

/// The entry and the finding, which is the entry or one of its members. A repeat's name stands for its entry.
pub fn find<'a>(store: &Store, entries: &'a [Finding], name: &str) -> Result<(&'a Finding, &'a Finding), Failure> {
    let all = || entries.iter().flat_map(|entry| entry.family().map(move |finding| (entry, finding)));
    let path = Path::new(name).canonicalize().ok();
    let is_named = |(_, it): &(&Finding, &Finding)| {
        it.id == name || it.name() == name || (path.is_some() && store.folder(&it.id).canonicalize().ok() == path)
    };
    if let Some(found) = all().find(is_named).or_else(|| all().find(|(_, finding)| finding.includes(name))) {
        return Ok(found);
    }

    let (root, matching) =
        (store.root().display(), all().filter(|(_, it)| !name.is_empty() && it.name().contains(name)));
    match matching.collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err(Failure::Usage(format!("no finding in {root} is named `{name}`; `yinyang bugs list` shows them"))),
        [(_, first), (_, second), ..] => {
            Err(Failure::Usage(format!("`{name}` fits several findings, such as {} and {}", first.id, second.id)))
        }
    }
}
