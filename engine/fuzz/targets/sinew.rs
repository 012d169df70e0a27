#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| sinew_fuzz::read("input.sinew", &sinew_fuzz::with_good_checksums(bytes)));
