//! Decides what runs next, and for how long.

pub mod arms;
pub mod pose_draws;
pub mod quota;
pub mod rewards;
pub mod scheduler;
pub mod slots;
pub mod steering;
pub mod time_limits;
pub mod turn;
pub mod turn_yield;
pub mod workload_draws;
