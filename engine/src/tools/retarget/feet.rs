//! Ground contact points, and estimation of the floor height under a clip.

use std::collections::BTreeMap;

use glam::Vec3;

use super::body::Body;
use super::label::{LEFT, RIGHT};
use super::posture::{Point, Posture, vertices};
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// How far the heel is behind the ankle, and the toes' tip past the ball, as a fraction of the distance
/// from the ankle to the ball.
const OVERHANG: f32 = 0.4;
/// The most that a sole may lie below the foot's lowest node, in leg lengths.
const THICKEST_SOLE: f32 = 0.15;
/// Slopes of the floor against a foot, sideways and lengthways.
const ROLLS: [f32; 3] = [-0.3, 0.0, 0.3];
const PITCHES: [f32; 8] = [-1.0, -0.3, -0.1, 0.0, 0.1, 0.4, 1.2, 5.0];
/// The height jitter of a planted foot in motion capture, in leg lengths.
const WAVER: f32 = 0.03;
/// In leg lengths: from the wrist to the fingertips, from the head's joint to its top, and from a joint to the skin.
const HAND: f32 = 0.2;
const CROWN: f32 = 0.2;
const FLESH: f32 = 0.04;

/// Points that can touch the floor.
pub(super) struct Contacts {
    points: Vec<Point>,
    /// How far below the points the surface is.
    depth: f32,
    up: Vec3,
}

impl Contacts {
    pub fn soles(tree: &Tree<'_>, rig: &RetargetRig<'_>, body: Body) -> Self {
        let mut points = Vec::new();
        for side in [LEFT, RIGHT] {
            // A peg leg has a foot joint, but its vertices are the shin's.
            let [_, shin, foot] = body.legs[side].joints();
            let outline = [foot, shin].into_iter().map(|node| outline(tree, rig, node)).find(|found| !found.is_empty());
            points.extend(outline.unwrap_or_else(|| estimate(tree, rig, body, side)));
        }
        Self { points, depth: 0.0, up: rig.stage.y_axis }
    }

    /// The contact points other than the feet: hands, elbows, knees, shoulders, hips and head.
    pub fn others(tree: &Tree<'_>, rig: &RetargetRig<'_>, body: Body) -> Self {
        let leg_length = body.leg_length(&rig.reference);
        let past = |node: NodeIndex, offset: Vec3| (node, rig.anatomy[node.get()] * offset * leg_length);
        let joints = body.limbs().flat_map(|limb| [limb.points[0], limb.points[1]]);
        let wrists = body.arms.into_iter().flatten().map(|arm| arm.points[2]);
        let hands = body.arms.into_iter().zip([HAND, -HAND]).filter_map(|(arm, x)| Some(past(arm?.end?, Vec3::X * x)));
        let crown = body.head(tree).map(|head| past(head, Vec3::Y * CROWN));
        let points = joints.chain(wrists).chain(hands).chain(crown).collect();
        Self { points, depth: FLESH * leg_length, up: rig.stage.y_axis }
    }

    /// The height of the lowest point.
    pub fn height(&self, posture: &Posture<'_>) -> f32 {
        let height = |&point: &Point| posture.place(point).dot(self.up);
        self.points.iter().map(height).fold(f32::INFINITY, f32::min) - self.depth
    }
}

/// For each node of a foot, its vertices that are lowest as the foot rocks from heel to tiptoe.
pub(super) fn outline(tree: &Tree<'_>, rig: &RetargetRig<'_>, ankle: NodeIndex) -> Vec<Point> {
    let posture = &rig.reference;
    let mut offsets = BTreeMap::<_, Vec<_>>::new();
    for (node, offset) in vertices(tree.character, posture, |node| tree.holds(ankle, node)) {
        offsets.entry(node).or_default().push(offset);
    }
    let mut points = Vec::new();
    for (node, offsets) in offsets {
        for (roll, pitch) in ROLLS.into_iter().flat_map(|roll| PITCHES.map(|pitch| (roll, pitch))) {
            let down = rig.frame_in(posture, ankle) * Vec3::new(roll, -1.0, pitch);
            let lowest = offsets.iter().max_by(|a, b| a.dot(down).total_cmp(&b.dot(down)));
            points.extend(lowest.map(|&offset| (node, posture.axes(node).transpose() * offset)));
        }
    }
    points.dedup();
    points
}

/// Estimates the heel, ball and toe tip of a foot that has no mesh.
fn estimate(tree: &Tree<'_>, rig: &RetargetRig<'_>, body: Body, side: usize) -> Vec<Point> {
    let (posture, leg, toe) = (&rig.reference, body.legs[side], body.toe(tree, side));
    let Some(ankle) = leg.end else { return vec![leg.points[2]] };
    let frame = rig.frame_in(posture, ankle);
    let in_foot = |node| frame.transpose() * posture.span(ankle, node);
    let bones = tree.downward(ankle).map(|node| -in_foot(node).y).fold(0.0, f32::max);
    // If the foot rests just above height 0, assume that its sole is at 0.
    let stood = rig.ankle_heights[side];
    let depth = if (0.0..THICKEST_SOLE * body.leg_length(posture)).contains(&(stood - bones)) { stood } else { bones };
    let ball = toe.or(tree.downward(ankle).last()).map_or(0.0, |node| in_foot(node).z);
    let point = |(node, along): (NodeIndex, f32)| {
        let offset = posture.span(node, ankle) + frame * Vec3::new(0.0, -depth, along * ball);
        (node, posture.axes(node).transpose() * offset)
    };
    [(ankle, -OVERHANG), (ankle, 1.0)].into_iter().chain(toe.map(|toe| (toe, 1.0 + OVERHANG))).map(point).collect()
}

/// Estimates the floor height from the lowest contact height of each frame; `heights` must not be
/// empty. It is the median, unless many frames are clearly lower, as in a run.
pub(super) fn floor(mut heights: Vec<f32>, leg_length: f32) -> f32 {
    heights.sort_by(f32::total_cmp);
    // Skip the lowest 2%, which are often glitches or a T-pose put before the take.
    heights[(heights.len() - 1) / 2].min(heights[heights.len() / 50] + WAVER * leg_length)
}
