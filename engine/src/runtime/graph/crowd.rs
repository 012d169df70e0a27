//! Many instances of one graph, and one buffer of their matrices.

use std::sync::Arc;

use glam::Vec3;

use super::compiled::Graph;
use super::evaluate::Evaluator;
use super::feet::Ground;
use super::instance::Instance;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::limits;
use crate::model::pose::Matrix;
use crate::runtime::pipeline::{Batch, Kernels};
use crate::runtime::play::Animations;
use crate::runtime::root::Motion;

/// Instances of one [`Graph`]. An update allocates only if their number has grown.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Crowd {
    /// Add, remove and steer them freely between updates.
    pub instances: Vec<Instance>,
    hierarchy: Arc<Hierarchy>,
    kernels: Kernels,
    matrices: Vec<Matrix>,
    motions: Vec<Motion>,
    workers: Vec<(Batch, Evaluator)>,
}

/// The ground under a point, for the instance with an index.
type Grounds<'a> = &'a (dyn Fn(usize, Vec3) -> Option<Ground> + Sync);

#[derive(Clone, Copy)]
struct Frame<'a> {
    graph: &'a Graph,
    animations: Animations<'a>,
    dt: f64,
    ground: Option<Grounds<'a>>,
}

impl Crowd {
    /// An empty crowd, with a chosen SIMD level: `Kernels::default()` is the best.
    pub fn new(hierarchy: &Arc<Hierarchy>, kernels: Kernels) -> Self {
        let (instances, matrices, motions, workers) = Default::default();
        Self { instances, hierarchy: Arc::clone(hierarchy), kernels, matrices, motions, workers }
    }

    /// Every node's model-space matrix, one instance after another, as of the last update.
    pub fn matrices(&self) -> &[Matrix] {
        &self.matrices
    }

    /// Each instance's root motion in the last update. [`Graph::last_update`] has its events.
    pub fn root_motions(&self) -> &[Motion] {
        &self.motions
    }

    /// Advances every instance by `dt` seconds, and writes its matrices. With no `ground`, foot
    /// placement, look-at and reach are left out, and the matrices are made eight instances at a
    /// time. `ground` is as for [`Evaluator::evaluate_on`], with the instance's index first.
    /// If an instance is refused, others may have advanced.
    pub fn update(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        dt: f64,
        ground: Option<Grounds<'_>>,
    ) -> Result<(), Error> {
        self.make_room(1)?;
        let frame = Frame { graph, animations, dt, ground };
        frame.run(&mut self.workers[0], 0, &mut self.instances, (&mut self.motions, &mut self.matrices))
    }

    /// As [`update`](Self::update), on rayon's current pool.
    #[cfg(feature = "rayon")]
    pub fn par_update(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        dt: f64,
        ground: Option<Grounds<'_>>,
    ) -> Result<(), Error> {
        use rayon::prelude::*;

        let share = self.instances.len().div_ceil(8 * rayon::current_num_threads()).max(32).next_multiple_of(8);
        self.make_room(self.instances.len().div_ceil(share))?;
        let (frame, nodes) = (Frame { graph, animations, dt, ground }, self.hierarchy.node_count());
        let outputs = self.motions.par_chunks_mut(share).zip(self.matrices.par_chunks_mut(share * nodes));
        let shares = (&mut self.workers, self.instances.par_chunks_mut(share), outputs).into_par_iter().enumerate();
        shares
            .try_for_each(|(index, (worker, instances, outputs))| frame.run(worker, index * share, instances, outputs))
    }

    fn make_room(&mut self, workers: usize) -> Result<(), Error> {
        let matrices = self.instances.len().saturating_mul(self.hierarchy.node_count());
        limits::check("matrices (instances times nodes)", matrices, limits::CROWD_MATRICES)?;
        limits::make_room(&mut self.matrices, matrices)?;
        self.matrices.resize(matrices, Matrix::IDENTITY);
        self.motions.resize(self.instances.len(), Motion::default());
        while self.workers.len() < workers {
            self.workers
                .push((Batch::with_kernels(self.kernels), Evaluator::with_kernels(&self.hierarchy, self.kernels)));
        }
        Ok(())
    }
}

impl Frame<'_> {
    /// `first` is the index of the first of `instances`.
    fn run(
        self,
        (batch, evaluator): &mut (Batch, Evaluator),
        first: usize,
        instances: &mut [Instance],
        (motions, matrices): (&mut [Motion], &mut [Matrix]),
    ) -> Result<(), Error> {
        let Self { graph, animations, dt, ground } = self;
        evaluator.sampler.prepare(graph, animations)?;
        for (instance, motion) in instances.iter_mut().zip(motions) {
            *motion = graph.update(instance, dt)?.root_motion;
        }
        let Some(ground) = ground.filter(|_| !graph.solvers.is_empty()) else {
            return batch.run(animations.rest(), instances.len(), matrices, None, |index, out| {
                evaluator.sampler.sample_blocks(graph, animations, &instances[index], out)
            });
        };
        for (index, (instance, out)) in
            (first..).zip(instances.iter_mut().zip(matrices.chunks_mut(animations.rest().node_count())))
        {
            out.copy_from_slice(
                evaluator.evaluate_on(graph, animations, instance, |point| ground(index, point))?.object(),
            );
        }
        Ok(())
    }
}
