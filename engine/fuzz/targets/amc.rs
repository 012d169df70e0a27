#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    std::fs::write(sinew_fuzz::scratch("input.asf"), include_bytes!("../../tests/text_formats/files/arm.asf")).unwrap();
    sinew_fuzz::read("input.amc", bytes);
});
