//! Turns a skeleton and a take into a character. Each bone becomes a node at the bone's start.

use glam::{BVec3, DVec3, Quat, Vec3};

use super::lookup;
use super::skeleton::{Bone, Dof, Skeleton};
use super::take::Take;
use crate::formats::error::Fault;
use crate::formats::linked::Linked;
use crate::formats::reading::Reading;
use crate::formats::skeleton::pool_at_rest;
use crate::formats::text;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{Channels, EulerOrder, PosePool, SpatialPose};
use crate::model::space::Unit;
use crate::model::time::{ClipKind, Interpolation, Key};

/// The rate of most of CMU's takes.
const ASSUMED_RATE: f64 = 120.0;

/// Reads an .asf file, at rest.
pub(in crate::formats) fn read_skeleton(
    text: &str,
    unit_is_given: bool,
    reading: &mut Reading<'_>,
) -> Result<Character, Fault> {
    at_rest(&Skeleton::parse(text)?, unit_is_given, reading)
}

/// Reads an .amc file and the skeleton beside it. `rate` outranks the file's own.
pub(in crate::formats) fn read_take(
    text: &str,
    unit_is_given: bool,
    rate: Option<f64>,
    reading: &mut Reading<'_>,
) -> Result<Character, Fault> {
    let name = lookup::skeleton_name(text, reading)?;
    let bytes = Linked::default().open(&format!("./{name}"), reading);
    let bytes = bytes.map_err(|fault| Fault::new(format!("its skeleton {}", fault.about(&name).cause())))?;
    reading.bytes += bytes.len();
    reading.warnings.extend(text::encoding_warning(&bytes).map(|warning| format!("in {name:?}, {warning}")));
    let (skeleton_text, path) = (text::decode(&bytes), reading.path.with_file_name(&name));
    let skeleton = Skeleton::parse(&skeleton_text).map_err(|fault| fault.in_linked_file(&path))?;
    let mut character = at_rest(&skeleton, unit_is_given, reading).map_err(|fault| fault.in_linked_file(&path))?;

    let take = Take::parse(text, &skeleton, reading)?;
    reading.check_poses(character.pool.node_count(), take.frames.len())?;
    add_poses(&mut character.pool, &skeleton, &take, reading)?;
    let rate = rate.or(take.rate.filter(|&rate| rate > 0.0)).unwrap_or_else(|| {
        reading.warn(format!("it states no rate; {ASSUMED_RATE} frames a second were assumed (--capture-fps sets it)"));
        ASSUMED_RATE
    });
    // A gap in the frame numbers lengthens the key before it.
    let steps = take.frames.array_windows().map(|&[before, after]| (f64::from(after) - f64::from(before)).max(1.0));
    let key = |(pose, steps): (u32, f64)| Key::new(PoseIndex(pose), steps / rate, Interpolation::Linear);
    character.clips.add(&reading.stem(), ClipKind::Sampled, (1..).zip(steps.chain([0.0])).map(key))?;
    Ok(character)
}

/// The hierarchy's source order is the bones, and then the tips of those that have no child.
fn at_rest(skeleton: &Skeleton<'_>, unit_is_given: bool, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let bones = &skeleton.bones;
    let parent_of = |bone: usize| (bone > 0).then(|| bones[bone].parent.unwrap_or(0));
    let mut is_leaf = vec![true; bones.len()];
    (0..bones.len()).filter_map(parent_of).for_each(|parent| is_leaf[parent] = false);
    let tips = (1..bones.len()).filter(|&bone| is_leaf[bone]).map(|bone| (format!("{}_end", bones[bone].name), bone));
    let tips: Vec<(String, usize)> = tips.collect();
    let starts = bones.iter().enumerate().map(|(index, bone)| (bone.name, parent_of(index)));
    let nodes = starts.chain(tips.iter().map(|(name, bone)| (name.as_str(), Some(*bone))));
    let offset = |parent: Option<usize>| parent.map_or(skeleton.root_position, |parent| bones[parent].vector());
    let mut pool = pool_at_rest(nodes.map(|(name, parent)| (name, parent, offset(parent))))?;

    let nodes = pool.hierarchy().source_order().to_vec();
    for (bone, &node) in bones.iter().zip(&nodes) {
        pool.set_order(node, bone.dof_order())?;
    }
    let root = &bones[0];
    if root.axis != DVec3::ZERO || skeleton.root_position != DVec3::ZERO {
        let orientation = (root.axis * skeleton.degrees_per_unit).as_vec3();
        let rest = SpatialPose { orientation, order: root.axis_order, ..pool.get(PoseIndex::BASE, nodes[0]) };
        pool.set(PoseIndex::BASE, nodes[0], rest)?;
        reading.warn("the root's position and orientation offset every frame; some programs ignore them");
    }
    if let Some(Bone { name, .. }) = skeleton.orphans().next() {
        reading.warn(format!("a bone that is not in the :hierarchy, first {name:?}, was made a child of the root"));
    }
    let mut character = Character::new(reading.stem(), pool);
    let unit = skeleton.length_multiplier.and_then(|per_inch| Unit::from_metres(Unit::INCH.metres() / per_inch).ok());
    if let Some(unit) = unit.filter(|_| !unit_is_given) {
        reading.state_unit_if_likely(&mut character, unit, "the unit of length")?;
    }
    Ok(character)
}

