//! `finding.json`.

use std::borrow::Cow;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::exhibit::Exhibit;
use super::origin::Origin;
use super::releases::Releases;
use crate::oracle::{Basis, Bug, Evidence, Frequency, Kind, Rephrasing, Timing};
use crate::smtlib::Dialect;
use crate::solver::Rank;
use crate::triage::{Minimized, Signature};

pub const FORMAT: u32 = 1;

pub const MUTANT: &str = "mutant.smt2";
pub const REDUCED: &str = "reduced.smt2";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reduction {
    Waiting,
    Done,
    /// Reducing was off, or no smaller script could be told to keep the bug.
    None,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub format: u32,
    /// The path of its folder within the bugs folder. The user may change it.
    #[serde(skip)]
    pub id: String,
    /// Kind, evidence and basis are those of the reduced script, if there is one.
    pub kind: Kind,
    pub kind_of_mutant: Kind,
    pub evidence: Evidence,
    pub basis: Basis,
    pub command: Vec<String>,
    /// The command without the options that the reduced script does not need.
    pub reduced_command: Option<Vec<String>>,
    /// A solver that gives the opposite answer, or the baseline of a setback.
    pub other_command: Option<Vec<String>>,
    /// A way to ask in which the same solver gives the opposite answer.
    #[serde(default)]
    pub contrast: Option<Rephrasing>,
    /// The query of the mutant at which the bug shows, from 1. Older records do not say.
    #[serde(default)]
    pub query: Option<usize>,
    /// Of the options and tactics in the signature.
    #[serde(default)]
    pub configuration: Rank,
    pub solver_version: Option<String>,
    /// The spelling of the scripts in the folder.
    pub dialect: Dialect,
    pub seeds: Vec<String>,
    pub random_seed: u64,
    pub strategy: String,
    /// Its members' too.
    pub hits: u64,
    /// Seconds since 1970.
    pub found_at: u64,
    pub reduction: Reduction,
    /// The reduction ran out of time.
    #[serde(default)]
    pub is_unfinished: bool,
    /// Of the reduced script if there is one, or else of the mutant; so is the signature.
    pub tokens: usize,
    pub signature: Signature,
    /// The latest findings that were merged into this one, so that merging twice counts once.
    pub merged: Vec<String>,
    pub origin: Origin,
    /// Older records have it only in their reports.
    #[serde(default)]
    pub exhibit: Option<Exhibit>,
    #[serde(default)]
    pub releases: Releases,
    /// The user has reported it, and wants to hear no more of it.
    #[serde(default)]
    pub is_ignored: bool,
    /// It has yet to be compared with the other findings.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_unfiled: bool,
    /// The size of the unreduced repeats that are kept with it.
    #[serde(default)]
    pub similar_bytes: u64,
    /// Findings that probably have the same cause. Their folders are inside this one's.
    #[serde(skip)]
    pub members: Vec<Finding>,
}

fn folder_name(kind: Kind, evidence: Evidence, hash: &str) -> String {
    let caveat = if evidence == Evidence::Unconfirmed { "unconfirmed-" } else { "" };
    format!("{caveat}{kind}-{hash}")
}

fn configuration(bug: &Bug, signature: &Signature) -> Rank {
    signature.traits.configuration().map(|word| bug.solver.abilities.profile.rank(word)).max().unwrap_or_default()
}

