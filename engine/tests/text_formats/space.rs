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

/// The up axis guessed for a person who rests on Y = 0 and is then pitched by 90°, with the hips at these places.
fn up_when_pitched(hips: [Vec3; 3]) -> Axis {
    let mut figure = read("a.json", person(Axis::Y, Axis::Z, Unit::METRE));
    let poses = hips.map(|at| {
        let pose = figure.pool.add_poses(1).unwrap();
        let (orientation, translation) = (Vec3::X * 90.0, at - Vec3::Y * 0.95);
        figure.pool.set(pose, NodeIndex(0), SpatialPose { orientation, translation, ..SpatialPose::IDENTITY }).unwrap();
        pose
    });
    figure.clips.add_sampled("pitched", poses, 0.1).unwrap();
    figure.guess_space().unwrap();
    figure.space.up.value()
}

#[test]
fn the_floor_tells_lying_down_from_standing_along_another_axis() {
    let path = |start: [f32; 3], step: Vec3| [0.0, 1.0, 2.0].map(|steps| Vec3::from(start) + step * steps);
    assert_eq!(up_when_pitched(path([0.0, 0.1, 0.0], Vec3::ZERO)), Axis::Y, "lies on Y = 0");
    assert_eq!(up_when_pitched(path([0.0, 1.0, 0.95], Vec3::ZERO)), Axis::Z, "stands on Z = 0");
    assert_eq!(up_when_pitched(path([0.0, 1.0, 3.0], Vec3::Z)), Axis::Y, "flies along Z");
    assert_eq!(up_when_pitched(path([0.0, 1.0, 3.0], Vec3::Y)), Axis::Z, "walks along Y, on a stage");
    assert_eq!(up_when_pitched(path([0.0, 1.0, 0.0], Vec3::ZERO)), Axis::Y, "swims on the spot");
}

#[test]
fn an_animal_is_not_stood_on_its_tail() {
    for (up, forward) in [(Axis::Y, Axis::Z), (Axis::Z, Axis::Y), (Axis::Z, Axis::NegY)] {
        let at = |left: f32, height: f32, ahead: f32| {
            up.vector().cross(forward.vector()) * left + up.vector() * height + forward.vector() * ahead
        };
        let ends = [("Head", at(0.0, 0.6, 0.5)), ("L_Foot", at(0.1, 0.0, -0.4)), ("R_Foot", at(-0.1, 0.0, -0.4))];
        let ends = ends.map(|(name, place)| format!(r#""{name}": {{"pos": {place}, "children": []}}"#)).join(",");
        let hips = format!(r#""Hips": {{"pos": {}, "children": ["Head", "L_Foot", "R_Foot"]}}"#, at(0.0, 0.4, -0.3));
        let space = read("a.json", format!("{{{hips}, {ends}}}")).space;
        assert_eq!((space.up.value(), space.forward.value()), (up, forward));
    }
}

#[test]
fn cameras_are_not_the_sides_of_a_figure() {
    let nodes = [("Hips", None, 0.0), ("L_Hand", Some(0), 0.8), ("R_Hand", Some(0), -0.8)];
    let nodes = [&nodes[..], &[("Producer Left", None, -40.0), ("Producer Right", None, 40.0)]].concat();
    let hierarchy = Hierarchy::new(nodes.iter().map(|&(name, parent, _)| (name, parent))).unwrap();
    let mut scene = Character::new("scene", PosePool::new(hierarchy, EulerOrder::Zyx));
    for (name, _, x) in nodes {
        let node = scene.hierarchy().find(name).unwrap();
        scene.pool.set_trs(PoseIndex::BASE, node, Trs { translation: Vec3::X * x, ..Trs::IDENTITY }).unwrap();
    }
    scene.guess_space().unwrap();
    assert_eq!(scene.space.forward.value(), Axis::Z);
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
