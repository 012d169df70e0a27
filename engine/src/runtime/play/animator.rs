//! One instance's tracks, and the transitions between them.

use smallvec::SmallVec;

use super::inertialization::Inertialization;
use super::track::{Fade, Track, TrackId};
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::{ClipPool, Direction, KeySample, ticks};
use crate::runtime::pipeline::{HierarchyState, Kernels, PoseSource, Source};

/// A share of the mix too small to see. Dropping it bounds the tracks of endless interruptions.
const NEGLIGIBLE: f32 = 1e-5;
/// Seconds over which a pose's velocity is measured.
const INSTANT: f64 = 0.002;

/// What one character is playing: any number of [`Track`]s. It holds no poses; a
/// [`HierarchyState`](crate::HierarchyState) or a [`Crowd`](crate::Crowd) turns it into matrices.
///
/// Starting a transition may allocate. Updating and sampling never do.
#[derive(Clone, Debug, Default)]
pub struct Animator {
    pub(super) tracks: SmallVec<[Track; 1]>,
    inertialization: Option<Box<Inertialization>>,
}

impl Animator {
    /// Plays these tracks from now. With none, it shows the base pose.
    pub fn new(tracks: impl IntoIterator<Item = Track>) -> Self {
        Self { tracks: tracks.into_iter().collect(), inertialization: None }
    }

    /// The tracks, oldest first.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The tracks, to change.
    pub fn tracks_mut(&mut self) -> &mut [Track] {
        &mut self.tracks
    }

    /// One track, unless it has been removed.
    pub fn track_mut(&mut self, id: TrackId) -> Option<&mut Track> {
        self.tracks.iter_mut().find(|track| track.id == id)
    }

    /// Adds a track, whose weight rises from nothing over `seconds` (finite, and 0 or more).
    pub fn fade_in(&mut self, track: Track, seconds: f64) -> Result<TrackId, Error> {
        check_not_negative("a fade's length", seconds)?;
        let id = TrackId::next();
        self.tracks.push(track);
        if let Some(track) = self.tracks.last_mut() {
            (track.id, track.fade) = (id, Fade::new(0.0, 1.0, seconds));
        }
        Ok(id)
    }

    /// Lowers a track's weight to nothing over `seconds`, then removes it. It may be gone already.
    pub fn fade_out(&mut self, id: TrackId, seconds: f64) -> Result<(), Error> {
        check_not_negative("a fade's length", seconds)?;
        if let Some(track) = self.track_mut(id) {
            track.fade = Fade::new(track.fade.now, 0.0, seconds);
        }
        self.tracks.retain(|track| !track.has_left());
        Ok(())
    }

    /// Fades out every [mixed](crate::Blend::Mix) track and fades in `incoming`, at a steady speed
    /// over `seconds`. A fade that is under way goes on from where it is, with no jump.
    pub fn cross_fade(&mut self, incoming: impl IntoIterator<Item = Track>, seconds: f64) -> Result<(), Error> {
        check_not_negative("a fade's length", seconds)?;
        let (old, first_new) = (mixed_weight(&self.tracks, Track::faded_weight), self.tracks.len());
        self.tracks.extend(incoming);
        let (outgoing, incoming) = self.tracks.split_at_mut(first_new);
        // Both sides are given the same total, so that the time alone decides their shares.
        let new = mixed_weight(incoming, Track::weight);
        let total = if new > 0.0 { new } else { 1.0 };
        for track in outgoing.iter_mut().filter(|track| track.is_mixed()) {
            let counts = track.faded_weight() > NEGLIGIBLE * old;
            track.fade =
                Fade::new((track.fade.now / old * total).min(f32::MAX), 0.0, if counts { seconds } else { 0.0 });
        }
        for track in incoming {
            track.fade = Fade::new(0.0, 1.0, seconds);
        }
        self.tracks.retain(|track| !track.has_left());
        Ok(())
    }

