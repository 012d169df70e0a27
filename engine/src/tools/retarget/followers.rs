//! Target joints that follow its limbs and not the source: twist bones, IK bones, and detached hands and feet.

use glam::{Mat3, Quat, Vec3};

use super::JointMap;
use super::limb::{Kind, Limb};
use super::limbs::{ARM, LEG};
use super::posture::{Posture, distance_to_bone};
use super::retarget_rig::RetargetRig;
use super::tree::Tree;
use crate::model::index::NodeIndex;
use crate::runtime::ik::is_twist_bone;

/// How far a twist bone may be from its bone, in the bone's lengths.
const ON_BONE: f32 = 0.2;
/// How far an IK bone of any name may rest from the joint that it follows, in its limb's lengths.
const ON_JOINT: f32 = 0.05;

/// A joint that takes a share of the roll between two others.
pub(super) struct Twist {
    pub node: NodeIndex,
    /// The roll is that of the second against the first.
    between: [NodeIndex; 2],
    /// The way that the limb points in a T-pose.
    along: Vec3,
    /// It turns about the line between these.
    axis: [NodeIndex; 2],
    share: f32,
}

impl Twist {
    /// The node's model-space axes, given a pose in which it has taken no share.
    pub fn axes(&self, rig: &RetargetRig<'_>, posture: &Posture<'_>) -> Mat3 {
        let [now, at_rest] = [posture, &rig.reference].map(|posture| {
            let [inner, outer] = self.between.map(|node| rig.frame_in(posture, node));
            let turn = Quat::from_mat3(&(inner.transpose() * outer));
            2.0 * turn.xyz().dot(self.along).atan2(turn.w)
        });
        let (sin, cos) = (now - at_rest).sin_cos();
        let axis = posture.span(self.axis[0], self.axis[1]).normalize_or_zero();
        Mat3::from_quat(Quat::from_scaled_axis(axis * self.share * sin.atan2(cos))) * posture.axes(self.node)
    }
}

#[derive(Default)]
pub(super) struct Followers {
    pub twists: Vec<Twist>,
    /// IK bones, which are kept exactly on their parents.
    pub pinned: Vec<NodeIndex>,
}

impl Followers {
    /// Finds the followers of `limbs`, and reparents each to what it follows.
    pub fn attach(tree: &mut Tree<'_>, map: &JointMap, limbs: &[Option<Limb>; 4]) -> Self {
        let is_loose = |[last, middle]: &[NodeIndex; 2]| {
            tree.common_ancestor(*middle, *last).is_some_and(|fork| fork != *middle && fork != *last)
        };
        let ends = limbs.iter().flatten().map(|limb| [limb.last(), limb.joints()[1]]);
        let loose: Vec<_> = ends.filter(is_loose).collect();
        tree.reparent(loose);

        let (mut followers, mut changes) = (Self::default(), Vec::new());
        let limbs: Vec<_> = (0..4).filter_map(|at| Some((at % 2, limbs[at]?))).collect();
        let bones: Vec<_> = limbs.iter().flat_map(|&(side, limb)| Bone::both(tree, side, limb)).collect();
        bones.iter().for_each(|bone| followers.twists.extend(bone.inline_twists(tree, map)));
        for &node in tree.members() {
            if limbs.iter().any(|(_, limb)| tree.holds(node, limb.last())) {
                continue;
            }
            if let Some(end) = ik_target(tree, node, &limbs) {
                followers.pinned.push(node);
                changes.push([node, end]);
            } else if map.source_of(node).is_none()
                && is_twist_bone(tree.character.hierarchy(), node)
                && let Some(bone) = Bone::nearest(tree, &bones, node)
            {
                followers.twists.push(bone.twist(node, bone.ends, bone.fraction(tree, node)));
                // A Biped's twist bones are siblings of the bone that they lie on.
                changes.extend((!tree.holds(bone.ends[0], node)).then_some([node, bone.ends[0]]));
            }
        }
        tree.reparent(changes);
        followers
    }
}