fn add_poses(pool: &mut PosePool, skeleton: &Skeleton<'_>, take: &Take, reading: &Reading<'_>) -> Result<(), Error> {
    let (hierarchy, frames) = (pool.hierarchy().clone(), take.frames.len());
    let mut joints: Vec<Joint<'_>> = Vec::with_capacity(skeleton.bones.len());
    for (index, (bone, &node)) in skeleton.bones.iter().zip(hierarchy.source_order()).enumerate() {
        // The root's axis is its rest rotation, and its dofs are in no frame of their own.
        let angles = if index == 0 { DVec3::ZERO } else { bone.axis * skeleton.degrees_per_unit };
        let frame = (angles != DVec3::ZERO).then(|| bone.axis_order.to_quat(angles.as_vec3()));
        pool.add_channels(node, if frame.is_none() { declared_channels(bone) } else { Channels::NONE })?;
        joints.push(Joint { bone, node, order: pool.order(node), frame, angles: Vec3::ZERO, unstretched: None });
    }
    pool.add_poses(frames)?;
    for (frame, pose) in (0..frames).zip((1..).map(PoseIndex)) {
        let (row, mut stretches) = (take.row(frame), Vec::new());
        for (joint, columns) in joints.iter_mut().zip(&take.columns).filter(|(_, columns)| !columns.is_empty()) {
            let (delta, stretch) = joint.delta(&row[columns.clone()]);
            pool.set(pose, joint.node, delta)?;
            stretches.extend((stretch != Vec3::ZERO).then_some((joint.node, stretch)));
        }
        for (node, stretch) in stretches {
            for &child in hierarchy.children(node) {
                let delta = pool.get(pose, child);
                pool.set(pose, child, SpatialPose { translation: delta.translation + stretch, ..delta })?;
            }
        }
        reading.progress.set(0.5 + frame as f32 / frames as f32 / 2.0);
    }
    Ok(())
}

fn declared_channels(bone: &Bone<'_>) -> Channels {
    let axes = |kind: fn(usize) -> Dof| BVec3::from([0, 1, 2].map(|axis| bone.dofs.contains(&kind(axis))));
    Channels::new(axes(Dof::Rotation), axes(Dof::Translation), BVec3::FALSE)
}

/// Converts one bone's dof values to its node's deltas, frame after frame.
struct Joint<'a> {
    bone: &'a Bone<'a>,
    node: NodeIndex,
    order: EulerOrder,
    /// The rotation C of the frame that the dofs are in; `None` for the model's own axes.
    frame: Option<Quat>,
    /// The previous frame's angles, which the next stay near.
    angles: Vec3,
    /// The value of the `l` dof at which the bone has its rest length.
    unstretched: Option<f32>,
}

impl Joint<'_> {
    /// The node's delta, and how far the bone's tip is displaced by stretching.
    fn delta(&mut self, values: &[f32]) -> (SpatialPose, Vec3) {
        let (mut delta, mut stretch) = (SpatialPose { order: self.order, ..SpatialPose::IDENTITY }, Vec3::ZERO);
        for (&dof, &value) in self.bone.dofs.iter().zip(values).filter(|(_, value)| !value.is_nan()) {
            match dof {
                Dof::Translation(axis) => delta.translation[axis] = value,
                Dof::Rotation(axis) => delta.orientation[axis] = value,
                Dof::Length => {
                    // The specification does not say whether this is the length or a change in it.
                    let length = self.bone.length as f32;
                    let unstretched = self.unstretched.get_or_insert(if value > length / 2.0 { length } else { 0.0 });
                    stretch = self.bone.direction.as_vec3() * (value - *unstretched);
                }
            }
        }
        if let Some(frame) = self.frame {
            let rotation = frame * self.order.to_quat(delta.orientation) * frame.conjugate();
            self.angles = self.order.to_angles_near(rotation, self.angles);
            (delta.orientation, delta.translation) = (self.angles, frame * delta.translation);
        }
        (delta, stretch)
    }
}
