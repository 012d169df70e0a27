#![no_main]

use sinew_engine::formats;
use sinew_fuzz::{check, read, scratch};

// The input is read alone, and then as the skeleton of a take.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read("input.asf", bytes);
    std::fs::write(scratch("take.asf"), bytes).unwrap();
    let take = include_bytes!("../../tests/text_formats/files/arm.amc");
    if let Ok(loaded) = formats::read_bytes(take, scratch("take.amc"), &Default::default()) {
        check(&loaded.character);
    }
});
