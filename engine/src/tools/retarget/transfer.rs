//! Retargets a single pose.

use glam::{Mat3, Vec3};

use super::body::{self, Body};
use super::followers::Followers;
use super::footing::Footing;
use super::limb::Limbs;
use super::posture::{Posture, swing};
use super::retarget_rig::RetargetRig;
use super::roles::{self, Aim, Travel};
use super::tree::Tree;
use super::{JointMap, linked_limbs, same_rig};
use crate::model::character::Character;
use crate::model::index::NodeIndex;

pub(super) struct Transfer<'a> {
    map: &'a JointMap,
    pub source: RetargetRig<'a>,
    pub target: RetargetRig<'a>,
    /// The source's limbs and the target's, as the map pairs them.
    pub limbs: [Limbs; 2],
    /// The target's anatomy, with each follower under what it follows.
    pub tree: Tree<'a>,
    pub followers: Followers,
    pub footing: Option<Footing>,
    /// The ratio of target lengths to source lengths.
    pub scale: f32,
    /// From the source's space to the target's.
    turn: Mat3,
    aims: Vec<Option<Aim>>,
    travels: Vec<Travel>,
    /// Each target node's offset from its anatomical parent, in the reference pose.
    offsets: Vec<Vec3>,
    keeps_rotations: bool,
}

impl<'a> Transfer<'a> {
    /// With `keeps_rotations`, each joint takes its source's local rotation, and only the root motion is adapted.
    pub fn new(source: &'a Character, target: &'a Character, map: &'a JointMap, keeps_rotations: bool) -> Self {
        let ((from, source_limbs), (mut to, target_limbs)) = (body::analyse(source), body::analyse(target));
        let limbs = linked_limbs::link(map, [&from, &to], [source_limbs, target_limbs]);
        let bodies =
            Body::of(linked_limbs::distinct(limbs[0], source_limbs)).zip(Body::of(limbs[1])).map(<[Body; 2]>::from);
        let mut rigs = (RetargetRig::new(&from, bodies.map(|b| b[0])), RetargetRig::new(&to, bodies.map(|b| b[1])));
        let turn = rigs.1.stage * rigs.0.stage.transpose();
        let roots = roles::travels(map, &to, rigs.1.body);
        // Two files of one rig may call their roots by different names.
        let counts = |&(node, driver): &(NodeIndex, NodeIndex)| {
            roots[node.get()] != Travel::Root || to.label(node).key() == from.label(driver).key()
        };
        let aligned = same_rig::align(map.pairs().filter(counts), [&from, &to], [&rigs.0, &rigs.1], turn);
        let is_same_rig = aligned.is_some();
        rigs.0 = aligned.unwrap_or(rigs.0);

        let references = [&rigs.0.reference, &rigs.1.reference];
        let legs = bodies.map(|bodies| [0, 1].map(|at| bodies[at].leg_length(references[at])));
        let sizes = legs.unwrap_or_else(|| bone_lengths(map, references));
        let by_unit = (source.space.unit.value().metres() / target.space.unit.value().metres()) as f32;
        let scale = Some(sizes[1] / sizes[0]).filter(|scale| scale.is_normal()).unwrap_or(by_unit);
        let footing = bodies.map(|bodies| Footing::new([&from, &to], [&rigs.0, &rigs.1], bodies));
        let mut aims = roles::limb_aims(limbs, references[1]);
        // One rig's fingers already agree.
        if let Some(bodies) = bodies.filter(|_| !is_same_rig) {
            roles::aim_fingers(&mut aims, map, [&from, &to], bodies);
        }

        let mut followers = Followers::attach(&mut to, map, &limbs[1]);
        // A roll is measured between anatomical frames, which only a biped has.
        followers.twists.retain(|_| bodies.is_some() && !keeps_rotations);
        let travels = roles::travels(map, &to, rigs.1.body);
        let offset = |node| to.parent(node).map_or(references[1].position(node), |p| references[1].span(p, node));
        let mut offsets: Vec<_> = references[1].nodes().map(offset).collect();
        followers.pinned.iter().for_each(|node| offsets[node.get()] = Vec3::ZERO);
        let (source, target) = rigs;
        let tree = to;
        Self {
            map,
            source,
            target,
            limbs,
            tree,
            followers,
            footing,
            scale,
            turn,
            aims,
            travels,
            offsets,
            keeps_rotations,
        }
    }

