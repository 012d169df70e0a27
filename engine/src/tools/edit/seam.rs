//! Joins two frames that should be one, in position and in velocity.

use glam::{Quat, Vec3};

use super::dense::DenseClip;
use crate::model::error::Error;
use crate::model::pose::Trs;

/// Seconds on each side of a seam over which a difference of velocity is spread.
const VELOCITY_REACH: f64 = 0.15;

/// A difference between two poses: translation, rotation vector and scale.
#[derive(Clone, Copy)]
struct Difference([Vec3; 3]);

impl Difference {
    fn between(from: Trs, to: Trs) -> Self {
        let turn = to.rotation * from.rotation.conjugate();
        Self([to.translation - from.translation, (turn * turn.w.signum()).to_scaled_axis(), to.scale - from.scale])
    }

    fn sum<const N: usize>(terms: [(f32, Self); N]) -> Self {
        Self([0, 1, 2].map(|part| terms.iter().map(|(factor, term)| term.0[part] * *factor).sum()))
    }

    fn add_to(self, pose: Trs, factor: f32) -> Trs {
        let [translation, turn, scale] = self.0.map(|part| part * factor);
        let rotation = Quat::from_scaled_axis(turn) * pose.rotation;
        Trs { translation: pose.translation + translation, rotation, scale: pose.scale + scale }
    }
}

/// Playback runs up to the frame `end`, and goes on from the frame `start`.
pub(super) struct Seam {
    pub end: usize,
    pub start: usize,
    /// How many frames before `end`, and after `start`, may change. They must not overlap.
    pub reach: [usize; 2],
}

impl Seam {
    /// Makes the two frames equal. Each side takes a share of the difference, fading to none.
    pub fn match_poses(&self, dense: &mut DenseClip<'_>) -> Result<(), Error> {
        let share = (self.reach[0] as f32 + 0.5) / (self.reach[0] + self.reach[1] + 1) as f32;
        let fade = |t: f32| 1.0 - t * t * (3.0 - 2.0 * t);
        let gap = |at: &dyn Fn(usize) -> Trs| Difference::between(at(self.end), at(self.start));
        self.spread(dense, self.reach, gap, |side, t| fade(t) * [share, share - 1.0][side])
    }

    /// Gives the seam the mean acceleration of the frames beside it.
    pub fn match_velocities(&self, dense: &mut DenseClip<'_>) -> Result<(), Error> {
        let reach = self.reach.into_iter().fold(dense.frames_in(VELOCITY_REACH).max(3), usize::min);
        if reach < 2 {
            return Ok(());
        }
        let kink = |at: &dyn Fn(usize) -> Trs| {
            let step = |from: usize| Difference::between(at(from), at(from + 1));
            let (before, after) = ([self.end - 2, self.end - 1].map(step), [self.start, self.start + 1].map(step));
            Difference::sum([(1.5, after[0]), (-1.5, before[1]), (0.5, before[0]), (-0.5, after[1])])
        };
        // A cubic that is 0 at both ends, scaled so that its own differences cancel the kink exactly.
        let bump = |t: f32| t * (1.0 - t) * (1.0 - t);
        let [first, second] = [1.0, 2.0].map(|frame| bump(frame / reach as f32));
        self.spread(dense, [reach; 2], kink, |_, t| -bump(t) / (4.0 * first - second))
    }

    /// Adds each node's `difference` to the frames on both sides, times a weight for the side and for 0 to 1 across it.
    fn spread(
        &self,
        dense: &mut DenseClip<'_>,
        reach: [usize; 2],
        difference: impl Fn(&dyn Fn(usize) -> Trs) -> Difference,
        weight: impl Fn(usize, f32) -> f32,
    ) -> Result<(), Error> {
        for node in dense.nodes() {
            let difference = difference(&|frame| dense.poses[frame].view().trs(node));
            for (side, reach) in reach.into_iter().map(|reach| reach.max(1)).enumerate() {
                for away in 0..reach {
                    let pose = &mut dense.poses[if side == 0 { self.end - away } else { self.start + away }];
                    let factor = weight(side, away as f32 / reach as f32);
                    pose.set_trs(node, difference.add_to(pose.view().trs(node), factor))?;
                }
            }
        }
        Ok(())
    }
}
