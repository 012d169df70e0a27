//! Keeps a biped on the ground that its source stands on.

use glam::{FloatExt, Mat3, Vec3};

use super::body::Body;
use super::feet::{self, Contacts};
use super::posture::Posture;
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// When the soles are this far above another contact point, that point alone supports the body. In leg lengths.
const OFF_THE_FEET: f32 = 0.2;
/// A sole that is this near height 0 is on it. In leg lengths.
const NEAR_ZERO: f32 = 0.05;

/// Each array holds the source's, then the target's.
pub(super) struct Footing {
    hips: [[NodeIndex; 2]; 2],
    soles: [Contacts; 2],
    others: [Contacts; 2],
    source_leg: f32,
    source_floor: f32,
    /// Whether the source is a model that was built standing at height 0.
    stands_at_zero: bool,
    up: Vec3,
}

impl Footing {
    pub fn new(trees: [&Tree<'_>; 2], rigs: [&RetargetRig<'_>; 2], bodies: [Body; 2]) -> Self {
        let soles = [0, 1].map(|at| Contacts::soles(trees[at], rigs[at], bodies[at]));
        let source_leg = bodies[0].leg_length(&rigs[0].reference);
        let is_model = !trees[0].character.meshes.is_empty();
        Self {
            stands_at_zero: is_model && soles[0].height(&rigs[0].reference).abs() < NEAR_ZERO * source_leg,
            hips: bodies.map(|body| body.hip_joints()),
            soles,
            others: [0, 1].map(|at| Contacts::others(trees[at], rigs[at], bodies[at])),
            source_leg,
            source_floor: 0.0,
            up: rigs[1].stage.y_axis,
        }
    }

    /// Estimates the floor height from the poses to be retargeted, of which there must be at least one.
    pub fn find_floor<'p, E>(&mut self, poses: impl Iterator<Item = Result<Posture<'p>, E>>) -> Result<(), E> {
        let lowest = |posture: Posture<'_>| self.soles[0].height(&posture).min(self.others[0].height(&posture));
        let heights: Vec<_> = poses.map(|posture| posture.map(lowest)).collect::<Result<_, E>>()?;
        // Animators let toes and knees pass through the floor, which does not lower it.
        let is_known = self.stands_at_zero && heights.iter().any(|&height| height > -NEAR_ZERO * self.source_leg);
        self.source_floor = feet::floor(heights, self.source_leg).max(if is_known { 0.0 } else { f32::MIN });
        Ok(())
    }

    /// The translation of the target that matches the source's horizontal hip position and the height
    /// of its supporting contact, both turned and scaled to the target.
    pub fn travel(&self, [source, target]: [&Posture<'_>; 2], turn: Mat3, scale: f32) -> Vec3 {
        let level = turn * source.midpoint(self.hips[0]) * scale - target.midpoint(self.hips[1]);
        let [soles, others] = [&self.soles, &self.others].map(|[a, b]| [a.height(source), b.height(target)]);
        let lift = |[from, to]: [f32; 2]| (from - self.source_floor).max(0.0) * scale - to;
        // The source picks the supporting contact, so that a target with long arms does not stand on them in a crouch.
        let share = ((soles[0] - others[0]) / (OFF_THE_FEET * self.source_leg).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        let on_others = lift([others[0], others[1].min(soles[1])]);
        level.reject_from_normalized(self.up) + self.up * lift(soles).lerp(on_others, share)
    }
}
