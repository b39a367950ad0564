//! Locking that outlives a panic, for all layers.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// A panic in one thread must not take the others' findings with it.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
