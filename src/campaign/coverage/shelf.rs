//! The kept scripts of one solver: which runs are worth keeping, and how they come back as seeds.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::campaign::corpus::admission::Admitted;
use crate::campaign::corpus::seeds::parse_seed;
use crate::eval::Model;
use crate::findings::SeedRecord;
use crate::findings::kept_scripts::{KeptRecord, KeptScripts};
use crate::mutate::Mutant;
use crate::oracle::Execution;
use crate::smtlib::{Answer, Script};
use crate::solver::{Config, Outcome};

/// Fusion doubles a script, so without a bound the kept ones would grow for ever.
const MOST_NODES: usize = 1200;

pub struct Shelf<'a> {
    pub scripts: KeptScripts,
    pub config: &'a Config,
    /// The solver's index, the name of its profile, and its build.
    pub index: usize,
    pub solver: String,
    pub build: String,
    /// A stored file has no say in a command beyond these.
    pub allowed_options: Vec<String>,
}

/// A kept script as its file holds it.
pub struct Shelved {
    pub seed: SeedRecord,
    pub text: String,
    pub options: Vec<String>,
    time: Duration,
}

impl Shelf<'_> {
    pub fn read(&self, path: &Path) -> Option<Shelved> {
        let (KeptRecord { mut options, label, model, seconds, .. }, text) = KeptScripts::read(path)?;
        options.retain(|option| self.allowed_options.contains(option));
        let (path, fingerprint) = (path.to_string_lossy().into(), SeedRecord::fingerprint_of(&text));
        let seed = SeedRecord { path, fingerprint, label, is_proved: model.is_some(), model };
        Some(Shelved { seed, text, options, time: Duration::try_from_secs_f64(seconds.min(60.0)).unwrap_or_default() })
    }

    /// With the options that it was kept with.
    pub fn admit(&self, path: &Path) -> Option<(Admitted, Vec<String>)> {
        let Shelved { seed, text, options, time } = self.read(path)?;
        Some((Admitted::apart(Arc::new(parse_seed(&text, self.config).ok()?), seed, time), options))
    }

    /// Keeps the script for these edges, if there are any, and it is small and has ended well.
    pub fn keep(
        &self,
        mutant: &Mutant,
        execution: &Execution,
        options: &[String],
        edges: Vec<u32>,
    ) -> io::Result<Option<(PathBuf, KeptRecord)>> {
        let run = execution.runs.iter().find(|run| run.index == self.index);
        let is_fit = !edges.is_empty() && has_ended_well(execution) && mutant.script.root().count() <= MOST_NODES;
        let Some((seen, reply)) = run.filter(|_| is_fit).and_then(|it| Some((it.observations.first()?, &it.reply)))
        else {
            return Ok(None);
        };

        // A label that is wrong would make false alarms of its mutants, so the solver's word is not enough.
        let model = seen.model.as_ref().and_then(|model| self.checked(&mutant.script, model));
        let label = match (mutant.known.first(), seen.answer) {
            _ if model.is_some() => Answer::Sat,
            (Some(Answer::Unsat), Answer::Unsat) => Answer::Unsat,
            _ => Answer::Unknown,
        };
        let (solver, build, seconds) = (self.solver.clone(), self.build.clone(), reply.elapsed.as_secs_f64());
        let record = KeptRecord { solver, build, options: options.to_vec(), label, model, seconds, edges };
        Ok(Some((self.scripts.write(&record, &mutant.script)?, record)))
    }

    /// A script of another build goes once it has run and others reach all that it does.
    pub fn drop_unless_renewed(&self, path: &Path, execution: &Execution) {
        let is_renewed = KeptScripts::read(path).is_some_and(|(record, _)| record.build == self.build);
        if !is_renewed && has_ended_well(execution) {
            let _ = std::fs::remove_file(path);
        }
    }

    /// The model with the names of the script's normal form, if it satisfies that.
    fn checked(&self, script: &Script, model: &Model) -> Option<String> {
        let seed = parse_seed(&script.to_string(), self.config).ok()?;
        let model = Some(seed.adopted(model)).filter(|model| seed.is_satisfied_by(model))?;
        Some(model.completed(&seed.body().analysis).to_string())
    }
}

fn has_ended_well(execution: &Execution) -> bool {
    execution.replies().all(|reply| matches!(reply.outcome, Outcome::Answered(_))) && !execution.has_suspects()
}
