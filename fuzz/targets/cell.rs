#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pipewright::fuzzing::cell(&String::from_utf8_lossy(bytes)));
