//! The evaluate pass: runs an instance's program with the pose kernels.

use std::sync::Arc;

use glam::Vec3;

use super::advance::{Share, Walk};
use super::compiled::{Graph, Slot};
use super::feet::Ground;
use super::instance::{Instance, MOST_CUTS};
use super::program::{Item, Operation, items};
use super::{clocks, solve};
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::pose::{HierarchyPose, SoaTransform};
use crate::model::time::ticks::{self, Ticks};
use crate::model::time::{ClipPool, KeySample};
use crate::runtime::pipeline::{
    Blend, HierarchyState, Inertialization, Kernels, Layers, Overlay, RootShift, Scratch, Sealed,
};
use crate::runtime::play::Animations;

/// Seconds over which a pose's velocity is measured.
const INSTANT: f64 = 0.002;

/// Turns [instances](Instance) into poses. It holds only working memory, so one serves any number of
/// characters of one skeleton; give each thread its own. It allocates only when it first meets a graph.
#[derive(Clone, Debug)]
pub struct Evaluator {
    pub(super) sampler: Sampler,
    pub(super) state: HierarchyState,
}

#[derive(Clone, Debug)]
pub(super) struct Sampler {
    kernels: Kernels,
    scratch: Scratch,
    offset: Inertialization,
    /// How many poses `scratch` has been given.
    reserved: usize,
}

impl Evaluator {
    /// One that uses the best kernels.
    pub fn new(hierarchy: &Arc<Hierarchy>) -> Self {
        Self::with_kernels(hierarchy, Kernels::default())
    }

    /// As [`new`](Self::new), with a chosen SIMD level. At `sse2`, the result is the same on every x86-64 CPU.
    pub fn with_kernels(hierarchy: &Arc<Hierarchy>, kernels: Kernels) -> Self {
        let sampler = Sampler {
            kernels,
            scratch: Scratch::default(),
            offset: Inertialization::new(hierarchy.node_count()),
            reserved: 0,
        };
        Self { sampler, state: HierarchyState::with_kernels(hierarchy, kernels) }
    }

    /// An instance's pose as of its last update, on level ground. Fails unless the instance is of the
    /// graph, and the animations are those that the graph was made for, or their pack.
    pub fn evaluate(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        instance: &mut Instance,
    ) -> Result<&HierarchyState, Error> {
        self.evaluate_on(graph, animations, instance, |_| None)
    }

    /// As [`evaluate`](Self::evaluate), on the game's ground. `ground` is given a foot's position in
    /// model space, and returns what is above or below it there; `None` is the model's own floor.
    /// The instance remembers where its feet were, so evaluate it once after each update.
    pub fn evaluate_on(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        instance: &mut Instance,
        ground: impl Fn(Vec3) -> Option<Ground>,
    ) -> Result<&HierarchyState, Error> {
        self.sampler.prepare(graph, animations)?;
        self.sampler.sample(graph, animations, instance, self.state.sample_mut())?;
        self.state.update_from_sample(&animations)?;
        solve::run(graph, instance, &mut self.state.pose_mut(&animations)?, &ground)?;
        Ok(&self.state)
    }

    /// The pose of one node, by name, for a debugger. It has none of the inertializations, which
    /// belong to the output. `None` if the node is not active. It allocates.
    pub fn evaluate_node(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        (instance, node): (&Instance, &str),
        ground: impl Fn(Vec3) -> Option<Ground>,
    ) -> Result<Option<&HierarchyState>, Error> {
        graph.check(instance)?;
        let Some(node) = graph.active_node(instance, node) else { return Ok(None) };
        // A step of no time from that node leaves its own program, and reaches only its own solvers.
        let mut instance = instance.clone();
        (instance.header.tick, instance.header.length) = (instance.header.tick.wrapping_add(1), 0);
        instance.header.active_cuts = 0;
        Walk { graph, instance: &mut instance, dt: 0.0, cut: None }.visit(node, Share::WHOLE);
        clocks::advance(graph, &mut instance, 0.0);
        self.evaluate_on(graph, animations, &mut instance, ground).map(Some)
    }
}

impl Sampler {
    pub fn prepare(&mut self, graph: &Graph, animations: Animations<'_>) -> Result<(), Error> {
        let nodes = animations.rest().node_count();
        graph.root.check(nodes, animations.clips())?;
        self.offset.check(nodes)?;
        // Four for a cut, one for a crowd, two for each level of layers, and two for model space.
        let needed = 7 + 2 * graph.layer_depth;
        if self.reserved < needed {
            (self.scratch, self.reserved) = (Scratch::with_capacity(needed, nodes), needed);
        }
        Ok(())
    }

    /// As [`sample`](Self::sample), into a batch's memory. A plain mix of clips takes no scratch pose.
    #[inline]
    pub fn sample_blocks(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        instance: &Instance,
        out: &mut [SoaTransform],
    ) -> Result<(), Error> {
        let program = instance.program();
        if instance.header.active_cuts == 0 && program.iter().all(|operation| matches!(operation, Operation::Clip(_))) {
            let clips = ClipRun { graph, clips: animations.clips(), run: program, ahead: 0.0 };
            return self.kernels.blend_blocks(animations.source(), &clips, out);
        }
        let mut pose = self.scratch.take(animations.rest().node_count());
        let sampled = self.sample(graph, animations, instance, &mut pose);
        out.copy_from_slice(&pose.blocks);
        self.scratch.give_back(pose);
        sampled
    }

