//! How a skeleton stands: what takes the difference between rest poses and joint axes away.
//!
//! Every node gets an anatomical frame, fixed in the node. In a perfect T-pose all those frames
//! are the body's own (x left, y up, z forward), so two figures are in the same pose exactly
//! when their anatomical frames agree.

use glam::{Mat3, Vec3};

use super::body::Body;
use super::label::{LEFT, RIGHT};
use super::limbs::Limb;
use super::posture::{Posture, frame, swing};
use super::tree::{self, Tree};
use crate::{Axis, Character, NodeIndex, Trs};

/// Frames that are searched for one that can stand in for a missing rest pose.
const CANDIDATES: usize = 64;
/// A limb bent by more than this shows which way its hinge is.
const CLEAR_BEND: f32 = 25_f32.to_radians();
/// Legs spread wider than this have rolled the feet with them, as CMU's have.
const WIDE_STANCE: f32 = 12_f32.to_radians();

pub(super) struct Figure<'a> {
    pub body: Option<Body>,
    /// The rest pose, or the best substitute for one.
    pub reference: Posture<'a>,
    /// The body's left, up and forward in the reference pose, which may lie down.
    pub stance: Mat3,
    /// The left, up and forward of the space that its motions are in.
    pub stage: Mat3,
    /// Each node's anatomical frame, in the node's own axes.
    anatomy: Vec<Mat3>,
}

impl<'a> Figure<'a> {
    pub fn new(character: &'a Character, tree: &Tree<'a>, body: Option<Body>) -> Self {
        let declared = Mat3::from_quat(character.space.upright().inverse());
        let reference = body.and_then(|body| reference(character, body)).unwrap_or_else(|| tree.posture.clone());
        let stance = body.and_then(|body| stance(body, &reference)).unwrap_or(declared);
        // Files often declare a forward that their figure does not face.
        let forward = Axis::nearest(stance.x_axis.cross(declared.y_axis)).map(Axis::vector);
        let stage = forward.and_then(|z| frame(declared.y_axis.cross(z), declared.y_axis)).unwrap_or(declared);

        let mut own = vec![None; tree.hierarchy.node_count()];
        if let Some(body) = body {
            for side in [LEFT, RIGHT] {
                let (arm, leg) = (body.arms[side], body.legs[side]);
                let outward = if side == LEFT { stance.x_axis } else { -stance.x_axis };
                let [upper, lower] = limb_frames(&reference, arm, stance, outward, stance.z_axis);
                let [thigh, shin] = limb_frames(&reference, leg, stance, -stance.y_axis, -stance.z_axis);
                let foot = foot_frame(&reference, leg, stance);
                for (node, frame) in [(arm[0], upper), (arm[1], lower), (leg[0], thigh), (leg[1], shin), (leg[2], foot)]
                {
                    own[node.get()] = Some(frame);
                }
            }
        }
        let mut frames: Vec<Mat3> = Vec::with_capacity(own.len());
        for (node, own) in tree.hierarchy.nodes().iter().zip(own) {
            frames.push(own.unwrap_or_else(|| node.parent().map_or(stance, |parent| frames[parent.get()])));
        }
        let anatomy = reference.nodes().zip(frames).map(|(n, frame)| reference.axes(n).transpose() * frame).collect();
        Self { body, reference, stance, stage, anatomy }
    }

    /// A node's anatomical frame in object space, in some pose of this figure.
    pub fn frame_in(&self, posture: &Posture<'_>, node: NodeIndex) -> Mat3 {
        posture.axes(node) * self.anatomy[node.get()]
    }

    /// The axes that a node needs for its anatomical frame to be `frame`.
    pub fn axes_for(&self, node: NodeIndex, frame: Mat3) -> Mat3 {
        frame * self.anatomy[node.get()].transpose()
    }
}

/// Some files have no rest pose to speak of: every bone lies along one axis, or has no length.
fn reference(character: &Character, body: Body) -> Option<Posture<'_>> {
    let rest = Posture::new(character.hierarchy(), character.pool.base());
    if is_standing(body, &rest) {
        return Some(rest);
    }
    let (first, mut unturned) = (tree::frames(character, 1).next()?, rest.clone());
    rest.nodes().for_each(|node| unturned.set(node, Trs { rotation: rest.local(node).rotation, ..first.local(node) }));
    if is_standing(body, &unturned) {
        return Some(unturned);
    }
    tree::frames(character, CANDIDATES).max_by(|a, b| straightness(body, a).total_cmp(&straightness(body, b)))
}

fn trunk(body: Body, posture: &Posture<'_>) -> Vec3 {
    (posture.midpoint(body.shoulders()) - posture.midpoint(body.hip_joints())).normalize_or_zero()
}

/// 1 when every leg bone points straight away from the trunk.
fn straightness(body: Body, posture: &Posture<'_>) -> f32 {
    let bones = body.legs.into_iter().flat_map(|[a, b, c]| [posture.span(b, a), posture.span(c, b)]);
    bones.map(|bone| bone.normalize_or_zero().dot(trunk(body, posture))).fold(1.0, f32::min)
}

fn is_standing(body: Body, posture: &Posture<'_>) -> bool {
    let across = |[left, right]: [NodeIndex; 2]| posture.span(right, left).normalize_or_zero();
    let arms_up =
        body.arms.iter().any(|&[a, b, _]| posture.span(a, b).normalize_or_zero().dot(trunk(body, posture)) > 0.9);
    straightness(body, posture) > 0.7 && across(body.shoulders()).dot(across(body.hip_joints())) > 0.7 && !arms_up
}

fn stance(body: Body, posture: &Posture<'_>) -> Option<Mat3> {
    // A figure that stands nearly along an axis was meant to, and its lean is its own.
    let tidy = |direction: Vec3| {
        let axis = Axis::nearest(direction).map(Axis::vector);
        axis.filter(|axis| axis.dot(direction.normalize()) > 0.98).unwrap_or(direction)
    };
    let across = |[left, right]: [NodeIndex; 2]| posture.span(right, left);
    let up = posture.midpoint(body.shoulders()) - posture.midpoint(body.legs.map(|[.., ankle]| ankle));
    frame(tidy(across(body.hip_joints()) + across(body.shoulders())), tidy(up))
}

/// The frames of a limb's two bones. In a T-pose it points `along` and would bend `toward`.
fn limb_frames(posture: &Posture<'_>, [a, b, c]: Limb, stance: Mat3, along: Vec3, toward: Vec3) -> [Mat3; 2] {
    let (upper, lower) = (posture.span(a, b), posture.span(b, c));
    let is_bent = upper.normalize_or_zero().dot(lower.normalize_or_zero()) < CLEAR_BEND.cos();
    let hinged = frame(lower, upper).zip(frame(toward, along)).filter(|_| is_bent);
    let turn = hinged.map_or_else(|| swing(along, upper), |(now, in_t_pose)| now * in_t_pose.transpose());
    [turn * stance, swing(upper, lower) * turn * stance]
}

fn foot_frame(posture: &Posture<'_>, [hip, _, ankle]: Limb, stance: Mat3) -> Mat3 {
    let leg = posture.span(ankle, hip).reject_from_normalized(stance.z_axis).normalize_or(stance.y_axis);
    if leg.dot(stance.y_axis) < WIDE_STANCE.cos() { swing(stance.y_axis, leg) * stance } else { stance }
}
