//! Skeletons that are drawn as a list of joints, each at a place in model space, and edited to taste.

use sinew_engine::glam::{Affine3A, BVec3, Vec3};
use sinew_engine::*;

use crate::rig::*;

/// A name, a parent's name and a place at rest.
pub type Joint = (String, Option<String>, Vec3);

/// The basic figure under a root on the floor, with a prefix to each name.
pub fn figure(prefix: &str) -> Vec<Joint> {
    let basic = BASIC.build(&[]);
    let (hierarchy, rest) = (basic.hierarchy(), rest(&basic));
    let name = |node: Option<NodeIndex>| format!("{prefix}{}", node.map_or("root", |node| hierarchy[node].name()));
    let joint = |node: &Node| {
        (name(Some(node.index())), Some(name(node.parent())), rest.object()[node.index().get()].translation())
    };
    [(name(None), None, Vec3::ZERO)].into_iter().chain(hierarchy.nodes().iter().map(joint)).collect()
}

/// Each row is a name, a parent or "", and a place. A name with `*` is repeated for the left and the right.
pub fn drawn(rows: &[(&str, &str, [f32; 3])]) -> Vec<Joint> {
    let mut joints = Vec::new();
    for &(name, parent, [x, y, z]) in rows {
        for (side, x) in [("left", x), ("right", -x)].into_iter().take(if name.contains('*') { 2 } else { 1 }) {
            let parent = (!parent.is_empty()).then(|| parent.replace('*', side));
            joints.push((name.replace('*', side), parent, Vec3::new(x, y, z)));
        }
    }
    joints
}

/// The basic figure without the joints whose names hold one of `less`, and with `more`.
pub fn altered(less: &[&str], more: &[(&str, &str, [f32; 3])]) -> Vec<Joint> {
    let kept = figure("").into_iter().filter(|joint| !less.iter().any(|word| joint.0.contains(word)));
    kept.chain(drawn(more)).collect()
}

pub fn build(joints: &[Joint]) -> Character {
    let parent = |joint: &Joint| joints.iter().position(|other| Some(&other.0) == joint.1.as_ref());
    let hierarchy = Hierarchy::new(joints.iter().map(|joint| (joint.0.as_str(), parent(joint)))).unwrap();
    let nodes = hierarchy.source_order().to_vec();
    let mut pool = PosePool::new(hierarchy, EulerOrder::Zyx);
    for (node, joint) in nodes.into_iter().zip(joints) {
        let translation = joint.2 - parent(joint).map_or(Vec3::ZERO, |parent| joints[parent].2);
        pool.set_trs(PoseIndex::BASE, node, Trs { translation, ..Trs::IDENTITY }).unwrap();
    }
    Character::new("rigged", pool)
}

/// The same skeleton with names that tell nothing: `n0`, `n1` and so on, in the order of `joints`.
pub fn numbered(joints: &[Joint]) -> Vec<Joint> {
    let number = |name: &String| format!("n{}", joints.iter().position(|joint| joint.0 == *name).unwrap());
    joints.iter().map(|(name, parent, at)| (number(name), parent.as_ref().map(number), *at)).collect()
}

/// Adds a box that rides on a node, between two corners in the node's frame.
pub fn add_box(character: &mut Character, node: NodeIndex, low: Vec3, high: Vec3) {
    let corners = (0..8).map(|at| Vec3::select(BVec3::new(at & 1 > 0, at & 2 > 0, at & 4 > 0), high, low));
    let geometry = Geometry::new(corners.collect(), vec![[0, 1, 2], [5, 6, 7]]);
    character.meshes.push(Mesh::new("box", geometry, Skin::rigid(node)).unwrap());
}

/// Adds a skin that is bound as `bound` rests, with a vertex on each joint. `space` takes the mesh into model space.
pub fn add_skin(character: &mut Character, bound: &Character, space: Affine3A) {
    let rest = rest(bound);
    let bone = |(node, matrix): (u32, &Matrix)| Bone {
        node: NodeIndex(node),
        inverse_bind: (matrix.to_affine().inverse() * space).into(),
    };
    let bones: Vec<_> = (0..).zip(rest.object()).map(bone).collect();
    let positions = rest.object().iter().map(|matrix| space.inverse().transform_point3(matrix.translation())).collect();
    let weights = (0..bones.len() as u32).map(|bone| [Influence { bone, weight: 1.0 }]);
    let skin = Skin::weighted(bones, weights).unwrap();
    character.meshes.push(Mesh::new("skin", Geometry::new(positions, vec![[0, 1, 2]]), skin).unwrap());
}

/// Adds a clip of one pose: each named node's rotation in degrees, and its translation.
pub fn with_pose(mut character: Character, changes: &[(&str, [f32; 3], [f32; 3])]) -> Character {
    let pose = character.pool.add_poses(1).unwrap();
    for &(name, degrees, translation) in changes {
        let value =
            SpatialPose { orientation: degrees.into(), translation: translation.into(), ..SpatialPose::IDENTITY };
        character.pool.set(pose, character.hierarchy().find(name).unwrap(), value).unwrap();
    }
    character.clips.add_sampled("pose", [pose], 1.0).unwrap();
    character
}

pub fn rest(character: &Character) -> HierarchyState {
    character.state_at(KeySample::pose(PoseIndex::BASE)).unwrap()
}

/// `source`'s clip on `target`, at a time.
pub fn played(source: &Character, target: Character, seconds: f64) -> HierarchyState {
    let (target, clip) = retargeted(source, target);
    at(&target, clip, seconds)
}

pub fn matrix(state: &HierarchyState, name: &str) -> Affine3A {
    state.object()[state.hierarchy().find(name).unwrap().get()].to_affine()
}

pub fn place(state: &HierarchyState, name: &str) -> Vec3 {
    matrix(state, name).translation.into()
}

/// Where a joint of the basic figure is in the second of [`moves`].
pub fn in_step(name: &str) -> Vec3 {
    BASIC.place(&moves()[1])[names(PLAIN).iter().position(|own| own == name).unwrap()].1
}

#[track_caller]
pub fn assert_near(found: Vec3, expected: Vec3) {
    assert!(found.distance(expected) < 2e-3, "{found} is not {expected}");
}

#[track_caller]
pub fn assert_parallel(found: Vec3, expected: Vec3) {
    assert_near(found.normalize(), expected.normalize());
}
