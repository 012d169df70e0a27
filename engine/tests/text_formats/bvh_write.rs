use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::common::*;

const NAME: &str = "arm.bvh";

/// A root, and a tip 1 along x, with the root keyed about z: each key its degrees and its seconds.
fn spinner(kind: ClipKind, mode: Interpolation, keys: &[(f32, f64)]) -> Character {
    let mut pool = PosePool::new(Hierarchy::new([("root", None), ("tip", Some(0))]).unwrap(), EulerOrder::Xyz);
    let identity = SpatialPose { order: EulerOrder::Xyz, ..SpatialPose::IDENTITY };
    pool.set(PoseIndex::BASE, NodeIndex(1), SpatialPose { translation: Vec3::X, ..identity }).unwrap();
    let mut key = |&(degrees, seconds): &(f32, f64)| {
        let pose = pool.add_poses(1).unwrap();
        pool.set(pose, NodeIndex(0), SpatialPose { orientation: Vec3::Z * degrees, ..identity }).unwrap();
        Key::new(pose, seconds, mode)
    };
    let keys: Vec<Key> = keys.iter().map(&mut key).collect();
    let mut character = Character::new("spinner", pool);
    character.clips.add("spin", kind, keys).unwrap();
    character
}

fn again(character: &Character) -> (Character, String) {
    let (bytes, losses) = save(character, NAME);
    (read(NAME, bytes), losses)
}

#[track_caller]
fn assert_turned(spinner: &Character, seconds: f64, degrees: f32) {
    let (sin, cos) = degrees.to_radians().sin_cos();
    assert_place(spinner, at(spinner, seconds), "tip", [cos, sin, 0.0]);
}

#[test]
fn a_capture_is_written_as_it_was_typed() {
    let source = edit(&edit(BVH, "OFFSET 1 2 3", "OFFSET 0 0 0"), "0 0 0 0 0 0 0 0", "0 0 370.25 0 0 0 0 0");
    let (bytes, losses) = save(&read(NAME, source.replace("5 6 90", "5 6 450")), NAME);
    let expected = edit(&source[..source.find("0 0 370.25").unwrap()], "5 Xposition", "6 Xposition Yposition")
        + "0 0 0 370.25 0 0 0 0 0\n5 0 6 450 0 0 0 0 0\n5 0 6 450 90 0 90 90 0\n";
    assert_eq!(String::from_utf8(bytes).unwrap(), expected);
    assert_eq!(losses, "");
}

#[test]
fn rotation_at_rest_is_folded_in() {
    let (arm, losses) = again(&read("arm.htr", HTR));
    assert_place(&arm, rest(), "coudé", [-9.5, 2.0, 3.0]);
    assert_place(&arm, frame(1), "coudé", [6.0, 2.0, 13.5]);
    assert_place(&arm, frame(2), "coudé", [6.0, 14.0, 3.0]);
    assert_says(&losses, &["rotation at rest", "unit cm, up +Z"]);
}

#[test]
fn uneven_mirrored_and_keyed_scale_is_folded_in() {
    let mut source = read(NAME, BVH);
    let changes =
        [(0, 0, [2.0, 0.5, -1.0], 30.0), (0, 1, [1.0, 3.0, 1.0], -50.0), (2, 0, [1.5; 3], 10.0), (3, 1, [0.0; 3], 0.0)];
    for (pose, node, scale, degrees) in changes {
        let old = source.pool.get(PoseIndex(pose), NodeIndex(node));
        let new = SpatialPose { scale: scale.into(), orientation: old.orientation + degrees, ..old };
        source.pool.set(PoseIndex(pose), NodeIndex(node), new).unwrap();
    }
    let (written, losses) = again(&source);
    for sample in [rest(), frame(0), frame(1), frame(2)] {
        names(&source).iter().for_each(|node| assert_place(&written, sample, node, place(&source, sample, node)));
    }
    assert!(
        written.hierarchy().nodes().iter().all(|node| !written.pool.channels(node.index()).intersects(Channels::SCALE))
    );
    assert_says(&losses, &["scale"]);
}

#[test]
fn an_authored_turn_keeps_its_direction_even_within_a_frame() {
    for (degrees, seconds) in [(270.0, 1.0), (-270.0, 0.02), (1080.0, 0.1)] {
        let (written, _) =
            again(&spinner(ClipKind::Authored, Interpolation::Linear, &[(0.0, seconds), (degrees, 0.0)]));
        [0.1, 0.5, 0.77]
            .into_iter()
            .for_each(|share| assert_turned(&written, seconds * f64::from(share), degrees * share));
    }
}

#[test]
fn a_turn_too_fast_to_follow_adds_no_rows() {
    for (degrees, seconds) in [(270.0, 1e-6), (10800.0, 0.1)] {
        // The second turn, of 540° in 0.1 s, is the one to follow: 60 rows a second.
        let keys = [(degrees, seconds), (0.0, 0.9 - seconds), (0.0, 0.1), (540.0, 0.0)];
        let (written, losses) = again(&spinner(ClipKind::Authored, Interpolation::Linear, &keys));
        assert_eq!(written.clips.frames(ClipIndex(0)).count(), 61);
        assert_turned(&written, 0.925, 135.0);
        assert_says(&losses, &["turns faster than 90000° a second: 1"]);
    }
}

