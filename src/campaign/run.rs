//! Sets a campaign up, and sums it up.

use std::io;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::corpus::Corpus;
use super::findings::{Finding, Store};
use super::gate::Gate;
use super::log::Log;
use super::planner::Plan;
use super::reductions::Backlog;
use super::rewards::Rewards;
use super::seen::Seen;
use super::settings::{MutatorSource, Settings};
use super::state::{Cursor, State, StateFile};
use super::tally::Tally;
use super::time_limits::TimeLimits;
use super::triage::Triage;
use super::visit::Visit;
use crate::mutate::Mutator;
use crate::smtlib::files::{self, failed};
use crate::solver::{Cancel, Workspace};
use crate::sync::lock;
use crate::verdict::Panel;

pub trait Observer: Sync {
    fn message(&self, line: &str);
    fn progress(&self, snapshot: &Snapshot);
}

pub struct Snapshot<'a> {
    pub tally: &'a Tally,
    pub time_left: Option<Duration>,
    pub running_reductions: usize,
}

pub struct Summary {
    pub tally: Tally,
    /// Those that this campaign hit, most important first.
    pub findings: Vec<Finding>,
    pub random_seed: u64,
    pub seeds_found: usize,
    pub has_read_a_seed: bool,
    /// The last refusal, if solvers were called and none ever printed an answer.
    pub mute_solver: Option<String>,
    /// What ended the campaign early.
    pub error: Option<io::Error>,
}

/// What the threads share.
pub(super) struct Campaign<'a> {
    pub settings: &'a Settings,
    pub panel: &'a Panel,
    pub workspace: &'a Workspace,
    pub observer: &'a dyn Observer,
    /// The user's signal to stop. The next two end one kind of work each, and follow it.
    pub stop: &'a Cancel,
    pub fuzzing: Cancel,
    pub reducing: Cancel,
    /// Time limits and turns follow what pays. Otherwise the mutants depend on the random seed alone.
    pub is_adaptive: bool,
    pub random_seed: u64,
    pub source: MutatorSource,
    pub mutator: Mutator,
    /// For each tested solver.
    pub fuzzable_options: Vec<Vec<String>>,
    pub corpus: Corpus,
    pub model_bytes: AtomicUsize,
    pub plan: Mutex<Plan>,
    pub shared_visit: Mutex<Option<Arc<Mutex<Visit>>>>,
    /// The latest mutant's place in the schedule.
    pub cursor: Mutex<Cursor>,
    /// Mutants handed out, for `--max-mutants`.
    pub tickets: AtomicU64,
    pub seen: Seen,
    pub time_limits: TimeLimits,
    pub rewards: Mutex<Rewards>,
    pub gate: Gate,
    pub store: Store,
    pub triage: Mutex<Triage>,
    pub backlog: Backlog,
    pub running_reductions: AtomicUsize,
    pub has_spoken: AtomicBool,
    pub mute_calls: AtomicU64,
    pub tally: Mutex<Tally>,
    pub log: Log,
    /// The file, and the state as it was found.
    state: Mutex<(StateFile, State)>,
    started: Instant,
    earlier_time: Duration,
}

pub fn run(
    settings: &Settings,
    panel: &Panel,
    workspace: &Workspace,
    stop: &Cancel,
    observer: &dyn Observer,
) -> io::Result<Summary> {
    let campaign = Campaign::new(settings, panel, workspace, stop, observer)?;
    let error = campaign.supervise().err();
    let solvers_are_mute =
        !campaign.has_spoken.load(Ordering::Relaxed) && campaign.mute_calls.load(Ordering::Relaxed) > 0;
    let saved = campaign.save_state(error.is_none() && !stop.is_cancelled());
    let tally = lock(&campaign.tally).clone();
    campaign.log.write(&format!("ended: {}", serde_json::to_string(&tally.total)?));
    let was_hit = |finding: &Finding| tally.hits.keys().any(|id| finding.includes(id));
    let findings = campaign.store.read_all().into_iter().flatten().filter(was_hit).collect();
    Ok(Summary {
        findings,
        random_seed: campaign.random_seed,
        seeds_found: campaign.corpus.found(),
        has_read_a_seed: campaign.corpus.has_read_a_seed()
            || settings.shard.count > 1
            || settings.max_mutants == Some(0),
        mute_solver: solvers_are_mute.then(|| tally.last_rejection.clone()),
        error: error.or(saved.err()),
        tally,
    })
}

