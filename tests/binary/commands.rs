//! `info`, `pose` and `bench`, and what every command does with a bad request.

use std::process::Stdio;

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

#[test]
fn a_bad_request_exits_with_1_and_bad_usage_with_2() {
    let folder = Folder::new();
    for (arguments, code, says) in [
        ("pose gone.bvh", 1, "gone.bvh"),
        ("pose arm.bvh --frame 2", 1, "has 2"),
        ("pose arm.bvh --frame -1", 1, "no frame -1"),
        ("pose arm.bvh --time nan", 1, "finite"),
        ("pose arm.bvh --clip aam", 1, "\"arm\""),
        ("pose arm.bvh --simd mmx", 1, "nearest"),
        ("--simd mmx pose arm.bvh", 1, "nearest"),
        ("--unit cm pose arm.bvh", 2, "after its name"),
        ("pose arm.bvh --rest --frame 0", 2, "--rest"),
        ("bench arm.bvh --instances 0", 2, "--instances"),
        ("bench arm.bvh --instances 4000000000", 1, "limit"),
        ("pack arm.bvh arm.bvh", 1, ".sinewpack"),
        ("pack arm.bvh a.sinewpack --tolerance -1", 1, "above 0"),
        ("pack arm.bvh a.sinewpack --tolerance 1e-12", 1, "cannot be packed within"),
        ("render -o a.png --size 0x9", 2, "1280x720"),
        ("render -o a.tiff", 1, ".png"),
        ("render -o no/a.png", 1, "cannot be written"),
    ] {
        assert_fails(&mut folder.command(arguments), code, says);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new();
    for arguments in ["info arm.bvh", "pose arm.bvh --json", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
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
