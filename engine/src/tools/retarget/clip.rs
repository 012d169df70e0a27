//! Adds a clip of one character to another.

use std::collections::hash_map::{Entry, HashMap};

use glam::{Quat, Vec3};

use super::JointMap;
use super::posture::Posture;
use super::transfer::Transfer;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::{PosePool, SpatialPose, Trs};
use crate::model::space::Axis;
use crate::model::time::{ClipKind, Interpolation, Key, KeySample};
use crate::runtime::pipeline::{HierarchyState, Kernels};

/// A block motion's root offsets are for an adult. They suit legs within this factor of its own.
const SIMILAR_SIZE: f32 = 1.15;
/// Degrees between the keys that are added to follow a typed turn of more than 180°.
const TURN_STEP: f32 = 30.0;
/// The most keys added to one span: enough for a hundred full turns.
const MOST_STEPS: usize = 1200;

/// Adds `source`'s clip to `target`, with a key for each of its keys, and returns the new clip.
///
/// On the same skeleton the clip is copied as it is, angles as typed. Between bipeds, limbs
/// point as the source's do, travel is scaled by leg length, and the soles meet height 0 whenever
/// the source's meet its floor. A skin's bind pose is taken as its rest pose. Otherwise each matched joint turns from its rest pose as its
/// source does. One rig takes the same poses, whatever poses the two rest in. A transition into
/// another clip becomes a stop. Curves, events, sync markers and the root-motion mode are copied.
///
/// Fails, changing nothing, if `map` is for other skeletons or matches no joint.
pub fn add_clip(
    target: &mut Character,
    source: &Character,
    clip: ClipIndex,
    map: &JointMap,
) -> Result<ClipIndex, Error> {
    let original = source.clips.get(clip)?;
    check_map(source, target, map)?;
    if map.pairs().next().is_none() {
        return Err(Error::invalid("the number of joints that match", "1 or more", 0));
    }
    let mut pool = target.pool.clone();
    let is_block = is_block_motion(source) && has_block_axes(target) && is_same_tree(map);
    let transfer = (!is_same_skeleton(source, target, map)).then(|| Transfer::new(source, target, map, is_block));
    let (kind, keys) = match transfer.filter(|t| !(is_block && t.scale.max(t.scale.recip()) < SIMILAR_SIZE)) {
        Some(transfer) => bake(&mut pool, source, clip, transfer)?,
        None => (original.kind(), copy(&mut pool, source, clip, map)?),
    };
    let added = target.clips.import(original, kind, keys)?;
    target.pool = pool;
    Ok(added)
}

/// Checks that both characters are valid, and that the map is theirs.
pub(super) fn check_map(source: &Character, target: &Character, map: &JointMap) -> Result<(), Error> {
    source.validate()?;
    target.validate()?;
    if *map.source() != **source.hierarchy() || *map.target() != **target.hierarchy() {
        return Err(Error::invalid("a joint map", "made for these two skeletons", format_args!("for others")));
    }
    Ok(())
}

/// Whether every source node drives one target node, and their parents correspond.
pub(super) fn is_same_tree(map: &JointMap) -> bool {
    let hangs_alike = |(node, driver): (NodeIndex, NodeIndex)| {
        map.target()[node].parent().map(|parent| map.source_of(parent)) == map.source()[driver].parent().map(Some)
    };
    let mut drivers: Vec<_> = map.pairs().map(|(_, driver)| driver).collect();
    drivers.sort_unstable();
    drivers.into_iter().eq((0..map.source().node_count()).map(NodeIndex::at)) && map.pairs().all(hangs_alike)
}

pub(super) fn is_same_skeleton(source: &Character, target: &Character, map: &JointMap) -> bool {
    let rests = || map.pairs().map(|(node, driver)| [source.pool.base().trs(driver), target.pool.base().trs(node)]);
    let size = rests().map(|[rest, _]| rest.translation.length()).fold(0.0, f32::max);
    let agree = |[a, b]: [Trs; 2]| {
        a.translation.abs_diff_eq(b.translation, 1e-5 * size)
            && a.scale.abs_diff_eq(b.scale, 1e-5)
            && (a.rotation.abs_diff_eq(b.rotation, 1e-5) || a.rotation.abs_diff_eq(-b.rotation, 1e-5))
    };
    // A guess at the up axis depends on the motion, so only stated axes can tell skeletons apart.
    let ups = source.space.up.stated().zip(target.space.up.stated());
    ups.is_none_or(|(a, b)| a == b) && is_same_tree(map) && rests().all(agree)
}

/// What a `*.motion.json` is read as: SMPL's bare skeleton in the block characters' axes.
fn is_block_motion(source: &Character) -> bool {
    let is_smpl = source.pool.node_count() == 24 && source.hierarchy().nodes()[0].name() == "pelvis";
    is_smpl && source.meshes.is_empty() && has_block_axes(source)
}

