//! Many animators, and one buffer of their matrices.

use std::sync::Arc;
use std::time::{Duration, Instant};

use slotmap::SlotMap;

use super::animations::Animations;
use super::animator::Animator;
use crate::model::error::{Error, check_not_negative, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::limits;
use crate::model::pose::{LANES, Matrix};
use crate::model::time::{ClipPool, KeySample};
use crate::runtime::pipeline::{Batch, Kernels, PoseSource};

slotmap::new_key_type! {
    /// An instance of a [`Crowd`]. Once that is removed, its handle finds nothing.
    pub struct InstanceId;
}

/// What each stage of a crowd's update took, summed over the threads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct StageTimes {
    /// Moving the playheads and fades.
    pub advance: Duration,
    /// Phase 1, and blending.
    pub interpolate: Duration,
    /// Phases 2 to 4, which run as one.
    pub place: Duration,
}

/// Instances of one hierarchy, each with its own [`Animator`].
///
/// An update allocates only if the crowd's size has changed. Its matrices are, bit for bit, those that a
/// [`HierarchyState`](crate::HierarchyState) would give, on any number of threads.
#[derive(Clone, Debug)]
pub struct Crowd {
    kernels: Kernels,
    node_count: usize,
    /// Where each instance is in the three arrays below.
    places: SlotMap<InstanceId, u32>,
    ids: Vec<InstanceId>,
    animators: Vec<Animator>,
    matrices: Vec<Matrix>,
    workers: Vec<Worker>,
    times: Option<StageTimes>,
}

impl Crowd {
    /// An empty crowd, run by the best kernels.
    pub fn new(hierarchy: &Arc<Hierarchy>) -> Self {
        Self::with_kernels(hierarchy, Kernels::default())
    }

    /// As [`new`](Self::new), with a chosen SIMD level.
    pub fn with_kernels(hierarchy: &Arc<Hierarchy>, kernels: Kernels) -> Self {
        Self {
            kernels,
            node_count: hierarchy.node_count(),
            places: SlotMap::with_key(),
            ids: Vec::new(),
            animators: Vec::new(),
            matrices: Vec::new(),
            workers: Vec::new(),
            times: None,
        }
    }

    /// Makes room for this many more instances. Fails past [`limits::INSTANCES`] or
    /// [`limits::CROWD_MATRICES`].
    pub fn reserve(&mut self, instances: usize) -> Result<(), Error> {
        let total = self.ids.len().saturating_add(instances);
        let matrices = total.saturating_mul(self.node_count);
        limits::check("instances", total, limits::INSTANCES)?;
        limits::check("matrices (instances times nodes)", matrices, limits::CROWD_MATRICES)?;
        limits::make_room(&mut self.matrices, matrices)?;
        limits::make_room(&mut self.animators, total)?;
        self.places.reserve(instances);
        self.ids.reserve(instances);
        Ok(())
    }

    /// Adds an instance after the others. Its matrices are the identity until the next update.
    /// Fails as [`reserve`](Self::reserve) does.
    pub fn insert(&mut self, animator: Animator) -> Result<InstanceId, Error> {
        self.reserve(1)?;
        let id = self.places.insert(self.ids.len() as u32);
        self.ids.push(id);
        self.animators.push(animator);
        self.matrices.resize(self.ids.len() * self.node_count, Matrix::IDENTITY);
        Ok(id)
    }

    /// Removes an instance. The last one moves into its place, matrices and all.
    pub fn remove(&mut self, id: InstanceId) -> Option<Animator> {
        let place = self.places.remove(id)? as usize;
        self.ids.swap_remove(place);
        if let Some(&moved) = self.ids.get(place) {
            self.places[moved] = place as u32;
        }
        let last = self.ids.len() * self.node_count;
        self.matrices.copy_within(last.., place * self.node_count);
        self.matrices.truncate(last);
        Some(self.animators.swap_remove(place))
    }

    /// Every instance, in the order of [`matrices`](Self::matrices).
    pub fn ids(&self) -> &[InstanceId] {
        &self.ids
    }

    /// Where an instance is in [`ids`](Self::ids).
    pub fn index_of(&self, id: InstanceId) -> Option<usize> {
        self.places.get(id).map(|&place| place as usize)
    }

    /// What an instance is playing.
    pub fn get(&self, id: InstanceId) -> Option<&Animator> {
        self.index_of(id).map(|place| &self.animators[place])
    }

    /// What an instance is playing, to change.
    pub fn get_mut(&mut self, id: InstanceId) -> Option<&mut Animator> {
        self.index_of(id).map(|place| &mut self.animators[place])
    }

    /// Every node's object matrix, one instance after another, with no gaps.
    pub fn matrices(&self) -> &[Matrix] {
        &self.matrices
    }

    /// The matrices, to change after an update: for IK, say.
    pub fn matrices_mut(&mut self) -> &mut [Matrix] {
        &mut self.matrices
    }

    /// One instance's object matrices.
    pub fn object(&self, id: InstanceId) -> Option<&[Matrix]> {
        self.index_of(id).map(|place| &self.matrices[place * self.node_count..][..self.node_count])
    }

