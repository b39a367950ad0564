//! Fuzzes the reading of a solver's output: answers, crashes, models, cores and other responses.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yinyang::fuzzing::read_reply(bytes));
