//! Fuzzes text decoding, the reader and the printers.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| yinyang::fuzzing::read(bytes));
