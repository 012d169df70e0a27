//! Stores a pose in the pool, keeping typed angles wherever it can.

use glam::Vec3;
use sinew_engine::{Error, HierarchyPoseRef, NodeIndex, PoseIndex, PosePool, SpatialPose, Trs};

/// A node's angles as typed, in a pose that is used as a key. There the base pose is the identity.
pub fn key_angles(pool: &PosePool, pose: PoseIndex, node: NodeIndex) -> Vec3 {
    if pose == PoseIndex::BASE { Vec3::ZERO } else { pool.get(pose, node).orientation }
}

/// Writes only the values that differ by more than rounding, so that the rest stay as typed. New angles are those
/// closest to `near`.
pub(super) fn write_pose(
    pool: &mut PosePool,
    pose: PoseIndex,
    values: HierarchyPoseRef<'_>,
    near: impl Fn(&PosePool, NodeIndex) -> Vec3,
) -> Result<(), Error> {
    for node in (0..pool.node_count() as u32).map(NodeIndex) {
        let old = pool.get(pose, node);
        let new = retyped(old, values.trs(node), pool.base().trs(node).translation, || near(pool, node));
        if new != old {
            pool.set(pose, node, new)?;
        }
    }
    Ok(())
}

/// One node's values, with the parts of `new` that differ by more than rounding. `rest` is its base translation.
pub(super) fn retyped(mut typed: SpatialPose, new: Trs, rest: Vec3, near: impl FnOnce() -> Vec3) -> SpatialPose {
    // Taking root motion out and putting it back rounds several times.
    const NOISE: f32 = 1e-5;
    let old = typed.to_trs();
    if !(new.rotation.abs_diff_eq(old.rotation, NOISE) || new.rotation.abs_diff_eq(-old.rotation, NOISE)) {
        typed.orientation = typed.order.to_angles_near(new.rotation, near());
    }
    let size = rest.abs().max(old.translation.abs()).max_element();
    if !new.translation.abs_diff_eq(old.translation, NOISE * size) {
        typed.translation = new.translation;
    }
    if !new.scale.abs_diff_eq(old.scale, NOISE) {
        typed.scale = new.scale;
    }
    typed
}
