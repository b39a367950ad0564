//! Sorts unlabelled seeds into `sat` and `unsat` folders.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use xxhash_rust::xxh3::xxh3_64;

use crate::atomic_file::{self, Survives};
use crate::campaign::{Panicked, parse_seed, read_text};
use crate::mutate::{Knowledge, Parent};
use crate::oracle::{Executor, Manner};
use crate::smtlib::Answer;
use crate::smtlib::files::{self, failed};
use crate::solver::{Cancel, Config, SolverSet};
use crate::sync::lock;

/// A seed's label, or why it has none.
pub type Classified = Result<Answer, String>;

pub struct Classifier<'a> {
    pub solvers: &'a SolverSet,
    pub config: &'a Config,
    pub out: &'a Path,
    pub cancel: &'a Cancel,
}

impl Classifier<'_> {
    /// Copies each seed on whose status the solvers agree, and reports on every file.
    pub fn run(&self, paths: &[PathBuf], jobs: usize, report: &(dyn Fn(&Path, Classified) + Sync)) -> io::Result<()> {
        let folders = [Answer::Sat, Answer::Unsat].map(|label| self.out.join(label.name()));
        folders.iter().try_for_each(|folder| std::fs::create_dir_all(folder).map_err(failed("create", folder)))?;
        // Listed first, since the output may lie inside a folder that is being walked.
        let pending = Mutex::new(files::walk(paths.to_vec()).collect::<Vec<_>>().into_iter());
        let work = || {
            let mut executor = Executor::new(self.solvers, self.cancel);
            while let Some(found) =
                Some(&pending).and_then(|pending| lock(pending).next()).filter(|_| !self.cancel.is_cancelled())
            {
                match found {
                    Ok(path) => {
                        let label = self.label(&path, &mut executor)?;
                        if let Ok(label) = label {
                            let _one_at_a_time = lock(&pending);
                            self.copy(&path, label)?;
                        }
                        report(&path, label);
                    }
                    Err(error) => report(&error.path, Err(error.cause)),
                }
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..jobs).map(|_| scope.spawn(work)).collect();
            workers.into_iter().try_for_each(|worker| worker.join().unwrap_or_else(|_| Err(io::Error::other(Panicked))))
        })
    }

    fn label(&self, path: &Path, executor: &mut Executor) -> io::Result<Classified> {
        let seed = match read_text(path, u64::MAX).and_then(|text| parse_seed(&text, self.config)) {
            Ok(seed) => seed.into(),
            Err(skip) => return Ok(Err(format!("{}: {}", skip.cause, skip.detail))),
        };
        let parent = Parent { seed, knowledge: Knowledge { label: Answer::Unknown, model: None, is_proved: false } };
        let execution =
            executor.execute(&self.solvers.vocabulary().alone(&parent), self.solvers.limits.time, Manner::Seed)?;
        let decided = execution.first_decided();
        let replies = execution.runs.iter().map(|run| {
            let model = if run.observations.iter().any(|it| it.broken.is_some()) { " with a false model" } else { "" };
            format!("`{}`: {}{model}", run.solver.command, run.reply.outcome)
        });
        Ok(decided.filter(|_| !execution.has_suspects()).ok_or_else(|| replies.collect::<Vec<_>>().join("; ")))
    }

    /// Another seed of the same name is never overwritten.
    fn copy(&self, path: &Path, label: Answer) -> io::Result<()> {
        let bytes = std::fs::read(path).map_err(failed("read", path))?;
        let mut target = self.out.join(label.name()).join(path.file_name().unwrap_or_default());
        if !target.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("smt2")) {
            target.as_mut_os_string().push(".smt2");
        }
        if std::fs::read(&target).is_ok_and(|present| present != bytes) {
            target.set_extension(format!("{:016x}.smt2", xxh3_64(&bytes)));
        }
        atomic_file::write(&target, &bytes, Survives::PowerCut)
    }
}
