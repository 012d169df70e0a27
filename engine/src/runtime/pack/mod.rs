//! Clips quantised for shipping: holding them and storing them.

mod clip;
mod curve;
mod file;
mod run;

pub use clip::PackedClip;
pub(crate) use clip::{Group, Plane};
pub(crate) use curve::Curve;
pub(crate) use run::Run;

use std::sync::Arc;

use crate::model::error::{Error, check_index};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::limits;
use crate::model::pose::PosePool;
use crate::model::space::Space;
use crate::model::time::{ClipPool, Transition};

/// A skeleton and its clips, read-only and quantised: what a .sinewpack holds. It plays wherever a
/// [`PosePool`] does, with its own [`clips`](Self::clips), and keeps nothing for each instance.
///
/// The clips keep their names, indices, durations and transitions. Their keyframes differ: one
/// may stand for a run of many. A [`KeySample`](crate::KeySample) must lie within one clip.
///
/// ```
/// # use sinew_engine::*;
/// # let mut character = Character::new("hero", PosePool::new(Hierarchy::new([("hips", None)])?, EulerOrder::Zyx));
/// # character.clips.add_sampled("idle", [PoseIndex::BASE; 2], 1.0)?;
/// let bytes = Pack::new(&character, None)?.to_bytes();
///
/// let pack = Pack::from_bytes(&bytes)?;
/// let mut state = HierarchyState::new(pack.hierarchy());
/// state.update(&pack, pack.clips().sample(pack.clips().find("idle")?, 0.5)?)?;
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Pack {
    name: String,
    space: Space,
    rest: PosePool,
    clips: ClipPool,
    /// The identity, which pose 0 stands for, and then one for each clip.
    pub(crate) packed: Vec<PackedClip>,
}

impl Pack {
    /// The name of the character that was packed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What the numbers mean.
    pub fn space(&self) -> Space {
        self.space
    }

    /// The hierarchy that every clip is for.
    pub fn hierarchy(&self) -> &Arc<Hierarchy> {
        self.rest.hierarchy()
    }

    /// A pool with only the base pose, for what needs no more, such as [IK](crate::ik).
    pub fn rest(&self) -> &PosePool {
        &self.rest
    }

    /// The clips' timing, for controllers and animators.
    pub fn clips(&self) -> &ClipPool {
        &self.clips
    }

    /// The clips' poses, by [`ClipIndex`](crate::ClipIndex).
    pub fn packed_clips(&self) -> &[PackedClip] {
        &self.packed[1..]
    }

    /// The key poses that [`unpack`](Self::unpack) makes.
    pub(crate) fn unpacked_poses(&self) -> usize {
        self.packed_clips().iter().map(|clip| clip.distinct_poses() as usize).sum()
    }

    pub(crate) fn without_clips(name: String, space: Space, rest: PosePool) -> Self {
        let packed = vec![PackedClip::identity(rest.node_count())];
        Self { name, space, rest, clips: ClipPool::default(), packed }
    }

    /// The index that the next clip's first pose gets.
    pub(crate) fn next_pose(&self) -> PoseIndex {
        self.packed.last().map_or(PoseIndex::BASE, |last| PoseIndex(last.first.0 + last.pose_count))
    }

    /// Gives each packed clip its name and its transitions, in order.
    pub(crate) fn name_clips(&mut self, clips: &[(String, [Transition; 2])]) -> Result<(), Error> {
        let still = self.packed.iter().filter(|clip| clip.is_still()).map(|clip| clip.pose_count as usize).sum();
        limits::check("frames in clips that never move", still, limits::STILL_FRAMES)?;
        for ((name, _), packed) in clips.iter().zip(&self.packed[1..]) {
            let mut pose = packed.first;
            let keyframes = packed.runs.iter().map(|run| {
                let key = run.key(pose);
                pose.0 += run.steps();
                (key, run.steps())
            });
            self.clips.add_runs(name, keyframes)?;
        }
        (0..)
            .zip(clips)
            .try_for_each(|(clip, (_, ends))| self.clips.set_transitions(crate::model::index::ClipIndex(clip), *ends))
    }

    #[inline]
    pub(crate) fn clip_of(&self, pose: PoseIndex) -> Result<&PackedClip, Error> {
        let clip = &self.packed[self.packed.partition_point(|clip| clip.first <= pose) - 1];
        check_index("pose", pose.get(), clip.first.get() + clip.pose_count as usize)?;
        Ok(clip)
    }
}
