//! AFL++'s map of edges: shared memory in which an instrumented solver marks the branches that it takes.

use std::io;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicU64, Ordering};

/// Names the map to a process. AFL++'s runtime reads both.
const ID_VARIABLE: &str = "__AFL_SHM_ID";
const SIZE_VARIABLE: &str = "AFL_MAP_SIZE";

/// In bytes, one for each edge. A build of z3 has a fifth as many.
pub const LARGEST: usize = 1 << 23;

pub struct EdgeMap {
    id: i32,
    size: usize,
    start: NonNull<AtomicU64>,
}

// SAFETY: the memory stays attached as long as the value lives, and is touched only through atomics.
unsafe impl Send for EdgeMap {}
unsafe impl Sync for EdgeMap {}

impl EdgeMap {
    /// It is marked for removal at once. Linux still lets solvers attach, and frees it with its last user,
    /// so nothing is left behind however we end.
    pub fn new() -> io::Result<EdgeMap> {
        // SAFETY: neither call takes memory of ours.
        let id = unsafe { libc::shmget(libc::IPC_PRIVATE, LARGEST, libc::IPC_CREAT | 0o600) };
        let map = if id < 0 { Err(io::Error::last_os_error()) } else { EdgeMap::attach(id, LARGEST) };
        unsafe { libc::shmctl(id, libc::IPC_RMID, std::ptr::null_mut()) };
        map.map_err(|error| io::Error::other(format!("cannot make shared memory for coverage: {error}")))
    }

    /// The map of a tool that runs us, and counts our solvers' edges.
    pub fn inherited() -> Option<EdgeMap> {
        let id = std::env::var(ID_VARIABLE).ok()?.parse().ok()?;
        // SAFETY: the structure is plain numbers, and the call fills it.
        let mut facts: libc::shmid_ds = unsafe { std::mem::zeroed() };
        (unsafe { libc::shmctl(id, libc::IPC_STAT, &mut facts) } == 0).then_some(())?;
        EdgeMap::attach(id, facts.shm_segsz).ok()
    }

    fn attach(id: i32, size: usize) -> io::Result<EdgeMap> {
        // SAFETY: the system chooses an address that is free.
        let address = unsafe { libc::shmat(id, std::ptr::null(), 0) };
        let start = NonNull::new(address.cast()).filter(|_| address as isize != -1);
        Ok(EdgeMap { id, size, start: start.ok_or_else(io::Error::last_os_error)? })
    }

    pub fn environment(&self) -> Vec<(&'static str, String)> {
        vec![(ID_VARIABLE, self.id.to_string()), (SIZE_VARIABLE, self.size.to_string())]
    }

    /// Eight edges each. An edge's byte is not zero once it has been taken.
    pub(super) fn words(&self) -> &[AtomicU64] {
        // SAFETY: the segment starts at a page, and is `size` bytes long.
        unsafe { std::slice::from_raw_parts(self.start.as_ptr(), self.size / 8) }
    }

    /// The edges that have been taken, of the first so many. They are cleared.
    pub fn drain(&self, edges: usize) -> Vec<u32> {
        let mut taken = Vec::new();
        let words = self.words().iter().take(edges.div_ceil(8)).zip((0..).step_by(8));
        for (word, first) in words.filter(|(word, _)| word.load(Ordering::Relaxed) != 0) {
            let marks = word.swap(0, Ordering::Relaxed);
            taken.extend((first..first + 8).filter(|&edge| marks & byte_of(edge) != 0));
        }
        taken
    }

    pub fn mark(&self, edge: u32) {
        if let Some(word) = self.words().get(edge as usize / 8) {
            word.fetch_or(byte_of(edge), Ordering::Relaxed);
        }
    }
}

/// The bits of an edge within its word.
fn byte_of(edge: u32) -> u64 {
    (0xff_u64 << (edge % 8 * 8)).to_le()
}

impl Drop for EdgeMap {
    fn drop(&mut self) {
        // SAFETY: it was attached here, and no reference into it outlives the value.
        unsafe { libc::shmdt(self.start.as_ptr().cast()) };
    }
}
