//! Decides what runs next, and for how long.
//!
//! Each choice has a label and a prior weight. One table learns what each label earns in a second, and moves time
//! toward the labels that pay.

pub mod arms;
pub mod label;
pub mod pose_draws;
pub mod quota;
pub mod scheduler;
pub mod sizes;
pub mod slots;
pub mod table;
pub mod time_limits;
pub mod triggers;
pub mod turn;
pub mod weights;
pub mod workload_draws;
