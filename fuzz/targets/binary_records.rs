#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pipewright::fuzzing::binary_records(bytes));