/// The wrist or ankle that an IK bone, such as Unreal's `ik_foot_l`, stands for.
fn ik_target(tree: &Tree<'_>, node: NodeIndex, limbs: &[(usize, Limb)]) -> Option<NodeIndex> {
    let label = tree.label(node);
    let follows = |&&(side, limb): &&(usize, Limb)| {
        let distance = tree.posture.span(node, limb.last()).length();
        let words = if limb.kind == Kind::Arm { ARM[2] } else { LEG[2] };
        let is_named = label.side == Some(side) && label.has_word(words) && !label.has_word(&["pole", "root", "roll"]);
        label.side != Some(1 - side) && (is_named || distance < ON_JOINT * limb.length(&tree.posture))
    };
    limbs.iter().filter(|_| label.has_word(&["ik"])).find(follows)?.1.end
}

/// The upper or lower bone of a limb.
struct Bone {
    ends: [NodeIndex; 2],
    /// What an upper bone hangs from; `None` for a lower one.
    base: Option<NodeIndex>,
    along: Vec3,
}

impl Bone {
    fn both(tree: &Tree<'_>, side: usize, limb: Limb) -> impl Iterator<Item = Self> {
        let along = if limb.kind == Kind::Arm { [Vec3::X, Vec3::NEG_X][side] } else { Vec3::NEG_Y };
        let bone = |ends, base| Self { ends, base, along };
        let upper = limb.lower.zip(tree.parent(limb.upper)).map(|(lower, base)| bone([limb.upper, lower], Some(base)));
        upper.into_iter().chain(limb.end.map(|end| bone([limb.joints()[1], end], None)))
    }

    fn nearest<'b>(tree: &Tree<'_>, bones: &'b [Self], node: NodeIndex) -> Option<&'b Self> {
        let near = bones.iter().map(|bone| (bone.distance(tree, node), bone)).filter(|near| near.0 < ON_BONE);
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
    }

    /// In its own lengths.
    fn distance(&self, tree: &Tree<'_>, node: NodeIndex) -> f32 {
        let [from, to] = self.ends.map(|end| tree.posture.position(end));
        distance_to_bone(tree.posture.position(node), [from, to]) / from.distance(to)
    }

    /// How far along it a node is, from 0 to 1.
    fn fraction(&self, tree: &Tree<'_>, node: NodeIndex) -> f32 {
        let bone = tree.posture.span(self.ends[0], self.ends[1]);
        (tree.posture.span(self.ends[0], node).dot(bone) / bone.length_squared()).clamp(0.0, 1.0)
    }

    /// A lower bone's roll grows toward the hand or foot. An upper bone has the whole of its roll
    /// already, so that is taken back toward the trunk.
    fn twist(&self, node: NodeIndex, axis: [NodeIndex; 2], fraction: f32) -> Twist {
        let (between, share) = match self.base {
            Some(base) => ([base, self.ends[0]], fraction - 1.0),
            None => (self.ends, fraction),
        };
        Twist { node, between, along: self.along, axis, share }
    }

    /// The twists of a bone that is split into segments. The two that meet at the elbow or knee do not
    /// roll against each other.
    fn inline_twists(&self, tree: &Tree<'_>, map: &JointMap) -> Vec<Twist> {
        let [first, last] = self.ends;
        let inner = tree.between(first, last);
        let is_segment = |&node: &NodeIndex| map.source_of(node).is_none() && self.distance(tree, node) < ON_BONE;
        if inner.is_empty() || !tree.holds(first, last) || !inner.iter().all(is_segment) {
            return Vec::new();
        }
        let path: Vec<_> = [first].into_iter().chain(inner).chain([last]).collect();
        let twist = |&[node, next]: &[NodeIndex; 2]| {
            self.twist(node, [node, last], self.fraction(tree, if self.base.is_some() { next } else { node }))
        };
        path.array_windows().map(twist).collect()
    }
}
