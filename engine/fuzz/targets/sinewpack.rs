#![no_main]

use sinew_engine::{HierarchyState, Pack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    match bytes.split_at_mut_checked(16) {
        // Version 1 has one checksum, for the whole file.
        Some((header, body)) if header[8] == 1 => header[12..].copy_from_slice(&crc32fast::hash(body).to_le_bytes()),
        _ => bytes = sinew_fuzz::with_good_checksums(&bytes),
    }
    if let Ok(pack) = Pack::from_bytes(&bytes) {
        let mut state = HierarchyState::new(pack.hierarchy());
        for clip in pack.clips().clips().iter().take(4) {
            state.update(&pack, pack.clips().sample(clip.index(), clip.duration() / 3.0).unwrap()).unwrap();
        }
        sinew_fuzz::read("input.sinewpack", &bytes);
    }
});
