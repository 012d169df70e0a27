//! The weight brush, on a flat sheet whose expected weights can be worked out by hand.

use std::sync::Arc;
use std::time::Instant;

use sinew_engine::glam::Vec3;
use sinew_engine::mesh::MorphTarget;
use sinew_engine::rig::{self, Brush, BrushMode, Dab, WeightPainter};
use sinew_engine::*;

use crate::figures::*;

/// A sheet from −1 to 1 in x and y that rides on the root, in two meshes that meet at y = 0.
fn sheet(side: u32) -> Character {
    let joints = [("root", "", [0.0; 3]), ("arm.L", "root", [0.5, 0.0, 0.0]), ("arm.R", "root", [-0.5, 0.0, 0.0])];
    let extras = ["a", "b", "c", "d"].map(|name| (name, "root", [0.0, 0.3, 0.0]));
    let mut character = skeleton(&[&joints[..], &extras].concat());
    character.materials.push(Material::new("cloth", [1.0; 4]));
    let (columns, step) = (2 * side + 1, 1.0 / side as f32);
    for bottom in [-1.0, 0.0] {
        let at = |i: u32| Vec3::new((i % columns) as f32 * step - 1.0, (i / columns) as f32 * step + bottom, 0.0);
        let corners = (0..columns * side).filter(|i| i % columns < columns - 1);
        let triangles = corners.flat_map(|i| [[i, i + 1, i + columns], [i + 1, i + columns + 1, i + columns]]);
        let mut geometry = Geometry::new((0..columns * (side + 1)).map(at).collect(), triangles.collect());
        geometry.targets.push(MorphTarget::new("bulge", [(0, Vec3::Z)]));
        let mut mesh = Mesh::new("half", geometry, Skin::rigid(NodeIndex(0))).unwrap();
        (mesh.material, mesh.morphs_mut()[0].curve) = (Some(0), "renamed".to_owned());
        character.meshes.push(mesh);
    }
    character
}

fn dab(character: &mut Character, joint: &str, brush: Brush, [x, y, radius]: [f32; 3]) -> usize {
    let (posed, joint) = (skinned(character, PoseIndex::BASE), node(character, joint));
    let dab = Dab { centre: Vec3::new(x, y, 0.0), radius };
    WeightPainter::default().paint(character, &posed, joint, brush, &[dab]).unwrap()
}

/// A joint's weight on each vertex that is at this place.
fn weights(character: &Character, joint: &str, [x, y]: [f32; 2]) -> Vec<f32> {
    let mut found = Vec::new();
    for (geometry, skin) in character.meshes.iter().map(|mesh| (mesh.geometry(), mesh.skin())) {
        for (vertex, _) in
            geometry.positions.iter().enumerate().filter(|(_, at)| at.distance(Vec3::new(x, y, 0.0)) < 1e-4)
        {
            let shares = skin.influences(vertex).iter();
            let own = shares.filter(|share| skin.bones()[share.bone as usize].node == node(character, joint));
            found.push(own.map(|share| share.weight).sum());
        }
    }
    found
}

#[track_caller]
fn assert_weight(character: &Character, joint: &str, at: [f32; 2], expected: f32) {
    let found = weights(character, joint, at);
    assert!(!found.is_empty() && found.iter().all(|weight| (weight - expected).abs() < 1e-4), "{found:?} at {at:?}");
}

fn add(strength: f32) -> Brush {
    Brush::new(BrushMode::Add, strength)
}

#[test]
fn adding_falls_off_by_smoothstep_and_changes_nothing_but_weights() {
    let (mut character, before) = (sheet(10), sheet(10));
    let geometry = Arc::clone(character.meshes[0].geometry());
    dab(&mut character, "arm.L", add(0.8), [0.5, 0.0, 0.4]);
    // 3t² − 2t³ at t = 1, 3/4, 1/2 and 0.
    for (x, falloff) in [(0.5, 1.0), (0.6, 0.84375), (0.7, 0.5), (0.9, 0.0), (-0.5, 0.0)] {
        assert_weight(&character, "arm.L", [x, 0.0], 0.8 * falloff);
        assert_weight(&character, "root", [x, 0.0], 1.0 - 0.8 * falloff);
    }
    assert_same_shape(&skinned(&character, PoseIndex::BASE), &skinned(&before, PoseIndex::BASE));
    let (mesh, old) = (&character.meshes[0], &before.meshes[0]);
    assert!(Arc::ptr_eq(mesh.geometry(), &geometry) && mesh.morphs() == old.morphs() && mesh.material == Some(0));
}

#[test]
fn subtracting_pays_the_other_joints_in_proportion_or_else_the_parent() {
    let (mut character, spot) = (sheet(10), [0.5, 0.5, 0.05]);
    for (joint, brush) in [("a", add(0.25)), ("arm.L", add(0.6)), ("arm.L", Brush::new(BrushMode::Subtract, 0.5))] {
        assert_eq!(dab(&mut character, joint, brush, spot), 1);
    }
    // From 0.6, 0.3 and 0.1, the freed 0.3 is shared three to one.
    for (joint, weight) in [("arm.L", 0.3), ("root", 0.525), ("a", 0.175)] {
        assert_weight(&character, joint, [0.5, 0.5], weight);
    }
    dab(&mut character, "arm.L", add(1.0), spot);
    dab(&mut character, "arm.L", Brush::new(BrushMode::Subtract, 0.25), spot);
    assert_weight(&character, "root", [0.5, 0.5], 0.25);
    assert_eq!(dab(&mut character, "b", Brush::new(BrushMode::Subtract, 1.0), spot), 0);
}

