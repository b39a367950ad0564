//! Runs a mutant on every solver, in warm sessions, and has the oracles look at each reply to each query.

use std::cell::OnceCell;
use std::io;
use std::time::Duration;

use super::bug::{Bug, Kind};
use super::caller::Caller;
use super::examination::{Examination, Testimony};
use super::foreign_options::ForeignOptions;
use super::hearing::{Hearing, Scrutiny};
use super::inquiry::Suspect;
use super::investigation::investigate;
use super::opinion::Opinion;
use super::oracles::{ORACLES, Oracle, baseline_answers};
use super::panel::Panel;
use crate::mutate::Mutant;
use crate::smtlib::{Answer, Script, outline};
use crate::solver::edge_map::EdgeMap;
use crate::solver::{Cancel, Limits, Reply, SessionPool, Solver};

/// Of one oracle and one solver. A script's later wrong answers mostly follow from its first.
const MAX_SUSPECTS: usize = 3;

/// Each solver may be warm with drawn options and without, incremental and not.
const SESSIONS_PER_SOLVER: usize = 6;

/// One worker's sessions with the panel.
pub struct Examiner<'a> {
    panel: &'a Panel,
    /// The tested solvers as the user gave them, and with the options that were drawn for them.
    given: Vec<Solver>,
    tested: Vec<Solver>,
    sessions: SessionPool,
    foreign_options: ForeignOptions,
    cancel: Cancel,
}

/// How a script is run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// With the drawn options. If it is challenged, an answer that nothing vouches for is asked for again.
    Mutant { is_challenged: bool },
    /// Without drawn options, with models in any case, and challenged by all means.
    Seed,
    /// In a fresh process, with nothing added to it. Only a crash is looked for.
    Untouched,
}

