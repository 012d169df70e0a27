//! Turns joints and rows into a character.

use glam::{BVec3, Quat, Vec3};

use super::cursor::Cursor;
use super::joints::{self, Joint, Quantity};
use super::{motion, wrappers};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::model::character::Character;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::pose::{Channels, EulerOrder, PosePool, SpatialPose};

pub(in crate::formats) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    // Sinew once wrote a space in a name as a no-break space, and text from a web page has them between its tokens.
    let spaced = text.contains("\u{a0}").then(|| text.replace('\u{a0}', " "));
    let mut cursor = Cursor::new(spaced.as_deref().unwrap_or(text));
    let (mut joints, mut columns) = joints::parse(&mut cursor)?;
    let rest: Vec<f32> = columns.iter().flat_map(|&joint| joints[joint].rest_values()).collect();
    let mut motion = motion::parse(&mut cursor, &rest, reading)?;
    wrappers::remove(&mut joints, &mut columns, &mut motion);
    reading.check_poses(joints.len(), motion.frames)?;

    let hierarchy = Hierarchy::new(joints.iter().map(|joint| (joint.name.as_str(), joint.parent)))?;
    let nodes = hierarchy.source_order().to_vec();
    let orders: Vec<Option<EulerOrder>> = joints.iter().map(Joint::order).collect();
    let mut pool = PosePool::new(hierarchy, orders[0].unwrap_or_default());
    for ((joint, &node), order) in joints.iter().zip(&nodes).zip(&orders) {
        let order = order.unwrap_or(pool.default_order());
        pool.set_order(node, order)?;
        pool.add_channels(node, joint.declared())?;
        pool.set(PoseIndex::BASE, node, SpatialPose { translation: joint.offset, order, ..SpatialPose::IDENTITY })?;
    }

    let first = pool.add_poses(motion.frames)?;
    let poses = (first.0..).map(PoseIndex).take(motion.frames);
    let mut values = motion.values.as_slice();
    for pose in poses.clone() {
        for &index in &columns {
            let (joint, node) = (&joints[index], nodes[index]);
            let own;
            (own, values) = values.split_at(joint.channels.len());
            let mut delta = joint.delta(own, pool.order(node));
            if orders[index].is_none() {
                delta.orientation = delta.order.to_angles(joint.composed_rotation(own));
            }
            pool.set(pose, node, delta)?;
        }
        reading.progress.set(0.5 + pose.0 as f32 / motion.frames as f32 / 2.0);
    }

    let mut character = Character::new(reading.stem(), pool);
    if motion.frames > 0 {
        character.clips.add_sampled(&reading.stem(), poses, motion.frame_time)?;
    }
    Ok(character)
}

impl Joint {
    fn axes(&self, quantity: Quantity) -> impl Iterator<Item = usize> + Clone {
        self.channels.iter().filter(move |channel| channel.quantity == quantity).map(|channel| channel.axis)
    }

    /// An Euler order consistent with the rotation channels. `None` if an axis repeats or there are none.
    fn order(&self) -> Option<EulerOrder> {
        let listed = self.axes(Quantity::Rotation);
        listed.clone().next()?;
        let keeps = |order: &EulerOrder| {
            order.axes().into_iter().filter(|&axis| listed.clone().any(|a| a == axis)).eq(listed.clone())
        };
        EulerOrder::ALL.into_iter().find(keeps)
    }

    fn declared(&self) -> Channels {
        let mask = |quantity| BVec3::from([0, 1, 2].map(|axis| self.axes(quantity).any(|listed| listed == axis)));
        Channels::new(mask(Quantity::Rotation), mask(Quantity::Position), mask(Quantity::Scale))
    }

    fn rest_values(&self) -> impl Iterator<Item = f32> {
        self.channels.iter().map(|channel| match channel.quantity {
            Quantity::Position => self.offset[channel.axis],
            Quantity::Rotation => 0.0,
            Quantity::Scale => 1.0,
        })
    }

    fn delta(&self, values: &[f32], order: EulerOrder) -> SpatialPose {
        let mut delta = SpatialPose { order, ..SpatialPose::IDENTITY };
        for (channel, &value) in self.channels.iter().zip(values) {
            let axis = channel.axis;
            match channel.quantity {
                // A position replaces that axis of the offset.
                Quantity::Position => delta.translation[axis] = value - self.offset[axis],
                Quantity::Rotation => delta.orientation[axis] = value,
                Quantity::Scale => delta.scale[axis] = value,
            }
        }
        delta
    }

    fn composed_rotation(&self, values: &[f32]) -> Quat {
        let turns = self.channels.iter().zip(values).filter(|(channel, _)| channel.quantity == Quantity::Rotation);
        turns.map(|(channel, degrees)| Quat::from_axis_angle(Vec3::AXES[channel.axis], degrees.to_radians())).product()
    }
}
