//! Look-at: points one joint at a target.

use glam::Vec3;

use super::joint::{Joint, object};
use super::limit::unit_axis;
use super::{Goal, Limit, Outcome};
use crate::model::error::{Error, check_index, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::PosePool;
use crate::runtime::pipeline::{HierarchyState, PoseMut};

/// A joint that looks at things, such as a head or a turret.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "LookAt")]
pub struct Aim {
    /// The joint that turns.
    pub node: NodeIndex,
    /// What should point at the target, in the joint's own frame. Any length but 0.
    pub axis: Vec3,
    /// How far the joint may turn.
    pub limit: Option<Limit>,
}

impl Aim {
    /// An aim without a limit.
    pub fn new(node: NodeIndex, axis: Vec3) -> Self {
        Self { node, axis, limit: None }
    }

    /// Turns the joint by the shortest arc, without allocating. The error is the target's distance
    /// from the ray along the axis. A target on the joint turns nothing, and is reached.
    pub fn solve(&self, state: &mut HierarchyState, pool: &PosePool, goal: &Goal) -> Result<Outcome, Error> {
        check_size("the pool's node count", state.object().len(), pool.node_count())?;
        self.solve_pose(&mut state.pose_mut(pool)?, goal)
    }

    /// As [`solve`](Self::solve), on any borrowed pose.
    pub fn solve_pose(&self, pose: &mut PoseMut<'_>, goal: &Goal) -> Result<Outcome, Error> {
        goal.check()?;
        self.limit.map_or(Ok(()), Limit::check)?;
        check_index("node", self.node.get(), pose.object().len())?;
        let (axis, target) = (unit_axis(self.axis)?, goal.target.as_dvec3());

        let mut joint = Joint { limit: self.limit, ..Joint::new(self.node, false) };
        joint.load(pose);
        joint.frame = joint.frame_in(pose);
        if goal.weight > 0.0 && pose.object()[self.node.get()].translation() != goal.target {
            let scaled = axis * pose.local().trs(self.node).scale.as_dvec3();
            joint.swing(joint.rotation * scaled, joint.to_pivot(target));
            joint.weigh(goal.weight);
            let above = pose.matrix_above(self.node);
            joint.store(pose)?;
            pose.update_subtree(self.node, above);
        }

        let aimed = object(pose, self.node);
        let (ray, offset) = ((aimed.matrix3 * axis).normalize_or_zero(), target - aimed.translation);
        Ok(Outcome::new(offset.distance(ray * offset.dot(ray).max(0.0)), 1, goal.tolerance_for(offset.length())))
    }
}
