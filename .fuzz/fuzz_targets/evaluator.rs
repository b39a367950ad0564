//! Fuzzes the evaluator with a script, `;model`, and a model.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yinyang::fuzzing::evaluate(bytes));
