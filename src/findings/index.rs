//! The findings of a bugs folder by key and by name, so that filing one does not read all the others.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::finding::{Finding, Reduction};
use crate::triage::Key;

/// Hits that are set aside are left out, since a night may have thousands.
#[derive(Default)]
pub struct Index {
    pub by_id: BTreeMap<String, Finding>,
    /// An earlier release may have stored several findings with one key.
    pub by_key: FxHashMap<Key, BTreeSet<String>>,
    pub by_name: FxHashMap<String, String>,
    /// How much of the log of changes it reflects. `None` until it is loaded.
    pub logged_bytes: Option<u64>,
}

/// What the user ignores stays ignored in other releases of the solver.
fn keys(finding: &Finding) -> impl Iterator<Item = Key> {
    let key = finding.key().filter(|_| !finding.is_unfiled && finding.reduction != Reduction::Waiting);
    let ignored = key.as_ref().filter(|_| finding.is_ignored && finding.solver_version.is_some());
    ignored.map(Key::in_any_release).into_iter().chain(key)
}

impl Index {
    /// `None` if the folder holds no finding any more.
    pub fn set(&mut self, id: &str, finding: Option<Finding>) {
        if let Some(old) = self.by_id.remove(id) {
            keys(&old).for_each(|key| _ = self.by_key.entry(key).or_default().remove(id));
        }
        if let Some(finding) = finding.filter(|finding| !finding.is_set_aside() && !id.starts_with('.')) {
            keys(&finding).for_each(|key| _ = self.by_key.entry(key).or_default().insert(id.into()));
            self.by_name.extend(finding.names().map(|name| (name.into(), id.into())));
            self.by_id.insert(id.into(), finding);
        }
    }
}
