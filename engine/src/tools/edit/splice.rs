//! Cuts a range out of a clip, and closes the gap.

use super::dense::DenseClip;
use super::figure::Figure;
use super::seam::Seam;
use super::timed;
use super::trim::SAME_TIME;
use crate::model::error::Error;
use crate::runtime::root::{Motion, box_filter};

/// Seconds on each side of the gap over which the poses are blended.
const REACH: f64 = 0.25;
/// Seconds over which the pelvis's sway is averaged out of its heading.
const STRIDE: f64 = 1.0;

/// Removes the frames from `start` to `end` seconds, ends included. What follows carries on from
/// where the body was, and in its direction.
pub(super) fn cut(dense: &mut DenseClip<'_>, figure: &Figure, [start, end]: [f64; 2]) -> Result<(), Error> {
    let slack = SAME_TIME.max(0.05 * dense.step);
    // The first frame to go, and the frame that takes its place.
    let (first, next) = (((start - slack) / dense.step).ceil() as usize, ((end + slack) / dense.step) as usize + 1);
    match (first == 0, next > dense.last()) {
        _ if first >= next => return Err(dense.unsuitable("has no frame in the range to cut")),
        (true, true) => return Err(dense.unsuitable("would have no frames left")),
        (true, false) => return dense.crop(next, dense.last()),
        (false, true) => return dense.crop(0, first - 1),
        (false, false) => {}
    }
    let path = figure.path(dense)?;
    let turns = box_filter(&dense.times(), &path.iter().map(|place| place.turn).collect::<Vec<_>>(), STRIDE);
    let [to, from] = [first, next].map(|frame| Motion { turn: turns[frame], ..path[frame] });
    dense.poses[next..].iter_mut().for_each(|pose| figure.shift(pose, to.then(from.inverse())));

    let reach = [first, dense.last() - next].map(|room| room.min(dense.frames_in(REACH).max(2)));
    let seam = Seam { end: first, start: next, reach };
    seam.match_poses(dense)?;
    seam.match_velocities(dense)?;
    dense.poses.drain(first..next);
    let gap = [first, next].map(|frame| dense.time(frame));
    timed::cut(&mut dense.annotations, gap, REACH)
}
