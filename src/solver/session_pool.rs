//! A few warm sessions for the commands that were asked lately.

use super::driver::Solver;
use super::history::open_levels;
use super::session::Session;
use crate::smtlib::{Script, outline};

/// A further process pays only for a command that has served so many scripts, and so is likely to stay.
const SETTLED: usize = 200;

/// Scripts that lie wholly under a `push` need no `reset` between them while the logic stays. So the commonest logics
/// have a process each, which no other script disturbs.
#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    Any,
    ScopedInNoLogic,
    ScopedInAll,
    ScopedInAnother,
}

impl Purpose {
    fn of(script: &Script) -> Purpose {
        match open_levels(script).map(|_| outline::logic(script)) {
            None => Purpose::Any,
            Some(None) => Purpose::ScopedInNoLogic,
            Some(Some("ALL")) => Purpose::ScopedInAll,
            Some(Some(_)) => Purpose::ScopedInAnother,
        }
    }
}

struct Member {
    session: Session,
    purpose: Purpose,
    served: usize,
}

pub struct SessionPool {
    /// The latest is last.
    members: Vec<Member>,
    capacity: usize,
}

impl SessionPool {
    pub fn new(capacity: usize) -> SessionPool {
        SessionPool { members: Vec::new(), capacity }
    }

    pub fn of(&mut self, solver: &Solver, script: &Script) -> &mut Session {
        let is_own = |member: &Member| member.session.solver().command == solver.command;
        let served: usize = self.members.iter().filter(|it| is_own(it)).map(|it| it.served).sum();
        let purpose = if served >= SETTLED { Purpose::of(script) } else { Purpose::Any };
        let known = self.members.iter().position(|member| is_own(member) && member.purpose == purpose);
        let known = known.map(|position| self.members.remove(position));
        let member = known.unwrap_or_else(|| Member { session: Session::new(solver.clone()), purpose, served: 0 });

        self.members.drain(..(self.members.len() + 1).saturating_sub(self.capacity.max(1)));
        self.members.push(Member { served: member.served + 1, ..member });
        let last = self.members.len() - 1;
        &mut self.members[last].session
    }
}