impl<'a> Campaign<'a> {
    fn new(
        settings: &'a Settings,
        panel: &'a Panel,
        workspace: &'a Workspace,
        stop: &'a Cancel,
        observer: &'a dyn Observer,
    ) -> io::Result<Self> {
        let store = Store::create(&settings.bugs_folder)?;
        let commands: Vec<String> = panel.all().map(|solver| solver.command.to_string()).collect();
        let random_seed = settings.random_seed.unwrap_or_else(|| rand::random::<u32>().into());
        let (state_file, state) = StateFile::open(&settings.bugs_folder, &settings.identity(&commands), random_seed)?;
        let source = MutatorSource { vocabulary: panel.vocabulary(), ..settings.mutator.clone() };
        let (mutator, warnings) = source.build(settings.strategy, state.random_seed).map_err(io::Error::other)?;
        if let Some(folder) = &settings.kept_folder {
            std::fs::create_dir_all(folder).map_err(failed("create", folder))?;
        }
        let has_many_seeds = settings.seeds.len() > 2 || files::walk(settings.seeds.clone()).nth(2).is_some();
        let is_timed = settings.duration.is_some();
        let is_adaptive =
            is_timed || (has_many_seeds && settings.random_seed.is_none() && settings.iterations.is_none());
        // Shards must agree on the order of the seeds without talking to each other.
        let order = if settings.shard.count > 1 { settings.random_seed.unwrap_or(0) } else { state.random_seed };
        let overhead = panel.all().map(|solver| solver.abilities.overhead).max().unwrap_or_default();
        let tested = panel.tested.iter().filter(|_| settings.fuzz_options);
        let campaign = Campaign {
            fuzzing: stop.child()?,
            reducing: stop.child()?,
            random_seed: state.random_seed,
            fuzzable_options: tested
                .map(|solver| solver.fuzzable_options(panel.limits, stop))
                .collect::<io::Result<_>>()?,
            corpus: Corpus::new(
                &settings.seeds,
                (is_adaptive || settings.randomize).then_some(order),
                settings.largest_seed,
            ),
            model_bytes: 0.into(),
            plan: Mutex::new(Plan::starting_at(state.cursor)),
            shared_visit: Mutex::default(),
            cursor: Mutex::new(state.cursor),
            tickets: state.tally.total.mutants.into(),
            seen: Seen::new(),
            time_limits: TimeLimits::new(panel.limits.time, overhead, is_timed || has_many_seeds),
            rewards: Mutex::default(),
            gate: Gate::new(settings.jobs),
            triage: Mutex::default(),
            backlog: Backlog::default(),
            running_reductions: 0.into(),
            has_spoken: false.into(),
            mute_calls: 0.into(),
            tally: Mutex::new(state.tally.clone()),
            log: Log::open(settings.log_folder.as_deref())?,
            started: Instant::now(),
            earlier_time: Duration::try_from_secs_f64(state.tally.seconds).unwrap_or_default(),
            state: Mutex::new((state_file, state)),
            settings,
            panel,
            workspace,
            observer,
            stop,
            is_adaptive,
            source,
            mutator,
            store,
        };
        campaign.log.write(&format!("started: {}, random seed {}", commands.join("; "), campaign.random_seed));
        warnings.iter().for_each(|warning| campaign.say(&format!("warning: {warning}")));
        if !campaign.earlier_time.is_zero() {
            let mutants = campaign.tickets.load(Ordering::Relaxed);
            campaign.say(&format!("carrying on after {mutants} mutants and {} s", campaign.earlier_time.as_secs()));
        }
        Ok(campaign)
    }

    pub fn say(&self, line: &str) {
        self.log.write(line);
        self.observer.message(line);
    }

    pub fn elapsed(&self) -> Duration {
        self.earlier_time + self.started.elapsed()
    }

    pub fn save_state(&self, is_finished: bool) -> io::Result<()> {
        let (file, found) = &*lock(&self.state);
        let cursor = if self.is_adaptive { lock(&self.plan).next } else { *lock(&self.cursor) };
        let mut tally = lock(&self.tally);
        tally.seconds = self.elapsed().as_secs_f64();
        let state = State { cursor, is_finished, tally: tally.clone(), ..found.clone() };
        drop(tally);
        file.save(&state)
    }
}
