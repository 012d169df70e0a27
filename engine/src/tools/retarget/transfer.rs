//! Retargets a single pose.

use glam::{FloatExt, Mat3, Vec3};

use super::body::Body;
use super::feet::{self, Contacts};
use super::posture::{Posture, swing};
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use super::{JointMap, limbs, same_rig};
use crate::model::character::Character;
use crate::model::index::NodeIndex;
use crate::model::pose::Trs;

/// When the soles are this far above another contact point, that point alone supports the body. In leg lengths.
const OFF_THE_FEET: f32 = 0.2;

pub(super) struct Transfer<'a> {
    map: &'a JointMap,
    source: RetargetRig<'a>,
    target: RetargetRig<'a>,
    /// From the source's space to the target's.
    turn: Mat3,
    /// The ratio of target lengths to source lengths.
    scale: f32,
    /// For the target's limb bones: the bone in its node's axes, and the source node that it ends at.
    aims: Vec<Option<(Vec3, NodeIndex)>>,
    /// The matched target nodes with no matched ancestor, each with its driver. They carry the root motion.
    motion_roots: Vec<(NodeIndex, NodeIndex)>,
    /// The target's feet and hands that are not parented to their limbs (IK rigs), as `[knee or elbow, foot or hand]`.
    loose_ends: Vec<[NodeIndex; 2]>,
    footing: Option<Footing>,
    keeps_rotations: bool,
}

/// Ground contact data for humanoids. Each array holds the source's, then the target's.
struct Footing {
    hips: [[NodeIndex; 2]; 2],
    soles: [Contacts; 2],
    others: [Contacts; 2],
    source_leg: f32,
    source_floor: f32,
}

impl<'a> Transfer<'a> {
    /// With `keeps_rotations`, each joint takes its source's local rotation, and only the root motion is adapted.
    pub fn new(source: &'a Character, target: &'a Character, map: &'a JointMap, keeps_rotations: bool) -> Self {
        let (from, to) = (Tree::new(source), Tree::new(target));
        let bodies = bodies(map, Body::find(&from, &source.space), Body::find(&to, &target.space));
        let mut rigs = (
            RetargetRig::new(source, &from, bodies.map(|b| b[0])),
            RetargetRig::new(target, &to, bodies.map(|b| b[1])),
        );
        let turn = rigs.1.stage * rigs.0.stage.transpose();
        rigs.0 = same_rig::align(map, [&from, &to], [&rigs.0, &rigs.1], turn).unwrap_or(rigs.0);
        let references = [&rigs.0.reference, &rigs.1.reference];

        let mut aims = vec![None; to.hierarchy.node_count()];
        let mut loose_ends = Vec::new();
        let named = || limbs::named(&to).into_iter().flatten().flatten().collect();
        for limb in bodies.map_or_else(named, |[_, body]| body.limbs().to_vec()) {
            let [_, middle, last] = limb;
            if to.common_ancestor(middle, last).is_some_and(|fork| fork != middle && fork != last) {
                loose_ends.push([middle, last]);
            }
            for &[start, end] in limb.array_windows() {
                let along = references[1].axes(start).transpose() * references[1].span(start, end);
                aims[start.get()] = map.source_of(end).map(|end| (along, end));
            }
        }
        let mut footing = None;
        let mut sizes = bone_lengths(map, references);
        if let Some([a, b]) = bodies {
            sizes = [a.leg_length(references[0]), b.leg_length(references[1])];
            let soles = [Contacts::soles(source, &from, &rigs.0, a), Contacts::soles(target, &to, &rigs.1, b)];
            let others = [Contacts::others(&from, &rigs.0, a), Contacts::others(&to, &rigs.1, b)];
            footing = Some(Footing {
                hips: [a, b].map(|b| b.hip_joints()),
                soles,
                others,
                source_leg: sizes[0],
                source_floor: 0.0,
            });
        }
        let by_unit = (source.space.unit.value().metres() / target.space.unit.value().metres()) as f32;
        let scale = Some(sizes[1] / sizes[0]).filter(|scale| scale.is_normal()).unwrap_or(by_unit);
        let (source, target) = rigs;
        Self {
            map,
            source,
            target,
            turn,
            scale,
            aims,
            motion_roots: motion_roots(map),
            loose_ends,
            footing,
            keeps_rotations,
        }
    }

    pub fn scale(&self) -> f32 {
        self.scale
    }

