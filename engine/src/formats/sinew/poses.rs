//! The NODE and POSE sections: the hierarchy with its base pose, and the key poses.
//!
//! Only angles are stored. The pool works its quaternions out from them, so those come back too.

use glam::{BVec3, Vec3};

use crate::formats::reading::Progress;
use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{Channels, EulerOrder, PosePool, SpatialPose};
use crate::model::wire::{Reader, Writer};

/// Orientation, translation and scale. Bit `i` of a mask stands for value `i`.
type Values = [f32; 9];

const IDENTITY: Values = [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0];

pub(super) fn put_nodes(writer: &mut Writer, pool: &PosePool) {
    writer.order(pool.default_order());
    writer.nodes(pool.hierarchy(), |_, _| {});
    for node in nodes(pool) {
        writer.order(pool.order(node));
        writer.u32(mask_of(pool.channels(node)));
        writer.floats(&values_of(pool.get(PoseIndex::BASE, node)));
    }
}

pub(super) fn take_nodes(reader: &mut Reader<'_>) -> Result<PosePool, Error> {
    let default_order = reader.order()?;
    let (hierarchy, _) = reader.nodes(|_| Ok(()))?;
    let mut pool = PosePool::new(hierarchy, default_order);
    for node in nodes(&pool) {
        let order = reader.order()?;
        pool.set_order(node, order)?;
        pool.add_channels(node, channels_of(take_mask(reader)?))?;
        pool.set(PoseIndex::BASE, node, pose_of(reader.floats()?, order))?;
    }
    Ok(pool)
}

pub(super) fn put_keys(writer: &mut Writer, pool: &PosePool) {
    let poses = (1..pool.pose_count()).map(PoseIndex::at);
    let mut moved = vec![0; pool.node_count()];
    for pose in poses.clone() {
        nodes(pool).for_each(|node| moved[node.get()] |= mask_of(Channels::moved_by(&pool.get(pose, node))));
    }
    moved.iter().for_each(|&mask| writer.u32(mask));
    writer.list(poses, |writer, pose| {
        let present = writer.0.len();
        writer.0.resize(present + pool.node_count().div_ceil(8), 0);
        for node in nodes(pool) {
            let values = values_of(pool.get(pose, node));
            if values != IDENTITY {
                writer.0[present + node.get() / 8] |= 1 << (node.get() % 8);
                bits(moved[node.get()]).for_each(|channel| writer.floats(&[values[channel]]));
            }
        }
    });
}

pub(super) fn take_keys(reader: &mut Reader<'_>, pool: &mut PosePool, progress: &Progress) -> Result<(), Error> {
    let moved = nodes(pool).map(|_| take_mask(reader)).collect::<Result<Vec<_>, _>>()?;
    let count = reader.u32()?;
    let present_bytes = pool.node_count().div_ceil(8);
    // Every pose has bytes of its own, so the section's size bounds the count.
    Reader(reader.0).take(present_bytes.saturating_mul(count as usize))?;
    pool.add_poses(count as usize)?;
    for pose in (1..=count).map(PoseIndex) {
        let present = reader.take(present_bytes)?;
        for node in nodes(pool).filter(|node| present[node.get() / 8] >> (node.get() % 8) & 1 != 0) {
            let mut values = IDENTITY;
            for channel in bits(moved[node.get()]) {
                [values[channel]] = reader.floats()?;
            }
            pool.set(pose, node, pose_of(values, pool.order(node)))?;
        }
        progress.set(pose.0 as f32 / count as f32);
    }
    Ok(())
}

fn nodes(pool: &PosePool) -> impl Iterator<Item = NodeIndex> + use<> {
    (0..pool.node_count()).map(NodeIndex::at)
}

fn values_of(pose: SpatialPose) -> Values {
    bytemuck::cast([pose.orientation, pose.translation, pose.scale])
}

fn pose_of(values: Values, order: EulerOrder) -> SpatialPose {
    let [orientation, translation, scale]: [Vec3; 3] = bytemuck::cast(values);
    SpatialPose { orientation, order, scale, translation }
}

fn bits(mask: u32) -> impl Iterator<Item = usize> {
    (0..IDENTITY.len()).filter(move |bit| mask >> bit & 1 != 0)
}

fn take_mask(reader: &mut Reader<'_>) -> Result<u32, Error> {
    let mask = reader.u32()?;
    if mask >> IDENTITY.len() == 0 { Ok(mask) } else { Err(Error::unreadable(format!("{mask} is no set of channels"))) }
}

fn mask_of(channels: Channels) -> u32 {
    channels.rotation().bitmask() | channels.translation().bitmask() << 3 | channels.scale().bitmask() << 6
}

fn channels_of(mask: u32) -> Channels {
    let axes = |shift: u32| BVec3::from([0, 1, 2].map(|axis| mask >> (shift + axis) & 1 != 0));
    Channels::new(axes(0), axes(3), axes(6))
}
