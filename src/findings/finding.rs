//! `finding.json`.

use std::time::SystemTime;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::origin::Origin;
use crate::smtlib::Dialect;
use crate::solver::Rank;
use crate::verdict::{Basis, Bug, Evidence, Kind, Rephrasing, Shrunk, Signature};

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
    /// The name of its folder, which the user may change.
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
    /// A solver that gives the opposite answer.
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
}

fn folder_name(bug: &Bug, hash: &str) -> String {
    let caveat = if bug.basis.evidence() == Evidence::Unconfirmed { "unconfirmed-" } else { "" };
    format!("{caveat}{}-{hash}", bug.kind)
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
            id: folder_name(bug, &format!("{:010x}", hash >> 24)),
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
        }
    }

    /// The record once its script is reduced to this bug's. A graver kind changes the folder's name.
    pub fn reduced_to(self, shrunk: &Shrunk) -> Finding {
        let (bug, signature) = (&shrunk.bug, Signature::of(&shrunk.bug));
        let id = folder_name(bug, self.id.rsplit('-').next().unwrap_or_default());
        let merged = self.merged.iter().chain((id != self.id).then_some(&self.id)).cloned().collect();
        Finding {
            id,
            merged,
            kind: bug.kind,
            evidence: bug.basis.evidence(),
            basis: bug.basis.clone(),
            reduced_command: Some(bug.solver.command.words().to_vec()),
            other_command: bug.other.as_ref().map(|other| other.command.words().to_vec()),
            contrast: bug.contrast,
            configuration: configuration(bug, &signature),
            is_unfinished: shrunk.is_unfinished,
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

    /// Whether the other happened only once, and has all that this reduced finding needs.
    pub fn explains_single(&self, other: &Finding) -> bool {
        self.reduction == Reduction::Done
            && other.basis == Basis::NotRepeated
            && self.kind <= other.kind
            && self.signature.may_explain_single(&other.signature)
    }

    /// Whether this is the finding of that name, or has taken it in.
    pub fn includes(&self, id: &str) -> bool {
        self.id == id || self.merged.iter().any(|merged| merged == id)
    }

    /// Sorts the most important first.
    pub fn rank(&self) -> impl Ord + use<> {
        (
            self.evidence == Evidence::Unconfirmed,
            self.kind,
            self.configuration,
            self.evidence,
            self.tokens,
            self.id.clone(),
        )
    }

    /// The file and the command to show first.
    pub fn best(&self) -> (&'static str, &[String]) {
        match &self.reduced_command {
            Some(command) => (REDUCED, command),
            None => (MUTANT, &self.command),
        }
    }
}