    /// Replaces every [mixed](crate::Blend::Mix) track with `incoming` at once, and hides the cut:
    /// the pose and its velocity go on as they were, and the difference dies away over `seconds`.
    /// Unlike a cross-fade, the old tracks are no longer sampled. It can be interrupted.
    /// Fails unless `seconds` is from 0 to 1,000: the velocity carries the pose farther, the longer it has.
    pub fn inertialize(
        &mut self,
        poses: &impl PoseSource,
        clips: &ClipPool,
        incoming: impl IntoIterator<Item = Track>,
        seconds: f64,
    ) -> Result<(), Error> {
        if !(0.0..=1000.0).contains(&seconds) {
            return Err(Error::invalid("a transition's length", "from 0 to 1,000 s", seconds));
        }
        let mut next = Self::new(self.tracks.iter().cloned());
        next.cross_fade(incoming, 0.0)?;
        let (old, new) = (self.now_and_soon(poses, clips)?, next.now_and_soon(poses, clips)?);
        next.inertialization = Some(Box::new(Inertialization::new(&old, &new, INSTANT, seconds)));
        *self = next;
        Ok(())
    }

    /// Moves every track, fade and transition on by `dt` seconds. Fails unless `dt` is finite and
    /// 0 or more, or at the first track whose clip is not in the pool.
    #[inline]
    pub fn update(&mut self, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        check_not_negative("a time step", dt)?;
        let mut any_left = false;
        for track in &mut self.tracks {
            track.advance(clips, dt)?;
            any_left |= track.has_left();
        }
        if any_left {
            self.tracks.retain(|track| !track.has_left());
        }
        if self.inertialization.as_mut().is_some_and(|inertialization| !inertialization.advance(dt)) {
            self.inertialization = None;
        }
        Ok(())
    }

    /// Phase 1 and blending. `found` has the moments of as many of the first tracks as are known.
    #[inline(always)]
    pub(crate) fn sample(
        &self,
        kernels: Kernels,
        source: Source<'_>,
        clips: &ClipPool,
        found: &[KeySample],
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        match (&*self.tracks, found) {
            ([only], [sample, ..]) if only.is_mixed() && only.faded_weight() > 0.0 => {
                kernels.interpolate_blocks(source, sample, out)?;
            }
            (tracks, _) => {
                let find = |index: usize, sample: &mut KeySample| {
                    match found.get(index) {
                        Some(found) => *sample = *found,
                        None => *sample = tracks[index].sample(clips)?,
                    }
                    Ok(())
                };
                kernels.blend_blocks(source, tracks, find, out)?;
            }
        }
        if let Some(inertialization) = &self.inertialization {
            check_size(
                "the node count of an inertialised transition",
                source.rest().node_count(),
                inertialization.node_count,
            )?;
            inertialization.apply(kernels, out);
        }
        Ok(())
    }

    fn now_and_soon(&self, poses: &impl PoseSource, clips: &ClipPool) -> Result<[HierarchyPose; 2], Error> {
        let mut soon = self.clone();
        for track in &mut soon.tracks {
            track.fade.advance(INSTANT as f32);
            // No transition is taken, or a loop's jump back would count as speed.
            let (playhead, ahead) = (&mut track.playhead, ticks::from_seconds(INSTANT * f64::from(track.rate)));
            playhead.position = match playhead.direction {
                _ if playhead.paused => playhead.position,
                Direction::Forward => playhead.position.saturating_add(ahead),
                Direction::Reverse => playhead.position - ahead,
            };
        }
        if let Some(inertialization) = &mut soon.inertialization {
            inertialization.advance(INSTANT);
        }
        let pose = |animator: &Self| {
            let mut pose = HierarchyPose::new(poses.hierarchy().node_count());
            animator.sample(Kernels::default(), poses.source(), clips, &[], &mut pose.blocks).map(|()| pose)
        };
        Ok([pose(self)?, pose(&soon)?])
    }
}

impl HierarchyState {
    /// As [`update`](Self::update), from what an animator is playing.
    pub fn animate(&mut self, poses: &impl PoseSource, clips: &ClipPool, animator: &Animator) -> Result<(), Error> {
        check_size("the poses' node count", self.object().len(), poses.hierarchy().node_count())?;
        animator.sample(self.kernels(), poses.source(), clips, &[], &mut self.sample_mut().blocks)?;
        self.update_from_sample(poses)
    }
}

pub(super) fn mixed_weight(tracks: &[Track], weight: fn(&Track) -> f32) -> f32 {
    tracks.iter().filter(|track| track.is_mixed()).map(weight).sum::<f32>().min(f32::MAX)
}