impl Finding {
    pub fn new(bug: &Bug, origin: Origin, reduction: Reduction) -> Finding {
        let hash = xxh3_64(format!("{}\n{}", bug.solver.command, bug.script).as_bytes());
        let signature = Signature::of(bug);
        Finding {
            format: FORMAT,
            id: folder_name(bug.kind, bug.basis.evidence(), &format!("{:010x}", hash >> 24)),
            kind: bug.kind,
            kind_of_mutant: bug.kind,
            evidence: bug.basis.evidence(),
            basis: bug.basis.clone(),
            command: bug.solver.command.words().to_vec(),
            reduced_command: None,
            other_command: bug.other.as_ref().map(|other| other.command.words().to_vec()),
            contrast: bug.contrast,
            query: Some(bug.query + 1),
            configuration: configuration(bug, &signature),
            is_unfinished: false,
            solver_version: bug.solver.abilities.version.clone(),
            dialect: bug.solver.abilities.dialect,
            seeds: origin.seeds.iter().map(|seed| seed.path.clone()).collect(),
            random_seed: origin.random_seed,
            strategy: origin.strategy(),
            hits: 1,
            found_at: SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs()),
            reduction,
            tokens: bug.script.root().tokens() - 2,
            signature,
            merged: Vec::new(),
            origin,
            exhibit: Some(Exhibit::of(&bug.proof)),
            releases: Releases::default(),
            is_ignored: false,
            is_unfiled: false,
            similar_bytes: 0,
            members: Vec::new(),
        }
    }

    /// The record once its script is reduced to this bug's. A graver kind changes the name of an entry's folder.
    pub fn reduced_to(self, minimized: &Minimized) -> Finding {
        let (bug, signature) = (&minimized.bug, minimized.signature());
        let hash = self.id.strip_prefix(&folder_name(self.kind, self.evidence, ""));
        let id = hash.map_or(self.id.clone(), |hash| folder_name(bug.kind, bug.basis.evidence(), hash));
        let merged = self.merged.iter().chain((id != self.id).then_some(&self.id)).cloned().collect();
        Finding {
            id,
            merged,
            exhibit: Some(Exhibit::of(&bug.proof)),
            kind: bug.kind,
            evidence: bug.basis.evidence(),
            basis: bug.basis.clone(),
            reduced_command: Some(bug.solver.command.words().to_vec()),
            other_command: bug.other.as_ref().map(|other| other.command.words().to_vec()),
            contrast: bug.contrast,
            configuration: configuration(bug, &signature),
            is_unfinished: minimized.is_unfinished,
            reduction: Reduction::Done,
            tokens: bug.script.root().tokens() - 2,
            signature,
            ..self
        }
    }

    /// Reduced without a second solver, a wrong sat may have become a satisfiable formula with a false model.
    pub fn may_show_only_an_invalid_model(&self) -> bool {
        let has_opponent = self.other_command.is_some() || self.contrast.is_some();
        self.kind == Kind::WrongSat && !has_opponent && self.basis != Basis::AlwaysFalse
    }

    /// The name of its own folder.
    pub fn name(&self) -> &str {
        self.id.rsplit('/').next().unwrap_or_default()
    }

    /// Itself, then its members.
    pub fn family(&self) -> impl Iterator<Item = &Finding> {
        std::iter::once(self).chain(&self.members)
    }

    /// Whether this is the finding of that name, or has taken it in.
    pub fn includes(&self, name: &str) -> bool {
        self.family().any(|it| it.name() == name || it.merged.iter().any(|merged| merged == name))
    }

    /// Whether the user is to count it as a bug.
    pub fn is_real(&self) -> bool {
        self.evidence != Evidence::Unconfirmed && !self.is_ignored && !self.kind.is_setback()
    }

    /// Whether it is real, and has been told from the other entries.
    pub fn is_distinct_bug(&self) -> bool {
        self.is_real() && self.reduction != Reduction::Waiting
    }

    /// Its signature, to compare with another. What the user ignores stays ignored in other releases of the solver.
    pub fn signature_beside(&self, other: &Signature) -> Cow<'_, Signature> {
        let has_same_name = self.signature.solver.split(' ').next() == other.solver.split(' ').next();
        match self.is_ignored && self.solver_version.is_some() && has_same_name {
            true => Cow::Owned(Signature { solver: other.solver.clone(), ..self.signature.clone() }),
            false => Cow::Borrowed(&self.signature),
        }
    }

    /// Whether this is a reduced bug, and the other a failure that happened only once and may be the same.
    pub fn explains_single(&self, single: &Finding) -> bool {
        self.reduction == Reduction::Done
            && single.basis == Basis::NotRepeated
            && self.kind <= single.kind
            && self.signature_beside(&single.signature).may_explain_single(&single.signature)
    }

    /// Whether more time could make it smaller.
    pub fn may_shrink(&self) -> bool {
        self.basis.is_reducible(self.kind) && (self.reduction != Reduction::Done || self.is_unfinished)
    }

    pub fn frequency(&self) -> Option<Frequency> {
        self.exhibit.as_ref()?.frequency
    }

    pub fn timing(&self) -> Option<Timing> {
        self.exhibit.as_ref()?.timing
    }

    /// Sorts the most important first.
    pub fn rank(&self) -> impl Ord + use<> {
        let is_fixed = self.family().all(|it| it.releases.fixed_in().is_some());
        let is_regression = self.releases.last_good().is_some();
        let standing = (self.kind.is_setback(), self.is_ignored, self.evidence == Evidence::Unconfirmed, is_fixed);
        (standing, self.kind, self.configuration, !is_regression, self.evidence, self.tokens, self.id.clone())
    }

    /// The file and the command to show first.
    pub fn best(&self) -> (&'static str, &[String]) {
        match &self.reduced_command {
            Some(command) => (REDUCED, command),
            None => (MUTANT, &self.command),
        }
    }
}
