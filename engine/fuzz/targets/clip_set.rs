#![no_main]

use sinew_fuzz::{ARM, check, scratch};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (path, mut arm) = (scratch("input.txt"), ARM.clone());
    std::fs::write(&path, bytes).unwrap();
    match sinew_engine::formats::apply_clip_set(&mut arm, path) {
        Ok(_) => check(&arm),
        Err(_) => assert!(arm == *ARM, "a refused set changed the character"),
    }
});
