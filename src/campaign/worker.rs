//! A fuzzing thread: draws mutants, has them examined, counts the outcomes and hands on the bugs.

use std::io;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rand::seq::IndexedRandom;

use super::findings::strategy_name;
use super::gate::Work;
use super::rewards::attention_for;
use super::run::Campaign;
use super::state::Cursor;
use super::tally::Outcomes;
use super::visit::{Drawn, Visit};
use crate::smtlib::files::failed;
use crate::solver::Outcome;
use crate::sync::lock;
use crate::verdict::{Examination, Examiner};

/// An adaptive campaign leaves a visit after this much time, so that all seeds get their turns.
const VISIT_TIME: Duration = Duration::from_millis(400);

/// With `--fuzz-options`, a solver keeps its drawn options for this many mutants.
const MUTANTS_PER_OPTION_SET: u64 = 100;

/// How a visit has gone so far.
#[derive(Default)]
struct Yield {
    useful: Duration,
    wasted: Duration,
    decided: u32,
    failures: u32,
    repeats: i32,
}

impl Yield {
    fn is_spent(&self) -> bool {
        self.useful + self.wasted > VISIT_TIME || (self.failures > 0 && self.wasted > self.useful) || self.repeats >= 2
    }

    /// The share of its turns that a seed deserves for this.
    fn merit(&self) -> f64 {
        attention_for((self.useful + self.wasted) * 2 / (2 * self.decided).max(1)) * 0.5f64.powi(self.repeats.min(3))
    }
}

