//! A fuzzing thread: draws mutants, has them run, counts the outcomes and hands on the bugs.

use std::io;
use std::path::Path;
use std::sync::Mutex;
use std::time::Instant;

use super::cpus::{Cpus, Work};
use crate::campaign::corpus::admission::Admission;
use crate::campaign::corpus::fingerprints::Fingerprints;
use crate::campaign::corpus::kept_mutants::KeptMutants;
use crate::campaign::coverage::{Edges, Guide, GuidedTurn, Harvest, Makings, Sample, Shelved, Source};
use crate::campaign::journal::Journal;
use crate::campaign::options::draws::OptionDraws;
use crate::campaign::options::stint::OptionStint;
use crate::campaign::recorder::Recorder;
use crate::campaign::schedule::quota::Quota;
use crate::campaign::schedule::rewards::Rewards;
use crate::campaign::schedule::scheduler::Scheduler;
use crate::campaign::schedule::steering::Steering;
use crate::campaign::schedule::time_limits::TimeLimits;
use crate::campaign::schedule::turn::{Conditions, Drawn, Turn};
use crate::campaign::schedule::turn_yield::Yield;
use crate::findings::{Origin, Outcomes};
use crate::mutate::{self, Pose, Reach};
use crate::oracle::{Execution, Executor, Manner};
use crate::solver::edge_map::EdgeMap;
use crate::solver::{Cancel, SolverSet};
use crate::sync::lock;
use crate::triage::Traits;

/// Of the plain mutants of seeds, one in this many has an answer that nothing vouches for challenged.
const CHALLENGE_EVERY: u64 = 32;

pub struct Worker<'a> {
    pub solvers: &'a SolverSet,
    pub scheduler: &'a Scheduler<'a>,
    pub admission: &'a Admission<'a>,
    pub recorder: &'a Recorder<'a>,
    pub journal: &'a Journal<'a>,
    pub cpus: &'a Cpus,
    pub time_limits: &'a TimeLimits,
    pub rewards: &'a Mutex<Rewards>,
    /// Only a timed campaign is steered.
    pub steering: Option<&'a Mutex<Steering>>,
    pub edges: Option<&'a Edges>,
    pub guide: Option<&'a Guide<'a>>,
    pub option_draws: Vec<Mutex<OptionDraws>>,
    pub kept: Option<KeptMutants>,
    pub quota: Quota,
    pub already_run: Fingerprints,
    /// The user's signal to stop, and the end of fuzzing, which follows it.
    pub stop: &'a Cancel,
    pub cancel: &'a Cancel,
}

/// What one thread holds.
struct Bench<'a> {
    executor: Executor<'a>,
    options: OptionStint<'a>,
    so_far: Yield,
    edge_map: Option<EdgeMap>,
}

/// Where a turn's mutants come from, and the options that replace the drawn ones.
#[derive(Clone, Copy)]
struct Setting<'a> {
    source: Source,
    options: Option<&'a [String]>,
}

