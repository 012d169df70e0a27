//! Turns one pose of the source into one pose of the target.

use glam::{Mat3, Vec3};

use super::JointMap;
use super::body::Body;
use super::feet::{self, Soles};
use super::figure::Figure;
use super::limbs;
use super::posture::{Posture, swing};
use super::tree::Tree;
use crate::{Character, NodeIndex, Trs};

pub(super) struct Transfer<'a> {
    map: &'a JointMap,
    source: Figure<'a>,
    target: Figure<'a>,
    /// From the source's space to the target's.
    turn: Mat3,
    /// Target lengths in one source length.
    scale: f32,
    /// For the target's limb bones: the bone in its node's axes, and the source node that it ends at.
    aims: Vec<Option<(Vec3, NodeIndex)>>,
    /// The matched target nodes with none above them. They carry the travel.
    carriers: Vec<(NodeIndex, NodeIndex)>,
    footing: Option<Footing>,
    keeps_rotations: bool,
}

/// What keeps a humanoid on the floor. Each array holds the source's, then the target's.
struct Footing {
    hips: [[NodeIndex; 2]; 2],
    soles: [Soles; 2],
    source_leg: f32,
    source_floor: f32,
}

impl<'a> Transfer<'a> {
    /// With `keeps_rotations`, each joint takes its source's local rotation, and only the travel is fitted.
    pub fn new(source: &'a Character, target: &'a Character, map: &'a JointMap, keeps_rotations: bool) -> Self {
        let (from, to) = (Tree::new(source), Tree::new(target));
        let bodies = bodies(map, Body::find(&from, &source.space), Body::find(&to, &target.space));
        let figures =
            (Figure::new(source, &from, bodies.map(|b| b[0])), Figure::new(target, &to, bodies.map(|b| b[1])));
        let references = [&figures.0.reference, &figures.1.reference];

        let mut aims = vec![None; to.hierarchy.node_count()];
        let named = || limbs::named(&to).into_iter().flatten().flatten().collect();
        for limb in bodies.map_or_else(named, |[_, body]| body.limbs().to_vec()) {
            for &[start, end] in limb.array_windows() {
                let along = references[1].axes(start).transpose() * references[1].span(start, end);
                aims[start.get()] = map.source_of(end).map(|end| (along, end));
            }
        }
        let mut footing = None;
        let mut sizes = bone_lengths(map, references);
        if let Some([a, b]) = bodies {
            sizes = [a.leg_length(references[0]), b.leg_length(references[1])];
            let soles = [Soles::new(source, &from, &figures.0, a), Soles::new(target, &to, &figures.1, b)];
            footing =
                Some(Footing { hips: [a, b].map(|b| b.hip_joints()), soles, source_leg: sizes[0], source_floor: 0.0 });
        }
        let by_unit = (source.space.unit.value().metres() / target.space.unit.value().metres()) as f32;
        let scale = Some(sizes[1] / sizes[0]).filter(|scale| scale.is_normal()).unwrap_or(by_unit);
        let (source, target) = figures;
        let turn = target.stage * source.stage.transpose();
        Self { map, source, target, turn, scale, aims, carriers: carriers(map), footing, keeps_rotations }
    }

    pub fn scale(&self) -> f32 {
        self.scale
    }

    /// Finds the floor under the poses that are going to be transferred. There must be one.
    pub fn find_floor<'p, E>(&mut self, poses: impl Iterator<Item = Result<Posture<'p>, E>>) -> Result<(), E> {
        if let Some(footing) = &mut self.footing {
            let heights = poses.map(|posture| Ok(footing.soles[0].height(&posture?))).collect::<Result<_, E>>()?;
            footing.source_floor = feet::floor(heights, footing.source_leg);
        }
        Ok(())
    }

    /// The target's pose. Only its local values are up to date.
    pub fn apply(&self, source: &Posture<'_>) -> Posture<'a> {
        let mut target = self.target.reference.clone();
        for node in target.nodes() {
            let mut local = target.local(node);
            if let Some(driver) = self.map.source_of(node) {
                local.rotation = if self.keeps_rotations {
                    source.local(driver).rotation
                } else {
                    target.parent(node).rotation_for(self.axes(source, driver, node), local.scale)
                };
            }
            target.set(node, local);
        }
        let shared = self.footing.as_ref().map(|footing| self.grounded_travel(footing, source, &target));
        for &(node, driver) in &self.carriers {
            let own = || self.turn * (source.position(driver) - self.source.reference.position(driver)) * self.scale;
            let (local, step) = (target.local(node), target.parent(node).step_for(shared.unwrap_or_else(own)));
            target.set(node, Trs { translation: local.translation + step, ..local });
        }
        target
    }

    fn axes(&self, source: &Posture<'_>, driver: NodeIndex, node: NodeIndex) -> Mat3 {
        let axes = self.target.axes_for(node, self.turn * self.source.frame_in(source, driver));
        // Aiming covers what the frames cannot: source bones that slide, or that bend in the middle.
        match self.aims[node.get()] {
            Some((along, end)) => swing(axes * along, self.turn * source.span(driver, end)) * axes,
            None => axes,
        }
    }

    /// The step that puts the hips over the source's, and the soles as high as the source's, to scale.
    fn grounded_travel(&self, footing: &Footing, source: &Posture<'_>, target: &Posture<'_>) -> Vec3 {
        let up = self.target.stage.y_axis;
        let level = self.turn * source.midpoint(footing.hips[0]) * self.scale - target.midpoint(footing.hips[1]);
        let clearance = (footing.soles[0].height(source) - footing.source_floor).max(0.0);
        level.reject_from_normalized(up) + up * (clearance * self.scale - footing.soles[1].height(target))
    }
}

/// The source's body and the target's, as the map has them, so that its corrections count.
fn bodies(map: &JointMap, source: Option<Body>, target: Option<Body>) -> Option<[Body; 2]> {
    let driven_by = |source| map.pairs().find(|pair| pair.1 == source).map(|pair| pair.0);
    let from_target = target.and_then(|body| Some([body.carried(|node| map.source_of(node))?, body]));
    from_target.or_else(|| source.and_then(|body| Some([body, body.carried(driven_by)?])))
}

fn carriers(map: &JointMap) -> Vec<(NodeIndex, NodeIndex)> {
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
