//! Weights and bone frames.

use sinew_engine::bind::{self, Weights};
use sinew_engine::glam::{Vec3, vec3};
use sinew_engine::*;

use crate::figures::*;

fn sleeve(radius: f32) -> Geometry {
    tube(Vec3::X * -radius, Vec3::X * (2.0 + radius), radius)
}

fn bound(mut character: Character, weights: Weights) -> Character {
    bind::bind(&mut character, weights).unwrap();
    character
}

/// Each of a mesh's vertices, with a joint's weight on it.
fn weights_of(character: &Character, mesh: usize, joint: &str) -> Vec<(Vec3, f32)> {
    let (mesh, joint) = (&character.meshes[mesh], node(character, joint));
    let weight = |vertex| {
        let mut shares = mesh.skin().influences(vertex).iter();
        shares.find(|share| mesh.skin().bones()[share.bone as usize].node == joint).map_or(0.0, |share| share.weight)
    };
    mesh.geometry().positions.iter().enumerate().map(|(vertex, &position)| (position, weight(vertex))).collect()
}

#[test]
fn nearest_gives_a_vertex_to_the_joint_that_moves_the_nearest_segment() {
    // The first is nearest to the elbow as a point, and the last to the upper arm as an endless line.
    let points = vec![vec3(0.8, -0.1, 0.0), vec3(1.1, 0.9, 0.0), vec3(3.0, 0.4, 0.0)];
    let mut arm = with_mesh(arm(), Geometry::new(points, vec![]));
    change(&mut arm, PoseIndex::BASE, "elbow", |pose| pose.orientation.z = 90.0);
    for weights in [Weights::Nearest, Weights::Smooth] {
        let arm = bound(arm.clone(), weights);
        let of = |joint| weights_of(&arm, 0, joint).iter().map(|vertex| vertex.1).collect::<Vec<_>>();
        assert_eq!((of("shoulder"), of("elbow")), (vec![1.0, 0.0, 0.0], vec![0.0, 1.0, 1.0]));
    }
}

#[test]
fn smooth_weights_on_a_tube_follow_the_heat_equation() {
    // With r the radius, w - r²w″/6 is a step at the elbow, so w leaves 1/2 there as exp(-√6 |x| / r).
    for (point, weight) in weights_of(&bound(with_mesh(arm(), sleeve(0.2)), Weights::Smooth), 0, "elbow") {
        let expected = 0.5 + (0.5 - 0.5 * (-(point.x - 1.0).abs() * 6_f32.sqrt() / 0.2).exp()).copysign(point.x - 1.0);
        assert!((weight - expected).abs() < 0.04, "{weight} at {point}, not {expected}");
    }
}

#[test]
fn binding_keeps_the_rest_shape_and_can_be_repeated() {
    let mut arm = with_mesh(arm(), sleeve(0.2));
    change(&mut arm, PoseIndex::BASE, "base", |pose| {
        (pose.orientation, pose.translation, pose.scale) = (vec3(10.0, 20.0, 30.0), Vec3::ONE, Vec3::splat(2.0));
    });
    let (shape, smooth) = (skinned(&arm, PoseIndex::BASE), bound(arm.clone(), Weights::Smooth));
    assert_same_shape(&skinned(&smooth, PoseIndex::BASE), &shape);
    assert!(bound(bound(arm, Weights::Nearest), Weights::Smooth) == smooth);
}

#[test]
fn hand_near_a_thigh_does_not_drag_it() {
    let down = [0.0, -2.0, 0.0];
    let joints = [("hip", "", [0.0; 3]), ("knee", "hip", down), ("wrist", "", [0.6, 0.0, 0.0]), ("tip", "wrist", down)];
    let thigh = tube(Vec3::Y * 0.2, Vec3::Y * -2.2, 0.5);
    let figure = with_mesh(with_mesh(skeleton(&joints), thigh), tube(vec3(0.6, 0.1, 0.0), vec3(0.6, -2.1, 0.0), 0.05));
    let dragged = |weights| weights_of(&bound(figure.clone(), weights), 0, "wrist").iter().any(|vertex| vertex.1 > 0.0);
    assert!(dragged(Weights::Nearest) && !dragged(Weights::Smooth));
}

#[test]
fn split_seams_and_degenerate_triangles_change_no_weight() {
    let whole = sleeve(0.2);
    let expected = weights_of(&bound(with_mesh(arm(), whole.clone()), Weights::Smooth), 0, "elbow");
    // Every triangle has its own vertices, a little apart, and the two halves are separate meshes.
    let mut split = arm();
    for half in whole.triangles.chunks(492) {
        let corners = half.as_flattened().iter().zip([0.0, 1e-6].into_iter().cycle());
        let positions = corners.map(|(&corner, error)| whole.positions[corner as usize] + error).collect();
        let triangles = (0..492).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).chain([[0, 0, 0], [0, 1, 1]]);
        split = with_mesh(split, Geometry::new(positions, triangles.collect()));
    }
    let split = bound(split, Weights::Smooth);
    let found = [0, 1].map(|mesh| weights_of(&split, mesh, "elbow")).concat();
    for (found, &corner) in found.iter().zip(whole.triangles.as_flattened()) {
        assert!((found.1 - expected[corner as usize].1).abs() < 1e-3);
    }

    let mut with_sliver = whole;
    with_sliver.triangles.push([0, 12, 24]);
    let found = weights_of(&bound(with_mesh(arm(), with_sliver), Weights::Smooth), 0, "elbow");
    assert!(found.iter().zip(&expected).all(|(found, expected)| (found.1 - expected.1).abs() < 0.01));
}

