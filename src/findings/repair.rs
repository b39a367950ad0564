//! Brings a bugs folder into order before it is changed: after a kill, after damage, and from an earlier release.

use std::{fs, io};

use super::finding::Finding;
use super::locked::{Locked, UNFINISHED, write_record};
use super::store::MEMBERS;

/// The folder for findings whose records cannot be read.
const DAMAGED: &str = ".damaged";

impl Locked<'_> {
    /// Gives what the user should be told.
    pub fn repair(&mut self) -> io::Result<Vec<String>> {
        let (store, mut messages) = (self.store, Vec::new());
        for name in store.names("").into_iter().filter(|name| name.starts_with(UNFINISHED)) {
            let _ = fs::remove_dir_all(store.folder(&name));
        }

        // Members learn their family first, then their entry its own hits, and only then does a folder move.
        let all = store.read_all();
        let is_member = |finding: &&Finding| finding.id.contains(&format!("/{MEMBERS}/"));
        let has_members = |finding: &&Finding| store.folder(&finding.id).join(MEMBERS).is_dir();
        let (members, entries) = (all.iter().flatten().filter(is_member), all.iter().flatten().filter(has_members));
        for finding in members.clone().chain(entries) {
            write_record(&store.folder(&finding.id), finding)?;
        }
        for member in members {
            let _ = fs::remove_dir(store.folder(&member.id).join(MEMBERS));
            self.rename(&member.id, member.name())?;
            let _ = store.folder(&member.id).parent().map(fs::remove_dir);
        }

        // A member goes before the entry that holds it.
        for error in all.iter().rev().filter_map(|finding| finding.as_ref().err()).filter(|it| it.is_damaged) {
            let id = self.rename(&error.id, &format!("{DAMAGED}/{}", error.id.replace('/', "-")))?;
            messages.push(format!("warning: {error}; the finding is moved to {}", store.folder(&id).display()));
        }
        for unfiled in all.iter().flatten().filter(|finding| finding.is_unfiled) {
            store.read(&unfiled.id).map_or(Ok(()), |finding| self.file(finding).map(drop))?;
        }
        Ok(messages)
    }
}
