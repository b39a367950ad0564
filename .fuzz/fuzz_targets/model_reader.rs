//! Fuzzes the model reader.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yinyang::fuzzing::read_model(bytes));