    /// Estimates the floor height from the poses to be retargeted, of which there must be at least one.
    pub fn find_floor<'p, E>(&mut self, poses: impl Iterator<Item = Result<Posture<'p>, E>>) -> Result<(), E> {
        if let Some(footing) = &mut self.footing {
            let lowest =
                |posture: Posture<'_>| footing.soles[0].height(&posture).min(footing.others[0].height(&posture));
            let heights = poses.map(|posture| posture.map(lowest)).collect::<Result<_, E>>()?;
            footing.source_floor = feet::floor(heights, footing.source_leg);
        }
        Ok(())
    }

    /// The target's pose. Only its local values are up to date.
    pub fn apply(&self, source: &Posture<'_>) -> Posture<'a> {
        let mut target = self.target.reference.clone();
        for node in target.nodes() {
            let local = target.local(node);
            match self.map.source_of(node) {
                Some(driver) if self.keeps_rotations => {
                    target.set(node, Trs { rotation: source.local(driver).rotation, ..local });
                }
                Some(driver) => target.turn(node, self.axes(source, driver, node)),
                None => target.set(node, local),
            }
        }
        self.attach_loose_ends(&mut target);
        let shared = self.footing.as_ref().map(|footing| self.grounded_travel(footing, source, &target));
        for &(node, driver) in &self.motion_roots {
            let own = || self.turn * (source.position(driver) - self.source.reference.position(driver)) * self.scale;
            target.shift(node, shared.unwrap_or_else(own));
        }
        self.attach_loose_ends(&mut target);
        target
    }

    /// Moves each detached foot or hand to where it would be if it were parented to its limb.
    fn attach_loose_ends(&self, target: &mut Posture<'_>) {
        let reference = &self.target.reference;
        for &[middle, last] in &self.loose_ends {
            target.update_model_space();
            let bone = target.axes(middle) * reference.axes(middle).transpose() * reference.span(middle, last);
            target.shift(last, bone - target.span(middle, last));
            target.update_model_space();
        }
    }

    fn axes(&self, source: &Posture<'_>, driver: NodeIndex, node: NodeIndex) -> Mat3 {
        let axes = self.target.axes_for(node, self.turn * self.source.frame_in(source, driver));
        // Swing the bone onto the source's direction. The frames alone miss source bones that
        // translate, or bend in the middle.
        match self.aims[node.get()] {
            Some((along, end)) => swing(axes * along, self.turn * source.span(driver, end)) * axes,
            None => axes,
        }
    }

    /// The root translation that matches the source's horizontal hip position and the height of its
    /// supporting contact, both scaled to the target.
    fn grounded_travel(&self, footing: &Footing, source: &Posture<'_>, target: &Posture<'_>) -> Vec3 {
        let up = self.target.stage.y_axis;
        let level = self.turn * source.midpoint(footing.hips[0]) * self.scale - target.midpoint(footing.hips[1]);
        let [soles, others] = [&footing.soles, &footing.others].map(|[a, b]| [a.height(source), b.height(target)]);
        let lift = |[from, to]: [f32; 2]| (from - footing.source_floor).max(0.0) * self.scale - to;
        // The source picks the supporting contact, so that a target with long arms does not stand on them in a crouch.
        let share =
            ((soles[0] - others[0]) / (OFF_THE_FEET * footing.source_leg).max(f32::MIN_POSITIVE)).clamp(0.0, 1.0);
        let on_others = lift([others[0], others[1].min(soles[1])]);
        level.reject_from_normalized(up) + up * lift(soles).lerp(on_others, share)
    }
}

/// The source's body and the target's, linked through the map, so that manual corrections apply.
fn bodies(map: &JointMap, source: Option<Body>, target: Option<Body>) -> Option<[Body; 2]> {
    let driven_by = |source| map.pairs().find(|pair| pair.1 == source).map(|pair| pair.0);
    let from_target = target.and_then(|body| Some([body.carried(|node| map.source_of(node))?, body]));
    from_target.or_else(|| source.and_then(|body| Some([body, body.carried(driven_by)?])))
}

fn motion_roots(map: &JointMap) -> Vec<(NodeIndex, NodeIndex)> {
    let mut is_carried = vec![false; map.target().node_count()];
    for node in map.target().nodes() {
        is_carried[node.index().get()] =
            node.parent().is_some_and(|p| is_carried[p.get()] || map.source_of(p).is_some());
    }
    map.pairs().filter(|(node, _)| !is_carried[node.get()]).collect()
}

/// The summed length of the bones whose two ends are matched, in the source and in the target.
fn bone_lengths(map: &JointMap, [source, target]: [&Posture<'_>; 2]) -> [f32; 2] {
    let bones = map.pairs().filter_map(|(node, driver)| {
        let parent = map.target()[node].parent()?;
        Some([source.span(map.source_of(parent)?, driver).length(), target.span(parent, node).length()])
    });
    bones.fold([0.0; 2], |sum, bone| [sum[0] + bone[0], sum[1] + bone[1]])
}
