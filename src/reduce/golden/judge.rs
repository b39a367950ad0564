//! Runs the commands on a candidate, the one that rejects more cheaply first.

use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::goal::{Demand, Goal, disagree_as, slow_enough};
use super::reading;
use super::shortcut::Shortcut;
use super::workspace::Workspace;
use crate::eval::Model;
use crate::reduce::Check;
use crate::reduce::harness::{Clock, Foresight, Harness, Question, Trial};
use crate::smtlib::{Query, Script, outline, text};
use crate::solver::{Cancel, Ending, Limits, Run, SolverCommand, run, with_model_request};
use crate::sync::lock;

#[derive(Clone)]
pub struct Member {
    pub command: SolverCommand,
    pub demand: Demand,
    pub shortcut: Option<Arc<Shortcut>>,
    /// As it stands after the golden run.
    pub clock: Clock,
}

pub struct Golden {
    pub goal: Goal,
    /// Only the last query counts.
    pub is_focused: bool,
    pub repeat: u32,
    pub members: Vec<Member>,
    /// For each member, the time that it has taken and the candidates that it has rejected.
    pub costs: Mutex<[(Duration, u32); 2]>,
    pub megabytes: Option<u64>,
    pub workspace: Arc<Workspace>,
}

impl Golden {
    pub fn harnessed(self) -> Harness<Golden> {
        let (clocks, repeat) = (self.members.iter().map(|it| it.clock.clone()).collect::<Vec<_>>(), self.repeat);
        Harness::new(self, clocks, repeat)
    }

    /// The same expectations of another command.
    pub fn with_command(&self, command: &SolverCommand) -> Golden {
        let mut members = self.members.clone();
        members[0].command = command.clone();
        members[0].shortcut = members[0].shortcut.as_ref().map(|it| Arc::new(it.with_command(command)));
        Golden { members, costs: Mutex::default(), workspace: self.workspace.clone(), ..*self }
    }

    pub fn full_limits(&self, member: usize) -> Limits {
        Limits::new(self.members[member].clock.limit(false), self.megabytes)
    }

    pub fn passes(&self, member: usize, run: &Run, focus: Option<usize>) -> bool {
        self.members[member].demand.is_met(self.goal, run, focus, &self.workspace)
    }

    fn focus(&self, script: &Script) -> Option<usize> {
        self.is_focused.then(|| Query::count(script))
    }

    fn run(&self, member: usize, trial: Trial) -> io::Result<Run> {
        let (Member { command, shortcut, .. }, full) = (&self.members[member], self.full_limits(member));
        let lane = trial.lanes.map(|lanes| &lanes[member]);
        let limits = |is_warm| lane.map_or(full, |lane| Limits { time: lane.limit(is_warm), ..full });
        if let Some(shortcut) = shortcut.as_ref().filter(|_| lane.is_some_and(|lane| lane.has_shortcut()))
            && let Some(run) = shortcut.run(trial.script, limits(shortcut.is_warm()), trial.cancel)?
            // After an error, only a process that ends tells its exit status.
            && (!shortcut.is_warm()
                || reading::complaints(&run).next().is_none()
                || !self.passes(member, &run, self.focus(trial.script)))
        {
            return Ok(run);
        }
        self.workspace.with_file(trial.contents, |file| run(command, file, limits(false), trial.cancel))
    }

    /// The member's run, if it leaves the goal within reach.
    fn passing_run(&self, member: usize, trial: Trial) -> io::Result<Result<Run, Check>> {
        let run = self.run(member, trial)?;
        let check = match run.ending {
            _ if self.passes(member, &run, self.focus(trial.script)) => Check::Holds,
            Ending::TimedOut => Check::TimedOut,
            _ => Check::Fails,
        };
        trial.lanes.into_iter().for_each(|lanes| lanes[member].note(trial.script, check, run.elapsed));
        let (spent, rejections) = &mut lock(&self.costs)[member];
        *spent += run.elapsed;
        *rejections += u32::from(check != Check::Holds && run.ending != Ending::Cancelled);
        Ok(if check == Check::Holds { Ok(run) } else { Err(check) })
    }
}

impl Question for Golden {
    type Proof = ();

    const TAKES_EVALUATORS_WORD: bool = true;

    fn ask(&self, trial: Trial) -> io::Result<Result<(), Check>> {
        if self.is_focused && trial.lanes.is_some() && !trial.script.commands().last().is_some_and(outline::is_query) {
            return Ok(Err(Check::Fails));
        }
        let (mut order, costs) = ((0..self.members.len()).collect::<Vec<_>>(), *lock(&self.costs));
        match self.goal {
            Goal::Slower { .. } => order = vec![1],
            _ => order.sort_by_key(|&member| costs[member].0 / (costs[member].1 + 1)),
        }
        order.retain(|&member| !(trial.is_sat && self.members[member].demand.says_sat == Some(true)));
        let mut runs = Vec::new();
        for &member in &order {
            match self.passing_run(member, trial)? {
                Ok(run) => runs.push(run),
                Err(check) => return Ok(Err(check)),
            }
        }
        let holds = match self.goal {
            Goal::Same => true,
            Goal::Differs if trial.is_sat => true,
            Goal::Differs => disagree_as(&self.members[order[0]].demand, &runs[0], &runs[1], self.focus(trial.script)),
            // There is no need to wait for the end of a run that is slow enough already.
            Goal::Slower { factor, least } => {
                let limits = Limits::new(slow_enough(&runs[0], factor, least), self.megabytes);
                let slower = |file: &_| run(&self.members[0].command, file, limits, trial.cancel);
                self.workspace.with_file(trial.contents, slower)?.ending == Ending::TimedOut
            }
        };
        Ok(if holds { Ok(()) } else { Err(Check::Fails) })
    }

    fn shows_by_shortcut(&self, member: usize, script: &Script, cancel: &Cancel) -> io::Result<Option<bool>> {
        let Some(shortcut) = &self.members[member].shortcut else { return Ok(None) };
        let run = shortcut.run(script, self.full_limits(member), cancel)?;
        Ok(run.map(|run| self.passes(member, &run, self.focus(script)) && reading::complaints(&run).next().is_none()))
    }

    /// Only of two real solvers, since a wrapper's sat and unsat may mean anything.
    fn foresee(&self, trial: Trial) -> io::Result<Option<Foresight>> {
        let ([first, second], script) = (&self.members[..], trial.script) else { return Ok(None) };
        let are_solvers = [first, second].iter().all(|member| member.shortcut.as_ref().is_some_and(|it| it.is_warm()));
        let Some(second_says_sat) = second.demand.says_sat.filter(|_| are_solvers) else { return Ok(None) };
        if !((self.is_focused || Query::count(script) == 1) && Foresight::is_affordable(script)) {
            return Ok(None);
        }
        let asking = &with_model_request(script);
        let run =
            self.run(usize::from(second_says_sat), Trial { script: asking, contents: asking.bytes(), ..trial })?;
        let model = reading::from_query(&run, Query::count(script))
            .and_then(|last| Model::parse(&text::decode(&last.stdout)).ok());
        Ok(Some(Foresight::of_dispute(script, model.unwrap_or_default(), second_says_sat)))
    }
}
