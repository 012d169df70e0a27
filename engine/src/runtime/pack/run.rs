//! A packed clip's timing: runs of keyframes that are all alike.

use crate::model::index::PoseIndex;
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{Interpolation, Key};

/// Consecutive keyframes of the source that last the same and play the same way.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Run {
    /// The length of each keyframe.
    pub span: Ticks,
    pub keyframes: u32,
    /// The evenly spaced poses that stand for each keyframe.
    pub pieces: u32,
    /// Step, nearest or linear. Curves have been cut into linear pieces.
    pub interpolation: Interpolation,
    pub helper: bool,
}

impl Run {
    pub fn steps(self) -> u32 {
        self.keyframes * self.pieces
    }

    /// The whole run as one key.
    pub fn key(self, pose: PoseIndex) -> Key {
        let duration = ticks::to_seconds(self.span.saturating_mul(Ticks::from(self.keyframes)));
        Key { pose, duration, interpolation: self.interpolation, helper: self.helper }
    }

    /// A key for each step, with no pose yet.
    pub fn keys(self) -> impl Iterator<Item = Key> {
        let boundary = move |piece: u32| (i128::from(self.span) * i128::from(piece) / i128::from(self.pieces)) as Ticks;
        (0..self.keyframes).flat_map(move |_| 0..self.pieces).map(move |piece| Key {
            duration: ticks::to_seconds(boundary(piece + 1) - boundary(piece)),
            helper: self.helper || piece > 0,
            ..self.key(PoseIndex::BASE)
        })
    }

    /// Joins single keyframes into runs. Those that `>>` and `<<` measure stay apart.
    pub fn join(singles: &[Self]) -> Vec<Self> {
        let last = singles.iter().rposition(|single| single.span > 0);
        let mut runs: Vec<Self> = Vec::new();
        for (index, &single) in singles.iter().enumerate() {
            let may_join = index > 1 && Some(index) != last && single.span > 0;
            match runs.last_mut() {
                Some(run) if may_join && (Self { keyframes: 1, ..*run }) == single => run.keyframes += 1,
                _ => runs.push(single),
            }
        }
        runs
    }
}
