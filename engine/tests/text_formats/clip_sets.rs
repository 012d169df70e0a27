use sinew_engine::formats::{self, ReadOptions};
use sinew_engine::*;

use crate::common::*;

fn arm() -> Character {
    let mut arm = read("arm.htr", HTR);
    assert_eq!(apply_clips(&mut arm, CLIP_SET).unwrap(), [""; 0]);
    arm
}

#[test]
fn frames_divide_the_seconds_and_may_run_backwards() {
    let clips = arm().clips;
    let frames = |name| Vec::from_iter(clips.frames(clips.find(name).unwrap()).map(|(time, key)| (time, key.pose().0)));
    assert_eq!(clips.clips().len(), 3);
    assert_eq!(frames("out"), [(0.0, 1), (0.5, 2), (1.0, 3)]);
    assert_eq!(frames("back"), [(0.0, 3), (2.0, 2), (4.0, 1)]);
    assert_eq!(frames("still"), [(0.0, 2)]);
}

#[test]
fn a_controller_follows_the_transitions() {
    let clips = arm().clips;
    let mut controller = ClipController::new("test", &clips, ClipIndex(0)).unwrap();
    let mut after = |seconds, direction| {
        (controller.paused, controller.direction) = (false, direction);
        controller.update(&clips, seconds).unwrap();
        (clips[controller.clip()].name(), controller.clip_time(), controller.paused)
    };
    assert_eq!(after(1.25, Direction::Forward), ("back", 0.25, false));
    assert_eq!(after(9.0, Direction::Forward), ("back", 2.0, true));
    assert_eq!(after(9.0, Direction::Reverse), ("out", 0.5, true));
    assert_eq!(after(9.0, Direction::Reverse), ("out", 0.0, true));
}

#[test]
fn spacing_and_commas_do_not_matter() {
    let mut tight = read("arm.htr", HTR);
    apply_clips(
        &mut tight,
        CLIP_SET.replace("@ ", "@").replace("> back", ">back").replace("1.0", "1,0").replace('\n', "\r"),
    )
    .unwrap();
    assert_eq!(tight, arm());
}

#[test]
fn a_bad_set_changes_nothing() {
    let cases: [(&str, &str, &[&str]); 6] = [
        ("0 2 |", "0 3 |", &["line 2", "no frame 3: there are 3"]),
        ("> back", "> bak", &["line 2", "nearest: \"back\""]),
        ("4.0", "-4", &["line 3", "0 or more"]),
        (">>|", ">>>", &["line 3", "a transition"]),
        ("1 1 | |", "1 1 |", &["line 4", "ends too soon"]),
        ("@ still", "still", &["line 4", "expected @"]),
    ];
    for (from, to, words) in cases {
        let mut character = arm();
        assert_says(&apply_clips(&mut character, edit(CLIP_SET, from, to)).unwrap_err().to_string(), words);
        assert_eq!(character, arm());
    }
}

#[test]
fn a_set_is_known_by_its_content_and_read_with_its_file() {
    let files = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/text_formats/files");
    let (set, htr) = (files.join("arm.clips.txt"), files.join("arm.htr"));
    assert_eq!([&set, &htr, &files].map(formats::is_clip_set), [true, false, false]);
    let mut options = ReadOptions::default();
    options.clips = Some(set.clone());
    let loaded = formats::read(&htr, &options).unwrap();
    assert_eq!((loaded.character, loaded.sources), (arm(), vec![htr, set]));
    assert_refused("set.txt", CLIP_SET, &["is a clip set"]);
}
