//! The working form of a clip: a sample pose for every frame.

use glam::Vec3;

use super::keys;
use super::progress::Progress;
use super::rate::{even_rate, frame_rate};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::limits;
use crate::model::pose::{HierarchyPose, PosePool, SpatialPose, Trs};
use crate::model::time::{Annotations, ClipKind, ClipPool, Interpolation, Key, KeySample};
use crate::runtime::pipeline::{HierarchyState, Kernels};

/// A difference below this, in a scale or a quaternion, is rounding noise.
const NOISE: f32 = 1e-6;

#[derive(Clone)]
pub(crate) struct DenseClip<'a> {
    pub character: &'a Character,
    pub progress: &'a Progress<'a>,
    pub clip: ClipIndex,
    /// At least one.
    pub poses: Vec<HierarchyPose>,
    /// Seconds from each to the next; above 0.
    pub step: f64,
    pub annotations: Annotations,
}

impl<'a> DenseClip<'a> {
    /// Takes the clip's own frames if they are evenly spaced, and otherwise samples it at its frame rate.
    pub fn new(character: &'a Character, clip: ClipIndex, progress: &'a Progress<'a>) -> Result<Self, Error> {
        let (clips, duration) = (&character.clips, character.clips.get(clip)?.duration());
        if let Some(rate) = even_rate(clips, clip) {
            let samples = clips.frames(clip).map(|(_, keyframe)| Ok(KeySample::pose(keyframe.pose())));
            return Self::of(character, clip, progress, rate.recip(), samples);
        }
        let rate = frame_rate(clips, clip);
        let steps = (duration * rate).round().max(f64::from(duration > 0.0));
        Self::sampled(
            character,
            clip,
            progress,
            steps as usize,
            if steps > 0.0 { duration / steps } else { rate.recip() },
        )
    }

    /// Samples it at the start, and after each of `steps` steps of `step` seconds.
    pub fn sampled(
        character: &'a Character,
        clip: ClipIndex,
        progress: &'a Progress<'a>,
        steps: usize,
        step: f64,
    ) -> Result<Self, Error> {
        check_frames(character, steps)?;
        let samples = (0..=steps).map(|frame| character.clips.sample(clip, frame as f64 * step));
        Self::of(character, clip, progress, step, samples)
    }

    fn of(
        character: &'a Character,
        clip: ClipIndex,
        progress: &'a Progress<'a>,
        step: f64,
        samples: impl Iterator<Item = Result<KeySample, Error>>,
    ) -> Result<Self, Error> {
        let pose = |sample: Result<KeySample, Error>| {
            let mut pose = HierarchyPose::new(character.pool.node_count());
            Kernels::baseline().interpolate(&character.pool, sample?, &mut pose)?;
            progress.advance(1).map(|()| pose)
        };
        let (poses, annotations) =
            (samples.map(pose).collect::<Result<_, _>>()?, character.clips.get(clip)?.annotations().clone());
        Ok(Self { character, progress, clip, poses, step, annotations })
    }

    /// The last frame's number.
    pub fn last(&self) -> usize {
        self.poses.len() - 1
    }

    pub fn duration(&self) -> f64 {
        self.time(self.last())
    }

    pub fn time(&self, frame: usize) -> f64 {
        frame as f64 * self.step
    }

    pub fn times(&self) -> Vec<f64> {
        (0..self.poses.len()).map(|frame| self.time(frame)).collect()
    }

    /// The whole number of frames nearest to `seconds`, and at least 1.
    pub fn frames_in(&self, seconds: f64) -> usize {
        ((seconds / self.step).round() as usize).max(1)
    }