    fn sample(
        &mut self,
        graph: &Graph,
        animations: Animations<'_>,
        instance: &Instance,
        out: &mut HierarchyPose,
    ) -> Result<(), Error> {
        graph.check(instance)?;
        self.run((graph, animations), instance.program(), 0.0, out)?;
        // Newest first: each offset leads back to the program that the next one starts from.
        let mut cuts = std::array::from_fn::<_, MOST_CUTS, _>(|index| (instance.header.cuts[index], index));
        cuts.sort_unstable_by(|a, b| a.0.elapsed.total_cmp(&b.0.elapsed));
        for (cut, index) in cuts.into_iter().filter(|&(_, index)| instance.header.active_cuts >> index & 1 == 1) {
            let (programs, mut poses) =
                (instance.cut_programs(graph, index), [(); 4].map(|()| self.scratch.take(out.node_count())));
            let mut each = poses.iter_mut().enumerate();
            let sampled = each.try_for_each(|(at, pose)| {
                self.run((graph, animations), programs[at / 2], INSTANT * (at % 2) as f64, pose)
            });
            let [old, old_soon, new, new_soon] = poses.each_ref().map(HierarchyPose::view);
            let started =
                sampled.and_then(|()| self.offset.start([old, old_soon], [new, new_soon], INSTANT, cut.seconds));
            poses.into_iter().for_each(|pose| self.scratch.give_back(pose));
            started.and_then(|()| self.offset.advance(cut.elapsed))?;
            self.kernels.inertialize(&self.offset, out)?;
        }
        Ok(())
    }

    /// Writes a program's pose as it will be `ahead` seconds from now. Its first run of clips takes the fused path.
    fn run(
        &mut self,
        (graph, animations): (&Graph, Animations<'_>),
        program: &[Operation],
        ahead: f64,
        out: &mut HierarchyPose,
    ) -> Result<(), Error> {
        let (run, rest) =
            program.split_at(program.iter().take_while(|operation| matches!(operation, Operation::Clip(_))).count());
        let clips = ClipRun { graph, clips: animations.clips(), run, ahead };
        self.kernels.blend_blocks(animations.source(), &clips, &mut out.blocks)?;
        let mut total: f32 = (0..run.len()).map(|index| clips.weighting(index).0).sum();
        for item in items(graph, rest) {
            let mut pose = self.scratch.take(out.node_count());
            let weight = self.item((graph, animations), item, ahead, &mut pose);
            let mixed = weight.and_then(|weight| {
                total += weight;
                self.kernels.overlay(Overlay::over(pose.view(), weight / total.max(f32::MIN_POSITIVE)), out)
            });
            self.scratch.give_back(pose);
            mixed?;
        }
        Ok(())
    }

    /// Returns its weight.
    fn item(
        &mut self,
        context: (&Graph, Animations<'_>),
        item: Item<'_>,
        ahead: f64,
        out: &mut HierarchyPose,
    ) -> Result<f32, Error> {
        let (layer, weight, amount, [base, top]) = match item {
            Item::Clip(sample) => {
                return self.run(context, &[Operation::Clip(*sample)], ahead, out).map(|()| sample.weight);
            }
            Item::Layer { layer, weight, amount, programs } => (layer, weight, amount, programs),
        };
        self.run(context, base, ahead, out)?;
        let mut pose = self.scratch.take(out.node_count());
        let applied = self.run(context, top, ahead, &mut pose).and_then(|()| {
            let reference = layer.reference.as_ref().map(|(pose, _)| pose.view());
            let overlay = Overlay { pose: pose.view(), reference, weight: amount, mask: layer.mask.as_ref() };
            match layer.model_space {
                true => self.kernels.overlay_in_model_space(&context.1, overlay, &mut self.scratch, out),
                false => self.kernels.overlay(overlay, out),
            }
        });
        self.scratch.give_back(pose);
        applied.map(|()| weight)
    }
}

/// Operations that are all clips, as the layers of one fused blend.
struct ClipRun<'a> {
    graph: &'a Graph,
    clips: &'a ClipPool,
    run: &'a [Operation],
    ahead: f64,
}

impl ClipRun<'_> {
    #[inline(always)]
    fn at(&self, index: usize) -> Option<(&Slot, Ticks)> {
        let Operation::Clip(sample) = &self.run[index] else { return None };
        let slot = &self.graph.slots[sample.slot as usize];
        Some((slot, ticks::from_seconds(sample.seconds_ahead(slot, self.ahead))))
    }
}

impl Layers for ClipRun<'_> {
    #[inline(always)]
    fn count(&self) -> usize {
        self.run.len()
    }

    #[inline(always)]
    fn weighting(&self, index: usize) -> (f32, &Blend) {
        (if let Operation::Clip(sample) = &self.run[index] { sample.weight } else { 0.0 }, &Blend::Mix)
    }

    #[inline(always)]
    fn find(&self, index: usize, sample: &mut KeySample) -> Result<(), Error> {
        if let Some((slot, time)) = self.at(index) {
            let clip = self.clips.get(slot.clip)?;
            *sample = self.clips.sample_at(clip, time.min(clip.span));
        }
        Ok(())
    }

    #[inline(always)]
    fn shift(&self, index: usize) -> Option<RootShift<'_>> {
        let (slot, time) = self.at(index).filter(|(slot, _)| slot.velocity.is_none())?;
        self.graph.root.removal(slot.clip, time)
    }
}
