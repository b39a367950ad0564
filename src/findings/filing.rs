//! Gives a finding its place: as an entry of its own, as a member of an entry's family, or as a repeat.
//!
//! Each step can be done twice, and a finding is marked until the last is done. So a kill loses nothing.

use std::io;

use super::finding::{Finding, Reduction};
use super::store::{Locked, MEMBERS};
use crate::triage::{Kinship, is_bare, kinship};

pub enum Place {
    New,
    /// It has taken over these entries, which show its cause less plainly.
    Head(Vec<String>),
    Member,
    Repeat,
}

pub struct Filed {
    pub place: Place,
    /// The entry that now holds it.
    pub entry: Finding,
}

fn relation(known: &Finding, new: &Finding) -> Kinship {
    let (a, b) = (&*known.signature_beside(&new.signature), &new.signature);
    match (known.reduction, new.reduction) {
        (Reduction::Done, Reduction::Done) => kinship(a, b, known.releases.conflict_with(&new.releases)),
        _ if known.explains_single(new) || new.explains_single(known) => Kinship::Kin,
        // What a script is made of says little until it is reduced.
        _ if a.has_same_message(b) => Kinship::Same,
        _ => Kinship::Apart,
    }
}

/// Sorts first the finding that a family is best known by. Size does not count, so that a name seldom changes.
fn plainness(finding: &Finding) -> impl Ord + use<> {
    let is_intermittent = finding.frequency().is_some_and(|it| it.is_intermittent());
    let state = (!finding.is_ignored, !finding.signature.is_confirmed, finding.reduction != Reduction::Done);
    let needs = finding.signature.traits.configuration().count();
    (
        state,
        finding.configuration,
        needs,
        finding.kind,
        is_intermittent,
        finding.is_unfinished,
        !is_bare(&finding.signature),
    )
}

impl Locked<'_> {
    /// `new` is an entry, perhaps with members of its own.
    pub fn file(&self, new: &Finding) -> io::Result<Filed> {
        let (own, others): (Vec<Finding>, Vec<Finding>) = self.findings().into_iter().partition(|it| it.id == new.id);
        let new = own.first().unwrap_or(new);
        let is_original =
            |known: &&Finding| relation(known, new) == Kinship::Same && plainness(known) <= plainness(new);
        let original = others.iter().find_map(|entry| Some((entry, entry.family().find(is_original)?)));

        // A family that took in all kin of its members would drift from cause to cause.
        let explains = |member: &Finding| member.signature_beside(&new.signature).may_explain(&new.signature);
        let is_kin = |entry: &&Finding| {
            let mut kin = entry.family().filter(|known| relation(known, new) != Kinship::Apart);
            entry.reduction != Reduction::Waiting
                && kin.any(|known| known.id == entry.id || explains(known) || relation(known, new) == Kinship::Same)
        };
        let kin: Vec<&Finding> = others.iter().filter(is_kin).collect();
        let plainest = kin.iter().copied().min_by_key(|entry| (plainness(entry), std::cmp::Reverse(entry.hits)));

        let (place, id) = match (original, plainest) {
            (Some((entry, original)), _) => {
                self.file_as_repeat(entry, original, new)?;
                (Place::Repeat, &entry.id)
            }
            (None, Some(entry)) if plainness(entry) <= plainness(new) => {
                self.adopt(entry, new)?;
                (Place::Member, &entry.id)
            }
            _ => {
                // It may be kin to two causes, and must not join them.
                let is_taken_over = |entry: &&Finding| {
                    plainest.is_some_and(|it| it.id == entry.id)
                        || new.explains_single(entry)
                        || new.signature.may_explain(&entry.signature)
                };
                let kin: Vec<&Finding> = kin.iter().copied().filter(is_taken_over).collect();
                kin.iter().try_for_each(|entry| self.adopt(new, entry))?;
                self.update(&Finding { is_unfiled: false, ..self.finding(&new.id).map_err(io::Error::other)? })?;
                let taken_over: Vec<String> = kin.iter().map(|entry| entry.id.clone()).collect();
                (if taken_over.is_empty() { Place::New } else { Place::Head(taken_over) }, &new.id)
            }
        };
        Ok(Filed { place, entry: self.finding(id).map_err(io::Error::other)? })
    }

    /// Files what a kill has left unfiled.
    pub fn file_rest(&self) -> io::Result<()> {
        let mut unfiled = self.findings().into_iter().filter(|finding| finding.is_unfiled);
        unfiled.try_for_each(|finding| self.finding(&finding.id).map_or(Ok(()), |_| self.file(&finding).map(drop)))
    }

    /// `original` is the entry, or one of its members.
    pub fn file_as_repeat(&self, entry: &Finding, original: &Finding, repeat: &Finding) -> io::Result<()> {
        self.keep_scripts(original, repeat)?;
        self.count_in(&entry.id, repeat, repeat.hits)?;
        self.count_in(&original.id, repeat, own_hits(repeat))?;
        repeat.members.iter().try_for_each(|member| self.move_into(entry, member))?;
        self.remove(&repeat.id)
    }

    fn adopt(&self, head: &Finding, other: &Finding) -> io::Result<()> {
        self.count_in(&head.id, other, other.hits)?;
        other.members.iter().try_for_each(|member| self.move_into(head, member))?;
        self.move_into(head, other)?;
        self.update(&Finding { id: member_id(head, other), hits: own_hits(other), is_unfiled: false, ..other.clone() })
    }

    fn move_into(&self, head: &Finding, finding: &Finding) -> io::Result<()> {
        let id = member_id(head, finding);
        // A name stands for a command and a script, so one that is there already has the same trigger.
        match self.finding(&id) {
            Ok(present) => self.keep_scripts(&present, finding).and_then(|()| self.remove(&finding.id)),
            Err(_) => self.rename(&finding.id, &id),
        }
    }
}

fn member_id(head: &Finding, member: &Finding) -> String {
    format!("{}/{MEMBERS}/{}", head.id, member.name())
}

fn own_hits(entry: &Finding) -> u64 {
    entry.members.iter().fold(entry.hits, |rest, member| rest.saturating_sub(member.hits)).max(1)
}
