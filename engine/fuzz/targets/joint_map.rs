#![no_main]

use sinew_engine::retarget::JointMap;
use sinew_fuzz::ARM;

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(written) = JointMap::from_text(text, &ARM, &ARM).map(|map| map.to_string()) {
        assert_eq!(JointMap::from_text(&written, &ARM, &ARM).unwrap().to_string(), written);
    }
});
