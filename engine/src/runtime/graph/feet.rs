//! Foot placement: holds planted feet still, sets each on the ground beneath it, and lowers the pelvis.

use glam::{Quat, Vec3};

use super::compiled::Leg;
use super::instance::FootState;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::portable::{exp, swing};
use crate::runtime::ik::move_node;
use crate::runtime::pipeline::PoseMut;
use crate::runtime::root::Motion;

pub(super) const MOST_LEGS: usize = 8;
/// The blended contact above which a foot is held.
const PLANTED: f32 = 0.75;
/// With less contact than that, it stays held until it is this high, in leg lengths.
const LIFTED: f32 = 0.005;
/// In leg lengths: the furthest that a foot is held from its clip's place, the height at which it no
/// longer follows the slope, and the most that the ground may be above or below the model's floor.
const LEASH: f32 = 0.25;
const CLEAR: f32 = 0.35;
const MOST_STEP: f32 = 0.7;
/// A toe that is within this height of its heel's is on the ground too, in leg lengths.
const FLAT: f32 = 0.02;
/// Seconds in which a lifted foot's offset decays to a third, and a foot settles or tilts.
const RELEASE: f32 = 0.08;
const SETTLE: f32 = 0.03;
/// The fastest that the ground under a foot may rise or fall, in leg lengths a second, besides the character's own speed.
const CLIMB: f32 = 3.0;
/// The most that the pelvis lets a leg extend to.
const EXTENSION: f32 = 0.995;
/// After this many seconds with no evaluation, nothing is carried over.
const STALE: f32 = 0.5;

/// The ground above or below a foot, in model space.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Ground {
    /// Along the up axis. The clips' own floor is at 0.
    pub height: f32,
    /// Of any length but 0.
    pub normal: Vec3,
}

impl Ground {
    /// Ground with that height and normal. If either is not finite, it counts as the model's own floor.
    pub fn new(height: f32, normal: Vec3) -> Self {
        Self { height, normal }
    }
}

pub(super) struct Placement<'a> {
    pub up: Vec3,
    pub weight: f32,
    /// The root motion since the last time, and its seconds.
    pub moved: Motion,
    pub dt: f32,
    pub ground: &'a dyn Fn(Vec3) -> Option<Ground>,
    pub contact: &'a dyn Fn(&str) -> f32,
}

impl Placement<'_> {
    pub fn run(
        &self,
        pose: &mut PoseMut<'_>,
        pelvis: NodeIndex,
        legs: &[Leg],
        states: &mut [FootState],
    ) -> Result<(), Error> {
        let (mut goals, mut drop) = ([(Vec3::ZERO, Quat::IDENTITY); MOST_LEGS], 0.0_f32);
        for ((leg, state), goal) in legs.iter().zip(states).zip(&mut goals) {
            *goal = self.goal(pose, leg, state);
            drop = drop.max(state.drop);
        }
        move_node(pose, pelvis, Quat::IDENTITY, self.up * -drop * self.weight)?;
        legs.iter().zip(goals).try_for_each(|(leg, (ankle, turn))| leg.chain.place(pose, ankle, turn))
    }

    /// Where the ankle goes, and how the foot turns.
    fn goal(&self, pose: &PoseMut<'_>, leg: &Leg, state: &mut FootState) -> (Vec3, Quat) {
        let ([hip, knee, ankle], up) = (leg.chain.positions(pose.object()), self.up);
        let (points, length) =
            ([ankle, pose.object()[leg.toe.get()].translation()], hip.distance(knee) + knee.distance(ankle));
        if !length.is_normal() {
            return (ankle, Quat::IDENTITY);
        }
        let is_known = state.is_known && self.dt < STALE;
        let clearances = [0, 1].map(|point| points[point].dot(up) - leg.heights[point]);
        let (pivot, lowest) =
            (usize::from(clearances[1] < clearances[0] + FLAT * length), clearances[0].min(clearances[1]));
        // Blended gaits lift off at different times, and a toe that was let go at the first would drag.
        let contact = leg.contact.as_ref().map_or(0.0, |name| (self.contact)(name));
        let is_planted =
            contact > PLANTED || (is_known && state.is_planted && contact > 0.0 && lowest < LIFTED * length);
        let kept = |seconds: f32| if is_known { exp(f64::from(-self.dt / seconds)) as f32 } else { 0.0 };

        let back = self.moved.inverse().to_affine();
        let offset = match is_planted && is_known {
            true => {
                (back.transform_point3(state.points[pivot] + state.offset) - points[pivot]).reject_from_normalized(up)
            }
            false => back.transform_vector3(state.offset) * kept(RELEASE),
        };
        let (offset, under) =
            (offset.clamp_length_max(LEASH * length), points[1] + offset.clamp_length_max(LEASH * length));
        let found = (self.ground)(under)
            .filter(|ground| ground.height.is_finite() && ground.normal.normalize_or_zero().dot(up) > 0.0);
        let (height, normal) = found.map_or((0.0, up), |ground| {
            (ground.height.clamp(-MOST_STEP * length, MOST_STEP * length), ground.normal.normalize())
        });

        let most = if is_known { CLIMB * length * self.dt + self.moved.travel.length() as f32 } else { f32::INFINITY };
        let toward = |from: f32, to: f32| if (to - from).abs() <= most { to } else { from + most.copysign(to - from) };
        let (ground, normal) =
            (toward(state.ground, height), normal.lerp(back.transform_vector3(state.normal), kept(SETTLE)));
        // A blend of two poses may hover or sink, though neither does.
        let wanted = if is_planted { -clearances[pivot].min(LEASH * length) } else { 0.0 };
        let settle = wanted + (state.settle - wanted) * kept(SETTLE);
        let settle = if leg.contact.is_some() { settle.max(-clearances[pivot]) } else { 0.0 };

        let nearness = if is_planted { 1.0 } else { (1.0 - lowest / (CLEAR * length)).clamp(0.0, 1.0) };
        let (turn, foot_of_toe) = (swing(up, normal, self.weight), under.reject_from_normalized(up));
        let placed = foot_of_toe + up * ground + swing(up, normal, 1.0) * (ankle + offset + up * settle - foot_of_toe);
        let (span, reach) = (hip - placed, (EXTENSION * length).max(hip.distance(ankle)));
        let to_reach =
            span.dot(up) - (reach * reach - span.reject_from_normalized(up).length_squared()).max(0.0).sqrt();
        let drop = toward(state.drop, (-ground).max(to_reach).clamp(0.0, MOST_STEP * length) * nearness);

        let next = FootState { is_known: true, is_planted, points, offset, normal, ground, settle, drop };
        *state = if placed.is_finite() && drop.is_finite() { next } else { FootState::default() };
        if state.is_known { (ankle.lerp(placed, self.weight), turn) } else { (ankle, Quat::IDENTITY) }
    }
}
