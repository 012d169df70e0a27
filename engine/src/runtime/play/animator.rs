//! One instance's tracks, and the transitions between them.

use std::cell::RefCell;

use super::animations::Animations;
use super::cut::Cut;
use super::sampling::sample_tracks;
use super::track::{Fade, Track, TrackId, Tracks, mixed_shares, mixed_weight};
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::limits;
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::{ClipPool, KeySample};
use crate::runtime::pipeline::{HierarchyState, Kernels, PoseSource, Scratch};
use crate::runtime::root::{Motion, RootMotion};

/// A share of the mix too small to see. Dropping it bounds the tracks of endless interruptions.
const NEGLIGIBLE: f32 = 1e-5;

/// What one character is playing: any number of [`Track`]s. It holds no poses; a
/// [`HierarchyState`](crate::HierarchyState) or a [`Crowd`](crate::Crowd) turns it into matrices.
///
/// Updating and sampling never allocate. A transition allocates only if it needs more room than
/// any before it, or than was [reserved](Self::reserve).
#[derive(Clone, Debug, Default)]
pub struct Animator {
    pub(super) tracks: Tracks,
    cut: Option<Box<Cut>>,
}

impl Animator {
    /// Plays these tracks from now. With none, it shows the base pose.
    pub fn new(tracks: impl IntoIterator<Item = Track>) -> Self {
        Self { tracks: tracks.into_iter().collect(), cut: None }
    }

    /// Makes room for `tracks` tracks at once, and for inertialised transitions of a hierarchy of
    /// `node_count` nodes, so that no transition allocates. Fails past 65,536 tracks or [`limits::NODES`].
    pub fn reserve(&mut self, tracks: usize, node_count: usize) -> Result<(), Error> {
        limits::check("tracks", tracks, 1 << 16)?;
        limits::check("nodes", node_count, limits::NODES)?;
        self.tracks.reserve(tracks.saturating_sub(self.tracks.len()));
        cut_for(&mut self.cut, node_count).reserve(tracks);
        Ok(())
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

    /// Adds a track, whose weight rises from 0 over `seconds` (finite, and 0 or more). It keeps its
    /// id, unless a clone of it is playing already. Returns the id that it has.
    pub fn fade_in(&mut self, mut track: Track, seconds: f64) -> Result<TrackId, Error> {
        check_not_negative("a fade's length", seconds)?;
        let id = if self.track_mut(track.id).is_some() { TrackId::next() } else { track.id };
        (track.id, track.fade) = (id, Fade::new(0.0, 1.0, seconds));
        self.tracks.push(track);
        Ok(id)
    }

    /// Lowers a track's weight to 0 over `seconds`, then removes it. It may be gone already.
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
        cross_fade(&mut self.tracks, incoming, seconds);
        Ok(())
    }

