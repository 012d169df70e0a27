//! What all the text formats accept alike.

use sinew_engine::formats::Format;

use crate::common::*;

/// The same text as other programs save it.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let spaced = format!("\n \n{}\0\u{1a}", text.replace('\n', " \t\n\n  "));
    vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        marked.into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        spaced.into(),
    ]
}

#[test]
fn encodings_and_line_ends_change_nothing() {
    for (name, text) in TEXTS {
        savings(text).iter().for_each(|bytes| assert_eq!(read(name, bytes), read(name, text)));
    }
    let with = |set: &[u8]| {
        let mut arm = read("arm.bvh", BVH);
        apply_clips(&mut arm, set).map(|_| arm).unwrap()
    };
    savings(CLIP_SET).iter().for_each(|bytes| assert_eq!(with(bytes), with(CLIP_SET.as_bytes())));
}

#[test]
fn windows_1252_is_assumed_with_a_warning() {
    for (name, text) in TEXTS.into_iter().filter(|(_, text)| text.contains('é')) {
        // It has é where Unicode does.
        let bytes = Vec::from_iter(text.chars().map(|c| c as u8));
        assert_eq!(read_warned(name, bytes, &["Windows-1252"]), read(name, text));
    }
}

#[test]
fn one_stray_byte_does_not_garble_the_rest_of_utf_8() {
    let bytes = ["# déjà ".as_bytes(), b"\x92\n", BVH.as_bytes()].concat();
    assert_eq!(read_warned("arm.bvh", bytes, &["UTF-8 but for some bytes"]), read("arm.bvh", BVH));
}

#[test]
fn keywords_may_be_in_any_case() {
    for (name, text) in [("arm.BVH", BVH), ("arm.Htr", HTR)] {
        let upper = text.to_ascii_uppercase().replace("COUD", "coud").replace("BASE", "base");
        assert_eq!(read(name, upper), read(name, text));
        assert_eq!(read(name, text.to_lowercase()), read(name, text));
    }
}

#[test]
fn content_outranks_the_extension() {
    let formats = [Format::Bvh, Format::Htr, Format::BlockCharacter, Format::BlockMotion, Format::SkeletonJson];
    for ((_, text), format) in TEXTS.into_iter().zip(formats) {
        for name in ["a.bvh", "a.sinew", "a.motion.json", "a"] {
            assert_eq!(try_read(name, text).unwrap().format, format);
        }
    }
}

#[test]
fn empty_and_unknown_files_say_so() {
    for blank in [&b""[..], b" \r\n", b"\xef\xbb\xbf", b"\xff\xfe\n\0"] {
        assert_refused("a.bvh", blank, &["empty"]);
    }
    assert_refused("a.txt", "hello", &["none of the formats", "BVH"]);
    assert_refused("a.htr", "hello", &["expected [Header]"]);
    assert_refused("a.sinew", "hello", &["does not start as"]);
}

#[test]
fn an_error_cannot_steer_the_terminal() {
    let message = try_read("a.bvh", "HIERARCHY\r\n\u{1b}[2J").unwrap_err().to_string();
    assert_says(&message, &["line 2", "\\u{1b}[2J"]);
    assert!(!message.contains('\u{1b}'));
}
