#![no_main]

// Each section's checksum is made good, so that the damage gets past it.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut bytes = bytes.to_vec();
    let mut rest = bytes.get_mut(12..).unwrap_or_default();
    while let Some(&[_, _, _, _, length @ ..]) = rest.first_chunk::<8>()
        && let Some((section, after)) = rest.split_at_mut_checked(8 + u32::from_le_bytes(length) as usize)
        && let Some((checksum, after)) = after.split_first_chunk_mut()
    {
        *checksum = crc32fast::hash(section).to_le_bytes();
        rest = after;
    }
    sinew_fuzz::read("input.sinew", &bytes);
});
