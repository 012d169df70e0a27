//! `--motion` and `--joint-map`, and the built-in characters and motions, through the binary.

use std::fs;
use std::process::{Command, Output};

use glam::{Quat, Vec3};
use serde_json::{Value, json};

fn sinew(args: &[&str]) -> Output {
    let assets = concat!(env!("CARGO_MANIFEST_DIR"), "/assets");
    Command::new(env!("CARGO_BIN_EXE_sinew")).current_dir(assets).args(args).output().unwrap()
}

fn pose(args: &[&str]) -> Value {
    let output = sinew(&[&["pose", "--json", "--vertices"], args].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn numbers<const N: usize>(list: &Value) -> [f32; N] {
    std::array::from_fn(|at| list[at].as_f64().unwrap() as f32)
}

fn node(pose: &Value, name: &str) -> (Vec3, Quat) {
    let node = pose["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap();
    (numbers(&node["position"]).into(), Quat::from_array(numbers(&node["rotation"])))
}

fn lowest(pose: &Value) -> f32 {
    pose["vertices"].as_array().unwrap().iter().map(|vertex| numbers::<3>(vertex)[2]).fold(f32::MAX, f32::min)
}

#[test]
fn a_block_motion_applies_unchanged_and_only_a_small_figure_scales_its_travel() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kick.motion.json");
    let forward = [[1, 0, 0], [0, 0, -1], [0, 1, 0]];
    let key = json!({"time_sec": 0, "root_offset": [0, 0.79, 0.5], "local_rotation_matrices": [forward]});
    fs::write(&path, json!({"joint_order": ["left_hip"], "keyframes": [key]}).to_string()).unwrap();

    let grown = pose(&["mannequin.asset.json", "--motion", path.to_str().unwrap()]);
    assert!(node(&grown, "pelvis").0.abs_diff_eq(Vec3::new(0.0, 0.79, 0.95 + 0.5), 1e-5));
    // The motion's legs are 0.79 m long, and Pip's 0.39 m.
    let small = pose(&["pip.asset.json", "--motion", path.to_str().unwrap()]);
    assert!((node(&small, "pelvis").0.y - 0.39).abs() < 1e-5);
    for pose in [grown, small] {
        assert!(node(&pose, "left_knee").1.abs_diff_eq(Quat::from_rotation_x(90_f32.to_radians()), 1e-5));
    }
}

#[test]
fn the_built_in_motions_keep_every_built_in_character_on_the_floor() {
    for character in ["pip.asset.json", "tor.asset.json", "mannequin.asset.json"] {
        let height = |motion, time| lowest(&pose(&[character, "--motion", motion, "--time", time]));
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
    for motion in ["walk.motion.json", "wave.motion.json", "leap.motion.json"] {
        let [start, end] = ["0", "99"].map(|time| pose(&[motion, "--time", time]));
        for name in start["nodes"].as_array().unwrap().iter().map(|node| node["name"].as_str().unwrap()) {
            assert!(node(&start, name).0.abs_diff_eq(node(&end, name).0, 1e-4), "{name} in {motion}");
        }
    }
}

#[test]
fn a_joint_map_corrects_the_match_and_convert_keeps_the_result() {
    let folder = tempfile::tempdir().unwrap();
    let [map, saved] = ["map.txt", "saved.sinew"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&map, "sinew joint map 1\nright_elbow =\nright_wrist =\n").unwrap();
    let output = sinew(&["convert", "tor.asset.json", &saved, "--motion", "wave.motion.json", "--joint-map", &map]);
    assert!(output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("that nothing drives: right_elbow, right_wrist"));
    let stiff = pose(&[&saved, "--clip", "wave", "--time", "1"]);
    let [shoulder, wrist] = ["right_shoulder", "right_wrist"].map(|name| node(&stiff, name).0);
    assert!((shoulder.distance(wrist) - (0.37 + 0.35)).abs() < 1e-4 && wrist.z > shoulder.z - 0.2);
}

#[test]
fn a_bad_request_names_its_cause() {
    for (args, status, says) in [
        (&["--motion", "tor.asset.json"][..], 1, "tor.asset.json: it has no motion"),
        (&["--motion", "walk.motion.json", "--clip", "wlak"], 1, "the nearest: \"walk\""),
        (&["--motion", "walk.motion.json", "--joint-map", "README.md"], 1, "README.md: a joint map's first line"),
        (&["--motion", "walk.motion.json", "--rest"], 2, "--rest"),
        (&["--joint-map", "README.md"], 2, "--motion"),
    ] {
        let output = sinew(&[&["pose", "pip.asset.json"], args].concat());
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(status) && message.contains(says), "{message}");
    }
}
