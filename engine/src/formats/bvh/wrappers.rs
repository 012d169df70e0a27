//! The extra joints that make a file mean the same to every reader. They are removed again on reading.
//!
//! Blender takes a position channel in place of the joint's OFFSET, and three.js adds the two, so they agree only
//! where OFFSET is zero. A joint that has both is therefore wrapped in a parent, with no OFFSET, that takes its
//! position channels. three.js also reads only one ROOT, so several roots are wrapped in one.

use glam::Vec3;

use super::joints::{Channel, Joint, Quantity};
use super::motion::Motion;

/// Added to a joint's name, to name the wrapper that translates it.
pub(super) const POSITION_SUFFIX: &str = "_position";
/// The name of the wrapper of several roots.
pub(super) const COMMON_ROOT: &str = "all_roots";

/// Removes each wrapper whose removal moves no joint. `columns` lists the joints that have channels, in a row's order.
pub(super) fn remove(joints: &mut Vec<Joint>, columns: &mut Vec<usize>, motion: &mut Motion) {
    if !joints.iter().any(|joint| joint.name.ends_with(POSITION_SUFFIX) || joint.name == COMMON_ROOT) {
        return;
    }
    let (mut starts, mut width) = (vec![0; joints.len()], 0);
    for &joint in &*columns {
        starts[joint] = width;
        width += joints[joint].channels.len();
    }
    let mut child_counts = vec![0; joints.len()];
    joints.iter().filter_map(|joint| joint.parent).for_each(|parent| child_counts[parent] += 1);

    let (mut is_removed, mut is_column_kept) = (vec![false; joints.len()], vec![true; width]);
    // Joints are in depth-first order, so an only child is the next one.
    for index in 0..joints.len() - 1 {
        let [wrapper, child] = joints.get_disjoint_mut([index, index + 1]).expect("the indices differ");
        let start = starts[index];
        let is_zero = |columns: std::ops::Range<usize>| {
            motion.values.chunks_exact(width).all(|row| row[columns.clone()].iter().all(|&value| value == 0.0))
        };
        let is_unwrapped = index > 0 && is_removed[index - 1] && child_counts[index - 1] == 1;
        if is_unwrapped || wrapper.offset != Vec3::ZERO || !has_six_channels(wrapper) || !is_zero(start + 3..start + 6)
        {
            continue;
        }
        let is_common_root = index == 0 && wrapper.name == COMMON_ROOT && child_counts[index] > 1;
        let translates_child = child_counts[index] == 1
            && wrapper.name.strip_suffix(POSITION_SUFFIX) == Some(&child.name)
            && starts[index + 1] == start + 6
            && child.channels.iter().map(|channel| channel.quantity).eq([Quantity::Rotation; 3]);
        if is_common_root && is_zero(start..start + 3) {
            is_column_kept[start..start + 6].fill(false);
            is_removed[index] = true;
        } else if translates_child {
            for row in motion.values.chunks_exact_mut(width) {
                (Vec3::from_slice(&row[start..]) + child.offset).write_to_slice(&mut row[start..]);
            }
            child.channels.splice(..0, wrapper.channels[..3].iter().copied());
            is_column_kept[start + 3..start + 6].fill(false);
            is_removed[index] = true;
        }
    }

    let mut kept = is_column_kept.iter().cycle();
    motion.values.retain(|_| kept.next() == Some(&true));
    // Each joint's new index. A wrapper stands for its own parent.
    let mut new_indices: Vec<Option<usize>> = Vec::with_capacity(joints.len());
    for (joint, &is_removed) in std::mem::take(joints).into_iter().zip(&is_removed) {
        let parent = joint.parent.and_then(|parent| new_indices[parent]);
        new_indices.push(if is_removed { parent } else { Some(joints.len()) });
        joints.extend((!is_removed).then_some(Joint { parent, ..joint }));
    }
    *columns = columns.iter().filter(|&&joint| !is_removed[joint]).filter_map(|&joint| new_indices[joint]).collect();
}

/// Xposition, Yposition and Zposition, then three rotations.
fn has_six_channels(joint: &Joint) -> bool {
    let Some((positions, rotations)) = joint.channels.split_at_checked(3) else { return false };
    positions == [0, 1, 2].map(|axis| Channel { quantity: Quantity::Position, axis })
        && rotations.iter().map(|channel| channel.quantity).eq([Quantity::Rotation; 3])
}
