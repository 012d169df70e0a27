//! An IK chain: the path between two nodes, read from a pose, solved and written back.

use std::sync::Arc;

use glam::{DAffine3, Vec3};

use super::joint::{Joint, object, widen};
use super::linkage::Linkage;
use super::topology::is_twist_bone;
use super::{EndRotation, Goal, Limit, Outcome, Solver, end};
use crate::model::error::{Error, check_index, check_point, check_size};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::{PosePool, Trs};
use crate::runtime::pipeline::{HierarchyState, PoseMut};

/// A path of nodes whose start stays in place while its end reaches for a target.
///
/// A path may climb from its start and descend again, as from a toe to a wrist. The start then
/// keeps its orientation too, and the root turns and moves to carry the top of the path.
///
/// A chain does not bend at a [twist bone](is_twist_bone), so a leg that has some is still two bones.
#[derive(Clone, Debug)]
pub struct Chain {
    hierarchy: Arc<Hierarchy>,
    nodes: Vec<NodeIndex>,
    /// The position in `nodes` of the one nearest the root.
    top: usize,
    /// Every node but the end, those that are locked and, if the path climbs, the top.
    joints: Vec<Joint>,
}

impl Chain {
    /// The path from `start` to `end`. Fails if they are the same node, or under different roots.
    pub fn between(hierarchy: &Arc<Hierarchy>, start: NodeIndex, end: NodeIndex) -> Result<Self, Error> {
        check_index("node", start.get().max(end.get()), hierarchy.node_count())?;
        let refuse = |needed| Error::invalid("a chain's ends", needed, [start, end].map(|node| hierarchy[node].name()));
        if start == end {
            return Err(refuse("two different nodes"));
        }
        let (mut nodes, mut descent, mut up, mut down) = (Vec::new(), Vec::new(), start, end);
        while up != down {
            // Nodes are sorted by depth, so the later one cannot be the other's ancestor.
            let (path, node) = if up > down { (&mut nodes, &mut up) } else { (&mut descent, &mut down) };
            path.push(*node);
            *node = hierarchy[*node].parent().ok_or_else(|| refuse("under one root"))?;
        }
        let top = nodes.len();
        nodes.push(up);
        nodes.extend(descent.iter().rev());
        let bending = turning(nodes.len(), top).filter(|&at| at == 0 || !is_twist_bone(hierarchy, nodes[at]));
        let joints = bending.map(|at| Joint::new(nodes[at], at < top)).collect();
        Ok(Self { hierarchy: Arc::clone(hierarchy), nodes, top, joints })
    }

    /// The limb that ends at `leaf`, which may be any node. It starts at the child of the nearest
    /// sub-base, so that no other limb moves, or with no sub-base, at the root. Twist bones make no sub-base.
    /// Fails if that leaves no bone to turn.
    pub fn of_leaf(hierarchy: &Arc<Hierarchy>, leaf: NodeIndex) -> Result<Self, Error> {
        check_index("node", leaf.get(), hierarchy.node_count())?;
        let mut start = leaf;
        let leads_only_to = |parent, child| {
            hierarchy.children(parent).iter().all(|&other| other == child || is_twist_bone(hierarchy, other))
        };
        while let Some(parent) = hierarchy[start].parent().filter(|&parent| leads_only_to(parent, start)) {
            start = parent;
        }
        if start == leaf {
            return Err(Error::invalid("the end of a limb", "its parent's only child", hierarchy[leaf].name()));
        }
        Self::between(hierarchy, start, leaf)
    }

    /// From the start to the end; at least two.
    pub fn nodes(&self) -> &[NodeIndex] {
        &self.nodes
    }

    /// The node that stays in place.
    pub fn start(&self) -> NodeIndex {
        self.nodes[0]
    }

    /// The node that reaches.
    pub fn end(&self) -> NodeIndex {
        self.nodes[self.nodes.len() - 1]
    }

    /// The nodes that turn against their parents: all but the end, the top of a climb, twist bones and
    /// those that are [locked](Self::lock). [`Solver::TwoBone`] needs exactly two.
    pub fn joints(&self) -> impl ExactSizeIterator<Item = NodeIndex> {
        self.joints.iter().map(|joint| joint.node)
    }

