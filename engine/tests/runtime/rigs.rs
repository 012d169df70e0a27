//! Seeded random rigs, and a few small fixed ones.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use proptest::{array, collection, sample};
use sinew_engine::clip::{Curve, CurveKey, RootMode};
use sinew_engine::glam::{Affine3A, Vec3};
use sinew_engine::*;

/// The key poses of a random [`pool`].
pub const KEYS: [PoseIndex; 4] = [PoseIndex(1), PoseIndex(2), PoseIndex(3), PoseIndex(4)];

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub fn vector(low: f32, high: f32) -> impl Strategy<Value = Vec3> {
    array::uniform3(low..high).prop_map(Vec3::from)
}

pub fn order() -> impl Strategy<Value = EulerOrder> {
    sample::select(&EulerOrder::ALL[..])
}

/// Each joint's parent, in shuffled order, with one root or several.
pub fn parents() -> impl Strategy<Value = Vec<Option<usize>>> {
    collection::vec((any::<sample::Index>(), 0..8), 1..28).prop_flat_map(|picks| {
        Just((0..picks.len()).collect::<Vec<_>>()).prop_shuffle().prop_map(move |place| {
            let mut parents = vec![None; picks.len()];
            for (joint, (pick, roll)) in picks.iter().enumerate().skip(1) {
                parents[place[joint]] = (*roll > 0).then(|| place[pick.index(joint)]);
            }
            parents
        })
    })
}

pub fn hierarchy(parents: &[Option<usize>]) -> Hierarchy {
    Hierarchy::new(parents.iter().enumerate().map(|(joint, &parent)| (format!("j{joint}"), parent))).unwrap()
}

/// A base pose and the four [`KEYS`]. Only some nodes translate or scale, as the kernels skip the rest.
pub fn pool() -> impl Strategy<Value = PosePool> {
    let pose = (vector(-400.0, 400.0), vector(-1.0, 1.0), vector(0.7, 1.4));
    let node = (order(), 0..12, array::uniform5(pose));
    (parents(), collection::vec(node, 28)).prop_map(|(parents, nodes)| {
        let mut pool = PosePool::new(hierarchy(&parents), EulerOrder::Zyx);
        pool.add_poses(KEYS.len()).unwrap();
        for (node, (order, roll, poses)) in (0..parents.len() as u32).map(NodeIndex).zip(nodes) {
            pool.set_order(node, order).unwrap();
            for (pose, (orientation, translation, scale)) in (0..).zip(poses) {
                let translation = if pose == 0 || roll < 2 { translation } else { Vec3::ZERO };
                let scale = if roll == 1 || roll == 2 || (pose == 0 && roll == 3) { scale } else { Vec3::ONE };
                pool.set(PoseIndex(pose), node, SpatialPose { orientation, order, scale, translation }).unwrap();
            }
        }
        pool
    })
}

/// Each node is 1 along x from the one before.
pub fn chain(length: usize) -> PosePool {
    let parents: Vec<_> = (0..length).map(|joint| joint.checked_sub(1)).collect();
    let mut pool = PosePool::new(hierarchy(&parents), EulerOrder::Zyx);
    for node in 1..length as u32 {
        pool.set(PoseIndex::BASE, NodeIndex(node), moved(Vec3::X)).unwrap();
    }
    pool
}

/// Adds a key pose that moves one node.
pub fn add_key(pool: &mut PosePool, node: u32, value: SpatialPose) -> PoseIndex {
    let pose = pool.add_poses(1).unwrap();
    pool.set(pose, NodeIndex(node), value).unwrap();
    pose
}

pub fn moved(translation: Vec3) -> SpatialPose {
    SpatialPose { translation, ..SpatialPose::IDENTITY }
}

pub fn turned(orientation: Vec3) -> SpatialPose {
    SpatialPose { orientation, ..SpatialPose::IDENTITY }
}

/// A chain of 19 nodes that writhes. Clip 0 is 61 samples over 2 s, and clip 1 is three of them as
/// an authored loop of 1.5 s. The root travels, node 9 stretches, and the last five never move.
pub fn dancer() -> Character {
    let mut character = Character::new("dancer", chain(19));
    let first = character.pool.add_poses(61).unwrap();
    let poses = (first.0..).map(PoseIndex).take(61);
    for pose in poses.clone() {
        let wave = |pace: Vec3| (pace * pose.0 as f32).map(f32::sin);
        for node in 0..14 {
            let mut value = turned(wave(Vec3::new(0.05, 0.07, 0.01 * node as f32)) * 25.0);
            value.translation = if node == 0 { wave(Vec3::new(0.02, 0.2, 0.03)) * 3.0 } else { Vec3::ZERO };
            value.scale += if node == 9 { wave(Vec3::splat(0.1)) * 0.2 } else { Vec3::ZERO };
            character.pool.set(pose, NodeIndex(node), value).unwrap();
        }
    }
    character.clips.add_sampled("writhe", poses, 1.0 / 30.0).unwrap();
    let keys = [5, 25, 50].map(|pose| Key::new(PoseIndex(pose), 0.5, Interpolation::CatmullRom));
    character.clips.add("sway", ClipKind::Authored, keys).unwrap();
    character
}

/// The [`dancer`] with a skinned mesh, and with every kind of annotation on its first clip.
pub fn annotated_dancer() -> Character {
    let mut character = dancer();
    let bone = |node: u32| {
        let inverse_bind = Affine3A::from_translation(Vec3::NEG_X * node as f32).into();
        Bone { node: NodeIndex(node), inverse_bind }
    };
    let skin = Skin::weighted(vec![bone(12), bone(3)], [[Influence { bone: 1, weight: 1.0 }]]).unwrap();
    character.meshes.push(Mesh::new("dot", Geometry::new(vec![Vec3::X], Vec::new()), skin).unwrap());
    let notes = character.clips.annotations_mut(ClipIndex(0)).unwrap();
    notes.root_mode = Some(RootMode::BakeTurn);
    notes.add_event(0.5, "step \"é\"").unwrap();
    notes.add_sync_marker(0.75, "left_foot").unwrap();
    let keys =
        (0..).zip(&Interpolation::ALL[..5]).map(|(at, &mode)| CurveKey::new(0.3 * f64::from(at), at as f32, mode));
    notes.set_curve(Curve::new("blink", keys).unwrap());
    character
}
