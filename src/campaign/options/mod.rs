//! The solver options that `--fuzz-options` draws.

pub mod draws;
pub mod stint;