#[test]
fn a_loop_comes_back_to_its_first_key() {
    let (written, _) = again(&spinner(ClipKind::Authored, Interpolation::Linear, &[(0.0, 1.0), (90.0, 1.0)]));
    assert_eq!(written.clips[ClipIndex(0)].duration(), 2.0);
    assert_turned(&written, 1.5, 45.0);
}

#[test]
fn every_uneven_key_gets_a_row() {
    let keys = [(0.0, 0.25), (40.0, 0.35), (-60.0, 1.0), (10.0, 0.0)];
    let (written, losses) = again(&spinner(ClipKind::Sampled, Interpolation::Step, &keys));
    for (seconds, degrees) in [(0.2, 0.0), (0.25, 40.0), (0.6, -60.0), (1.5, -60.0), (1.6, 10.0)] {
        assert_turned(&written, seconds, degrees);
    }
    assert_says(&losses, &["4 keys became"]);
}

#[test]
fn a_clip_that_needs_too_many_rows_is_refused() {
    let endless = spinner(ClipKind::Authored, Interpolation::Linear, &[(0.0, 1e8), (90.0, 0.0)]);
    assert_says(&try_save(&endless, NAME, None).unwrap_err().to_string(), &["limit"]);
}

#[test]
fn names_stay_text() {
    let given = ["a }\nROOT b {", "Bip01 L Thigh", "x{", "x}", " ", "End Site", "\u{1b}[2J"];
    let joints = given.iter().enumerate().map(|(index, &name)| (name, index.checked_sub(1)));
    let source = Character::new("names", PosePool::new(Hierarchy::new(joints).unwrap(), EulerOrder::Zyx));
    let (bytes, losses) = save(&source, NAME);
    assert_eq!(
        names(&read(NAME, &bytes))[..7],
        ["a___ROOT_b__", "Bip01_L_Thigh", "x_", "x__2", "node_4", "End_Site", "_[2J"]
    );
    assert_says(&losses, &["names that BVH cannot hold were changed: 7"]);
}

#[test]
fn one_clip_is_written_and_the_rest_is_named() {
    let mut arm = read(NAME, BVH);
    apply_clips(&mut arm, CLIP_SET).unwrap();
    assert_says(&again(&arm).1, &["of 3, only \"out\"", "transitions"]);
    let back = read(NAME, try_save(&arm, NAME, Some(ClipIndex(1))).unwrap().0);
    assert_eq!(back.clips[ClipIndex(0)].duration(), 4.0);
    assert_place(&back, frame(2), "base", [0.0, 2.0, 0.0]);
    assert_says(&again(&read("arm.asset.json", ASSET)).1, &["meshes (2), materials (1)"]);
}

#[test]
fn a_skeleton_that_is_a_point_at_rest_gets_end_sites() {
    let (arm, losses) = again(&read(
        "arm.htr",
        edit(&edit(HTR, "coudé 0 10.5", "coudé 0 0"), "1 0 0 0 0 0 0 1\n2 0", "1 20 0 0 0 0 0 1\n2 0"),
    ));
    assert_place(&arm, rest(), "coudé", [1.0, 2.0, 3.0]);
    assert_place(&arm, rest(), "coudé_end", [1.0, 4.0, 3.0]);
    assert_says(&losses, &["End Sites"]);
}

#[test]
fn one_odd_key_does_not_move_the_other_samples_off_their_rows() {
    let mut keys = Vec::from_iter((0..10).map(|frame| (frame as f32 % 2.0 * 50.0, 0.04)));
    keys.extend([(0.0, 0.0013), (1.0, 0.0387), (50.0, 0.0)]);
    let (written, losses) = again(&spinner(ClipKind::Sampled, Interpolation::Linear, &keys));
    [(0.04, 50.0), (0.16, 0.0), (0.28, 50.0)]
        .into_iter()
        .for_each(|(time, degrees)| assert_turned(&written, time, degrees));
    assert_says(&losses, &["some keys fall between rows"]);
}

#[test]
fn idle_roots_are_left_out_only_of_a_scene() {
    let mut scene = read(
        "arm.asset.json",
        edit(ASSET, "[1, 2, 3]}", "[1, 2, 3]}, {\"name\": \"holder\", \"translation\": [0, 0, 0]}"),
    );
    let (written, losses) = again(&scene);
    assert_eq!(names(&written), ["base", "coudé"]);
    assert_says(&losses, &["left out: 1", "\"holder\""]);
    scene.meshes.clear();
    let (written, losses) = again(&scene);
    assert_eq!(names(&written), ["base", "coudé", "holder"]);
    assert_says(&losses, &["only one ROOT"]);
}
