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
fn bad_requests_say_why_and_write_nothing() {
    let folder = bound_arm();
    for (words, code, cause) in [
        ("ik arm.sinew --end d --target 0,1,0", 1, "no node is named"),
        ("ik arm.sinew --end c --target 0,1", 2, "three numbers"),
        ("ik arm.sinew --start b --end c --target 0,1,0 --solver two-bone", 1, "should be 2, not 1"),
        ("bind bones.json skin.obj out.sinew", 1, "has no mesh"),
        ("bind skin.obj humanoid out.sinew", 1, "an inside"),
    ] {
        assert_fails(&mut folder.command(words), code, cause);
    }
    assert!(!folder.path("out.sinew").exists());
}