    /// Keeps a node as the pose has it, as if it were a twist bone. Fails unless it lies between the chain's ends.
    pub fn lock(&mut self, node: NodeIndex) -> Result<(), Error> {
        check_index("node", node.get(), self.hierarchy.node_count())?;
        if !self.nodes[1..self.nodes.len() - 1].contains(&node) {
            return Err(Error::invalid("a locked node", "between the chain's ends", self.hierarchy[node].name()));
        }
        self.joints.retain(|joint| joint.node != node);
        Ok(())
    }

    /// Sets or clears the limit of one of the [`joints`](Self::joints). A twist bone or a locked node
    /// in the chain does not turn, so its limit is ignored. Fails for any other node.
    pub fn set_limit(&mut self, node: NodeIndex, limit: Option<Limit>) -> Result<(), Error> {
        check_index("node", node.get(), self.hierarchy.node_count())?;
        limit.map_or(Ok(()), Limit::check)?;
        if !turning(self.nodes.len(), self.top).any(|at| self.nodes[at] == node) {
            return Err(Error::invalid("a limited node", "one that the chain turns", self.hierarchy[node].name()));
        }
        self.joints.iter_mut().filter(|joint| joint.node == node).for_each(|joint| joint.limit = limit);
        Ok(())
    }

    /// Moves the end toward the goal from the pose in `state`, which must be up to date, without
    /// allocating. Only the subtree that moves is recomputed. Fails, changing nothing, on a bad goal or a state of another hierarchy.
    pub fn solve(
        &mut self,
        state: &mut HierarchyState,
        pool: &PosePool,
        solver: Solver,
        goal: &Goal,
    ) -> Result<Outcome, Error> {
        self.solve_observed(state, pool, solver, goal, |_| {})
    }

    /// As [`solve`](Self::solve), and gives `observe` the error before the first iteration and after
    /// each: what a solve of that many iterations, at full weight, would leave.
    pub fn solve_observed(
        &mut self,
        state: &mut HierarchyState,
        pool: &PosePool,
        solver: Solver,
        goal: &Goal,
        observe: impl FnMut(f32),
    ) -> Result<Outcome, Error> {
        check_size("the state's node count", self.hierarchy.node_count(), state.object().len())?;
        check_size("the pool's node count", self.hierarchy.node_count(), pool.node_count())?;
        self.run(&mut state.pose_mut(pool)?, solver, goal, observe)
    }

    /// As [`solve`](Self::solve), on any borrowed pose.
    pub fn solve_pose(&mut self, pose: &mut PoseMut<'_>, solver: Solver, goal: &Goal) -> Result<Outcome, Error> {
        self.run(pose, solver, goal, |_| {})
    }

    fn run(
        &mut self,
        pose: &mut PoseMut<'_>,
        solver: Solver,
        goal: &Goal,
        mut observe: impl FnMut(f32),
    ) -> Result<Outcome, Error> {
        self.check(pose.hierarchy(), solver)?;
        goal.check()?;
        if goal.end_rotation != EndRotation::Free && self.top + 1 == self.nodes.len() {
            let name = self.hierarchy[self.end()].name();
            return Err(Error::invalid("an end whose orientation is set", "one that does not carry the start", name));
        }
        self.load(pose);
        let mut linkage = Linkage { joints: &mut self.joints, target: goal.target.as_dvec3() };
        let error = linkage.place();
        // A climb through a scale of 0 cannot be undone, so nothing can be turned.
        let movable = error.is_finite();
        let tolerance = goal.tolerance_for(if movable { linkage.length() } else { 0.0 });
        // The other half of the tolerance is left for rounding to 32 bits.
        let enough = tolerance / 2.0;
        let iterations = match solver {
            _ if !movable => 0,
            Solver::Ccd => linkage.iterate(Linkage::ccd, goal.iterations, enough, &mut observe),
            Solver::Fabrik => linkage.iterate(Linkage::fabrik, goal.iterations, enough, &mut observe),
            Solver::TwoBone { pole } => {
                observe(error as f32);
                linkage.two_bone(pole.map(|pole| pole.as_dvec3()));
                observe(linkage.place() as f32);
                1
            }
        };
        if movable && goal.weight > 0.0 {
            linkage.joints.iter_mut().for_each(|joint| joint.weigh(goal.weight));
            let before = object(pose, self.end());
            self.store(pose)?;
            end::orient(pose, self.end(), before, goal)?;
        }
        let error = object(pose, self.end()).translation.distance(goal.target.as_dvec3());
        Ok(Outcome::new(error, iterations, tolerance))
    }