fn has_block_axes(character: &Character) -> bool {
    let is_unturned =
        |node: &crate::model::hierarchy::Node| character.pool.base().trs(node.index()).rotation == Quat::IDENTITY;
    (character.space.up.stated(), character.space.forward.stated()) == (Some(Axis::Z), Some(Axis::Y))
        && character.hierarchy().nodes().iter().all(is_unturned)
}

fn copy(pool: &mut PosePool, source: &Character, clip: ClipIndex, map: &JointMap) -> Result<Vec<Key>, Error> {
    let mut copies = HashMap::from([(PoseIndex::BASE, PoseIndex::BASE)]);
    for (node, driver) in map.pairs() {
        pool.add_channels(node, source.pool.channels(driver))?;
    }
    let mut keys: Vec<Key> = source.clips.keyframes_of(clip).iter().map(|keyframe| keyframe.to_key()).collect();
    for key in &mut keys {
        if let Entry::Vacant(entry) = copies.entry(key.pose) {
            let pose = pool.add_poses(1)?;
            map.pairs().try_for_each(|(node, driver)| pool.set(pose, node, source.pool.get(key.pose, driver)))?;
            entry.insert(pose);
        }
        key.pose = copies[&key.pose];
    }
    Ok(keys)
}

fn bake(
    pool: &mut PosePool,
    source: &Character,
    clip: ClipIndex,
    mut transfer: Transfer<'_>,
) -> Result<(ClipKind, Vec<Key>), Error> {
    let (mut keys, samples) = moments(source, clip)?;
    let first = pool.add_poses(keys.len())?;
    let mut state = HierarchyState::with_kernels(source.pool.hierarchy(), Kernels::baseline());
    let mut posture =
        |&sample| state.update(&source.pool, sample).map(|()| Posture::new(source.hierarchy(), state.local()));
    if let Some(footing) = &mut transfer.footing {
        footing.find_floor(samples.iter().map(&mut posture))?;
    }

    let mut angles = vec![Vec3::ZERO; pool.node_count()];
    for ((key, sample), pose) in keys.iter_mut().zip(&samples).zip((first.0..).map(PoseIndex)) {
        let moved = transfer.apply(&posture(sample)?);
        for (node, angles) in moved.nodes().zip(&mut angles) {
            let (local, base, order) = (moved.local(node), pool.base().trs(node), pool.order(node));
            if local != base {
                let Trs { translation, rotation, scale } = local.delta_from(&base);
                *angles = order.to_angles_near(rotation, *angles);
                pool.set(pose, node, SpatialPose { orientation: *angles, order, scale, translation })?;
            }
        }
        key.pose = pose;
    }
    // In an authored clip, accumulated whole turns would play as a spin.
    let poses: Vec<_> = keys.iter().map(|key| key.pose).chain([first]).collect();
    let spins = || poses.array_windows().any(|&[from, to]| widest_turn(pool, from, to) > 180.0);
    let kind = if source.clips[clip].kind() == ClipKind::Authored && !spins() {
        ClipKind::Authored
    } else {
        ClipKind::Sampled
    };
    Ok((kind, keys))
}

/// The keys to make, and the source's pose at each. A typed turn that a quaternion cannot hold gets several.
fn moments(source: &Character, clip: ClipIndex) -> Result<(Vec<Key>, Vec<KeySample>), Error> {
    let (mut keys, mut samples) = (Vec::new(), Vec::new());
    for (time, keyframe) in source.clips.timed_keyframes(clip) {
        let key = keyframe.to_key();
        let blends = !matches!(key.interpolation, Interpolation::Step | Interpolation::Nearest) && key.duration > 0.0;
        let mut turn = 0.0;
        if blends && source.clips[clip].kind() == ClipKind::Authored {
            turn =
                widest_turn(&source.pool, key.pose, source.clips.sample(clip, time + key.duration / 2.0)?.next_pose());
        }
        samples.push(KeySample::pose(key.pose));
        if turn <= 180.0 {
            keys.push(key);
            continue;
        }
        let steps = ((turn / TURN_STEP).ceil() as usize).min(MOST_STEPS);
        let part = Key { duration: key.duration / steps as f64, interpolation: Interpolation::Linear, ..key };
        keys.push(part);
        for step in 1..steps {
            keys.push(Key { helper: true, ..part });
            samples.push(source.clips.sample(clip, time + step as f64 * part.duration)?);
        }
    }
    Ok((keys, samples))
}

/// The most degrees by which any angle differs between two key poses.
fn widest_turn(pool: &PosePool, from: PoseIndex, to: PoseIndex) -> f32 {
    let turn = |node| (pool.key_angles(to, node) - pool.key_angles(from, node)).abs().max_element();
    (0..pool.node_count()).map(turn).fold(0.0, f32::max)
}
