//! A handle that keeps poses together with their own clips.

use std::sync::Arc;

use crate::model::character::Character;
use crate::model::error::{Error, check_finite};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::{HierarchyPose, PosePool};
use crate::model::space::Space;
use crate::model::time::ClipPool;
use crate::model::time::ticks::{self, Ticks};
use crate::runtime::pack::Pack;
use crate::runtime::pipeline::{Additive, AdditiveReference, Blend, Kernels, Mask, PoseSource, Sealed, Source};
use crate::runtime::root::{Method, RootMotion, RootOptions};

/// The poses of a [`Character`] or a [`Pack`], with the clips that index them and, optionally,
/// their root motion. A pack numbers its poses differently from its source, so calls that take
/// this handle cannot mix the two up. It is also a [`PoseSource`].
#[derive(Clone, Copy, Debug)]
pub struct Animations<'a> {
    pub(super) source: Source<'a>,
    pub(super) clips: &'a ClipPool,
    pub(super) root: Option<&'a RootMotion>,
    /// `None` where poses and clips were given apart.
    space: Option<&'a Space>,
}

impl Character {
    /// Its poses and clips, to play.
    pub fn animations(&self) -> Animations<'_> {
        Animations { source: Source::Pool(&self.pool), clips: &self.clips, root: None, space: Some(&self.space) }
    }
}

impl Pack {
    /// Its poses and clips, to play.
    pub fn animations(&self) -> Animations<'_> {
        Animations { source: Source::Pack(self), clips: self.clips(), root: None, space: Some(&self.space) }
    }
}

impl<'a> Animations<'a> {
    /// For the calls that take poses and clips apart.
    #[inline]
    pub(super) fn unchecked(source: Source<'a>, clips: &'a ClipPool) -> Self {
        Self { source, clips, root: None, space: None }
    }

    /// The same animations, with root motion taken out of each clip as it is sampled.
    /// Fails if `root` was made for another number of nodes or of clips.
    pub fn with_root_motion(self, root: &'a RootMotion) -> Result<Self, Error> {
        root.check(self.rest().node_count(), self.clips)?;
        Ok(Self { root: Some(root), ..self })
    }

    /// The clips.
    pub fn clips(&self) -> &'a ClipPool {
        self.clips
    }

    /// A pool with the hierarchy and the base pose, for [IK](crate::ik).
    pub fn rest(&self) -> &'a PosePool {
        self.source.rest()
    }

    /// The blend mode of an additive layer whose reference is `clip` at a time in seconds: often
    /// the first frame of the layer's own clip. It allocates, so make it once and clone it.
    pub fn additive(&self, clip: ClipIndex, seconds: f64, mask: Option<Mask>) -> Result<Blend, Error> {
        let mut pose = HierarchyPose::new(self.rest().node_count());
        mask.as_ref().map_or(Ok(()), |mask| mask.check(pose.node_count()))?;
        Kernels::baseline().sample(Self { root: None, ..*self }, clip, seconds, &mut pose)?;
        let time = self.time_in(clip, seconds)?;
        Ok(Blend::Additive(Additive(Arc::new(AdditiveReference { clip, time, pose, mask }))))
    }

    pub(crate) fn space(&self) -> Space {
        self.space.copied().unwrap_or_default()
    }

    pub(crate) fn root_motion(&self) -> Option<&'a RootMotion> {
        self.root
    }

    fn time_in(&self, clip: ClipIndex, seconds: f64) -> Result<Ticks, Error> {
        check_finite("a time", seconds)?;
        Ok(ticks::from_seconds(seconds).min(self.clips.get(clip)?.span))
    }
}

impl PoseSource for Animations<'_> {}

impl Sealed for Animations<'_> {
    fn source(&self) -> Source<'_> {
        self.source
    }
}

impl Kernels {
    /// Writes a clip's sample pose at a time in seconds, which is clamped to the clip. If the
    /// animations have root motion, it is taken out.
    pub fn sample(
        self,
        animations: Animations<'_>,
        clip: ClipIndex,
        seconds: f64,
        out: &mut HierarchyPose,
    ) -> Result<(), Error> {
        let (time, clips) = (animations.time_in(clip, seconds)?, animations.clips);
        self.interpolate(&animations, clips.sample_at(&clips[clip], time), out)?;
        if let Some(removal) = animations.root.and_then(|root| root.removal(clip, time)) {
            removal.apply(0, &mut out.blocks);
        }
        Ok(())
    }
}

impl RootMotion {
    /// Measures every clip, each in its own [`mode`](Self::mode), about the animations' up axis.
    /// A clip's heading is the body's facing with the sway of its gait averaged out.
    ///
    /// `node` is the one to follow. With `None` it is the highest that translates and carries at
    /// least half of the nodes.
    pub fn of(animations: Animations<'_>, node: Option<NodeIndex>) -> Result<Self, Error> {
        let options = RootOptions { node, up: animations.space().up.value(), turn: true };
        Self::measure(animations.source, animations.clips, options, Method::Body)
    }
}
