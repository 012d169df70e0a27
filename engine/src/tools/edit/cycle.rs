//! Finds the best whole cycle of a clip: two frames that agree in pose and in velocity.

use glam::Vec3A;

use super::dense::DenseClip;
use super::figure::Figure;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::runtime::root::Motion;

/// The joints that are compared: those at the ends of the longest bones.
const JOINTS: usize = 20;
/// A velocity counts as the distance that it covers in this many seconds.
const LOOK_AHEAD: f32 = 0.1;
/// The search is made at about this rate, and its result refined.
const SEARCH_RATE: f64 = 30.0;
/// The shortest and the longest cycle, in seconds.
const PERIODS: [f64; 2] = [0.2, 8.0];
/// A cycle's ends may differ by this fraction of the furthest that it goes from its start.
const MOST_MISMATCH: f32 = 0.3;
/// The same for the furthest joint of a clip that is taken whole.
const ROUGH_SEAM: f32 = 0.1;
/// Less movement than this, in figure sizes, is noise.
const STILL: f32 = 0.004;
/// The costs of a radian of turn, and of being the least lively of the cycles, against a mismatch of 1.
const TURN_COST: f32 = 0.3;
const SMALLNESS_COST: f32 = 0.15;

/// Each frame's joint positions and velocities in the body's own frame, in figure sizes.
pub(super) struct Features {
    values: Vec<Vec3A>,
    joints: usize,
    headings: Vec<f64>,
}

impl Features {
    pub fn new(dense: &DenseClip<'_>, figure: &Figure) -> Result<Self, Error> {
        let (hierarchy, middle) = (dense.character.hierarchy(), dense.state(dense.last() / 2)?);
        let at = |node: NodeIndex| middle.object()[node.get()].translation();
        let length = |node: NodeIndex| hierarchy[node].parent().map_or(0.0, |parent| at(node).distance(at(parent)));
        let mut joints = figure.carried.clone();
        joints.sort_by(|&a, &b| length(b).total_cmp(&length(a)));
        joints.truncate(JOINTS);

        let (mut world, mut place) = (Vec::new(), Motion::default());
        let path = dense.measure(|state| {
            world.extend(joints.iter().map(|node| Vec3A::from(state.object()[node.get()].translation())));
            place = figure.placement(state.object(), figure.heading(place));
            place
        })?;
        let (count, span) = (joints.len(), dense.frames_in(1.0 / SEARCH_RATE));
        let mut values = Vec::with_capacity(2 * world.len());
        for (frame, place) in path.iter().enumerate() {
            let (from, to) = (frame.saturating_sub(span), (frame + span).min(dense.last()));
            let (to_body, ahead) = (place.inverse().to_affine(), LOOK_AHEAD / dense.time((to - from).max(1)) as f32);
            let [own, before, after] = [frame, from, to].map(|frame| &world[frame * count..][..count]);
            values.extend(own.iter().map(|&point| to_body.transform_point3a(point) / figure.size));
            let velocities =
                before.iter().zip(after).map(|(&before, &after)| to_body.transform_vector3a(after - before));
            values.extend(velocities.map(|velocity| velocity * ahead / figure.size));
        }
        Ok(Self { values, joints: count, headings: path.into_iter().map(|place| figure.heading(place)).collect() })
    }

    fn frame(&self, frame: usize) -> &[Vec3A] {
        &self.values[2 * self.joints * frame..][..2 * self.joints]
    }

    /// The root mean square over the joints.
    fn distance(&self, a: usize, b: usize) -> f32 {
        let squares = self.frame(a).iter().zip(self.frame(b)).map(|(&a, &b)| (a - b) * (a - b));
        (squares.sum::<Vec3A>().element_sum() / self.joints as f32).sqrt()
    }

