//! A skeleton's reference pose and per-joint frames, which cancel differences in rest pose and joint axes.
//!
//! Every node gets an anatomical frame, fixed in the node. In a perfect T-pose all those frames are the body's own
//! (x left, y up, z forward), so two skeletons are in the same pose exactly when their anatomical frames agree.

use glam::{Mat3, Vec3};

use super::body::Body;
use super::label::{LEFT, RIGHT};
use super::limbs::Limb;
use super::posture::{Posture, frame, swing};
use super::tree::{self, Tree};
use crate::model::character::Character;
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;
use crate::model::space::Axis;

/// How many animation frames are searched for a substitute rest pose.
const CANDIDATES: usize = 64;
/// A limb bent by more than this reveals its hinge axis.
const CLEAR_BEND: f32 = 25_f32.to_radians();
/// If the legs are spread wider than this, the feet are assumed to be rolled with them, as in CMU's rest pose.
const WIDE_STANCE: f32 = 12_f32.to_radians();
/// Ankles that are further than this from each other's mirror image are in mid stride, in leg lengths.
const STRIDE: f32 = 0.1;
/// An ankle this near its lowest has its foot flat on the floor, in leg lengths.
const PLANTED: f32 = 0.01;

#[derive(Clone)]
pub(super) struct RetargetRig<'a> {
    pub body: Option<Body>,
    /// The rest pose, or the best substitute for one.
    pub reference: Posture<'a>,
    /// The body's left, up and forward in the reference pose, which may lie down.
    pub stance: Mat3,
    /// The left, up and forward axes of the space that its clips play in.
    pub stage: Mat3,
    /// The height of each ankle while its foot is planted.
    pub ankle_heights: [f32; 2],
    /// Each node's anatomical frame, in the node's own axes.
    pub anatomy: Vec<Mat3>,
}

impl<'a> RetargetRig<'a> {
    pub fn new(character: &'a Character, tree: &Tree<'a>, body: Option<Body>) -> Self {
        let reference = body.and_then(|body| reference(character, body)).unwrap_or_else(|| tree.posture.clone());
        let declared = Mat3::from_quat(character.space.upright().inverse());
        let stance = body.and_then(|body| stance(body, &reference)).unwrap_or(declared);
        // Files often declare a forward that their character does not face.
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
        let height = |[.., ankle]: Limb| reference.position(ankle).dot(stance.y_axis);
        let ankle_heights = body.map_or([0.0; 2], |body| body.legs.map(height));
        let mut rig = Self { body, reference, stance, stage, ankle_heights, anatomy };
        if let Some(body) = body.filter(|&body| is_striding(body, &rig.reference, stance)) {
            rig.plant_feet(tree, body, &tree::frames(character, CANDIDATES).collect::<Vec<_>>());
        }
        rig
    }

    /// Calibrates each foot's frame from the poses in which it is planted, if there are any.
    fn plant_feet(&mut self, tree: &Tree<'_>, body: Body, moments: &[Posture<'_>]) {
        let (up, leg_length) = (self.stage.y_axis, body.leg_length(&self.reference));
        let height = |posture: &Posture<'_>, ankle| posture.position(ankle).dot(up);
        let lowest = body.legs.map(|[.., ankle]| moments.iter().map(|m| height(m, ankle)).fold(f32::MAX, f32::min));
        for side in [LEFT, RIGHT].into_iter().filter(|&side| lowest[side] < lowest[1 - side] + STRIDE * leg_length) {
            let [_, knee, ankle] = body.legs[side];
            let stands = |moment: &&Posture<'_>| {
                height(moment, ankle) < lowest[side] + PLANTED * leg_length
                    && moment.span(ankle, knee).normalize_or_zero().dot(up) > 0.5
            };
            let (mut own_left, mut own_up) = (Vec3::ZERO, Vec3::ZERO);
            for moment in moments.iter().filter(stands) {
                let by_toe = body.toe(tree, side).and_then(|toe| frame(moment.span(ankle, toe), up));
                // Toe directions from a depth camera are unreliable, so check them against the knee's hinge axis.
                let hinge = self.frame_in(moment, knee).x_axis;
                let left = by_toe.map(|toeward| -toeward.z_axis).filter(|left| left.dot(hinge) > 0.5).unwrap_or(hinge);
                own_left += moment.axes(ankle).transpose() * left;
                own_up += moment.axes(ankle).transpose() * up;
            }
            // Mirrored axes keep their handedness only if the frame is made in model space.
            let axes = self.reference.axes(ankle);
            if let Some(foot) = frame(axes * own_left, axes * own_up) {
                self.ankle_heights[side] = lowest[side];
                tree.subtree(ankle).iter().for_each(|&node| self.set_frame(node, foot));
            }
        }
    }

    /// Gives a node this anatomical frame in the reference pose.
    pub fn set_frame(&mut self, node: NodeIndex, frame: Mat3) {
        self.anatomy[node.get()] = self.reference.axes(node).transpose() * frame;
    }

    /// A node's anatomical frame in model space, in any pose of this skeleton.
    pub fn frame_in(&self, posture: &Posture<'_>, node: NodeIndex) -> Mat3 {
        posture.axes(node) * self.anatomy[node.get()]
    }

    /// The axes that a node needs for its anatomical frame to be `frame`.
    pub fn axes_for(&self, node: NodeIndex, frame: Mat3) -> Mat3 {
        frame * self.anatomy[node.get()].transpose()
    }
}

/// Chooses the reference pose. Some files have no usable rest pose: every bone lies along one axis, or has zero length.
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

/// Whether the legs are in mid stride. An animation-only file often uses one of its frames as the rest
/// pose, and a foot need not be flat there.
fn is_striding(body: Body, posture: &Posture<'_>, stance: Mat3) -> bool {
    let [left, right] = body.legs.map(|[hip, _, ankle]| stance.transpose() * posture.span(hip, ankle));
    left.distance(right.with_x(-right.x)) > STRIDE * body.leg_length(posture)
}

fn stance(body: Body, posture: &Posture<'_>) -> Option<Mat3> {
    // Snap to a nearby axis: a slight lean belongs to the character's posture, not to its space.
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
