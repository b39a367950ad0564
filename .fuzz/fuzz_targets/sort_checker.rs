//! Fuzzes the sort checker and logic inference.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yinyang::fuzzing::check_sorts(bytes));
