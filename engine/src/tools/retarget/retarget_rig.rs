//! A skeleton's reference pose and per-joint frames, which cancel differences in rest pose and joint axes.
//!
//! Every node gets an anatomical frame, fixed in the node. In a perfect T-pose all those frames are the body's own
//! (x left, y up, z forward), so two skeletons are in the same pose exactly when their anatomical frames agree.

use glam::{Mat3, Quat, Vec3};

use super::body::Body;
use super::fingers::Finger;
use super::label::{LEFT, RIGHT};
use super::limb::Limb;
use super::posture::{Posture, frame, swing};
use super::standing::{CANDIDATES, STRIDE, is_striding, reference, stance};
use super::tree::{self, Tree};
use crate::model::index::NodeIndex;
use crate::model::space::Axis;

/// A limb bent by more than this reveals its hinge axis.
const CLEAR_BEND: f32 = 25_f32.to_radians();
/// A hand that rests this far from the line of its forearm is measured by its knuckles.
const BENT_WRIST: f32 = 20_f32.to_radians();
/// If the legs are spread wider than this, the feet are assumed to be rolled with them, as in CMU's rest pose.
const WIDE_STANCE: f32 = 12_f32.to_radians();
/// An ankle this near its lowest has its foot flat on the floor, in leg lengths.
const PLANTED: f32 = 0.01;

#[derive(Clone)]
pub(super) struct RetargetRig<'a> {
    pub body: Option<Body>,
    /// The bind pose or the rest pose, or the best substitute for one.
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
    pub fn new(tree: &Tree<'a>, body: Option<Body>) -> Self {
        let character = tree.character;
        let reference = body.and_then(|body| reference(tree, body)).unwrap_or_else(|| tree.posture.clone());
        let declared = Mat3::from_quat(character.space.upright().inverse());
        let stance = body.and_then(|body| stance(body, &reference, tree.up())).unwrap_or(declared);
        // Files often declare a forward that their character does not face.
        let forward = Axis::nearest(stance.x_axis.cross(declared.y_axis)).map(Axis::vector);
        let stage = forward.and_then(|z| frame(declared.y_axis.cross(z), declared.y_axis)).unwrap_or(declared);

        let mut own = vec![None; tree.nodes().len()];
        if let Some(body) = body {
            for side in [LEFT, RIGHT] {
                let mut set = |limb: Limb, frames: [Mat3; 3]| {
                    let joints = limb.slots().into_iter().zip(frames).filter_map(|(node, frame)| Some((node?, frame)));
                    joints.for_each(|(node, frame)| own[node.get()] = Some(frame));
                };
                let leg = body.legs[side];
                let [thigh, shin] = limb_frames(&reference, leg, stance, -stance.y_axis, -stance.z_axis);
                set(leg, [thigh, shin, foot_frame(&reference, leg, stance)]);
                let Some(arm) = body.arms[side] else { continue };
                let outward = if side == LEFT { stance.x_axis } else { -stance.x_axis };
                let [upper, lower] = limb_frames(&reference, arm, stance, outward, stance.z_axis);
                let wrist = arm.places(&reference)[2];
                set(arm, [upper, lower, hand_frame(&reference, wrist, body.fingers(tree, side), side, lower)]);
            }
        }
        let mut frames = vec![stance; own.len()];
        for &node in tree.nodes() {
            frames[node.get()] = own[node.get()].or(tree.parent(node).map(|p| frames[p.get()])).unwrap_or(stance);
        }
        let anatomy = reference.nodes().zip(frames).map(|(n, frame)| reference.axes(n).transpose() * frame).collect();
        let height = |leg: Limb| leg.places(&reference)[2].dot(stance.y_axis);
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
        let lowest = body.legs.map(|leg| moments.iter().map(|m| height(m, leg.last())).fold(f32::MAX, f32::min));
        for side in [LEFT, RIGHT].into_iter().filter(|&side| lowest[side] < lowest[1 - side] + STRIDE * leg_length) {
            let [_, Some(knee), Some(ankle)] = body.legs[side].slots() else { continue };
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

/// The frames of a limb's two bones. In a T-pose it points `along` and would bend `toward`.
fn limb_frames(posture: &Posture<'_>, limb: Limb, stance: Mat3, along: Vec3, toward: Vec3) -> [Mat3; 2] {
    let [upper, lower] = limb.bones(posture);
    let is_bent = upper.normalize_or_zero().dot(lower.normalize_or_zero()) < CLEAR_BEND.cos();
    let hinged = frame(lower, upper).zip(frame(toward, along)).filter(|_| is_bent);
    let turn = hinged.map_or_else(|| swing(along, upper), |(now, in_t_pose)| now * in_t_pose.transpose());
    [turn * stance, swing(upper, lower) * turn * stance]
}

/// The frame of a hand: its forearm's, unless its knuckles clearly lie another way.
fn hand_frame(posture: &Posture<'_>, wrist: Vec3, fingers: [Finger; 5], side: usize, forearm: Mat3) -> Mat3 {
    let knuckles: Vec<_> = fingers[1..].iter().filter_map(|finger| Some(posture.position(finger[0]?))).collect();
    let [index, .., little] = knuckles[..] else { return forearm };
    let left = (index.midpoint(little) - wrist) * if side == LEFT { 1.0 } else { -1.0 };
    let is_bent = |hand: &Mat3| Quat::from_mat3(&(forearm.transpose() * *hand)).w.abs() < (BENT_WRIST / 2.0).cos();
    frame(left, (index - little).cross(left)).filter(is_bent).unwrap_or(forearm)
}

fn foot_frame(posture: &Posture<'_>, leg: Limb, stance: Mat3) -> Mat3 {
    let leg = (-leg.span(posture)).reject_from_normalized(stance.z_axis).normalize_or(stance.y_axis);
    if leg.dot(stance.y_axis) < WIDE_STANCE.cos() { swing(stance.y_axis, leg) * stance } else { stance }
}