    fn check(&self, hierarchy: &Hierarchy, solver: Solver) -> Result<(), Error> {
        let (own, given) = (self.hierarchy.parents(), hierarchy.parents());
        check_size("the pose's node count", own.len(), given.len())?;
        if let Some(node) = self.nodes.iter().find(|node| own[node.get()] != given[node.get()]) {
            let name = self.hierarchy[*node].name();
            return Err(Error::invalid("a chain's node", "under the parent that it had when the chain was made", name));
        }
        let Solver::TwoBone { pole } = solver else { return Ok(()) };
        check_size("the number of bones in a two-bone chain", 2, self.joints.len())?;
        check_point("a pole", pole.unwrap_or(Vec3::ZERO))
    }

    fn load(&mut self, pose: &PoseMut<'_>) {
        let shift = |node| DAffine3::from_translation(pose.local().trs(node).translation.as_dvec3());
        let scale = |node| DAffine3::from_scale(pose.local().trs(node).scale.as_dvec3());
        let (nodes, top) = (&self.nodes, self.top);
        // What lies between one rotation and the next, with local = T·R·S read backwards in a climb.
        let link = |at: usize| match (at < top, at + 1 == top) {
            (false, _) => scale(nodes[at]) * shift(nodes[at + 1]),
            (true, false) => (scale(nodes[at + 1]) * shift(nodes[at])).inverse(),
            (true, true) => shift(nodes[at]).inverse() * nodes.get(top + 1).copied().map_or(DAffine3::IDENTITY, shift),
        };
        // A locked joint is part of the link that leads past it.
        let mut locked = DAffine3::IDENTITY;
        let mut joints = self.joints.iter_mut().rev().peekable();
        for at in turning(nodes.len(), top).rev() {
            if let Some(joint) = joints.next_if(|joint| joint.node == nodes[at]) {
                joint.load(pose);
                joint.link = link(at) * std::mem::replace(&mut locked, DAffine3::IDENTITY);
            } else {
                let rotation = pose.local().trs(nodes[at]).rotation.as_dquat().normalize();
                let rotation = if at < top { rotation.conjugate() } else { rotation };
                locked = DAffine3::from_quat(rotation) * link(at) * locked;
            }
        }
        self.joints[0].frame = self.joints[0].frame_in(pose);
    }

    fn store(&self, pose: &mut PoseMut<'_>) -> Result<(), Error> {
        let (hierarchy, planted) = (pose.hierarchy(), object(pose, self.start()));
        // A chain that climbs moves its root, and so the whole tree.
        let ancestors = std::iter::successors(Some(self.start()), |&node| hierarchy[node].parent());
        let moved = ancestors.take(if self.top > 0 { usize::MAX } else { 1 }).last().unwrap_or_default();
        let above = pose.matrix_above(moved);
        self.joints.iter().try_for_each(|joint| joint.store(pose))?;
        if self.top > 0 {
            self.replant(pose, widen(above).inverse() * planted)?;
        }
        pose.update_subtree(moved, above);
        Ok(())
    }

    /// Turns and moves the root so that the start is back at `planted`.
    fn replant(&self, pose: &mut PoseMut<'_>, planted: DAffine3) -> Result<(), Error> {
        let (mut root, mut in_root) = (self.start(), DAffine3::IDENTITY);
        while let Some(parent) = pose.hierarchy()[root].parent() {
            in_root = pose.local().trs(root).to_affine().as_daffine3() * in_root;
            root = parent;
        }
        let mut local = pose.local().trs(root);
        let unturned = DAffine3::from_scale(local.scale.as_dvec3()) * in_root;
        let turn = planted * unturned.inverse();
        if turn.is_finite() {
            local.rotation = Trs::from_affine(turn.as_affine3a()).rotation;
        }
        local.translation = (planted.translation - local.rotation.as_dquat() * unturned.translation).as_vec3();
        pose.write_local(root, local)
    }
}

/// The positions in a path of `count` nodes that have a rotation: all but the end and the top of a climb.
fn turning(count: usize, top: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..count - 1).filter(move |&at| at != top || top == 0)
}