impl<'a> Examiner<'a> {
    pub fn new(panel: &'a Panel, cancel: &Cancel) -> Examiner<'a> {
        let sessions = SessionPool::new(SESSIONS_PER_SOLVER * panel.all().count());
        Examiner {
            panel,
            given: panel.tested.clone(),
            tested: panel.tested.clone(),
            sessions,
            foreign_options: ForeignOptions::default(),
            cancel: cancel.clone(),
        }
    }

    /// From now on, the tested solver in this seat marks its edges in this map.
    pub fn set_edge_map(&mut self, seat: usize, map: &EdgeMap) {
        self.given[seat] = self.given[seat].with_edge_map(map);
        self.set_options(seat, &[]);
    }

    /// From now on, the tested solver in this seat runs with these further options.
    pub fn set_options(&mut self, seat: usize, options: &[String]) {
        self.tested[seat] = self.given[seat].with_more_options(options);
    }

    /// Those that the solver in this seat now has beyond the user's.
    pub fn further_options(&self, seat: usize) -> &[String] {
        &self.tested[seat].command.words()[self.given[seat].command.words().len()..]
    }

    /// The options of all tested solvers when they are given this script.
    pub fn options_for(&self, script: &Script) -> Vec<String> {
        self.tested.iter().flat_map(|solver| solver.fit_for(script).command.own_options().to_vec()).collect()
    }

    /// The reply of the solver in this seat with these further options, which no oracle looks at.
    pub fn try_options(
        &mut self,
        seat: usize,
        options: &[String],
        script: &Script,
        time: Duration,
    ) -> io::Result<Reply> {
        let solver = self.given[seat].with_more_options(options).fit_for(script);
        self.sessions.of(&solver).ask(
            script,
            self.panel.checks_models,
            Limits { time, ..self.panel.limits },
            &self.cancel,
        )
    }

    pub fn examine(&mut self, mutant: &Mutant, time: Duration, manner: Manner) -> io::Result<Examination> {
        let (panel, limits) = (self.panel, Limits { time, ..self.panel.limits });
        let (tested, scrutiny) = match manner {
            Manner::Mutant { is_challenged: true } => (self.tested.clone(), Scrutiny::Close),
            Manner::Mutant { is_challenged: false } => (self.tested.clone(), Scrutiny::Glance),
            Manner::Seed | Manner::Untouched => (self.given.clone(), Scrutiny::Thorough),
        };

        let mut heard: Vec<Testimony> = Vec::new();
        for (seat, solver) in tested.iter().chain(panel.all().skip(tested.len())).enumerate() {
            let is_wanted = seat < tested.len() || needs_second_opinion(mutant, &heard);
            if is_wanted && !solver.abilities.lacks.intersects(mutant.body.features) {
                heard.push(self.hear(seat, solver, mutant, limits, manner)?);
            }
        }

        let mut suspects = Vec::new();
        for testimony in heard.iter().filter(|testimony| testimony.seat < tested.len()) {
            suspects.extend(self.suspects(mutant, testimony, &heard, limits, scrutiny)?);
        }
        heard.retain(|testimony| testimony.seat < tested.len());
        Ok(Examination { testimonies: heard, suspects })
    }

    fn hear(
        &mut self,
        seat: usize,
        solver: &Solver,
        mutant: &Mutant,
        limits: Limits,
        manner: Manner,
    ) -> io::Result<Testimony> {
        // A reference does not know the tactics of the solvers under test.
        let is_reference = seat >= self.tested.len();
        let portable = (is_reference && mutant.known.len() == 1)
            .then(|| outline::flattened(&outline::up_to_query(&mutant.script, 0)));
        let mut script = portable.flatten().unwrap_or_else(|| mutant.script.clone());
        if manner != Manner::Untouched && self.panel.all().nth(1).is_some() {
            let own = self.panel.all().nth(seat).unwrap_or(solver);
            script = self.foreign_options.removed(&script, seat, own, self.panel.limits, &self.cancel)?;
        }

        let solver = solver.fit_for(&script);
        let wants_models = manner == Manner::Seed || self.panel.checks_models;
        let (mut reply, history, judged) = if manner == Manner::Untouched {
            (solver.ask(&script, limits, &self.cancel)?, Vec::new(), 0)
        } else {
            let session = self.sessions.of(&solver);
            (session.ask(&script, wants_models, limits, &self.cancel)?, session.history().to_vec(), mutant.known.len())
        };
        // Some solvers print a model unasked.
        reply.tails.retain(|_| wants_models);

        let mut opinions = Opinion::on_each(&solver, &script, &reply, &mutant.body.analysis, mutant.known.len().max(1));
        for unjudged in opinions.iter_mut().skip(judged) {
            (unjudged.answer, unjudged.model, unjudged.is_proved, unjudged.broken) =
                (Answer::Unknown, None, false, None);
        }
        Ok(Testimony { seat, history, solver, script, reply, opinions })
    }

    fn suspects(
        &mut self,
        mutant: &Mutant,
        testimony: &Testimony,
        heard: &[Testimony],
        limits: Limits,
        mut scrutiny: Scrutiny,
    ) -> io::Result<Vec<(&'static dyn Oracle, Suspect)>> {
        let (mut suspects, mut counts) = (Vec::new(), [0; ORACLES.len()]);
        let mut caller = Caller::warm(&mut self.sessions, limits, &self.cancel);
        // The baseline knows nothing of drawn options.
        let is_as_given = self.given[testimony.seat].fit_for(&testimony.script).command == testimony.solver.command;
        let baseline = self.panel.baseline.as_ref().filter(|_| is_as_given);
        let baseline = baseline_answers(baseline, &testimony.script, &testimony.opinions, &mut caller)?;
        caller.calls = 0;

        for (query, opinion) in testimony.opinions.iter().enumerate() {
            let answers: Vec<Answer> =
                heard.iter().filter_map(|other| Some(other.opinions.get(query)?.answer)).collect();
            let (witness, subject) = (mutant.witness.clone(), &OnceCell::new());
            let mut hearing = Hearing {
                mutant,
                script: &testimony.script,
                query,
                opinion,
                answers: &answers,
                baseline: baseline.get(query).copied().unwrap_or(Answer::Unknown),
                scrutiny,
                witness,
                caller: &mut caller,
                subject,
            };

            for (oracle, count) in ORACLES.into_iter().zip(&mut counts) {
                if *count < MAX_SUSPECTS && oracle.suspects(&mut hearing)? {
                    *count += 1;
                    let script = match oracle.kinds() {
                        [Kind::Crash] => testimony.script.clone(),
                        [kind] if kind.is_claim() => outline::through_query(&testimony.script, query),
                        _ => hearing.subject().script.clone(),
                    };
                    let suspect = Suspect {
                        seat: testimony.seat,
                        opinion: opinion.clone(),
                        script,
                        query,
                        features: mutant.body.features,
                        expected: hearing.expected(),
                        was_disputed: hearing.is_disputed(),
                        witness: hearing.witness.clone(),
                        history: testimony.history.clone(),
                    };
                    suspects.push((oracle, suspect));
                }
            }
            // The challenges of one script must not cost many times what the script did.
            if caller.calls > if scrutiny == Scrutiny::Thorough { 12 } else { 0 } {
                scrutiny = Scrutiny::Glance;
            }
        }
        Ok(suspects)
    }

    /// Runs the suspects again in fresh processes. Each oracle gives at most one bug for each solver.
    pub fn investigate(&self, examination: &Examination, cancel: &Cancel) -> io::Result<Vec<Bug>> {
        let (mut bugs, mut settled) = (Vec::new(), Vec::new());
        for (oracle, suspect) in &examination.suspects {
            let case = (suspect.seat, oracle.kinds());
            if !settled.contains(&case)
                && let Some(bug) = investigate(self.panel, *oracle, suspect, cancel)?
            {
                settled.push(case);
                bugs.push(bug);
            }
        }
        Ok(bugs)
    }
}

/// Some query has an answer that neither its label, a checked model nor another solver vouches for.
fn needs_second_opinion(mutant: &Mutant, heard: &[Testimony]) -> bool {
    (0..mutant.known.len()).filter(|&query| mutant.known[query] == Answer::Unknown).any(|query| {
        let opinions = || heard.iter().filter_map(|testimony| testimony.opinions.get(query));
        opinions().filter(|opinion| opinion.answer != Answer::Unknown).count() == 1
            && !opinions().any(|opinion| opinion.is_proved || opinion.broken.is_some())
    })
}
