//! Skeletons and shapes for the tests.

use sinew_engine::glam::Vec3;
use sinew_engine::*;

/// Each joint is a name, its parent's name or "", and its offset from the parent.
pub fn skeleton(joints: &[(&str, &str, [f32; 3])]) -> Character {
    let parents = joints.iter().map(|&(name, parent, _)| (name, joints.iter().position(|joint| joint.0 == parent)));
    let mut character = Character::new("figure", PosePool::new(Hierarchy::new(parents).unwrap(), EulerOrder::Zyx));
    for &(name, _, offset) in joints {
        change(&mut character, PoseIndex::BASE, name, |pose| pose.translation = offset.into());
    }
    character
}

/// Two bones of length 1 along x, on a base.
pub fn arm() -> Character {
    let x = [1.0, 0.0, 0.0];
    skeleton(&[("base", "", [0.0; 3]), ("shoulder", "base", [0.0; 3]), ("elbow", "shoulder", x), ("hand", "elbow", x)])
}

pub fn person() -> Character {
    skeleton(&[
        ("hips", "", [0.0, 1.0, 0.0]),
        ("chest", "hips", [0.0, 0.4, 0.0]),
        ("head", "chest", [0.0, 0.3, 0.0]),
        ("l_shoulder", "chest", [0.2, 0.0, 0.0]),
        ("l_elbow", "l_shoulder", [0.3, 0.0, -0.02]),
        ("l_hand", "l_elbow", [0.3, 0.0, 0.02]),
        ("l_hip", "hips", [0.1, -0.1, 0.0]),
        ("l_knee", "l_hip", [0.0, -0.4, 0.02]),
        ("l_foot", "l_knee", [0.0, -0.4, -0.02]),
        ("l_toe", "l_foot", [0.0, -0.1, 0.1]),
        ("r_hip", "hips", [-0.1, -0.1, 0.0]),
        ("r_foot", "r_hip", [0.0, -0.8, 0.0]),
    ])
}

pub fn node(character: &Character, name: &str) -> NodeIndex {
    character.hierarchy().find(name).unwrap()
}

pub fn change(character: &mut Character, pose: PoseIndex, name: &str, edit: impl FnOnce(&mut SpatialPose)) {
    let node = node(character, name);
    let mut value = character.pool.get(pose, node);
    edit(&mut value);
    character.pool.set(pose, node, value).unwrap();
}

pub fn rest(character: &Character) -> HierarchyState {
    character.state_at(KeySample::pose(PoseIndex::BASE)).unwrap()
}

pub fn at(state: &HierarchyState, name: &str) -> Vec3 {
    state.object()[state.hierarchy().find(name).unwrap().get()].translation()
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: impl Into<Vec3>, tolerance: f32) {
    let expected = expected.into();
    assert!(found.distance(expected) <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// A closed tube of 12 sides and 41 rings, wound outward.
pub fn tube(from: Vec3, to: Vec3, radius: f32) -> Geometry {
    let (u, v) = (to - from).normalize().any_orthonormal_pair();
    let on_ring = |index: u32| {
        let (sin, cos) = (30.0 * (index % 12) as f32).to_radians().sin_cos();
        from.lerp(to, (index / 12) as f32 / 40.0) + (u * cos + v * sin) * radius
    };
    let next = |index: u32| index / 12 * 12 + (index + 1) % 12;
    let sides = (0..480).flat_map(|at| [[at, next(at), next(at) + 12], [at, next(at) + 12, at + 12]]);
    let caps = (0..12).flat_map(|at| [[492, next(at), at], [493, 480 + at, 480 + next(at)]]);
    Geometry::new((0..492).map(on_ring).chain([from, to]).collect(), sides.chain(caps).collect())
}

/// Adds a mesh that rides on the first root.
pub fn with_mesh(mut character: Character, geometry: Geometry) -> Character {
    character.meshes.push(Mesh::new("part", geometry, Skin::rigid(NodeIndex(0))).unwrap());
    character
}

/// Every vertex of every mesh in a pose.
pub fn skinned(character: &Character, pose: PoseIndex) -> Vec<Vec3> {
    let state = character.state_at(KeySample::pose(pose)).unwrap();
    let of_mesh = |mesh: &Mesh| {
        let mut positions = mesh.geometry().positions.clone();
        mesh.skin_vertices(Skinning::Linear, state.object(), &mut positions).unwrap();
        positions
    };
    character.meshes.iter().flat_map(of_mesh).collect()
}

#[track_caller]
pub fn assert_same_shape(found: &[Vec3], expected: &[Vec3]) {
    assert_eq!(found.len(), expected.len());
    for (&found, &expected) in found.iter().zip(expected) {
        assert_near(found, expected, 1e-4);
    }
}