    pub fn up(&self) -> Vec3 {
        self.character.space.up.value().vector()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeIndex> + Clone + use<> {
        (0..self.character.pool.node_count()).map(NodeIndex::at)
    }

    /// Whether a node's pose differs between any two frames.
    pub fn changes(&self, node: NodeIndex) -> bool {
        let first = self.poses[0].view().trs(node);
        let slack = 10.0 * NOISE * (first.translation + self.character.pool.base().trs(node).translation).length();
        self.poses.iter().map(|pose| pose.view().trs(node)).any(|other| {
            let rotation = other.rotation * other.rotation.dot(first.rotation).signum();
            !(other.translation.abs_diff_eq(first.translation, slack)
                && rotation.abs_diff_eq(first.rotation, 10.0 * NOISE)
                && other.scale.abs_diff_eq(first.scale, 10.0 * NOISE))
        })
    }

    /// One frame, through the whole pipeline.
    pub fn state(&self, frame: usize) -> Result<HierarchyState, Error> {
        let mut state = HierarchyState::with_kernels(self.character.hierarchy(), Kernels::baseline());
        self.show(frame, &mut state)?;
        Ok(state)
    }

    pub fn show(&self, frame: usize, state: &mut HierarchyState) -> Result<(), Error> {
        state.sample_mut().copy_from(self.poses[frame].view())?;
        state.update_from_sample(&self.character.pool)?;
        self.progress.advance(1)
    }

    /// Something measured of each frame.
    pub fn measure<T>(&self, mut measure: impl FnMut(&HierarchyState) -> T) -> Result<Vec<T>, Error> {
        let mut state = self.state(0)?;
        (0..self.poses.len()).map(|frame| self.show(frame, &mut state).map(|()| measure(&state))).collect()
    }

    /// Keeps the frames from `first` to `last`.
    pub fn crop(&mut self, first: usize, last: usize) -> Result<(), Error> {
        self.poses.truncate(last + 1);
        self.poses.drain(..first);
        self.annotations.crop(self.time(first), self.time(last))
    }

    /// An error about this clip, which `cause` completes.
    pub fn unsuitable(&self, cause: &str) -> Error {
        Error::unsuitable(self.character.clips[self.clip].name(), cause)
    }

    /// The character's poses and clips, with these frames in place of the clip's.
    pub fn store(self) -> Result<(PosePool, ClipPool), Error> {
        let (mut pool, mut clips) = (self.character.pool.clone(), self.character.clips.clone());
        let first_pose = self.character.clips.keyframes_of(self.clip)[0].pose();
        let mut angles: Vec<Vec3> = self.nodes().map(|node| pool.key_angles(first_pose, node.get())).collect();
        keys::replace(&mut pool, &mut clips, self.clip, vec![Key::new(PoseIndex::BASE, 0.0, Interpolation::Linear)])?;
        let (first, last) = (pool.add_poses(self.poses.len())?, self.last());
        for (index, pose) in (first.0..).map(PoseIndex).zip(self.poses) {
            write_pose(&mut pool, index, &pose, &mut angles)?;
            self.progress.advance(1)?;
        }
        let key = |frame: usize| {
            let duration = if frame < last { self.step } else { 0.0 };
            Key::new(PoseIndex::at(first.get() + frame), duration, Interpolation::Linear)
        };
        clips.set_keys(self.clip, (0..=last).map(key))?;
        clips.set_kind(self.clip, ClipKind::Sampled);
        *clips.annotations_mut(self.clip)? = self.annotations;
        Ok((pool, clips))
    }
}

pub(super) fn check_frames(character: &Character, frames: usize) -> Result<(), Error> {
    let node_poses = frames.saturating_mul(character.pool.node_count().next_multiple_of(8));
    limits::check("node poses (nodes times frames)", node_poses, limits::SPATIAL_POSES)
}

/// Writes a new key pose, with the angles nearest to `angles`, which it updates.
pub(super) fn write_pose(
    pool: &mut PosePool,
    index: PoseIndex,
    pose: &HierarchyPose,
    angles: &mut [Vec3],
) -> Result<(), Error> {
    for (node, angles) in (0..).map(NodeIndex).zip(angles) {
        let (Trs { translation, rotation, scale }, order) = (pose.view().trs(node), pool.order(node));
        // Noise would give the node channels that it does not use.
        let slack = NOISE * pool.base().trs(node).translation.length();
        let translation = Vec3::select(translation.abs().cmple(Vec3::splat(slack)), Vec3::ZERO, translation);
        let scale = if scale.abs_diff_eq(Vec3::ONE, NOISE) { Vec3::ONE } else { scale };
        let is_unturned = rotation.xyz().abs().max_element() < NOISE / 10.0 && angles.abs().max_element() < 90.0;
        *angles = if is_unturned { Vec3::ZERO } else { order.to_angles_near(rotation, *angles) };
        pool.set(index, node, SpatialPose { orientation: *angles, order, scale, translation })?;
    }
    Ok(())
}
