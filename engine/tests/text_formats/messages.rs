//! Errors name formats that are not read, and no message is of unbounded length.

use sinew_engine::formats::abridged;
use sinew_engine::{Axis, ClipIndex};

use crate::common::*;

#[test]
fn a_format_that_is_not_read_is_named_by_content_or_extension_with_a_way_round() {
    let mut c3d = vec![0; 1024];
    (c3d[0], c3d[1], c3d[515]) = (2, 0x50, 84);
    let npz = [&b"PK\x03\x04"[..], &[0; 22], &[9, 0, 0, 0], b"poses.npy"].concat();
    let collada = b"<?xml version=\"1.0\"?>\n<COLLADA version=\"1.4.1\">".to_vec();
    for (extension, bytes, words) in
        [("C3D", c3d, ["C3D", "export BVH"]), ("npz", npz, [".npz", "Blender"]), ("dae", collada, ["Collada", "glTF"])]
    {
        assert_refused("take.bvh", &bytes, &words);
        assert_refused("take", &bytes, &words);
        assert_refused(&format!("take.{extension}"), "damaged", &words);
        assert!(try_read(&format!("take.{extension}"), BVH).is_ok());
    }
    assert_refused("a.zip", b"PK\x03\x04", &["none of the formats"]);
}

#[test]
fn a_long_name_is_shortened_and_the_rest_of_the_message_stays() {
    let long = "é\"x".repeat(50_000);
    let error = |name, text: String| try_read(name, text).unwrap_err().to_string();
    let mut arm = read("a.bvh", BVH);
    let repeated = apply_clips(&mut arm, format!("@ {long} 1 0 1 | |\n@ {long} 1 0 1 | |")).unwrap().join("");
    arm.clips.rename(ClipIndex(0), "short").unwrap();
    let messages = [
        (error("a.bvh", format!("HIERARCHY\nROOT {long}\nOFFSET")), "not \"OFFSET\""),
        (error("a.asf", ASF.replace("name upper", "name thumb").replace("thumb", &long)), "already a bone"),
        (
            error(
                "a.json",
                format!("{{\"a\": {{\"pos\": [0, 0, 0]}}, {long:?}: {{\"pos\": [0, 0, 0], \"children\": [\"b\"]}}}}"),
            ),
            "no joint is named",
        ),
        (try_read("a.bvh", BVH.replace("base", &long)).unwrap().warnings.join(""), "made unique"),
        (repeated, "is repeated"),
        (long.parse::<Axis>().unwrap_err().to_string(), "an axis must be"),
    ];
    for (message, words) in messages {
        assert!(message.chars().count() < 800, "{} characters: {words}", message.chars().count());
        assert_says(&message, &[words]);
    }
}

#[test]
fn abridging_keeps_both_ends_and_changes_nothing_twice() {
    let short = "a \"name\" of 5\" and a \\";
    assert_eq!(abridged(short), short);
    let unquoted = abridged(&format!("start {} end", "x".repeat(5000)));
    assert!(unquoted.len() <= 1000 && unquoted.starts_with("start x") && unquoted.ends_with("x end"));
    let quoted = abridged(&format!("{:?} is long", "y".repeat(201)));
    assert_eq!(quoted, format!("\"{0}...{0}\" is long", "y".repeat(98)));
    assert_eq!([abridged(&unquoted), abridged(&quoted)], [unquoted, quoted]);
}