    /// Whether updates time their stages, which slows them a little. At first they do not.
    pub fn set_timed(&mut self, timed: bool) {
        self.times = timed.then(|| self.times.unwrap_or_default());
    }

    /// The last update's times, estimated from one instance in eight. `None` unless timed.
    pub fn stage_times(&self) -> Option<StageTimes> {
        self.times
    }

    /// As [`play`](Self::play), with no root motion. `clips` must be the poses' own.
    pub fn update(&mut self, poses: &impl PoseSource, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        self.play(Animations::unchecked(poses.source(), clips), dt)
    }

    /// As [`par_play`](Self::par_play), with no root motion. `clips` must be the poses' own.
    #[cfg(feature = "rayon")]
    pub fn par_update(&mut self, poses: &impl PoseSource, clips: &ClipPool, dt: f64) -> Result<(), Error> {
        self.par_play(Animations::unchecked(poses.source(), clips), dt)
    }

    /// Advances every instance by `dt` seconds and writes its matrices, on this thread.
    /// If an instance is refused, others may have advanced.
    pub fn play(&mut self, animations: Animations<'_>, dt: f64) -> Result<(), Error> {
        let frame = self.begin(animations, dt, 1)?;
        self.workers[0].run(&frame, &mut self.animators, &mut self.matrices)?;
        self.sum_times(1);
        Ok(())
    }

    /// As [`play`](Self::play), on rayon's current pool. Called from outside the pool, rayon's
    /// own queue allocates once in some dozens of calls.
    #[cfg(feature = "rayon")]
    pub fn par_play(&mut self, animations: Animations<'_>, dt: f64) -> Result<(), Error> {
        use rayon::prelude::*;

        /// Enough that a thread which starts late or runs slowly delays no other.
        const SHARES_PER_THREAD: usize = 16;
        /// Nodes that are worth waking a thread for.
        const SMALLEST_SHARE: usize = 2048;

        let share = self.ids.len().div_ceil(rayon::current_num_threads() * SHARES_PER_THREAD);
        let share = share.max(SMALLEST_SHARE.div_ceil(self.node_count)).next_multiple_of(LANES);
        let shares = self.ids.len().div_ceil(share);
        let frame = self.begin(animations, dt, shares)?;
        (
            self.animators.par_chunks_mut(share),
            self.matrices.par_chunks_mut(share * self.node_count),
            &mut self.workers,
        )
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|(animators, matrices, worker)| worker.run(&frame, animators, matrices))?;
        self.sum_times(shares);
        Ok(())
    }

    #[inline]
    fn begin<'a>(&mut self, animations: Animations<'a>, dt: f64, workers: usize) -> Result<Frame<'a>, Error> {
        check_not_negative("a time step", dt)?;
        check_size("the poses' node count", self.node_count, animations.rest().node_count())?;
        while self.workers.len() < workers {
            let found = [[KeySample::pose(PoseIndex::BASE); 2]; LANES];
            self.workers.push(Worker { batch: Batch::with_kernels(self.kernels), found, times: Default::default() });
        }
        Ok(Frame { kernels: self.kernels, animations, dt, timed: self.times.is_some() })
    }

    #[inline]
    fn sum_times(&mut self, workers: usize) {
        if let Some(times) = &mut self.times {
            let [advance, interpolate, place] =
                [0, 1, 2].map(|stage| self.workers[..workers].iter().map(|worker| worker.times[stage]).sum());
            *times = StageTimes { advance, interpolate, place };
        }
    }
}

/// What every worker of one update is given.
struct Frame<'a> {
    kernels: Kernels,
    animations: Animations<'a>,
    dt: f64,
    timed: bool,
}

/// The scratch memory for one share of the instances.
#[derive(Clone, Debug)]
struct Worker {
    batch: Batch,
    /// The key samples of the first two tracks of eight instances.
    found: [[KeySample; 2]; LANES],
    times: [Duration; 3],
}

impl Worker {
    fn run(&mut self, frame: &Frame<'_>, animators: &mut [Animator], matrices: &mut [Matrix]) -> Result<(), Error> {
        let &Frame { kernels, animations, dt, timed } = frame;
        let clips = animations.clips;
        let start = timed.then(Instant::now);
        animators.iter_mut().try_for_each(|animator| animator.update(clips, dt))?;
        self.times = Default::default();
        let [advance, phases @ ..] = &mut self.times;
        *advance = start.map_or(Duration::ZERO, |start| start.elapsed());
        self.batch.run(animations.rest(), animators.len(), matrices, timed.then_some(phases), |index, out| {
            // Key lookup is bound by memory latency, so it is done ahead, for eight instances at once.
            if index.is_multiple_of(LANES) {
                for (animator, found) in animators[index..].iter().zip(&mut self.found) {
                    for (track, found) in animator.tracks.iter().zip(found) {
                        *found = track.playhead.sample(clips)?;
                    }
                }
            }
            animators[index].sample_blocks(kernels, animations, &self.found[index % LANES], out)
        })
    }
}