#[test]
fn smoothing_crosses_a_seam_and_leaves_it_closed() {
    let mut character = sheet(10);
    dab(&mut character, "arm.L", add(1.0), [0.5, 0.0, 0.05]);
    let mut alone = character.clone();
    // The vertex has six neighbours, so each of three passes leaves a seventh.
    dab(&mut alone, "arm.L", Brush::new(BrushMode::Smooth, 1.0), [0.5, 0.0, 0.05]);
    assert_weight(&alone, "arm.L", [0.5, 0.0], 1.0 / 343.0);

    dab(&mut character, "arm.L", Brush::new(BrushMode::Smooth, 1.0), [0.5, 0.0, 0.5]);
    let [seam, above, below] = [0.0, 0.1, -0.1].map(|y| weights(&character, "arm.L", [0.5, y]));
    assert!(seam.len() == 2 && seam[0] == seam[1] && seam[0] < 0.2, "{seam:?}");
    assert!(above[0] > 0.03 && (above[0] - below[0]).abs() < 1e-5, "{above:?} {below:?}");
}

#[test]
fn a_mirrored_dab_on_a_posed_mesh_paints_the_twin_at_rest() {
    let (mut character, mut brush) = (sheet(10), add(0.4));
    brush.mirror = true;
    // The left side is lifted, so that the posed mesh has no symmetry.
    let lift = |at: Vec3| if at.x > 0.0 { at + 5.0 * Vec3::Z } else { at };
    let posed: Vec<Vec3> = skinned(&character, PoseIndex::BASE).into_iter().map(lift).collect();
    let centre = rig::on_surface(&character, &posed, Vec3::new(0.5, 0.5, 9.0), -Vec3::Z).unwrap().unwrap();
    assert_near(centre, [0.5, 0.5, 5.0], 1e-5);
    assert_eq!(rig::on_surface(&character, &posed, Vec3::new(1.5, 0.5, 9.0), -Vec3::Z).unwrap(), None);
    let arm = node(&character, "arm.L");
    WeightPainter::default().paint(&mut character, &posed, arm, brush, &[Dab { centre, radius: 0.2 }]).unwrap();
    for (joint, x, weight) in [("arm.L", 0.6, 0.2), ("arm.R", -0.6, 0.2), ("arm.R", -0.5, 0.4), ("arm.L", -0.5, 0.0)] {
        assert_weight(&character, joint, [x, 0.5], weight);
    }
    // On the plane, twins get equal shares, and a central joint is painted once.
    dab(&mut character, "arm.L", brush, [0.0, -0.5, 0.05]);
    dab(&mut character, "a", brush, [0.0, -0.8, 0.05]);
    for (joint, y) in [("arm.L", -0.5), ("arm.R", -0.5), ("a", -0.8)] {
        assert_weight(&character, joint, [0.0, y], 0.4);
    }
}

#[test]
fn a_fifth_joint_replaces_the_weakest() {
    let mut character = sheet(2);
    for (joint, strength) in [("a", 0.2), ("b", 0.5), ("c", 0.5), ("d", 0.01)] {
        dab(&mut character, joint, add(strength), [0.5, 0.5, 0.1]);
    }
    // `a` had 0.05 before the last dab, and 0.0495 after it.
    assert_weight(&character, "a", [0.5, 0.5], 0.0);
    assert_weight(&character, "d", [0.5, 0.5], 0.01 / (1.0 - 0.0495));
}

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    let mut character = sheet(2);
    let (posed, good) = (skinned(&character, PoseIndex::BASE), Dab { centre: Vec3::ZERO, radius: 1.0 });
    for (posed, joint, strength, bad, cause) in [
        (&posed[1..], 1, 1.0, good, "posed vertices"),
        (&posed, 99, 1.0, good, "node"),
        (&posed, 1, f32::NAN, good, "strength"),
        (&posed, 1, 1.0, Dab { radius: 0.0, ..good }, "radius"),
        (&posed, 1, 1.0, Dab { centre: Vec3::NAN, ..good }, "centre"),
    ] {
        let result =
            WeightPainter::default().paint(&mut character, posed, NodeIndex(joint), add(strength), &[good, bad]);
        assert!(result.unwrap_err().to_string().contains(cause), "{cause}");
    }
    assert!(character == sheet(2));
}

/// With `--nocapture` it prints the times.
#[test]
fn a_stroke_over_fifty_thousand_vertices_stays_symmetric() {
    let (mut character, mut painter) = (sheet(112), WeightPainter::default());
    let (posed, arm) = (skinned(&character, PoseIndex::BASE), node(&character, "arm.L"));
    assert!(posed.len() > 50_000);
    for mode in [BrushMode::Add, BrushMode::Subtract, BrushMode::Smooth] {
        let mut brush = Brush::new(mode, 0.3);
        brush.mirror = true;
        let step = |step: u8| {
            let (start, origin) = (Instant::now(), Vec3::new(0.5, 0.02 * f32::from(step), 1.0));
            let centre = rig::on_surface(&character, &posed, origin, -Vec3::Z).unwrap().unwrap();
            painter.paint(&mut character, &posed, arm, brush, &[Dab { centre, radius: 0.15 }]).unwrap();
            start.elapsed()
        };
        println!("{mode:?}: {:.1?}", Vec::from_iter((0..6).map(step)));
    }
    let [left, right] = [("arm.L", 0.5), ("arm.R", -0.5)].map(|(joint, x)| weights(&character, joint, [x, 0.0])[0]);
    assert!(left > 0.05 && (left - right).abs() < 1e-3, "{left} {right}");
}