    /// The target's pose.
    pub fn apply(&self, source: &Posture<'_>) -> Posture<'a> {
        let driven = |node| self.map.source_of(node).map(|driver| self.axes(source, driver, node));
        let mut axes: Vec<_> = self.target.reference.nodes().map(driven).collect();
        let unplaced = self.pose(source, &axes, Vec3::ZERO);
        let Some(footing) = &self.footing else { return unplaced };
        for twist in &self.followers.twists {
            axes[twist.node.get()] = Some(twist.axes(&self.target, &unplaced));
        }
        self.pose(source, &axes, footing.travel([source, &unplaced], self.turn, self.scale))
    }

    /// The pose in which nodes have these model-space `axes`, and the body is moved by `travel` from where it rests.
    fn pose(&self, source: &Posture<'_>, axes: &[Option<Mat3>], travel: Vec3) -> Posture<'a> {
        let reference = &self.target.reference;
        // Forward kinematics over the anatomy: each node's turn from the reference pose, and its position.
        let mut placed = vec![(Mat3::IDENTITY, Vec3::ZERO); axes.len()];
        for &node in self.tree.nodes() {
            let (turn, origin) = self.tree.parent(node).map_or((Mat3::IDENTITY, Vec3::ZERO), |p| placed[p.get()]);
            let position = match (self.travels[node.get()], self.map.source_of(node)) {
                (Travel::Grounded, _) => reference.position(node) + travel,
                (Travel::Own | Travel::Root, Some(driver)) => {
                    let moved = source.position(driver) - self.source.reference.position(driver);
                    reference.position(node) + self.turn * moved * self.scale
                }
                _ => origin + turn * self.offsets[node.get()],
            };
            placed[node.get()] =
                (axes[node.get()].map_or(turn, |own| own * reference.axes(node).transpose()), position);
        }

        let mut target = reference.clone();
        for (node, (turn, position)) in reference.nodes().zip(placed) {
            let mut local = reference.local(node);
            let is_detached = self.tree.parent(node) != self.map.target()[node].parent();
            if let Some(driver) = self.map.source_of(node).filter(|_| self.keeps_rotations) {
                local.rotation = source.local(driver).rotation;
            } else if is_detached || axes[node.get()].is_some() {
                local.rotation = target.parent(node).rotation_for(turn * reference.axes(node), local.scale);
            }
            target.set(node, local);
            if is_detached || self.travels[node.get()] != Travel::None {
                target.shift(node, position - target.position(node));
            }
        }
        target
    }

    fn axes(&self, source: &Posture<'_>, driver: NodeIndex, node: NodeIndex) -> Mat3 {
        if self.travels[node.get()] == Travel::Root {
            let turned = source.axes(driver) * self.source.reference.axes(driver).transpose();
            return self.turn * turned * self.turn.transpose() * self.target.reference.axes(node);
        }
        let axes = self.target.axes_for(node, self.turn * self.source.frame_in(source, driver));
        // Swing the bone onto the source's direction. The frames alone miss source bones that
        // translate, or bend in the middle, and fingers that rest curled.
        match self.aims[node.get()] {
            Some(Aim { bone, ends: [start, end] }) => {
                swing(axes * bone, self.turn * (source.place(end) - source.place(start))) * axes
            }
            None => axes,
        }
    }
}

/// The summed length of the bones whose two ends are matched, in the source and in the target.
fn bone_lengths(map: &JointMap, [source, target]: [&Posture<'_>; 2]) -> [f32; 2] {
    let bones = map.pairs().filter_map(|(node, driver)| {
        let parent = map.target()[node].parent()?;
        Some([source.span(map.source_of(parent)?, driver).length(), target.span(parent, node).length()])
    });
    bones.fold([0.0; 2], |sum, bone| [sum[0] + bone[0], sum[1] + bone[1]])
}