impl Campaign<'_> {
    pub(super) fn fuzz(&self) -> io::Result<()> {
        let mut examiner = Examiner::new(self.panel, &self.fuzzing);
        let (mut visit, mut examined) = (None, 0);
        loop {
            let seat = self.gate.enter(Work::Fuzzing);
            visit = self.next_visit(visit.as_ref(), &mut examiner)?;
            drop(seat);
            let Some(visit) = &visit else { return Ok(()) };
            let (mut so_far, mut seeds) = (Yield::default(), Vec::new());
            while !(self.is_adaptive && so_far.is_spent()) {
                let _seat = self.gate.enter(Work::Fuzzing);
                let Some(drawn) = self.draw(visit) else { break };
                if self.settings.fuzz_options && examined % MUTANTS_PER_OPTION_SET == 0 {
                    self.draw_options(&mut examiner);
                }
                examined += 1;
                self.try_mutant(&drawn, &mut examiner, &mut so_far)?;
                if drawn.seeds.len() > seeds.len() {
                    seeds = drawn.seeds;
                }
            }
            for seed in seeds {
                let mut attention = lock(&seed.entry.attention);
                *attention = (*attention * so_far.merit()).sqrt();
            }
            if self.is_over_quota() {
                return Ok(());
            }
        }
    }

    fn is_over_quota(&self) -> bool {
        self.fuzzing.is_cancelled()
            || self.settings.max_mutants.is_some_and(|most| self.tickets.load(Ordering::Relaxed) >= most)
    }

    fn draw(&self, visit: &Mutex<Visit>) -> Option<Drawn> {
        let mut visit = lock(visit);
        let mut mutants = std::iter::from_fn(|| visit.draw(&self.mutator, || self.is_over_quota()));
        let drawn = mutants.find(|drawn| self.seen.insert(drawn.mutant.script.root().fingerprint()))?;
        lock(&self.plan).barren = 0;
        *lock(&self.cursor) = Cursor { slot: visit.slot, mutants: visit.drawn - 1 };
        let ticket = self.tickets.fetch_add(1, Ordering::Relaxed);
        self.settings.max_mutants.is_none_or(|most| ticket < most).then_some(drawn)
    }

    fn draw_options(&self, examiner: &mut Examiner) {
        for (seat, options) in self.fuzzable_options.iter().enumerate() {
            let mut drawn: Vec<String> =
                options.choose_multiple(&mut rand::rng(), rand::random_range(1..=2)).cloned().collect();
            drawn.dedup_by(|a, b| a.split('=').next() == b.split('=').next());
            examiner.add_options(seat, drawn);
        }
    }

    fn try_mutant(&self, drawn: &Drawn, examiner: &mut Examiner, so_far: &mut Yield) -> io::Result<()> {
        let short = self.time_limits.short(drawn.seed_time());
        let (limit, started) = (self.time_limits.lend(short), Instant::now());
        let examination = examiner.examine(&drawn.mutant, limit, false)?;
        if examination.was_cancelled() {
            return Ok(());
        }
        let longest = examination.opinions.iter().map(|opinion| opinion.reply.elapsed).max().unwrap_or_default();
        self.time_limits.settle(short, limit, longest);
        if let Some(folder) = &self.settings.kept_folder {
            self.keep(drawn, folder)?;
        }
        let (outcomes, elapsed) = (self.count(drawn, &examination), started.elapsed());
        let class = drawn.seeds[0].parent.seed.body().features;
        lock(&self.rewards).spend(class, drawn.arm, elapsed, outcomes.decided > 0);
        if outcomes.decided > 0 {
            so_far.useful += self.time_limits.net(elapsed);
            so_far.decided += 1;
        } else {
            so_far.wasted += elapsed;
            so_far.failures += u32::from(outcomes.timeouts + outcomes.out_of_memory > 0);
        }
        if examination.contradicts_label() {
            let stand: Vec<bool> =
                drawn.seeds.iter().map(|seed| self.stands_alone(seed, examiner)).collect::<io::Result<_>>()?;
            if stand.contains(&false) {
                return Ok(());
            }
        }
        if examination.has_suspects() {
            for bug in examiner.investigate(&examination, self.stop)? {
                let seeds = drawn.seeds.iter().map(|seed| seed.vetting.record.clone()).collect();
                let is_new = self.record(bug, self.origin(seeds, Some(drawn.recipe)), Some((class, drawn.arm)))?;
                so_far.repeats += i32::from(!is_new);
            }
        }
        Ok(())
    }

    fn count(&self, drawn: &Drawn, examination: &Examination) -> Outcomes {
        self.note_replies(examination);
        let outcomes = Outcomes::of(&examination.opinions);
        let mut tally = lock(&self.tally);
        tally.total.add(outcomes);
        tally.by_logic.entry(drawn.mutant.body.features.narrowest_logic().into()).or_default().add(outcomes);
        tally.by_strategy.entry(strategy_name(drawn.recipe.strategy, drawn.seeds.len())).or_default().add(outcomes);
        outcomes
    }

    /// Keeps track of whether the solvers work at all.
    pub(super) fn note_replies(&self, examination: &Examination) {
        for opinion in &examination.opinions {
            match &opinion.reply.outcome {
                Outcome::Rejected(_) if !opinion.reply.spoke => _ = self.mute_calls.fetch_add(1, Ordering::Relaxed),
                _ => self.has_spoken.store(true, Ordering::Relaxed),
            }
            if let Outcome::Rejected(cause) = &opinion.reply.outcome {
                let cause = format!("`{}`: {cause}", opinion.solver.command);
                self.log.write(&format!("rejected by {cause}"));
                lock(&self.tally).last_rejection = cause;
            }
        }
    }

    /// Writes the mutant as the first solver gets it.
    fn keep(&self, drawn: &Drawn, folder: &Path) -> io::Result<()> {
        let stem = |path: &Path| -> String {
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            stem.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(24).collect()
        };
        let stems: Vec<String> = drawn.seeds.iter().map(|seed| stem(&seed.entry.path)).collect();
        let script = &drawn.mutant.script;
        let path = folder.join(format!("{}-{:016x}.smt2", stems.join("-"), script.root().fingerprint()));
        let spelled = self.panel.tested.first().and_then(|solver| solver.abilities.dialect.spell(script));
        std::fs::write(&path, spelled.as_ref().unwrap_or(script).bytes()).map_err(failed("write", &path))
    }
}
