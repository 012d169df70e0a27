//! Numbers that make no sense, for every flag that takes one, and a skeleton that is far too deep.

use super::*;

const IK: &str = "ik arm.bvh --end elbow_end";
const VIDEO: &str = "render arm.bvh -o a.gif";

#[test]
fn a_number_that_a_flag_cannot_take_is_refused_by_name() {
    let folder = Folder::new();
    let reach = format!("{IK} --target 1,1,0");
    for (command, flag, values, code, says) in [
        ("info arm.bvh", "--unit", "nan inf -inf 0 -1 1e300 1e-300", 2, "1e-9 to 1e9"),
        ("pose arm.bvh", "--time", "nan inf -inf", 1, "finite"),
        ("pose skin.obj", "--time", "nan", 1, "finite"),
        ("pose arm.bvh", "--frame", "-1 2 9999999999", 1, "has 2"),
        ("pose arm.bvh", "--frame", "nan -inf 0.5 1e300", 2, "--frame"),
        ("pack arm.bvh a.sinewpack", "--tolerance", "nan inf -inf 0 -1", 1, "above 0"),
        ("pack arm.bvh a.sinewpack", "--tolerance", "1e-12 1e-300", 1, "cannot be packed within"),
        ("bench arm.bvh", "--instances", "nan -inf 0 -1 5000000000", 2, "--instances"),
        ("bench arm.bvh", "--instances", "4000000000", 1, "limit"),
        ("bench arm.bvh", "--threads", "nan -inf 0 -1 1025", 2, "--threads"),
        (IK, "--target", "nan,0,0 0,-inf,0 0,0,1e300", 1, "finite"),
        (IK, "--target", "3e38,3e38,3e38", 1, "too large"),
        (&reach, "--iterations", "nan -inf -1 5000000000", 2, "--iterations"),
        (&reach, "--iterations", "1000001", 1, "limit"),
        (&reach, "--tolerance", "nan inf -1", 1, "0 or more"),
        (&reach, "--weight", "nan inf -1 2", 1, "from 0 to 1"),
        (&reach, "--solver two-bone --pole", "nan,0,0 -inf,0,0", 1, "finite"),
        (VIDEO, "--size", "0x9 -1x9 9x8193 nanxnan 9", 2, "1 to 8192"),
        (VIDEO, "--sun", "nan,0 0,-inf", 2, "finite"),
        (VIDEO, "--fps", "nan inf -inf 0 -1 1e-300 1e300 51", 1, "frames a second"),
        (VIDEO, "--until", "nan inf -inf", 1, "finite"),
        (VIDEO, "--until", "0 -1", 1, "would be empty"),
        (VIDEO, "--time", "0.5 1e300", 1, "would be empty"),
        ("render arm.bvh -o a.png", "--fps", "nan inf 0 -1", 1, "frames a second"),
    ] {
        for value in values.split(' ') {
            assert_fails(&mut folder.command(&format!("{command} {flag} {value}")), code, says);
        }
    }
    assert!(["a.gif", "a.png", "a.sinewpack"].iter().all(|name| !folder.path(name).exists()));
}

#[test]
fn a_video_of_too_many_frames_is_refused() {
    let folder = Folder::new();
    std::fs::write(folder.path("slow.bvh"), ARM.replace("Time: 0.5", "Time: 100000")).unwrap();
    assert_fails(&mut folder.command("render slow.bvh -o a.mp4"), 1, "3000000 frames are more than the limit");
}

#[test]
fn a_chain_ten_thousand_deep_passes_through_every_command() {
    const DEPTH: usize = 10_000;
    let folder = Folder::new();
    let joints: String = (1..DEPTH).map(|index| format!("JOINT j{index} {{ OFFSET 1 0 0 CHANNELS 0\n")).collect();
    let chain = format!(
        "HIERARCHY\nROOT j0 {{ OFFSET 0 0 0 CHANNELS 1 Zposition\n{joints}{}MOTION\nFrames: 2\nFrame Time: 1\n0\n5\n",
        "}\n".repeat(DEPTH)
    );
    std::fs::write(folder.path("deep.bvh"), chain).unwrap();
    for arguments in [
        "info deep.bvh",
        "pose deep.bvh --motion deep.bvh",
        "ik deep.bvh --start j0 --end j9999 --target 9,9,9 --iterations 2",
        "ik deep.bvh --end j9999 --target 9,9,9 --iterations 2 --solver ccd",
        "bench deep.bvh --instances 100 --threads 2",
        "render deep.bvh -o a.png --size 32x32 --show names",
        "convert deep.bvh a.bvh",
        "convert deep.bvh a.glb",
        "bind skin.obj deep.bvh a.sinew",
        "pack deep.bvh a.sinewpack --tolerance 1",
    ] {
        assert!(folder.run(arguments).len() < 200 * DEPTH, "{arguments}");
    }
    for name in ["a.bvh", "a.glb", "a.sinew", "a.sinewpack"] {
        assert!(folder.path(name).metadata().unwrap().len() < 500 * DEPTH as u64, "{name}");
        let pose = folder.json(&format!("pose {name} --frame 1"));
        let tip = pose["nodes"].as_array().unwrap().iter().find(|node| node["name"] == "j9999").unwrap();
        assert!(point(&tip["position"]).distance(Vec3::new(9999.0, 0.0, 5.0)) <= 1.0, "{name}: {tip}");
    }
}
