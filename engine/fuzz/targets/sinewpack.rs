#![no_main]

use sinew_engine::{HierarchyState, Pack};

// The checksum is made good, so that the damage gets past it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    if let Some((header, body)) = bytes.split_at_mut_checked(16) {
        header[12..].copy_from_slice(&crc32fast::hash(body).to_le_bytes());
    }
    if let Ok(pack) = Pack::from_bytes(&bytes) {
        let mut state = HierarchyState::new(pack.hierarchy());
        for clip in pack.clips().clips().iter().take(4) {
            state.update(&pack, pack.clips().sample(clip.index(), clip.duration() / 3.0).unwrap()).unwrap();
        }
        sinew_fuzz::read("input.sinewpack", &bytes);
    }
});
