//! An animator's inertialised transition: the pose offset, and the root velocity that carries on.

use smallvec::SmallVec;

use super::animations::Animations;
use super::sampling::sample_tracks;
use super::track::{Track, Tracks, mixed_shares};
use crate::model::error::Error;
use crate::model::index::ClipIndex;
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::Direction;
use crate::model::time::ticks::Ticks;
use crate::runtime::pipeline::{Inertialization, Kernels, Scratch};
use crate::runtime::root::{Motion, RootMotion};

/// Seconds over which a pose's velocity is measured.
const INSTANT: f64 = 0.002;
/// Past this many terms, the oldest interrupted transitions are forgotten.
const TERMS: usize = 16;

/// It stays with its animator once made, so that later transitions allocate nothing.
#[derive(Clone, Debug)]
pub(super) struct Cut {
    offset: Inertialization,
    /// Whether the offset is between poses with root motion taken out.
    in_place: bool,
    /// The old root velocity minus the new one, as a sum. A transition can start without a
    /// [`RootMotion`] at hand, so the terms are looked up when a delta is asked for.
    velocity: SmallVec<[Term; TERMS]>,
    /// The integral of the decay over the last update, in seconds.
    last_step: f64,
    /// The tracks after the cut, while it is being prepared.
    pub incoming: Tracks,
    ahead: Tracks,
}

/// `factor` times a clip's root velocity at a time.
#[derive(Clone, Copy, Debug)]
struct Term {
    clip: ClipIndex,
    time: Ticks,
    factor: f64,
    /// How many transitions have started since the one that added it.
    age: u32,
}

impl Cut {
    pub fn new(node_count: usize) -> Self {
        let (velocity, incoming, ahead) = Default::default();
        Self { offset: Inertialization::new(node_count), in_place: false, velocity, last_step: 0.0, incoming, ahead }
    }

    pub fn reserve(&mut self, tracks: usize) {
        [&mut self.incoming, &mut self.ahead].into_iter().for_each(|list| list.reserve(tracks));
    }

    pub fn fits(&self, node_count: usize) -> bool {
        self.offset.is_active() || self.offset.node_count() == node_count
    }

    /// Starts the transition from `outgoing` to `self.incoming`. On failure, one under way goes on.
    pub fn start(
        &mut self,
        kernels: Kernels,
        animations: Animations<'_>,
        outgoing: &[Track],
        seconds: f64,
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        let mut poses = [(); 4].map(|()| scratch.take(animations.rest().node_count()));
        let left = self.offset.decay();
        let started = self.measure(kernels, animations, outgoing, &mut poses).and_then(|()| {
            let [old, old_soon, new, new_soon] = poses.each_ref().map(HierarchyPose::view);
            self.offset.start([old, old_soon], [new, new_soon], INSTANT, seconds)
        });
        poses.into_iter().for_each(|pose| scratch.give_back(pose));
        self.ahead.clear();
        started?;
        (self.in_place, self.last_step) = (animations.root.is_some(), 0.0);
        self.carry_velocity(outgoing, left);
        Ok(())
    }

    /// The old pose now and an instant later, and then the same for the new one.
    fn measure(
        &mut self,
        kernels: Kernels,
        animations: Animations<'_>,
        outgoing: &[Track],
        [old, old_soon, new, new_soon]: &mut [HierarchyPose; 4],
    ) -> Result<(), Error> {
        for (tracks, now, soon) in [(outgoing, &mut *old, &mut *old_soon), (&self.incoming, new, new_soon)] {
            self.ahead.clear();
            self.ahead.extend(tracks.iter().map(|track| track.extrapolated(INSTANT)));
            sample_tracks(kernels, animations, tracks, &[], &mut now.blocks)?;
            sample_tracks(kernels, animations, &self.ahead, &[], &mut soon.blocks)?;
        }
        self.apply(kernels, animations, 0.0, &mut old.blocks)?;
        self.apply(kernels, animations, INSTANT, &mut old_soon.blocks)
    }

    /// `left` is the share of the last transition's velocity that has not decayed.
    fn carry_velocity(&mut self, outgoing: &[Track], left: f64) {
        self.velocity.retain(|term| {
            (term.factor, term.age) = (term.factor * left, term.age.saturating_add(1));
            term.factor != 0.0
        });
        for (sign, tracks) in [(1.0, outgoing), (-1.0, &self.incoming)] {
            for (track, share) in mixed_shares(tracks).filter(|(track, _)| !track.is_paused()) {
                // A transition's terms nearly cancel, so they are dropped together.
                if self.velocity.len() == TERMS && self.velocity[0].age > 0 {
                    let oldest = self.velocity[0].age;
                    self.velocity.retain(|term| term.age < oldest);
                }
                let direction = if track.direction() == Direction::Forward { 1.0 } else { -1.0 };
                let factor = sign * share * direction * f64::from(track.rate());
                self.velocity.push(Term { clip: track.clip(), time: track.playhead.position, factor, age: 0 });
            }
        }
    }

    pub fn advance(&mut self, dt: f64) -> Result<(), Error> {
        let before = self.offset.decay_integral();
        self.offset.advance(dt)?;
        self.last_step = self.offset.decay_integral() - before;
        Ok(())
    }

    /// Adds the pose offset as it will be `ahead` seconds from now.
    pub fn apply(
        &self,
        kernels: Kernels,
        animations: Animations<'_>,
        ahead: f64,
        pose: &mut [SoaTransform],
    ) -> Result<(), Error> {
        if !self.offset.is_active() {
            return Ok(());
        }
        self.offset.check(animations.rest().node_count())?;
        if self.in_place != animations.root.is_some() {
            let needed = "played as it was started, with root motion or without: see `Animator::inertialize_with`";
            return Err(Error::invalid("an inertialised transition", needed, format_args!("the other way")));
        }
        self.offset.apply(kernels, ahead, pose);
        Ok(())
    }

    /// The move that the old root velocity added in the last update.
    pub fn root_delta(&self, root: &RootMotion) -> Result<Motion, Error> {
        let mut terms = self.velocity.iter().filter(|_| self.last_step > 0.0);
        terms.try_fold(Motion::default(), |sum, term| {
            Ok(sum.plus_scaled(root.velocity(term.clip, term.time)?, term.factor * self.last_step))
        })
    }
}
