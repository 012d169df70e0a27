//! `sinew edit`, and `--lock-feet`.

use super::*;

const WALK: &str = "tor.asset.json --motion walk.motion.json";

fn node(pose: &Value, name: &str) -> Vec3 {
    point(&pose["nodes"].as_array().unwrap().iter().find(|node| node["name"] == name).unwrap()["position"])
}

/// arm.bvh with ten frames a second, in which the shoulder's z is the frame's number.
fn with_ramp() -> Folder {
    let (folder, head) = (Folder::new(), ARM.split("Frames").next().unwrap());
    let rows: String = (0..=20).map(|frame| format!("{frame} 0\n")).collect();
    std::fs::write(folder.path("ramp.bvh"), format!("{head}Frames: 21\nFrame Time: 0.1\n{rows}")).unwrap();
    folder
}

#[test]
fn steps_apply_in_one_order_however_they_are_typed() {
    let folder = with_ramp();
    let report = folder.json("edit ramp.bvh out.bvh --fps 20 --retime 2 --frames 4:14");
    assert_eq!((&report["frames"], &report["fps"]), (&11.into(), &20.0.into()));
    for frame in [0, 3, 10] {
        let z = node(&folder.json(&format!("pose out.bvh --frame {frame}")), "shoulder").z;
        assert!((z - (4 + frame) as f32).abs() < 1e-3, "{z} at {frame}");
    }
}

#[test]
fn an_offset_is_whole_in_its_range_and_gone_past_its_falloff() {
    let folder = with_ramp();
    folder.run("edit ramp.bvh out.sinew --offset shoulder=0,0,90 --offset-frames 8:12 --falloff 0.3");
    for (frame, elbow) in [(4, Vec3::X), (8, Vec3::Y), (12, Vec3::Y), (16, Vec3::X)] {
        let found = node(&folder.json(&format!("pose out.sinew --frame {frame}")), "elbow");
        assert!(found.abs_diff_eq(elbow + Vec3::Z * frame as f32, 1e-3), "{found} at {frame}");
    }
}

#[test]
fn reducing_moves_no_joint_more_than_the_tolerance() {
    let folder = Folder::with_assets();
    folder.run("edit tor.asset.json dense.sinew --motion walk.motion.json --fps 120");
    folder.run("edit dense.sinew keys.sinew --reduce 0.01");
    let mut furthest = 0.0_f32;
    for time in [0.1, 0.45, 0.8] {
        let [dense, keys] = ["dense", "keys"].map(|name| folder.json(&format!("pose {name}.sinew --time {time}")));
        for joint in ["left_foot", "right_hand", "head"] {
            furthest = furthest.max(node(&dense, joint).distance(node(&keys, joint)));
        }
    }
    assert!((1e-5..=0.01).contains(&furthest), "{furthest}");
}

#[test]
fn a_locked_toe_keeps_its_height_and_moves_with_the_treadmill() {
    let folder = Folder::with_assets();
    // The left toe is down at these times, which are evenly spaced.
    let unevenness = |flags: &str| {
        let toes = [0.2, 0.3, 0.4, 0.5]
            .map(|time| node(&folder.json(&format!("pose {WALK} {flags} --time {time}")), "left_foot"));
        toes.windows(3).map(|toes| (toes[0] + toes[2] - 2.0 * toes[1]).length()).fold(0.0, f32::max)
    };
    let (plain, locked) = (unevenness(""), unevenness("--lock-feet"));
    assert!(locked < 1e-3 && locked < plain / 2.0, "{plain} became {locked}");
}

#[test]
fn a_step_that_cannot_be_done_says_why_and_writes_nothing() {
    let folder = with_ramp();
    for (flags, says) in [
        ("--lock-feet", "legs"),
        ("--frames 30:40", "no frame 40"),
        ("--fps 0", "0.01 to 10,000"),
        ("--retime -1", "above 0"),
        ("--reduce 0", "more than 0"),
        ("--smooth -1", "0 or more"),
        ("--offset elbow=0,0,9 --falloff -1", "0 or more"),
        ("--smooth 0.1 --joint elbw", "elbow"),
    ] {
        assert_fails(&mut folder.command(&format!("edit ramp.bvh out.bvh {flags}")), 1, says);
    }
    assert_fails(&mut folder.command("edit arm.bvh out.bvh --loop"), 1, "cycle");
    assert!(!folder.path("out.bvh").exists());
}
