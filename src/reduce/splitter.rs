//! Finds the few items that must stay among many: chunks are tried widest first, and halved when they fail.

use std::ops::Range;

/// Halving a chunk as short as this costs more checks than it saves.
const SPLIT_INTO_ITEMS: usize = 3;

struct Chunk {
    items: Range<usize>,
    /// The next chunk is the other half of a chunk that failed.
    has_twin: bool,
    /// Its twin succeeded, so this is the half that made the whole fail.
    is_doomed: bool,
}

pub struct Splitter {
    queue: Vec<Chunk>,
    next: usize,
}

/// A place in the search, to return to when its chunk succeeds.
#[derive(Clone, Copy)]
pub struct Attempt {
    position: usize,
    queued: usize,
}

impl Splitter {
    pub fn new(groups: impl IntoIterator<Item = Range<usize>>) -> Splitter {
        let groups = groups.into_iter().filter(|items| !items.is_empty());
        Splitter { queue: groups.map(|items| Chunk { items, has_twin: false, is_doomed: false }).collect(), next: 0 }
    }

    /// Starts with the two halves, for items that cannot all go.
    pub fn halves(items: Range<usize>) -> Splitter {
        let mut splitter = Splitter { queue: Vec::new(), next: 0 };
        splitter.split(items);
        splitter
    }

    /// The chunks to try if each of them fails.
    pub fn upcoming(&mut self) -> impl Iterator<Item = (Attempt, Range<usize>)> {
        std::iter::from_fn(|| {
            loop {
                let attempt = Attempt { position: self.next, queued: self.queue.len() };
                let chunk = self.queue.get(self.next)?;
                let (items, is_doomed) = (chunk.items.clone(), chunk.is_doomed);
                self.next += 1;
                self.split(items.clone());
                if !is_doomed {
                    return Some((attempt, items));
                }
            }
        })
    }

    pub fn is_done(&self) -> bool {
        self.next == self.queue.len()
    }

    fn split(&mut self, items: Range<usize>) {
        let chunk = |items, has_twin| Chunk { items, has_twin, is_doomed: false };
        let middle = items.start + items.len() / 2;
        match items.len() {
            0 | 1 => {}
            3..=SPLIT_INTO_ITEMS => self.queue.extend(items.rev().map(|item| chunk(item..item + 1, false))),
            _ => self.queue.extend([chunk(middle..items.end, true), chunk(items.start..middle, false)]),
        }
    }

    /// Takes back all that `upcoming` assumed from this attempt on.
    pub fn succeeded(&mut self, attempt: Attempt) {
        self.queue.truncate(attempt.queued);
        self.next = attempt.position + 1;
        if self.queue[attempt.position].has_twin {
            self.queue[self.next].is_doomed = true;
        }
    }
}
