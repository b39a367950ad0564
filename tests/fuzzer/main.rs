//! The fuzzer as users run it, against real z3 releases and stand-ins. `scripts/test` puts z3 on PATH.

mod bugs;
mod command_line;
mod corpus;
mod durability;
mod evidence;
mod fresh;
mod fusion;
mod meaning;
mod processes;
mod queries;
mod sandbox;
mod strategies;