    /// Replaces every [mixed](crate::Blend::Mix) track with `incoming` at once, and hides the cut:
    /// the pose, its velocity and the root's velocity carry on, and the difference decays over
    /// `seconds`. Unlike a cross-fade, the old tracks are no longer sampled. It can be interrupted.
    /// Fails unless `seconds` is from 0 to 1,000: the longer it is, the farther the velocity carries the pose.
    ///
    /// For animations with root motion, use [`inertialize_with`](Self::inertialize_with).
    pub fn inertialize(
        &mut self,
        poses: &impl PoseSource,
        clips: &ClipPool,
        incoming: impl IntoIterator<Item = Track>,
        seconds: f64,
    ) -> Result<(), Error> {
        thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());
        let (animations, mut scratch) = (Animations::unchecked(poses.source(), clips), SCRATCH.take());
        let started = self.inertialize_with(Kernels::baseline(), animations, &mut scratch, incoming, seconds);
        SCRATCH.set(scratch);
        started
    }

    /// As [`inertialize`](Self::inertialize), for the animations that will be played, with or
    /// without their root motion. It borrows four poses from `scratch`.
    pub fn inertialize_with(
        &mut self,
        kernels: Kernels,
        animations: Animations<'_>,
        scratch: &mut Scratch,
        incoming: impl IntoIterator<Item = Track>,
        seconds: f64,
    ) -> Result<(), Error> {
        let is_first = self.cut.is_none();
        let cut = cut_for(&mut self.cut, animations.rest().node_count());
        cut.incoming.extend(self.tracks.iter().cloned());
        cross_fade(&mut cut.incoming, incoming, 0.0);
        let started = cut.start(kernels, animations, &self.tracks, seconds, scratch);
        if started.is_ok() {
            self.tracks.clear();
            self.tracks.append(&mut cut.incoming);
        }
        cut.incoming.clear();
        self.cut.take_if(|_| is_first && started.is_err());
        started
    }

    /// Advances every track, fade and transition by `dt` seconds. Fails unless `dt` is finite and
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
        self.cut.as_mut().map_or(Ok(()), |cut| cut.advance(dt))
    }

    /// Writes the blend of its tracks as a sample pose, for further pose kernels.
    /// [`HierarchyState::play`] goes on to the matrices.
    pub fn sample(&self, kernels: Kernels, animations: Animations<'_>, out: &mut HierarchyPose) -> Result<(), Error> {
        check_size("the poses' node count", out.node_count(), animations.rest().node_count())?;
        self.sample_blocks(kernels, animations, &[], &mut out.blocks)
    }

    /// `found` has the samples of as many of the first tracks as are known.
    #[inline(always)]
    pub(super) fn sample_blocks(
        &self,
        kernels: Kernels,
        animations: Animations<'_>,
        found: &[KeySample],
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        sample_tracks(kernels, animations, &self.tracks, found, out)?;
        self.cut.as_ref().map_or(Ok(()), |cut| cut.apply(kernels, animations, 0.0, out))
    }
}

impl HierarchyState {
    /// Runs the four phases on what an animator is playing.
    pub fn play(&mut self, animations: Animations<'_>, animator: &Animator) -> Result<(), Error> {
        animator.sample(self.kernels(), animations, self.sample_mut())?;
        self.update_from_sample(&animations)
    }

    /// As [`play`](Self::play), with no root motion. `clips` must be the poses' own.
    pub fn animate(&mut self, poses: &impl PoseSource, clips: &ClipPool, animator: &Animator) -> Result<(), Error> {
        self.play(Animations::unchecked(poses.source(), clips), animator)
    }
}

impl RootMotion {
    /// An animator's move in its last update: the weighted mean of its [mixed](crate::Blend::Mix)
    /// tracks' moves, plus the velocity that an inertialised transition carries on. Read it before
    /// starting a transition, which replaces those tracks.
    pub fn blended_delta(&self, clips: &ClipPool, animator: &Animator) -> Result<Motion, Error> {
        let carried = animator.cut.as_ref().map_or(Ok(Motion::default()), |cut| cut.root_delta(self))?;
        mixed_shares(&animator.tracks)
            .try_fold(carried, |sum, (track, share)| Ok(sum.plus_scaled(self.delta(clips, track.step())?, share)))
    }
}

fn cut_for(cut: &mut Option<Box<Cut>>, node_count: usize) -> &mut Cut {
    cut.take_if(|cut| !cut.fits(node_count));
    cut.get_or_insert_with(|| Box::new(Cut::new(node_count)))
}

fn cross_fade(tracks: &mut Tracks, incoming: impl IntoIterator<Item = Track>, seconds: f64) {
    let (old, first_new) = (mixed_weight(tracks, Track::faded_weight), tracks.len());
    tracks.extend(incoming);
    let (outgoing, incoming) = tracks.split_at_mut(first_new);
    // Both sides are given the same total, so that the time alone decides their shares.
    let new = mixed_weight(incoming, Track::weight);
    let total = if new > 0.0 { new } else { 1.0 };
    for track in outgoing.iter_mut().filter(|track| track.is_mixed()) {
        let counts = track.faded_weight() > NEGLIGIBLE * old;
        track.fade = Fade::new((track.fade.now / old * total).min(f32::MAX), 0.0, if counts { seconds } else { 0.0 });
    }
    for track in incoming {
        track.fade = Fade::new(0.0, 1.0, seconds);
    }
    tracks.retain(|track| !track.has_left());
}
