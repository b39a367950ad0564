//! The fuzzer as users run it, against real z3 releases and stand-ins. `scripts/test` puts z3 on PATH.

mod aftercare;
mod alarms;
mod baseline;
mod browser;
mod bugs;
mod causes;
mod claims;
mod command_line;
mod corpus;
mod coverage;
mod durability;
mod evidence;
mod fresh;
mod fusion;
mod keys;
mod meaning;
mod page;
mod processes;
mod queries;
mod releases;
mod reports;
mod sandbox;
mod strategies;
mod workloads;
