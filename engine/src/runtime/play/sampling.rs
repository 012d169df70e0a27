//! Turns tracks into one sample pose.

use super::animations::Animations;
use super::track::Track;
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::model::pose::SoaTransform;
use crate::model::time::ticks::Ticks;
use crate::model::time::{ClipPool, KeySample};
use crate::runtime::pipeline::{Blend, Kernels, Layers, RootShift};
use crate::runtime::root::RootMotion;

/// Phase 1 and blending. `found` has the samples of as many of the first tracks as are known.
#[inline(always)]
pub(super) fn sample_tracks(
    kernels: Kernels,
    animations: Animations<'_>,
    tracks: &[Track],
    found: &[KeySample],
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    let layers = TrackLayers { tracks, found, clips: animations.clips };
    match (animations.root, tracks, found) {
        (Some(root), ..) => sample_in_place(kernels, animations, &InPlace { layers, root }, out),
        (None, [only], [sample, ..]) if only.is_mixed() && only.faded_weight() > 0.0 => {
            kernels.interpolate_blocks(animations.source, sample, 0, out)
        }
        _ => kernels.blend_blocks(animations.source, &layers, out),
    }
}

#[inline(never)]
fn sample_in_place(
    kernels: Kernels,
    animations: Animations<'_>,
    layers: &InPlace<'_>,
    out: &mut [SoaTransform],
) -> Result<(), Error> {
    kernels.blend_blocks(animations.source, layers, out)
}

struct TrackLayers<'a> {
    tracks: &'a [Track],
    found: &'a [KeySample],
    clips: &'a ClipPool,
}

impl Layers for TrackLayers<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.tracks.len()
    }

    #[inline(always)]
    fn weighting(&self, index: usize) -> (f32, &Blend) {
        (self.tracks[index].faded_weight(), self.tracks[index].blend())
    }

    #[inline(always)]
    fn find(&self, index: usize, sample: &mut KeySample) -> Result<(), Error> {
        match self.found.get(index) {
            Some(found) => *sample = *found,
            None => *sample = self.tracks[index].sample(self.clips)?,
        }
        Ok(())
    }
}

/// A type of its own, so that playback without root motion compiles to no test for it.
struct InPlace<'a> {
    layers: TrackLayers<'a>,
    root: &'a RootMotion,
}

impl Layers for InPlace<'_> {
    fn count(&self) -> usize {
        self.layers.count()
    }

    fn weighting(&self, index: usize) -> (f32, &Blend) {
        self.layers.weighting(index)
    }

    fn find(&self, index: usize, sample: &mut KeySample) -> Result<(), Error> {
        self.layers.find(index, sample)
    }

    fn shift(&self, index: usize) -> Option<RootShift<'_>> {
        let playhead = self.layers.tracks[index].playhead;
        self.root.removal(playhead.clip, playhead.time(self.layers.clips.get(playhead.clip).ok()?))
    }

    fn reference_shift(&self, clip: ClipIndex, time: Ticks) -> Option<RootShift<'_>> {
        self.root.removal(clip, time)
    }
}