#[test]
fn loose_parts_move_with_the_surface_under_them() {
    let body = sleeve(0.2);
    let lifted = |vertex: usize| body.positions[vertex] * vec3(1.0, 1.2, 1.2);
    let badge = Geometry::new([228, 229, 240, 252].map(lifted).to_vec(), vec![[0, 1, 2]]);
    let arm = bound(with_mesh(with_mesh(arm(), body.clone()), badge), Weights::Smooth);
    let under = weights_of(&arm, 0, "elbow");
    for (on_badge, vertex) in weights_of(&arm, 1, "elbow").into_iter().zip([228, 229, 240, 252]) {
        assert!((on_badge.1 - under[vertex].1).abs() < 1e-3 && (0.1..0.9).contains(&on_badge.1));
    }
}

#[test]
fn root_on_the_floor_does_not_hold_the_legs() {
    let joints = [
        ("floor", "", [0.0; 3]),
        ("hips", "floor", [0.0, 2.0, 0.0]),
        ("hip", "hips", [0.3, 0.0, 0.0]),
        ("foot", "hip", [0.0, -2.0, 0.0]),
    ];
    let leg = with_mesh(skeleton(&joints), tube(vec3(0.3, 2.1, 0.0), vec3(0.3, -0.1, 0.0), 0.2));
    assert!(weights_of(&bound(leg, Weights::Smooth), 0, "floor").iter().all(|vertex| vertex.1 == 0.0));
}

#[test]
fn meshes_go_onto_another_skeleton_in_its_stated_unit() {
    let mut source = with_mesh(skeleton(&[("root", "", [0.0; 3])]), tube(Vec3::ZERO, Vec3::X * 200.0, 20.0));
    let mut arm = arm();
    assert_eq!(bind::bind_meshes(&mut arm.clone(), &source, Weights::Smooth).unwrap().joints_outside, 0);
    (source.space.unit, arm.space.unit) = (Known::Stated(Unit::CENTIMETRE), Known::Stated(Unit::METRE));
    let binding = bind::bind_meshes(&mut arm, &source, Weights::Smooth).unwrap();
    assert_eq!((binding.vertices, binding.joints_used), (494, 2));
    assert_same_shape(&skinned(&arm, PoseIndex::BASE), &tube(Vec3::ZERO, Vec3::X * 2.0, 0.2).positions);
}

#[test]
fn odd_inputs_bind_or_are_refused() {
    assert!(bind::bind(&mut arm(), Weights::Smooth).is_err());
    let speck = Geometry::new(vec![Vec3::X * 9.0; 3], vec![[0, 1, 2]]);
    assert_eq!(bind::bind(&mut with_mesh(arm(), speck), Weights::Smooth).unwrap().joints_outside, 4);
    let mut lone = with_mesh(skeleton(&[("root", "", [0.0; 3])]), sleeve(0.2));
    assert_eq!(bind::bind(&mut lone, Weights::Smooth).unwrap().joints_used, 1);
    change(&mut lone, PoseIndex::BASE, "root", |pose| pose.scale = Vec3::ZERO);
    assert!(bind::bind(&mut lone, Weights::Nearest).is_err());
    let vast = Geometry::new(vec![Vec3::MAX, Vec3::MIN, Vec3::X], vec![[0, 1, 2]]);
    assert!(bind::bind(&mut with_mesh(arm(), vast), Weights::Smooth).is_err());
}

#[test]
fn bone_frames_follow_the_incoming_bone() {
    let joints = [
        ("a", "", [0.0; 3]),
        ("b", "a", [0.0, 2.0, 0.0]),
        ("c", "b", [2.0, 0.0, 0.0]),
        ("d", "c", [2.0, 0.0, 0.0]),
        ("e", "d", [0.0; 3]),
    ];
    let figure =
        bound(with_mesh(skeleton(&joints), Geometry::new(vec![vec3(1.5, 2.25, 0.125)], vec![])), Weights::Nearest);
    let frames = bind::bone_frames(figure.hierarchy(), rest(&figure).object()).unwrap();
    let axes: Vec<_> = frames.iter().map(|frame| [frame.u, frame.v, frame.w]).collect();
    let along_x = [Vec3::NEG_Z, Vec3::Y, Vec3::X];
    assert_eq!(axes, [[Vec3::NEG_X, Vec3::Z, Vec3::Y], along_x, along_x, along_x]);
    let vertex = bind::bone_vertices(&figure).unwrap()[0][0].unwrap();
    assert_eq!((vertex.bone, vertex.local), (1, vec3(-0.125, 0.25, 0.5)));
    assert_eq!(frames[1].to_object(vertex.local), vec3(1.5, 2.25, 0.125));
}

#[test]
fn layers_of_loose_parts_each_follow_the_surface_under_them() {
    let (body, vertices) = (sleeve(0.2), [228, 229, 240]);
    let mut figure = with_mesh(arm(), body.clone());
    // Out of order, so that the nearest layer is neither the first nor the last.
    for layer in (0..40).map(|layer| 1.1 + 0.01 * (layer * 7 % 40) as f32) {
        let corners = vertices.map(|vertex| body.positions[vertex] * vec3(1.0, layer, layer));
        figure = with_mesh(figure, Geometry::new(corners.to_vec(), vec![[0, 1, 2]]));
    }
    let figure = bound(figure, Weights::Smooth);
    let under = weights_of(&figure, 0, "elbow");
    for (on_layer, vertex) in (1..=40).flat_map(|mesh| weights_of(&figure, mesh, "elbow").into_iter().zip(vertices)) {
        assert!((on_layer.1 - under[vertex].1).abs() < 1e-3, "{on_layer:?}");
    }
}
