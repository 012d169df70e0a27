//! Where a figure's soles are, and where the floor is under a motion.

use glam::Vec3;

use super::body::Body;
use super::figure::Figure;
use super::label::{LEFT, RIGHT};
use super::posture::Posture;
use super::tree::Tree;
use crate::{Character, NodeIndex};

/// How far the heel is behind the ankle, and the toes' tip past the ball, as a share of the way
/// from the ankle to the ball.
const OVERHANG: f32 = 0.4;
/// The most that a sole may lie below the foot's lowest node, in leg lengths.
const THICKEST_SOLE: f32 = 0.25;
/// How far a captured foot wavers in height while it is planted, in leg lengths.
const WAVER: f32 = 0.03;

/// The heel, ball and tip of each sole, each in the axes of the node that it rides on.
pub(super) struct Soles {
    points: Vec<(NodeIndex, Vec3)>,
    up: Vec3,
}

impl Soles {
    pub fn new(character: &Character, tree: &Tree<'_>, figure: &Figure<'_>, body: Body) -> Self {
        let posture = &figure.reference;
        let ground = ground(character, figure);
        let mut points = Vec::new();
        for side in [LEFT, RIGHT] {
            let (ankle, toe) = (body.legs[side][2], body.toe(tree, side));
            let frame = figure.frame_in(posture, ankle);
            let in_foot = |node| frame.transpose() * posture.span(ankle, node);
            let bones = tree.downward(ankle).map(|node| -in_foot(node).y).fold(0.0, f32::max);
            let stood = posture.position(ankle).dot(figure.stance.y_axis) - ground;
            let is_sole = (0.0..THICKEST_SOLE * body.leg_length(posture)).contains(&(stood - bones));
            let depth = if is_sole { stood } else { bones };
            let ball = toe.or(tree.downward(ankle).last()).map_or(0.0, |node| in_foot(node).z);
            let tip = toe.map(|toe| (toe, 1.0 + OVERHANG));
            for (node, along) in [(ankle, -OVERHANG), (ankle, 1.0)].into_iter().chain(tip) {
                let offset = posture.span(node, ankle) + frame * Vec3::new(0.0, -depth, along * ball);
                points.push((node, posture.axes(node).transpose() * offset));
            }
        }
        Self { points, up: figure.stage.y_axis }
    }

    /// The height of the lowest point.
    pub fn height(&self, posture: &Posture<'_>) -> f32 {
        let height =
            |&(node, offset): &(NodeIndex, Vec3)| (posture.position(node) + posture.axes(node) * offset).dot(self.up);
        self.points.iter().map(height).fold(f32::INFINITY, f32::min)
    }
}

/// The level that the reference pose seems to stand on: its lowest vertex, or with no mesh, 0.
fn ground(character: &Character, figure: &Figure<'_>) -> f32 {
    let heights = character.meshes.iter().flat_map(|mesh| {
        mesh.geometry().positions.iter().enumerate().map(|(vertex, &position)| {
            let bone = mesh.skin().bones()[mesh.skin().influences(vertex)[0].bone as usize];
            let bound = bone.inverse_bind.to_affine().transform_point3(position);
            figure.reference.placed(bone.node).object.transform_point3(bound).dot(figure.stance.y_axis)
        })
    });
    heights.reduce(f32::min).unwrap_or(0.0)
}

/// The floor under a motion, from the height of its soles at each moment, of which there must be one.
/// It is the level at which they usually are, unless they often go clearly lower, as in a run.
pub(super) fn floor(mut heights: Vec<f32>, leg_length: f32) -> f32 {
    heights.sort_by(f32::total_cmp);
    // The very lowest are often glitches, or a T-pose put before the take.
    heights[(heights.len() - 1) / 2].min(heights[heights.len() / 50] + WAVER * leg_length)
}
