//! Clips quantised for shipping: holding them and storing them.

mod clip;
mod file;
mod quantised;
mod run;
mod skin;

pub use clip::PackedClip;
pub(crate) use clip::{Group, Plane};
pub(crate) use quantised::QuantisedCurve;
pub(crate) use run::Run;
pub use skin::PackedSkin;

use std::sync::Arc;

use crate::model::error::{Error, check_index};
use crate::model::graph::Definition;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::limits;
use crate::model::pose::PosePool;
use crate::model::space::Space;
use crate::model::time::{ClipKind, ClipPool};

/// A skeleton and its clips, read-only and quantised: what a .sinewpack holds. It plays wherever a
/// [`PosePool`] does, with its own [`clips`](Self::clips), and keeps nothing for each instance.
///
/// The clips keep their names, indices, durations, transitions and annotations. Their keyframes and
/// pose indices differ from the source's: a keyframe may stand for a run of many, and a
/// [`KeySample`](crate::KeySample) must lie within one clip. [`animations`](Self::animations) keeps
/// the poses and their own clips together.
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
#[doc(alias = "CompressedClips")]
pub struct Pack {
    name: String,
    pub(crate) space: Space,
    rest: PosePool,
    clips: ClipPool,
    skins: Vec<PackedSkin>,
    pub(crate) graph: Option<Arc<Definition>>,
    /// The identity, which pose 0 stands for, and then one for each clip.
    pub(crate) packed: Vec<PackedClip>,
}

impl Pack {
    /// The name of the character that was packed.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its axes and unit.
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

    /// The skin of each of the packed character's meshes, in their order.
    pub fn skins(&self) -> &[PackedSkin] {
        &self.skins
    }

    /// The packed character's animation graph, if it had one.
    pub fn graph(&self) -> Option<&Arc<Definition>> {
        self.graph.as_ref()
    }

    /// Replaces the skins. Fails if a bone's node is not in the hierarchy, or its matrix is not finite.
    pub fn set_skins(&mut self, skins: Vec<PackedSkin>) -> Result<(), Error> {
        skin::check(&skins, self.rest.node_count())?;
        self.skins = skins;
        Ok(())
    }

    /// The key poses that [`unpack`](Self::unpack) makes.
    pub(crate) fn unpacked_poses(&self) -> usize {
        self.packed_clips().iter().map(|clip| clip.distinct_poses() as usize).sum()
    }

    pub(crate) fn without_clips(name: String, space: Space, rest: PosePool) -> Self {
        let packed = vec![PackedClip::identity(rest.node_count())];
        Self { name, space, rest, clips: ClipPool::default(), skins: Vec::new(), graph: None, packed }
    }

    /// The index that the next clip's first pose gets.
    pub(crate) fn next_pose(&self) -> PoseIndex {
        self.packed.last().map_or(PoseIndex::BASE, |last| PoseIndex(last.first.0 + last.pose_count))
    }

    /// Takes all but the keyframes from `clips`, which has one clip for each packed clip.
    pub(crate) fn set_clips(&mut self, clips: &ClipPool) -> Result<(), Error> {
        let still = self.packed.iter().filter(|clip| clip.is_still()).map(|clip| clip.pose_count as usize).sum();
        limits::check("frames in clips that never move", still, limits::STILL_FRAMES)?;
        self.clips = clips.rekeyed(|clip| {
            let packed = &self.packed[clip.index().get() + 1];
            let keys = packed.runs.iter().scan(packed.first, |pose, run| {
                let key = run.key(*pose);
                pose.0 += run.steps();
                Some((key, run.steps()))
            });
            Ok((ClipKind::Sampled, keys))
        })?;
        self.clips.drop_channel_curves();
        Ok(())
    }

    #[inline]
    pub(crate) fn clip_of(&self, pose: PoseIndex) -> Result<&PackedClip, Error> {
        let clip = &self.packed[self.packed.partition_point(|clip| clip.first <= pose) - 1];
        check_index("pose", pose.get(), clip.first.get() + clip.pose_count as usize)?;
        Ok(clip)
    }
}