impl Worker<'_> {
    /// `random_seed` is this thread's own.
    pub fn run(&self, random_seed: u64) -> io::Result<()> {
        let mut bench = Bench {
            executor: Executor::new(self.solvers, self.cancel),
            options: OptionStint::new(&self.solvers.tested, &self.option_draws, random_seed),
            so_far: Yield::default(),
            edge_map: self.edges.map(|_| EdgeMap::new()).transpose()?,
        };
        if let Some((edges, map)) = self.edges.zip(bench.edge_map.as_ref()) {
            bench.executor.set_edge_map(edges.index, map);
        }

        let mut turn = None;
        loop {
            let permit = self.cpus.take(Work::Fuzzing);
            turn = self.scheduler.next_turn(turn.as_ref(), &mut bench.executor)?;
            self.harvest(&bench);
            drop(permit);
            let Some(turn) = &turn else { return Ok(()) };
            self.take_turn(turn, Setting { source: Source::Schedule, options: None }, &mut bench)?;

            while let Some(guided) = self.guide.filter(|_| !self.is_over()).and_then(Guide::next_turn) {
                match guided {
                    GuidedTurn::Draw(turn, source, options) => {
                        self.take_turn(
                            &Mutex::new(*turn),
                            Setting { source, options: options.as_deref() },
                            &mut bench,
                        )?;
                    }
                    GuidedTurn::Replay(shelved) => self.replay(shelved, &mut bench)?,
                }
            }
            if self.is_over() {
                return Ok(());
            }
        }
    }

    fn take_turn(&self, turn: &Mutex<Turn>, setting: Setting, bench: &mut Bench) -> io::Result<()> {
        let mut seeds = Vec::new();
        while !(self.scheduler.is_adaptive && bench.so_far.is_spent()) {
            let _permit = self.cpus.take(Work::Fuzzing);
            bench.options.renew(&mut bench.executor, &|option| self.guide.map_or(1.0, |guide| guide.worth(option)))?;
            // The mutants of a run that is to repeat must not depend on which thread draws them.
            let options = if self.scheduler.is_adaptive { bench.options.options() } else { &[] };
            let expected_gain = |makings: &Makings| self.guide.map_or(0.0, |guide| guide.expected_gain(makings));
            let expected_gain = self.guide.filter(|_| self.scheduler.is_adaptive).map(|_| &expected_gain as _);
            let conditions = Conditions { is_wide: bench.options.is_wide, options, expected_gain };
            let Some(drawn) = self.draw(turn, setting.source, conditions) else { break };
            self.try_mutant(&drawn, setting, bench)?;
            if drawn.seeds.len() > seeds.len() {
                seeds = drawn.seeds;
            }
        }

        let merit = std::mem::take(&mut bench.so_far).merit();
        for seed in seeds {
            let mut attention = lock(&seed.entry.attention);
            *attention = (*attention * merit).sqrt();
        }
        Ok(())
    }

    fn is_over(&self) -> bool {
        self.cancel.is_cancelled() || self.quota.is_used_up()
    }

    /// Whether a mutant that was drawn may yet be passed over.
    fn is_choosy(&self) -> bool {
        self.steering.is_some() || self.guide.is_some()
    }

    fn draw(&self, turn: &Mutex<Turn>, source: Source, conditions: Conditions) -> Option<Drawn> {
        let (mut turn, Scheduler { mutator, poses, workloads, .. }) = (lock(turn), self.scheduler);
        let is_scheduled = source == Source::Schedule;
        let mutants = std::iter::from_fn(|| turn.draw(mutator, poses, workloads, conditions, || self.is_over()));
        let mut mutants = mutants.filter(|drawn| is_scheduled || mutator.keeps_to_scope(&drawn.mutant));
        let drawn = mutants.find(|drawn| self.already_run.insert(drawn.mutant.script.root().fingerprint()))?;
        if is_scheduled {
            self.scheduler.note_new_mutant(&turn, drawn.arm);
        }
        (self.is_choosy() || self.quota.take()).then_some(drawn)
    }

    fn try_mutant(&self, drawn: &Drawn, setting: Setting, bench: &mut Bench) -> io::Result<()> {
        let (mutant, started) = (&drawn.mutant, Instant::now());
        bench.options.apply(&mutant.script, &mut bench.executor);
        if let Some((edges, options)) = self.edges.zip(setting.options) {
            bench.executor.set_options(edges.index, options);
        }
        let shape = (drawn.recipe.pose, mutant.body.features);
        let traits = self.is_choosy().then(|| {
            let options = bench.executor.options_for(&mutant.script);
            Traits::of(&mutant.script, &mutant.body.analysis, &options, self.scheduler.poses.profile())
        });
        let steered = self.steering.zip(traits.as_ref());
        let guided = self.guide.zip(traits.as_ref()).map(|(guide, traits)| (guide, drawn.makings(traits)));
        // The guide has chosen its own turns already, and in a run without a clock each seed is owed its mutants.
        let is_owed = setting.source != Source::Schedule || !(drawn.seeds.is_empty() || self.scheduler.is_adaptive);
        if steered.is_some_and(|(steering, traits)| rand::random::<f64>() >= lock(steering).chance(traits, shape))
            || guided.as_ref().is_some_and(|(guide, makings)| !is_owed && !guide.passes(makings))
            || (self.is_choosy() && !self.quota.take())
        {
            return Ok(());
        }

        let Some(mut execution) = self.execute(drawn, &mut bench.executor)? else { return Ok(()) };
        let (outcomes, elapsed) = (self.count(drawn, &execution), started.elapsed());
        if outcomes.decided > 0 {
            bench.so_far.useful += self.time_limits.net(elapsed);
            bench.so_far.decided += 1;
        } else {
            bench.so_far.wasted += elapsed;
            bench.so_far.failures += u32::from(outcomes.timeouts + outcomes.out_of_memory > 0);
        }

        let was_hit = execution.has_suspects() && self.report(drawn, &mut execution, bench)?;
        let harvest = self.harvest(bench);
        if let (Some((guide, makings)), Some(edges)) = (&guided, self.edges) {
            guide.note(Sample {
                mutant,
                execution: &execution,
                makings,
                options: bench.executor.further_options(edges.index),
                source: setting.source,
                seed: drawn.seeds.first().map(|seed| seed.entry.path.as_path()),
                recipe: drawn.seeds.is_empty().then_some(&drawn.recipe),
                time: started.elapsed(),
                harvest,
            })?;
        }
        lock(self.rewards).spend(drawn.class(), drawn.arm, elapsed, outcomes.decided > 0);
        let are_options_refused = setting.options.is_none()
            && bench.options.note(&mutant.script, &execution, started.elapsed(), &mut bench.executor)?;
        if let Some((steering, traits)) = steered {
            // A seed's mutants may be refused for what is in that one seed.
            let is_refused = drawn.seeds.is_empty() && outcomes.rejected > 0 && !are_options_refused;
            lock(steering).note_run(traits, shape, is_refused, was_hit);
        }
        Ok(())
    }

    /// What this thread's solver has reached since the last call.
    fn harvest(&self, bench: &Bench) -> Harvest {
        let Some((edges, map)) = self.edges.zip(bench.edge_map.as_ref()) else { return Harvest::default() };
        let harvest = edges.harvest(map);
        self.journal.tally().note_edges(edges.count());
        harvest
    }

    /// Runs a script that was kept for another build of the solver.
    fn replay(&self, shelved: Shelved, bench: &mut Bench) -> io::Result<()> {
        let Shelved { seed, text, options, .. } = &shelved;
        let Some((guide, edges)) = self.guide.zip(self.edges) else { return Ok(()) };
        let (_permit, started) = (self.cpus.take(Work::Fuzzing), Instant::now());
        let mutant = &mutate::as_written(text, seed.label, &|command| self.recorder.config.writes_files(command));
        bench.executor.set_options(edges.index, options);
        let manner = Manner::Mutant { is_challenged: false };
        let execution = &bench.executor.execute(mutant, self.time_limits.for_seed(), manner)?;
        for bug in bench.executor.confirm(execution, false, self.stop)? {
            let origin = Origin { is_as_written: true, ..self.recorder.origin(vec![seed.clone()], None) };
            self.recorder.record(bug, origin, None)?;
        }

        let (time, harvest, source) = (started.elapsed(), self.harvest(bench), Source::Kept);
        guide.note(Sample {
            mutant,
            execution,
            makings: &Vec::new(),
            options,
            source,
            seed: None,
            recipe: None,
            time,
            harvest,
        })?;
        guide.shelf.drop_unless_renewed(Path::new(&seed.path), execution);
        Ok(())
    }

    /// `None` if the campaign is ending.
    fn execute(&self, drawn: &Drawn, executor: &mut Executor) -> io::Result<Option<Execution>> {
        let is_sampled = drawn.mutant.script.root().fingerprint().is_multiple_of(CHALLENGE_EVERY);
        let is_challenged = drawn.seeds.is_empty() || drawn.recipe.pose != Pose::Plain || is_sampled;
        let (is_fresh, short) = (drawn.seeds.is_empty(), self.time_limits.short(drawn.seed_time()));
        let limit = if is_fresh { self.time_limits.for_fresh() } else { self.time_limits.lend(short) };

        let execution = match &drawn.recipe.order {
            Some(order) => {
                let limit =
                    self.time_limits.for_workload(self.scheduler.workloads.time_limit(order), drawn.seed_time());
                executor.execute(&drawn.mutant, limit, Manner::Workload)?
            }
            None => executor.execute(&drawn.mutant, limit, Manner::Mutant { is_challenged })?,
        };
        if execution.was_cancelled() {
            return Ok(None);
        }
        if is_fresh && !drawn.arm.is_workload {
            self.time_limits.note_fresh(execution.elapsed());
        } else if !is_fresh {
            self.time_limits.settle(short, limit, execution.elapsed());
        }
        if let Some(kept) = &self.kept {
            kept.keep(&drawn.mutant.script, drawn.seeds.iter().map(|seed| seed.entry.path.as_path()))?;
        }
        Ok(Some(execution))
    }

    fn count(&self, drawn: &Drawn, execution: &Execution) -> Outcomes {
        self.journal.note_replies(execution);
        let effort = drawn.effort(execution);
        self.scheduler.workloads.note(&drawn.recipe, drawn.arm, effort);
        let (outcomes, mut tally) = (Outcomes::of(execution), self.journal.tally());
        if let Some(order) = &drawn.recipe.order {
            tally.by_workload.entry(order.workload.clone()).or_default().add(outcomes);
            tally.reach.entry(order.workload.clone()).or_default().add(Reach::of(order.size, effort));
        }
        tally.total.add(outcomes);
        tally.by_logic.entry(drawn.mutant.body.features.narrowest_logic().into()).or_default().add(outcomes);
        tally.by_strategy.entry(drawn.recipe.name(drawn.seeds.len())).or_default().add(outcomes);
        tally.by_pose.entry(drawn.recipe.pose.to_string()).or_default().add(outcomes);
        outcomes
    }

    /// Confirms the suspects, and records the bugs. True if there are any.
    fn report(&self, drawn: &Drawn, execution: &mut Execution, bench: &mut Bench) -> io::Result<bool> {
        if execution.contradicts_label() {
            let stand = drawn.seeds.iter().map(|seed| self.admission.stands_alone(seed, &mut bench.executor));
            if stand.collect::<io::Result<Vec<bool>>>()?.contains(&false) {
                execution.forget_labels();
            }
        }

        let started = Instant::now();
        let bugs = bench.executor.confirm(execution, false, self.stop)?;
        let was_hit = !bugs.is_empty();
        for bug in bugs {
            let seeds = drawn.seeds.iter().map(|seed| seed.standing.record.clone()).collect();
            let origin = self.recorder.origin(seeds, Some(drawn.recipe.clone()));
            bench.so_far.repeats += i32::from(!self.recorder.record(bug, origin, Some((drawn.class(), drawn.arm)))?);
        }
        self.journal.tally().triage_seconds += started.elapsed().as_secs_f64();
        Ok(was_hit)
    }
}
