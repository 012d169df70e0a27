#![no_main]

// The input is its own material library: each parser passes over the other's lines.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(sinew_fuzz::scratch("input.mtl"), bytes).unwrap();
    sinew_fuzz::read("input.obj", bytes);
});
