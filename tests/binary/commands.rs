//! `info`, `pose` and `bench`, and what every command does with a bad request.

use serde_json::json;
use sinew_engine::Kernels;

use super::*;

#[test]
fn pose_gives_the_rest_pose_a_frame_or_a_clamped_time_at_every_simd_level() {
    let folder = Folder::new();
    let diagonal = 2.0_f64.sqrt();
    let cases = [
        ("--rest", [2.0, 0.0, 0.0]),
        ("--frame 1", [0.0, 2.0, 2.0]),
        ("--clip arm --time 0.25", [diagonal, diagonal, 1.0]),
        ("--clip 0 --time 99", [0.0, 2.0, 2.0]),
        ("--time -3", [2.0, 0.0, 0.0]),
    ];
    for kernels in Kernels::available() {
        for (moment, expected) in cases {
            let hand = &folder.json(&format!("pose arm.bvh {moment} --simd {}", kernels.name()))["nodes"][2];
            assert_eq!((hand["name"].as_str(), hand["parent"].as_u64()), (Some("elbow_end"), Some(1)));
            for (axis, expected) in expected.into_iter().enumerate() {
                assert!((hand["position"][axis].as_f64().unwrap() - expected).abs() < 1e-5, "{moment}: {hand}");
            }
        }
    }
}

#[test]
fn info_draws_the_tree_and_tells_stated_from_guessed() {
    let text = Folder::new().run("info arm.bvh --unit cm");
    for part in ["  └ elbow\n    └ elbow_end\n", "rz tz", "2 frames, 0.500 s", "up +Y (guessed)", "unit cm (stated)"]
    {
        assert!(text.contains(part), "{part:?} is not in\n{text}");
    }
}

#[test]
fn bench_reports_each_mode() {
    let folder = Folder::new();
    for options in ["--mode play", "--mode blend --threads 2", "--mode seek"] {
        let report = folder.json(&format!("bench arm.bvh --instances 9 {options}"));
        assert_eq!((report["nodes"].as_u64(), report["simd"].as_str()), (Some(3), Some(Kernels::default().name())));
        assert!(report["ns_per_node"].as_f64().unwrap() > 0.0);
    }
}

#[test]
fn a_pack_is_read_by_pose_info_and_bench() {
    let folder = Folder::new();
    let report = folder.json("pack arm.bvh arm.sinewpack --tolerance 0.002");
    assert!(report["max_error"].as_f64().unwrap() <= 0.002 && report["bytes"].as_u64().unwrap() > 0, "{report}");
    assert!(folder.run("info arm.sinewpack").contains("2 frames, 0.500 s"));
    for (moment, degrees, z) in [("--frame 1", 90.0_f64, 2.0), ("--time 0.125", 22.5, 0.5)] {
        let hand = &folder.json(&format!("pose arm.sinewpack {moment}"))["nodes"][2]["position"];
        let (sin, cos) = degrees.to_radians().sin_cos();
        for (axis, expected) in [2.0 * cos, 2.0 * sin, z].into_iter().enumerate() {
            assert!((hand[axis].as_f64().unwrap() - expected).abs() <= 0.002, "{moment}: {hand}");
        }
    }
    assert_eq!(folder.json("bench arm.sinewpack --instances 9")["packed"], true);
}

/// Every key, as a path from the top. A list stands for its first item.
fn keys(value: &Value, above: &str) -> Vec<String> {
    match value {
        Value::Object(members) => {
            members.iter().flat_map(|(key, value)| keys(value, &format!("{above}.{key}"))).collect()
        }
        Value::Array(items) => keys(&items[0], above),
        _ => vec![above[1..].to_owned()],
    }
}

#[test]
fn the_keys_of_the_json_are_the_ones_promised() {
    let folder = Folder::new();
    folder.run("bind skin.obj arm.bvh a.sinew --weights nearest");
    let nodes = "nodes.name nodes.parent nodes.position nodes.rotation nodes.matrix";
    let info = "name format up.axis up.stated forward.axis forward.stated unit.metres unit.stated poses \
                nodes.name nodes.parent nodes.order nodes.channels clips.name clips.frames clips.duration \
                clips.transitions.reverse.symbol clips.transitions.reverse.clip \
                clips.transitions.forward.symbol clips.transitions.forward.clip \
                meshes.name meshes.vertices meshes.triangles meshes.bones";
    for (arguments, promised) in [
        ("info a.sinew", info),
        ("pose a.sinew --vertices", &format!("{nodes} vertices")),
        ("ik a.sinew --end elbow_end --target 1,1,0", &format!("{nodes} error iterations reached")),
        ("pack a.sinew a.sinewpack", "bytes max_error clips.name clips.bytes clips.max_error"),
        ("bench a.sinew --instances 1", "ns_per_node nodes simd instances mode threads packed"),
    ] {
        assert_eq!(keys(&folder.json(arguments), "").join(" "), promised);
    }
}

#[test]
fn info_gives_a_transition_as_its_symbol_and_the_index_of_its_clip() {
    let folder = Folder::new();
    std::fs::write(folder.path("set.txt"), "@ up 1 0 1 | >| down\n@ down 1 1 0 | |\n").unwrap();
    assert_eq!(
        folder.json("info arm.bvh --clips set.txt")["clips"][0]["transitions"],
        json!({"reverse": {"symbol": "|", "clip": null}, "forward": {"symbol": ">|", "clip": 1}})
    );
}

#[test]
fn a_bad_request_exits_with_1_and_bad_usage_with_2() {
    let folder = Folder::new();
    for (arguments, code, says) in [
        ("pose gone.bvh", 1, "gone.bvh"),
        ("pose arm.bvh --clip aam", 1, "\"arm\""),
        ("pose arm.bvh --simd mmx", 1, "nearest"),
        ("--simd mmx pose arm.bvh", 1, "nearest"),
        ("--unit cm pose arm.bvh", 2, "after its name"),
        ("--unit cm", 2, "none was given"),
        ("render -o a.png --clips a.txt", 2, "<FILE>"),
        ("pose arm.bvh --rest --frame 0", 2, "--rest"),
        ("pack arm.bvh arm.bvh", 1, ".sinewpack"),
        ("render -o a.tiff", 1, ".png"),
        ("render -o no/a.png", 1, "cannot be written"),
    ] {
        assert_fails(&mut folder.command(arguments), code, says);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_or_no_adapter_it_says_what_to_do() {
    let folder = Folder::new();
    assert_fails(&mut folder.command(""), 1, "sinew render -o");
    assert_fails(folder.command("render -o a.png").env("WGPU_BACKEND", "metal"), 1, "mesa-vulkan-drivers");
    assert!(!folder.path("a.png").exists());
}

#[test]
fn completions_know_the_flags() {
    assert!(Folder::new().run("completions fish").contains("-l joint-map"));
}
