//! `sinew bind` and `sinew ik`.

use super::*;

/// A folder with `arm.sinew`: a triangle bound to two bones of length 1 along x.
fn bound_arm() -> Folder {
    let folder = Folder::new();
    let skeleton = r#"{"a": {"pos": [0, 0, 0], "children": ["b"]}, "b": {"pos": [1, 0, 0], "children": ["c"]},
        "c": {"pos": [2, 0, 0], "children": []}}"#;
    std::fs::write(folder.path("bones.json"), skeleton).unwrap();
    folder.run("bind skin.obj bones.json arm.sinew --weights nearest");
    folder
}

#[test]
fn bound_mesh_follows_each_solver() {
    let folder = bound_arm();
    for solver in ["ccd", "fabrik", "two-bone"] {
        let words = format!("ik arm.sinew --rest --start a --end c --target -1,-1,0 --solver {solver} --vertices");
        let answer = folder.json(&words);
        assert_eq!(answer["reached"], true, "{solver}");
        for reaching in [&answer["nodes"][2]["position"], &answer["vertices"][2]] {
            assert!(point(reaching).distance(Vec3::new(-1.0, -1.0, 0.0)) < 1e-4);
        }
    }
    let beyond = folder.json("ik arm.sinew --end c --target 0,5,0");
    assert!(beyond["reached"] == false && (beyond["error"].as_f64().unwrap() - 3.0).abs() < 1e-5);
}

#[test]
fn an_end_is_held_and_a_look_at_is_shared() {
    let folder = bound_arm();
    let yaw = |flags: &str, node: usize| {
        let answer = folder.json(&format!("ik arm.sinew --up y --rest --end c {flags}"));
        let rotation =
            glam::Quat::from_array(serde_json::from_value(answer["nodes"][node]["rotation"].clone()).unwrap());
        let ahead = rotation * Vec3::X;
        (-ahead.z).atan2(ahead.x).to_degrees().round()
    };
    assert_eq!(yaw("--target 0,0,-2", 2), 90.0);
    assert_eq!(yaw("--target 0,0,-2 --hold", 2), 0.0);
    assert_eq!(yaw("--target 0,0,-2 --orientation 0,-1,0,1", 2), -90.0);
    let look = "--target 0,0,-9000 --solver look-at --axis 1,0,0 --start a";
    assert_eq!([0, 1, 2].map(|node| yaw(look, node)), [30.0, 60.0, 90.0]);
}

#[test]
fn bad_requests_say_why_and_write_nothing() {
    let folder = bound_arm();
    for (words, code, cause) in [
        ("ik arm.sinew --end d --target 0,1,0", 1, "no node is named"),
        ("ik arm.sinew --end c --target 0,1", 2, "three numbers"),
        ("ik arm.sinew --start b --end c --target 0,1,0 --solver two-bone", 1, "should be 2, not 1"),
        ("ik arm.sinew --end c --target 0,1,0 --solver look-at --hold", 1, "do not apply to look-at"),
        ("ik arm.sinew --end c --target 0,1,0 --axis 1,0,0", 1, "need --solver look-at"),
        ("ik arm.sinew --start c --end a --target 0,1,0 --solver look-at", 1, "a node above it"),
        ("ik arm.sinew --end c --target 0,1,0 --orientation 0,0,0,0", 1, "not zero"),
        ("ik arm.sinew --end c --target 0,1,0 --lock c", 1, "between the chain's ends"),
        ("bind bones.json skin.obj out.sinew", 1, "has no mesh"),
        ("bind skin.obj humanoid out.sinew", 1, "an inside"),
    ] {
        assert_fails(&mut folder.command(words), code, cause);
    }
    assert!(!folder.path("out.sinew").exists());
}
