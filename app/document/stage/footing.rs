//! Moves a graph's actor over the terrain, as a game's character controller would.

use glam::{Affine3A, Vec3};
use sinew_engine::Motion;
use sinew_engine::graph::Ground;

use super::Terrain;

/// Metres. Anything higher is a wall, and a foot does not reach for anything lower.
const HIGHEST_STEP: f32 = 0.4;
/// Metres behind the toe, and at how many points there the ground is probed.
const FOOT: f32 = 0.28;
const PROBES: u32 = 14;
/// The seconds in which the root covers 63% of a step's height.
const SMOOTHING: f32 = 0.12;

/// Where an actor has got to. Each method's `upright` takes model space to the terrain's axes and metres.
#[derive(Clone, Copy, Debug, Default)]
pub struct Footing {
    /// The sum of the root motion.
    pub place: Motion,
    /// Of the root, in metres.
    pub height: f32,
}

impl Footing {
    /// Model space to the terrain's.
    pub fn placement(self, upright: Affine3A) -> Affine3A {
        Affine3A::from_translation(Vec3::Y * self.height) * upright * self.place.to_affine()
    }

    /// The root follows a slope exactly, and eases over a step.
    pub(super) fn moved(self, motion: Motion, dt: f64, terrain: Terrain, upright: Affine3A) -> Self {
        let mut place = self.place.then(motion);
        let [from, to] = [self.place, place].map(|place| upright.transform_point3(place.travel.as_vec3()));
        let ((before, gradient), (mut after, _)) = (terrain.at(from), terrain.at(to));
        let mut climb = gradient * (to.z - from.z);
        if after - before - climb > HIGHEST_STEP {
            (place.travel, after, climb) = (self.place.travel, before, 0.0);
        }
        Self { place, height: after + (self.height + climb - after) * (-dt as f32 / SMOOTHING).exp() }
    }

    /// What is under a point, both in model space.
    pub(super) fn ground(self, point: Vec3, terrain: Terrain, upright: Affine3A) -> Option<Ground> {
        let placement = self.placement(upright);
        let toe = placement.transform_point3(point);
        let (level, gradient) = terrain.at(toe);
        // Going down a step, the heel clears the edge after the toe. Lowering the foot over that length avoids a jolt.
        let back = (placement * upright.inverse()).transform_vector3(Vec3::NEG_Z) * FOOT / PROBES as f32;
        let above = |behind: Vec3| terrain.at(toe + behind).0 - (level + gradient * behind.z);
        let rises =
            (1..=PROBES).map(|probe| above(back * probe as f32)).filter(|rise| (0.0..HIGHEST_STEP).contains(rise));
        let height = level + rises.sum::<f32>() / PROBES as f32;
        let is_in_reach = terrain != Terrain::Course || (height - self.height).abs() < 1.5 * HIGHEST_STEP;
        let normal = placement.inverse().transform_vector3(Vec3::new(0.0, 1.0, -gradient));
        is_in_reach.then(|| Ground::new((height - self.height) / upright.x_axis.length(), normal))
    }
}
