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
    let take = |bytes: &[u8]| try_read_take(ASF, bytes).unwrap().character;
    savings(AMC).iter().for_each(|bytes| assert_eq!(take(bytes), take(AMC.as_bytes())));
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
    let formats =
        [Format::Bvh, Format::Htr, Format::BlockCharacter, Format::BlockMotion, Format::SkeletonJson, Format::Asf];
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

#[test]
fn windows_spellings_of_nan_and_infinity_mean_the_same_in_every_format() {
    let outcome = |name: &str, text: String| {
        let loaded = if name == "a.amc" { try_read_take(ASF, text) } else { try_read(name, text) };
        loaded.map(|loaded| (loaded.character, loaded.warnings)).map_err(|error| error.line())
    };
    // Each file has @ in place of a number, and says whether NaN is accepted there.
    let files = [
        ("a.bvh", edit(BVH, "5 6 90 90", "5 6 @ 90"), true),
        ("a.bvh", edit(BVH, "OFFSET 0 4 0", "OFFSET 0 4 @"), false),
        ("a.htr", edit(HTR, "1 0 0 0 0 0 0 1\n", "1 0 0 0 0 0 @ 1 # lost\n"), true),
        ("a.asf", edit(ASF, "length 4", "length @"), false),
        ("a.amc", edit(AMC, "upper 90 90", "upper 90 @"), true),
        ("a.amc", edit(AMC, "upper 90 90", "upper 90, @"), true),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 @\nf 1 2 3".to_owned(), false),
        ("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn @ @ @#comment\nf 1//1 2//1 3//1".to_owned(), true),
        ("a.off", "OFF 3 1 0\n0 0 0\n1 0 0\n0 1 @\n3 0 1 2".to_owned(), false),
        ("a.off", "NOFF 3 1 0\n0 0 0 0 0 1\n1 0 0 0 0 1\n0 1 0 0 0 @\n3 0 1 2".to_owned(), true),
        ("a.json", "{\"a\": {\"pos\": [0, 0, @]}}".to_owned(), false),
    ];
    let nans = ["-1.#IND00", "1.#QNAN", "-1.#qnan0e+000", "1.#SNAN", "-1,#IND", "-1.#J", "-nan(ind)", "nan(snan)"];
    for (name, text, accepts_nan) in files {
        let with = |word: &str| outcome(name, text.replace('@', word));
        assert_eq!(with("nan").is_ok(), accepts_nan, "{text}");
        nans.iter().for_each(|word| assert_eq!(with(word), with("nan"), "{word} in {text}"));
        ["1.#INF", "-1.#INF00", "1.#IO"]
            .iter()
            .for_each(|word| assert_eq!(with(word), with("inf"), "{word} in {text}"));
    }
    let refusal = apply_clips(&mut read("arm.bvh", BVH), "@ a 1.#INF 0 1 | |").unwrap_err();
    assert_says(refusal.cause(), &["seconds", "1.#INF"]);
}

#[test]
fn a_comment_may_still_follow_a_number_closely() {
    let triangle = |last: &str| read("a.obj", format!("v 0 0 0\nv 1 0 0\nv 0 1 {last}\nf 1 2 3"));
    assert_eq!(triangle("1.#index 2"), triangle("1"));
    assert_eq!(triangle("21.#IND"), triangle("21"));
}
