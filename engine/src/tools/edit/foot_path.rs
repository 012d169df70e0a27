//! Where one foot should be in each frame: pinned in a stance, easing back in a swing, and above the floor.

use std::ops::Range;

use glam::{Affine3A, DVec3, Quat, Vec3};

use super::dense::DenseClip;
use super::floor::{Floor, lowest_point};
use crate::runtime::root::box_filter;
use crate::tools::retarget::Foot;

/// Seconds over which an offset fades out after a stance, and over which its velocity does.
const FADE: f64 = 0.3;
const VELOCITY_FADE: f64 = 0.12;
/// Seconds over which a foot leaves the floor.
const LIFT_OFF: f64 = 0.08;
/// The most that a foot is moved, in leg lengths.
const MOST_OFFSET: f32 = 0.5;

/// One leg in one frame, in model space.
#[derive(Clone, Copy)]
pub(super) struct LegPose {
    pub hip: Vec3,
    /// The ankle's, then the toe's.
    pub frames: [Affine3A; 2],
    /// The sum of its two bones.
    pub length: f32,
}

impl LegPose {
    pub fn ankle(&self) -> Vec3 {
        self.frames[0].translation.into()
    }

    pub fn toe(&self) -> Vec3 {
        self.frames[1].translation.into()
    }

    pub fn translate(&mut self, by: Vec3) {
        self.hip += by;
        self.frames = self.frames.map(|frame| Affine3A::from_translation(by) * frame);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub ankle: Vec3,
    /// Model-space turns of the foot and of the toe.
    pub turns: [Quat; 2],
}

/// One foot through a clip. Ranges are of frames.
pub(super) struct FootPath<'a> {
    pub foot: &'a Foot,
    pub poses: Vec<LegPose>,
    pub stances: &'a [Range<usize>],
    /// The part of each stance in which the toe is down.
    pub toe_down: Vec<Range<usize>>,
}

