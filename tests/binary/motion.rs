//! `--motion` and `--joint-map`, and the built-in characters and motions, through the binary.

use glam::Quat;
use serde_json::json;

use super::*;

fn node(pose: &Value, name: &str) -> (Vec3, Quat) {
    let node = pose["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap();
    (point(&node["position"]), Quat::from_array(serde_json::from_value(node["rotation"].clone()).unwrap()))
}

fn lowest(pose: &Value) -> f32 {
    pose["vertices"].as_array().unwrap().iter().map(|vertex| point(vertex).z).fold(f32::MAX, f32::min)
}

#[test]
fn a_block_motion_applies_unchanged_and_only_a_small_figure_scales_its_travel() {
    let folder = Folder::with_assets();
    let forward = [[1, 0, 0], [0, 0, -1], [0, 1, 0]];
    let key = json!({"time_sec": 0, "root_offset": [0, 0.79, 0.5], "local_rotation_matrices": [forward]});
    std::fs::write(
        folder.path("kick.motion.json"),
        json!({"joint_order": ["left_hip"], "keyframes": [key]}).to_string(),
    )
    .unwrap();

    let grown = folder.json("pose mannequin.asset.json --motion kick.motion.json");
    assert!(node(&grown, "pelvis").0.abs_diff_eq(Vec3::new(0.0, 0.79, 0.95 + 0.5), 1e-5));
    // The motion's legs are 0.79 m long, and Pip's 0.39 m.
    let small = folder.json("pose pip.asset.json --motion kick.motion.json");
    assert!((node(&small, "pelvis").0.y - 0.39).abs() < 1e-5);
    for pose in [grown, small] {
        assert!(node(&pose, "left_knee").1.abs_diff_eq(Quat::from_rotation_x(90_f32.to_radians()), 1e-5));
    }
}

#[test]
fn the_built_in_motions_keep_every_built_in_character_on_the_floor() {
    let folder = Folder::with_assets();
    for character in ["pip.asset.json", "tor.asset.json", "mannequin.asset.json"] {
        let height = |motion, time| {
            lowest(&folder.json(&format!("pose {character} --motion {motion} --time {time} --vertices")))
        };
        let planted = [
            ("walk.motion.json", ["0", "0.33"]),
            ("wave.motion.json", ["0", "1"]),
            ("leap.motion.json", ["0.7", "1.8"]),
        ];
        for (motion, times) in planted {
            for time in times {
                assert!(height(motion, time).abs() < 0.015, "{character} in {motion} at {time} s");
            }
        }
        assert!(height("leap.motion.json", "1.3") > 0.2);
    }
}

#[test]
fn the_built_in_motions_end_as_they_begin() {
    let folder = Folder::with_assets();
    for motion in ["walk.motion.json", "wave.motion.json", "leap.motion.json"] {
        let [start, end] = ["0", "99"].map(|time| folder.json(&format!("pose {motion} --time {time}")));
        for name in start["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str().unwrap()) {
            assert!(node(&start, name).0.abs_diff_eq(node(&end, name).0, 1e-4), "{name} in {motion}");
        }
    }
}

#[test]
fn a_joint_map_corrects_the_match_and_convert_keeps_the_result() {
    let folder = Folder::with_assets();
    // As Windows PowerShell writes a file.
    let map = "\u{feff}sinew joint map 1\r\nright_elbow =\r\nright_wrist =\r\n".encode_utf16();
    std::fs::write(folder.path("map.txt"), map.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
    let arguments = "convert tor.asset.json saved.sinew --motion wave.motion.json --joint-map map.txt";
    let output = folder.command(arguments).output().unwrap();
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("that nothing drives: right_elbow, right_wrist"));
    let stiff = folder.json("pose saved.sinew --clip wave --time 1");
    let [shoulder, wrist] = ["right_shoulder", "right_wrist"].map(|name| node(&stiff, name).0);
    assert!((shoulder.distance(wrist) - (0.37 + 0.35)).abs() < 1e-4 && wrist.z > shoulder.z - 0.2);
}

#[test]
fn a_bad_request_names_its_cause() {
    let folder = Folder::with_assets();
    for (flags, code, says) in [
        ("--motion tor.asset.json", 1, "tor.asset.json: it has no motion"),
        ("--motion walk.motion.json --clip wlak", 1, "the nearest: \"walk\""),
        ("--motion walk.motion.json --joint-map arm.bvh", 1, "arm.bvh: a joint map's first line"),
        ("--motion walk.motion.json --rest", 2, "--rest"),
        ("--joint-map arm.bvh", 2, "--motion"),
    ] {
        assert_fails(&mut folder.command(&format!("pose pip.asset.json {flags}")), code, says);
    }
}

#[test]
fn the_capture_rate_applies_to_a_take_as_input_or_as_motion() {
    let folder = Folder::new();
    for name in ["arm.asf", "arm.amc"] {
        let files = Path::new(env!("CARGO_MANIFEST_DIR")).join("engine/tests/text_formats/files");
        std::fs::copy(files.join(name), folder.path(name)).unwrap();
    }
    folder.run("convert arm.asf a.sinew --motion arm.amc --capture-fps 4");
    for arguments in ["info a.sinew", "info arm.amc --capture-fps 4"] {
        assert_eq!(folder.json(arguments)["clips"][0]["duration"], 0.5);
    }
    assert_fails(&mut folder.command("info arm.amc --capture-fps -1"), 1, "above 0");
}

#[test]
fn add_keeps_the_characters_own_clips_and_motion_says_that_it_does_not() {
    let folder = Folder::with_assets();
    let clips = |file: &str| {
        let info = folder.json(&format!("info {file}"));
        Vec::from_iter(info["clips"].as_array().unwrap().iter().map(|clip| clip["name"].as_str().unwrap().to_owned()))
    };
    let warnings = |words: &str| String::from_utf8(folder.command(words).output().unwrap().stderr).unwrap();
    folder.run("convert walk.motion.json stroll.bvh");
    folder.run("convert tor.asset.json two.sinew --add stroll.bvh --add wave.motion.json");
    assert_eq!(clips("two.sinew"), ["stroll", "wave"]);
    let [added, played] = ["two.sinew --clip wave", "tor.asset.json --motion wave.motion.json"]
        .map(|words| node(&folder.json(&format!("pose {words} --time 1")), "right_wrist").0);
    assert!(added.abs_diff_eq(played, 1e-5));

    assert!(warnings("convert two.sinew four.sinew --add two.sinew").contains("renamed"));
    assert!(clips("four.sinew").len() == 4 && clips("four.sinew")[..2] == ["stroll", "wave"]);
    assert!(warnings("convert two.sinew one.sinew --motion leap.motion.json").contains("own clips (2); --add"));
    assert_fails(&mut folder.command("convert two.sinew no.sinew --add tor.asset.json"), 1, "it has no motion");
    assert_fails(&mut folder.command("convert two.sinew no.sinew --add stroll.bvh --motion stroll.bvh"), 2, "--add");
    assert!(!folder.path("no.sinew").exists());
}

#[test]
fn a_doubtful_match_is_a_warning_that_says_what_to_do() {
    let folder = Folder::with_assets();
    std::fs::write(folder.path("map.txt"), "sinew joint map 1\nleft_shoulder =").unwrap();
    let output = folder.command("pose tor.asset.json --motion testbed.bvh --joint-map map.txt").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success() && said.contains("start at left_shoulder") && said.contains("--joint-map"),
        "{said}"
    );
}
