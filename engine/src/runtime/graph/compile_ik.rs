//! Resolves the joints of the nodes that run after forward kinematics.

use glam::Vec3;

use super::compiled::{Input, Leg, Solver};
use super::feet::MOST_LEGS;
use crate::model::error::{Error, check_finite};
use crate::model::graph::{self, FootPlacement, LookAt, Reach};
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::time::KeySample;
use crate::runtime::ik::LegChain;
use crate::runtime::pipeline::{HierarchyState, Kernels};
use crate::runtime::play::Animations;

/// The sine of a rest bend that shows which way a limb bends.
const CLEAR_BEND: f32 = 0.2;

struct Rest {
    state: HierarchyState,
    up: Vec3,
    forward: Vec3,
}

impl Rest {
    fn new(animations: Animations<'_>) -> Result<Self, Error> {
        let mut state = HierarchyState::with_kernels(animations.rest().hierarchy(), Kernels::baseline());
        state.update(&animations, KeySample::pose(PoseIndex::BASE))?;
        let [up, forward] = [animations.space().up, animations.space().forward].map(|axis| axis.value().vector());
        Ok(Self { state, up, forward })
    }

    /// A model-space direction, in a node's frame.
    fn in_frame(&self, node: NodeIndex, direction: Vec3) -> Vec3 {
        (self.state.object()[node.get()].to_affine().matrix3.inverse() * direction).normalize_or_zero()
    }

    /// `otherwise` is the way that its middle joint points if it is straight at rest.
    fn chain(&self, names: &[String; 3], otherwise: Vec3) -> Result<LegChain, Error> {
        let hierarchy = self.state.hierarchy();
        let [hip, knee, ankle] = [hierarchy.find(&names[0])?, hierarchy.find(&names[1])?, hierarchy.find(&names[2])?];
        let is_under = |node: NodeIndex, top: NodeIndex| hierarchy.subtree(top).any(|other| other == node);
        if !is_under(knee, hip) || knee == hip || is_under(knee, ankle) {
            return Err(Error::invalid("a limb's joints", "in order from the body outward", names));
        }
        let mut chain = LegChain { hip, knee, ankle, knee_forward: otherwise };
        let bend = chain.bend(self.state.object(), CLEAR_BEND).unwrap_or(otherwise);
        chain.knee_forward = self.in_frame(hip, bend);
        Ok(chain)
    }

    fn leg(&self, leg: &graph::Leg) -> Result<Leg, Error> {
        let mut chain = self.chain(&leg.joints, self.forward)?;
        chain.knee_forward = leg.bend.unwrap_or(chain.knee_forward);
        let toe = leg.toe.as_ref().map_or(Ok(chain.ankle), |toe| self.state.hierarchy().find(toe))?;
        let heights = leg
            .heights
            .unwrap_or([chain.ankle, toe].map(|node| self.state.object()[node.get()].translation().dot(self.up)));
        check_finite("a leg's heights and bend", (heights[0] + heights[1] + chain.knee_forward.length()).into())?;
        Ok(Leg { chain, toe, contact: leg.contact.clone(), heights })
    }
}

pub(super) fn feet(feet: &FootPlacement, animations: Animations<'_>, first: usize) -> Result<Solver, Error> {
    if !(1..=MOST_LEGS).contains(&feet.legs.len()) {
        return Err(Error::invalid("the number of legs", "from 1 to 8", feet.legs.len()));
    }
    let rest = Rest::new(animations)?;
    let legs = feet.legs.iter().map(|leg| rest.leg(leg)).collect::<Result<_, _>>()?;
    Ok(Solver::Feet { pelvis: rest.state.hierarchy().find(&feet.pelvis)?, legs, first })
}

pub(super) fn look_at(look: &LookAt, animations: Animations<'_>, target: [Input; 3]) -> Result<Solver, Error> {
    let rest = Rest::new(animations)?;
    let (hierarchy, count) = (rest.state.hierarchy(), look.joints as usize);
    let joint = hierarchy.find(&look.joint)?;
    if !(1..=(hierarchy.depth(joint) + 1).min(32)).contains(&count) {
        return Err(Error::invalid(
            "the number of joints that look",
            "from 1 to 32, and no more than lead to the root",
            count,
        ));
    }
    let mut joints: Vec<_> = std::iter::successors(Some(joint), |&node| hierarchy[node].parent()).take(count).collect();
    joints.reverse();
    Ok(Solver::LookAt {
        joints,
        forward: rest.in_frame(joint, rest.forward),
        up: rest.in_frame(joint, rest.up),
        target,
    })
}

pub(super) fn reach(reach: &Reach, animations: Animations<'_>, target: [Input; 3]) -> Result<Solver, Error> {
    let rest = Rest::new(animations)?;
    Ok(Solver::Reach { chain: rest.chain(&reach.joints, -rest.forward)?, target })
}