impl FootPath<'_> {
    /// `ground` is how far the ground moves in a frame.
    pub fn goals(&self, dense: &DenseClip<'_>, floor: Floor, ground: Vec3) -> Vec<Goal> {
        let mut offsets = vec![Vec3::ZERO; self.poses.len()];
        self.stances
            .iter()
            .zip(&self.toe_down)
            .for_each(|(stance, down)| self.pin([stance, down], floor, ground, &mut offsets));
        offsets
            .iter_mut()
            .zip(&self.poses)
            .for_each(|(offset, leg)| *offset = offset.clamp_length_max((MOST_OFFSET * leg.length).max(0.0)));
        self.fade(dense, &mut offsets);
        self.lift_clear(dense, floor, &mut offsets);

        let at_least_level = |toe: Vec3| toe + floor.up * (floor.toe_level - toe.dot(floor.up)).max(0.0);
        let toes: Vec<Vec3> =
            self.poses.iter().zip(offsets).map(|(leg, offset)| at_least_level(leg.toe() + offset)).collect();
        let shares = [0, 1].map(|part| {
            let needed = |(leg, &toe): (&LegPose, &Vec3)| {
                floor.share_to_clear(&self.foot.parts[part], leg.frames[part], leg.toe(), toe)
            };
            envelope(dense, &self.poses.iter().zip(&toes).map(needed).collect::<Vec<_>>(), LIFT_OFF)
        });
        let goal = |(frame, leg): (usize, &LegPose)| {
            let flattening = |part: usize| floor.flattening(&self.foot.parts[part], leg.frames[part]);
            let turns =
                [0, 1].map(|part| Quat::IDENTITY.slerp(flattening(part), shares[part][frame].min(1.0)).normalize());
            Goal { ankle: toes[frame] + turns[0] * (leg.ankle() - leg.toe()), turns }
        };
        self.poses.iter().enumerate().map(goal).collect()
    }

    /// For each frame: 0 inside any of `ranges`, easing to 1 just outside them.
    pub fn freedom(&self, dense: &DenseClip<'_>, ranges: &[Range<usize>]) -> Vec<f32> {
        let (mut freedom, reach) = (vec![1.0_f32; self.poses.len()], dense.frames_in(LIFT_OFF));
        for range in ranges {
            let near = freedom.iter_mut().enumerate().take(range.end + reach).skip(range.start.saturating_sub(reach));
            for (frame, freedom) in near {
                let t =
                    range.start.saturating_sub(frame).max((frame + 1).saturating_sub(range.end)) as f32 / reach as f32;
                *freedom = freedom.min(t * t * (3.0 - 2.0 * t));
            }
        }
        freedom
    }

    /// Writes the offsets of one stance. While only the heel is down, the foot rocks on that.
    fn pin(&self, [stance, down]: [&Range<usize>; 2], floor: Floor, ground: Vec3, offsets: &mut [Vec3]) {
        let carried = |frame: usize| ground * (frame as f32 - down.start as f32);
        let level = |vector: Vec3| vector.reject_from_normalized(floor.up);
        let sum: DVec3 = down.clone().map(|frame| (self.poses[frame].toe() - carried(frame)).as_dvec3()).sum();
        let anchor = level((sum / down.len() as f64).as_vec3()) + floor.up * floor.toe_level;
        down.clone().for_each(|frame| offsets[frame] = anchor + carried(frame) - self.poses[frame].toe());
        for (frames, edge) in [(stance.start..down.start, down.start), (down.end..stance.end, down.end - 1)] {
            let under_ankle = level(self.poses[edge].ankle()) + floor.up * (floor.height - offsets[edge].dot(floor.up));
            let heel = self.poses[edge].frames[0].inverse().transform_point3(under_ankle);
            for frame in frames.filter(|_| heel.is_finite()) {
                let moved = self.poses[frame].frames[0].transform_point3(heel) - under_ankle;
                offsets[frame] = offsets[edge] - level(moved - carried(frame) + carried(edge));
            }
        }
    }

    /// Fills the swings: each stance's end offset carries on at its own velocity, and dies away.
    fn fade(&self, dense: &DenseClip<'_>, offsets: &mut [Vec3]) {
        for at in 0..=self.stances.len() {
            let (before, after) = (at.checked_sub(1).map(|at| &self.stances[at]), self.stances.get(at));
            let swing = before.map_or(0, |stance| stance.end)..after.map_or(offsets.len(), |stance| stance.start);
            let room = if before.is_some() && after.is_some() { swing.len() + 1 } else { usize::MAX };
            let [reach, brief] = [FADE, VELOCITY_FADE].map(|seconds| dense.frames_in(seconds).min(room) as f32);
            let leaving = before.map(|stance| (stance.end - 1, (stance.end - 1).saturating_sub(1).max(stance.start)));
            let arriving = after.map(|stance| (stance.start, (stance.start + 1).min(stance.end - 1)));
            for (edge, inner) in leaving.into_iter().chain(arriving) {
                let (offset, velocity) = (offsets[edge], offsets[edge] - offsets[inner]);
                for frame in swing.clone() {
                    let away = frame.abs_diff(edge) as f32;
                    let [t, u] = [reach, brief].map(|frames| (away / frames).min(1.0));
                    offsets[frame] +=
                        offset * (1.0 - t * t * (3.0 - 2.0 * t)) + velocity * away * (1.0 - u) * (1.0 - u);
                }
            }
        }
    }

    /// Raises a swinging foot, smoothly, wherever its sole would be under the floor.
    fn lift_clear(&self, dense: &DenseClip<'_>, floor: Floor, offsets: &mut [Vec3]) {
        let freedom = self.freedom(dense, self.stances);
        let depth = |frame: usize| {
            let lowest = lowest_point(self.foot, self.poses[frame].frames, floor.up) + offsets[frame].dot(floor.up);
            (floor.height - lowest).max(0.0) * freedom[frame]
        };
        let lifts = envelope(dense, &(0..freedom.len()).map(depth).collect::<Vec<_>>(), LIFT_OFF);
        offsets
            .iter_mut()
            .zip(lifts)
            .zip(freedom)
            .for_each(|((offset, lift), freedom)| *offset += floor.up * lift * freedom);
    }
}

/// A smooth curve that is nowhere below `values`: their running maximum over `seconds` each side,
/// filtered over no more than that.
pub(super) fn envelope(dense: &DenseClip<'_>, values: &[f32], seconds: f64) -> Vec<f32> {
    let (reach, times) = (dense.frames_in(seconds), dense.times());
    let near = |frame: usize| &values[frame.saturating_sub(reach)..values.len().min(frame + reach + 1)];
    let peaks: Vec<f64> =
        (0..values.len()).map(|frame| near(frame).iter().copied().fold(0.0, f32::max).into()).collect();
    let smooth = box_filter(&times, &box_filter(&times, &peaks, seconds), seconds);
    smooth.into_iter().zip(values).map(|(smooth, &least)| least.max(smooth as f32)).collect()
}