    /// The largest second difference of any joint's position, over three frames.
    pub fn roughness(&self, frames: [usize; 3]) -> f32 {
        let [a, b, c] = frames.map(|frame| &self.frame(frame)[..self.joints]);
        (0..self.joints).map(|joint| (a[joint] - 2.0 * b[joint] + c[joint]).length()).fold(0.0, f32::max)
    }

    /// Whether the clip ends near the pose that it starts in, and moving the same way, as a loop with a rough seam does.
    pub fn comes_round(&self) -> bool {
        let last = self.headings.len() - 1;
        let gap = |frame: usize| self.roughness([0, 0, frame]);
        let [leaving, arriving] = [0, last].map(|frame| &self.frame(frame)[self.joints..]);
        let agreement: f32 = leaving.iter().zip(arriving).map(|(a, &b)| a.dot(b)).sum();
        last >= 4 && agreement > 0.0 && gap(last) < ROUGH_SEAM * (0..last).map(gap).fold(0.0, f32::max)
    }

    /// Whether the first frame is what would follow the last, as in a loop that does not repeat it.
    pub fn wraps(&self) -> bool {
        let last = self.headings.len() - 1;
        let inside = (1..last).map(|frame| self.roughness([frame - 1, frame, frame + 1])).fold(0.0, f32::max);
        let steps = |a: usize, b: usize| self.roughness([a, a, b]);
        last >= 4
            && self.roughness([last - 1, last, 0]).max(self.roughness([last, 0, 1])) <= inside
            && steps(last, 0) <= 1.5 * steps(last - 1, last).min(steps(0, 1))
    }
}

#[derive(Clone, Copy)]
struct Candidate {
    ends: [usize; 2],
    gap: f32,
    /// The furthest that it goes from its start.
    extent: f32,
}

/// The first and the last frame of the cycle.
pub(super) fn find(dense: &DenseClip<'_>, features: &Features) -> Result<[usize; 2], Error> {
    let stride = dense.frames_in(1.0 / SEARCH_RATE);
    let mut candidates = Vec::new();
    for start in (0..dense.last()).step_by(stride) {
        candidates.extend(first_return(dense, features, start, stride));
        dense.progress.advance(stride)?;
    }
    let liveliest = candidates.iter().map(|candidate| candidate.extent).fold(0.0, f32::max);
    let cost = |&Candidate { ends: [start, end], gap, extent }: &Candidate| {
        let turn = (features.headings[end] - features.headings[start]).abs() as f32;
        gap / extent + TURN_COST * turn + SMALLNESS_COST * (1.0 - extent / liveliest)
    };
    let best = candidates.iter().min_by(|a, b| cost(a).total_cmp(&cost(b))).ok_or_else(|| {
        dense.unsuitable("has no cycle: it never comes back to a pose that it has left, moving the same way")
    })?;
    let near = |frame: usize| frame.saturating_sub(stride - 1)..=(frame + stride - 1).min(dense.last());
    let pairs = near(best.ends[0]).flat_map(|start| near(best.ends[1]).map(move |end| [start, end]));
    let nearest = pairs.min_by(|a, b| features.distance(a[0], a[1]).total_cmp(&features.distance(b[0], b[1])));
    Ok(nearest.unwrap_or(best.ends))
}

/// The first time that the clip comes back to the frame `start`, so that a cycle is never two strides.
fn first_return(dense: &DenseClip<'_>, features: &Features, start: usize, stride: usize) -> Option<Candidate> {
    let [shortest, longest] = PERIODS.map(|seconds| start + dense.frames_in(seconds).max(3));
    let (mut extent, mut best) = (0.0_f32, None::<Candidate>);
    for end in (start..=longest.min(dense.last())).step_by(stride) {
        let gap = features.distance(start, end);
        extent = extent.max(gap);
        let is_back = end >= shortest && extent > STILL && gap < MOST_MISMATCH * extent;
        if is_back && best.is_none_or(|best| gap < best.gap) {
            best = Some(Candidate { ends: [start, end], gap, extent });
        } else if !is_back && best.is_some() {
            break;
        }
    }
    best
}
