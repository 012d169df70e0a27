//! Look-at: points one joint at a target, alone or with the joints above it.

use glam::{DVec3, Vec3};

use super::joint::{Joint, angle_about, object};
use super::limit::unit_axis;
use super::{Goal, Limit, Outcome};
use crate::model::error::{Error, check_index, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::PosePool;
use crate::runtime::pipeline::{HierarchyState, PoseMut};

/// The most joints that share a turn. Each one recomputes its subtree.
const MOST_JOINTS: usize = 32;

/// A joint that looks at things, such as a head or a turret.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias = "LookAt")]
pub struct Aim {
    /// The joint that turns.
    pub node: NodeIndex,
    /// What should point at the target, in the joint's own frame. Any length but 0.
    pub axis: Vec3,
    /// How far `node` may turn. The joints above it have no limit.
    pub limit: Option<Limit>,
    /// Keeps the joint upright. With none it turns by the shortest arc, which may tilt it.
    pub up: Option<Up>,
    /// How many joints take an equal share of the turn: `node`, its parent and so on. From 1 to 32,
    /// and no more than there are, or the solve fails.
    pub joints: usize,
}

/// An [`Aim`]'s up vector. It has no effect while the aim is along either of the two.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Up {
    /// The top of the joint, in its own frame. Any length but 0.
    pub axis: Vec3,
    /// The direction that `axis` is rolled toward, in model space. Any length but 0.
    pub toward: Vec3,
}

impl Aim {
    /// An aim of one joint, without a limit or an up vector.
    pub fn new(node: NodeIndex, axis: Vec3) -> Self {
        Self { node, axis, limit: None, up: None, joints: 1 }
    }

    /// Turns the joints, without allocating. The error is the target's distance from the ray along
    /// the axis. A target on the joint turns nothing, and is reached.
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
        let up = self.up.map(|up| Ok::<_, Error>([unit_axis(up.axis)?, unit_axis(up.toward)?])).transpose()?;
        let hierarchy = pose.hierarchy();
        if !(1..=MOST_JOINTS.min(hierarchy.depth(self.node) + 1)).contains(&self.joints) {
            let needed = "from 1 to 32, and no more than lead to the root";
            return Err(Error::invalid("the number of joints that aim", needed, self.joints));
        }

        if goal.weight > 0.0 && pose.object()[self.node.get()].translation() != goal.target {
            let upward = std::iter::successors(Some(self.node), |&node| hierarchy[node].parent());
            for done in 0..self.joints {
                let node = upward.clone().nth(self.joints - 1 - done).unwrap_or(self.node);
                // This joint's equal share of the whole turn, as a share of what is left of it.
                let share = goal.weight / (self.joints as f32 - done as f32 * goal.weight);
                self.turn(pose, node, (axis, target), up, share)?;
            }
        }

        let aimed = object(pose, self.node);
        let (ray, offset) = ((aimed.matrix3 * axis).normalize_or_zero(), target - aimed.translation);
        Ok(Outcome::new(offset.distance(ray * offset.dot(ray).max(0.0)), 1, goal.tolerance_for(offset.length())))
    }

    /// Gives `node`, which is the aiming joint or above it, a share of the turn that is still needed.
    fn turn(
        &self,
        pose: &mut PoseMut<'_>,
        node: NodeIndex,
        (axis, target): (DVec3, DVec3),
        up: Option<[DVec3; 2]>,
        share: f32,
    ) -> Result<(), Error> {
        let mut joint = Joint { limit: self.limit.filter(|_| node == self.node), ..Joint::new(node, false) };
        joint.load(pose);
        joint.frame = joint.frame_in(pose);
        let (aimed, to_pivot) = (object(pose, self.node), joint.frame.matrix3.inverse());
        let to_joint = |own: DVec3| match node == self.node {
            true => own * pose.local().trs(node).scale.as_dvec3(),
            false => joint.given.conjugate() * (to_pivot * (aimed.matrix3 * own)),
        };
        let (axis, up) = (to_joint(axis), up.map(|[top, toward]| [to_joint(top), to_pivot * toward]));
        joint.swing(joint.rotation * axis, to_pivot * (target - aimed.translation));
        if let (Some([top, toward]), Some(ray), None) = (up, (joint.rotation * axis).try_normalize(), joint.hinge()) {
            joint.turn(ray, angle_about(ray, joint.rotation * top, toward));
        }
        joint.weigh(share);
        let above = pose.matrix_above(node);
        joint.store(pose)?;
        pose.update_subtree(node, above);
        Ok(())
    }
}
