//! A few warm sessions, one for each command that was asked lately.

use super::driver::Solver;
use super::session::Session;

pub struct SessionPool {
    /// The latest is last.
    sessions: Vec<Session>,
    capacity: usize,
}

impl SessionPool {
    pub fn new(capacity: usize) -> SessionPool {
        SessionPool { sessions: Vec::new(), capacity }
    }

    pub fn of(&mut self, solver: &Solver) -> &mut Session {
        let known = self.sessions.iter().position(|session| session.solver().command == solver.command);
        let session = known.map_or_else(|| Session::new(solver.clone()), |position| self.sessions.remove(position));
        self.sessions.drain(..(self.sessions.len() + 1).saturating_sub(self.capacity.max(1)));
        self.sessions.push(session);
        let last = self.sessions.len() - 1;
        &mut self.sessions[last]
    }
}
