//! Finds a pose in which a biped stands, and the way that it faces there.

use glam::{Mat3, Vec3};

use super::body::Body;
use super::limb::Limb;
use super::posture::{Posture, frame};
use super::tree::{self, Tree};
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;
use crate::model::space::Axis;

/// How many animation frames are searched for a substitute rest pose.
pub(super) const CANDIDATES: usize = 64;
/// Ankles that are further than this from each other's mirror image are in mid stride, in leg lengths.
pub(super) const STRIDE: f32 = 0.1;

/// Chooses the reference pose. Some files have no usable rest pose: every bone lies along one axis, or has zero length.
pub(super) fn reference<'a>(tree: &Tree<'a>, body: Body) -> Option<Posture<'a>> {
    let (character, up) = (tree.character, tree.up());
    if tree.is_bound {
        return Some(tree.posture.clone());
    }
    let rest = Posture::new(character.hierarchy(), character.pool.base());
    if is_standing(body, &rest, up) {
        return Some(rest);
    }
    let (first, mut unturned) = (tree::frames(character, 1).next()?, rest.clone());
    rest.nodes().for_each(|node| unturned.set(node, Trs { rotation: rest.local(node).rotation, ..first.local(node) }));
    if is_standing(body, &unturned, up) {
        return Some(unturned);
    }
    tree::frames(character, CANDIDATES).max_by(|a, b| straightness(body, a, up).total_cmp(&straightness(body, b, up)))
}

/// The way from the hips to the shoulders. With no arms to show it, the body is taken to be upright.
fn trunk(body: Body, posture: &Posture<'_>, up: Vec3) -> Vec3 {
    let hips = posture.midpoint(body.hip_joints());
    body.shoulders().map_or(up, |shoulders| (posture.midpoint(shoulders) - hips).normalize_or_zero())
}

/// 1 when every leg bone points straight away from the trunk.
fn straightness(body: Body, posture: &Posture<'_>, up: Vec3) -> f32 {
    let bones = body.legs.into_iter().flat_map(|leg| leg.bones(posture));
    bones.map(|bone| -bone.normalize_or_zero().dot(trunk(body, posture, up))).fold(1.0, f32::min)
}

fn is_standing(body: Body, posture: &Posture<'_>, up: Vec3) -> bool {
    let across = |[left, right]: [NodeIndex; 2]| posture.span(right, left).normalize_or_zero();
    let is_raised = |arm: &Limb| arm.bones(posture)[0].normalize_or_zero().dot(trunk(body, posture, up)) > 0.9;
    let is_square = body.shoulders().is_none_or(|shoulders| across(shoulders).dot(across(body.hip_joints())) > 0.7);
    straightness(body, posture, up) > 0.7 && is_square && !body.arms.iter().flatten().any(is_raised)
}

/// Whether the legs are in mid stride. An animation-only file often uses one of its frames as the rest
/// pose, and a foot need not be flat there.
pub(super) fn is_striding(body: Body, posture: &Posture<'_>, stance: Mat3) -> bool {
    let [left, right] = body.legs.map(|leg| stance.transpose() * leg.span(posture));
    left.distance(right.with_x(-right.x)) > STRIDE * body.leg_length(posture)
}

pub(super) fn stance(body: Body, posture: &Posture<'_>, up: Vec3) -> Option<Mat3> {
    // Snap to a nearby axis: a slight lean belongs to the character's posture, not to its space.
    let tidy = |direction: Vec3| {
        let axis = Axis::nearest(direction).map(Axis::vector);
        axis.filter(|axis| axis.dot(direction.normalize()) > 0.98).unwrap_or(direction)
    };
    let across = |[left, right]: [NodeIndex; 2]| posture.span(right, left);
    let Some(shoulders) = body.shoulders() else { return frame(tidy(across(body.hip_joints())), up) };
    frame(tidy(across(body.hip_joints()) + across(shoulders)), tidy(posture.midpoint(shoulders) - body.feet(posture)))
}
