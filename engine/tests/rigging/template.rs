//! The humanoid template, on the built-in figure.

use std::path::Path;

use sinew_engine::bind::{self, Weights};
use sinew_engine::formats::{self, ReadOptions};
use sinew_engine::glam::{Vec3, vec3};
use sinew_engine::*;

use crate::figures::*;

/// The centres of the shapes that the figure is made from, in metres.
const JOINTS: [(&str, [f32; 3]); 7] = [
    ("UpperArm", [0.185, 1.405, -0.015]),
    ("LowerArm", [0.422, 1.257, -0.03]),
    ("Hand", [0.634, 1.124, 0.005]),
    ("UpperLeg", [0.088, 0.9, 0.0]),
    ("LowerLeg", [0.112, 0.5, 0.018]),
    ("Foot", [0.132, 0.085, -0.018]),
    ("Toes_end", [0.145, 0.02, 0.125]),
];

fn figure() -> Character {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../assets/smooth_figure.obj");
    formats::read(&path, &ReadOptions::default()).unwrap().character
}

#[test]
fn template_finds_the_joints_in_any_unit_place_and_axes() {
    let upright = figure();
    let z_up = |point: Vec3| vec3(-point.z, -point.x, point.y) * 100.0 + 500.0;
    let shape = upright.meshes[0].geometry();
    let shape = Geometry::new(shape.positions.iter().copied().map(z_up).collect(), shape.triangles.clone());
    let mut turned = with_mesh(skeleton(&[("root", "", [0.0; 3])]), shape);
    turned.space.up = Known::Stated(Axis::Z);

    let [fitted, turned] = [&upright, &turned].map(|figure| rig::fit_humanoid(figure).unwrap());
    assert_same_shape(&skinned(&fitted, PoseIndex::BASE), &skinned(&upright, PoseIndex::BASE));
    assert_eq!(turned.space.forward, Known::Guessed(Axis::NegX));
    for (name, left) in JOINTS {
        for (side, place) in [("Left", left.into()), ("Right", Vec3::from(left) * vec3(-1.0, 1.0, 1.0))] {
            assert_near(at(&rest(&fitted), &format!("{side}{name}")), place, 0.045);
            assert_near(at(&rest(&turned), &format!("{side}{name}")), z_up(place), 4.5);
        }
    }
}

#[test]
fn bent_knee_and_elbow_neither_tear_nor_drag() {
    let mut figure = rig::fit_humanoid(&figure()).unwrap();
    assert_eq!(bind::bind(&mut figure, Weights::Smooth).unwrap().joints_used, 21);
    let key = figure.pool.add_poses(1).unwrap();
    change(&mut figure, key, "LeftLowerLeg", |pose| pose.orientation.x = 90.0);
    change(&mut figure, key, "LeftLowerArm", |pose| pose.orientation.y = -90.0);
    let (before, after) = (skinned(&figure, PoseIndex::BASE), skinned(&figure, key));
    // A right angle moves the skin by √2 radii, over a blend whose steepest slope is √6/2 per radius.
    let most_stretch = 1.0 + 3_f32.sqrt();
    for &[a, b, c] in &figure.meshes[0].geometry().triangles {
        for [from, to] in [[a, b], [b, c], [c, a]].map(|edge| edge.map(|end| end as usize)) {
            assert!(after[from].distance(after[to]) < most_stretch * before[from].distance(before[to]));
        }
    }
    for (before, after) in before.into_iter().zip(after) {
        if before.x < 0.0 || (before.x < 0.25 && before.y > 0.8) {
            assert_near(after, before, 1e-5);
        } else if before.x > 0.6 || before.y < 0.3 {
            assert!(after.distance(before) > 0.15);
        }
    }
}

#[test]
fn figure_with_no_inside_is_refused() {
    let sheet = Geometry::new(vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![[0, 1, 2]]);
    assert!(rig::fit_humanoid(&arm()).is_err() && rig::fit_humanoid(&with_mesh(arm(), sheet)).is_err());
}

#[test]
fn the_template_replaces_a_humanoid_table() {
    let mut avatar = figure();
    avatar.humanoid.insert("leftEye".into(), avatar.hierarchy().nodes()[0].name().into());
    let table = rig::fit_humanoid(&avatar).unwrap().humanoid;
    assert_eq!((table.len(), &*table["leftUpperArm"], table.get("leftEye")), (21, "LeftUpperArm", None));
}
