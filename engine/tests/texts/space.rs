//! The guesses at what a file does not state.

use sinew_engine::formats::{self, ReadOptions};
use sinew_engine::glam::Vec3;
use sinew_engine::*;

use crate::common::*;

/// A person 1.7 m tall, as skeleton JSON.
fn person(up: Axis, forward: Axis, unit: Unit) -> String {
    let joints = [
        ("Hips", 0.0, 0.95, r#""Head", "L_Foot", "R_Foot", "L_Hand", "R_Hand""#),
        ("Head", 0.0, 1.7, ""),
        ("L_Foot", 0.1, 0.0, ""),
        ("R_Foot", -0.1, 0.0, ""),
        ("L_Hand", 0.8, 1.4, ""),
        ("R_Hand", -0.8, 1.4, ""),
    ];
    let joint = |(name, left, height, children): (&str, f32, f32, &str)| {
        let position: Vec3 = (up.vector().cross(forward.vector()) * left + up.vector() * height) / unit.metres() as f32;
        format!("\"{name}\": {{\"pos\": {position}, \"children\": [{children}]}}")
    };
    format!("{{{}}}", joints.map(joint).join(","))
}

#[test]
fn a_person_gives_away_the_axes_and_the_unit() {
    let stances =
        [(Axis::Y, Axis::Z), (Axis::Y, Axis::NegZ), (Axis::Y, Axis::X), (Axis::Z, Axis::NegY), (Axis::Z, Axis::Y)];
    let units = [Unit::METRE, Unit::CENTIMETRE, Unit::MILLIMETRE, Unit::INCH, Unit::CMU, "dm".parse().unwrap()];
    for ((up, forward), unit) in stances.into_iter().cycle().zip(units) {
        let space = read("a.json", person(up, forward, unit)).space;
        assert_eq!(
            (space.up, space.forward, space.unit),
            (Known::Guessed(up), Known::Guessed(forward), Known::Guessed(unit))
        );
    }
}

#[test]
fn motion_outranks_a_rest_pose_that_lies_down() {
    let mut lying = read("a.json", person(Axis::Z, Axis::NegY, Unit::METRE));
    let pose = lying.pool.add_poses(1).unwrap();
    lying.pool.set(pose, NodeIndex(0), SpatialPose { orientation: Vec3::X * -90.0, ..SpatialPose::IDENTITY }).unwrap();
    lying.clips.add_sampled("stand", [pose], 0.0).unwrap();
    lying.guess_space().unwrap();
    assert_eq!((lying.space.up.value(), lying.space.forward.value()), (Axis::Y, Axis::Z));
}

#[test]
fn the_caller_outranks_the_file_and_changes_no_number() {
    let mut options = ReadOptions::default();
    (options.up, options.unit) = (Some(Axis::NegY), Some(Unit::INCH));
    let told = formats::read_bytes(HTR.as_bytes(), "arm.htr", &options).unwrap().character;
    assert_eq!((told.space.up, told.space.unit), (Known::Stated(Axis::NegY), Known::Stated(Unit::INCH)));
    assert_eq!(told.pool, read("arm.htr", HTR).pool);
}

#[test]
fn sides_are_paired_by_name() {
    let pairs = [
        ["LeftArm", "RightArm"],
        ["hand.L", "hand.R"],
        ["lThigh", "rThigh"],
        ["Bip01 L Calf", "Bip01 R Calf"],
        ["lfemur", "rfemur"],
    ];
    let loners = ["ball", "tail", "fold", "ford", "lowerback", "l_only"];
    let names = pairs.as_flattened().iter().chain(&loners);
    let hierarchy = Hierarchy::new(names.map(|&name| (name, None))).unwrap();
    assert_eq!(
        Vec::from_iter(hierarchy.mirror_pairs().iter().map(|pair| pair.map(|node| hierarchy[node].name()))),
        pairs
    );
}

#[test]
fn a_mesh_faces_the_way_that_its_toes_point() {
    for forward in [Axis::Z, Axis::NegZ, Axis::X, Axis::NegX] {
        // In profile: a post 1.7 tall with a foot 0.25 long. It is 1 wide.
        let profile = [(0.0, 0.0), (0.25, 0.0), (0.25, 0.05), (0.08, 0.08), (0.08, 1.7), (0.0, 1.7)];
        let corner = |side: f32, (ahead, up): (f32, f32)| {
            let at = Vec3::Y.cross(forward.vector()) * side + forward.vector() * ahead + Vec3::Y * up;
            format!("v {} {} {}\n", at.x, at.y, at.z)
        };
        let corners = [-0.5, 0.5].into_iter().flat_map(|side| profile.map(|point| corner(side, point)));
        let faces = (1..=6).map(|at| format!("f {at} {0} {1} {2}\n", at % 6 + 1, at % 6 + 7, at + 6));
        assert_eq!(read("a.obj", corners.chain(faces).collect::<String>()).space.forward, Known::Guessed(forward));
    }
}
