//! An arm or a leg of one, two or three joints.

use glam::Vec3;

use super::posture::{Point, Posture, vertices};
use super::tree::Tree;
use crate::model::index::NodeIndex;
use crate::model::space::Axis;
use crate::runtime::ik::is_twist_bone;
use crate::tools::geometry::Bounds;

/// The part of a bone's mesh, from its far end, that shows where it points.
const FAR_END: f32 = 0.25;
/// A bone that is this near one of its joint's axes lies along it, as a cosine.
const ON_AXIS: f32 = 0.94;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Arm,
    Leg,
}

/// Left, then right.
pub(super) type Pair = [Limb; 2];
/// The left and right arms, then the legs.
pub(super) type Limbs = [Option<Limb>; 4];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Limb {
    pub kind: Kind,
    /// The shoulder or the hip.
    pub upper: NodeIndex,
    /// The elbow or the knee.
    pub lower: Option<NodeIndex>,
    /// The wrist or the ankle.
    pub end: Option<NodeIndex>,
    /// Where those three are. A missing middle is half way along, and a missing end is the last bone's tip.
    pub points: [Point; 3],
    /// Whether only its shape suggests that it is this limb.
    pub is_by_shape: bool,
}

impl Limb {
    pub fn new(
        tree: &Tree<'_>,
        kind: Kind,
        upper: NodeIndex,
        lower: Option<NodeIndex>,
        end: Option<NodeIndex>,
    ) -> Self {
        let posture = &tree.posture;
        let last = end.or(lower).unwrap_or(upper);
        let assumed = || match lower {
            Some(lower) => posture.span(upper, lower),
            None => assumed_bone(tree, kind, upper),
        };
        let tip = if end.is_some() { Vec3::ZERO } else { bone(tree, kind, last).unwrap_or_else(assumed) };
        let halfway = (upper, posture.axes(upper).transpose() * (posture.span(upper, last) + tip) / 2.0);
        let middle = lower.map_or(halfway, |lower| (lower, Vec3::ZERO));
        let points = [(upper, Vec3::ZERO), middle, (last, posture.axes(last).transpose() * tip)];
        Self { kind, upper, lower, end, points, is_by_shape: false }
    }

    /// The limb in a path of joints. Of three or more, the two bones whose shorter one is longest.
    pub fn along(tree: &Tree<'_>, kind: Kind, path: impl Iterator<Item = NodeIndex>) -> Option<Self> {
        let mut path: Vec<_> = path.collect();
        let reach = tree.reach(*path.first()?);
        path.dedup_by(|a, b| tree.posture.span(*a, *b).length() < 0.01 * reach);
        let length = |a, b| tree.posture.span(a, b).length();
        let shorter = |&[a, b, c]: &[NodeIndex; 3]| length(a, b).min(length(b, c));
        let longest = path.array_windows().copied().max_by(|a, b| shorter(a).total_cmp(&shorter(b)));
        Some(match (longest, path.get(1).copied()) {
            (Some([upper, lower, end]), _) => Self::new(tree, kind, upper, Some(lower), Some(end)),
            (None, Some(next)) if bone(tree, kind, next).is_some() => Self::new(tree, kind, path[0], Some(next), None),
            (None, next) => Self::new(tree, kind, path[0], None, next),
        })
    }

    /// The nodes that carry the upper bone, the lower bone, and the hand or foot. They need not differ.
    pub fn joints(&self) -> [NodeIndex; 3] {
        self.points.map(|(node, _)| node)
    }

    pub fn last(&self) -> NodeIndex {
        self.points[2].0
    }

    pub fn slots(&self) -> [Option<NodeIndex>; 3] {
        [Some(self.upper), self.lower, self.end]
    }

    pub fn places(&self, posture: &Posture<'_>) -> [Vec3; 3] {
        self.points.map(|point| posture.place(point))
    }

    pub fn bones(&self, posture: &Posture<'_>) -> [Vec3; 2] {
        let [a, b, c] = self.places(posture);
        [b - a, c - b]
    }

    /// From the first joint to the end.
    pub fn span(&self, posture: &Posture<'_>) -> Vec3 {
        self.bones(posture).iter().sum()
    }

    pub fn length(&self, posture: &Posture<'_>) -> f32 {
        self.bones(posture).iter().map(|bone| bone.length()).sum()
    }
}

/// From a limb's last joint to the tip of its bone: the middle of its children, or the far end of its mesh.
pub(super) fn bone(tree: &Tree<'_>, kind: Kind, node: NodeIndex) -> Option<Vec3> {
    let is_joint = |&&child: &&NodeIndex| !is_twist_bone(tree.character.hierarchy(), child);
    let children = tree.children(node).iter().filter(is_joint).map(|&child| tree.posture.span(node, child));
    let to_children = children.clone().sum::<Vec3>() / children.count() as f32;
    let own = vertices(tree.character, &tree.posture, |bound| bound == node);
    let by_mesh = far_end(tree, kind, node, &own.map(|(_, offset)| offset).collect::<Vec<_>>());
    // A child near the joint is an attachment, and not the bone's tip.
    let least = 0.5 * by_mesh.unwrap_or_default().length();
    Some(to_children).filter(|bone| bone.length() > least).or(by_mesh)
}

fn far_end(tree: &Tree<'_>, kind: Kind, node: NodeIndex, offsets: &[Vec3]) -> Option<Vec3> {
    let axes = tree.posture.axes(node);
    let extent = |direction: Vec3| offsets.iter().map(|offset| offset.dot(direction)).fold(0.0, f32::max);
    let own_axes = [axes.x_axis, axes.y_axis, axes.z_axis].into_iter().flat_map(|axis| [axis, -axis]);
    let longest = own_axes.max_by(|&a, &b| extent(a).total_cmp(&extent(b)))?;
    let roughly = if kind == Kind::Leg && extent(-tree.up()) > 0.5 * extent(longest) { -tree.up() } else { longest };
    let from = (1.0 - FAR_END) * extent(roughly);
    let far = Bounds::of(offsets.iter().copied().filter(|offset| offset.dot(roughly) >= from));
    let direction = far.centre().try_normalize()?;
    // A pivot is often off the middle of its mesh.
    let axis = Axis::nearest(axes.transpose() * direction).map(|axis| axes * axis.vector());
    let direction = axis.filter(|axis| axis.dot(direction) > ON_AXIS).unwrap_or(direction);
    Some(direction * extent(direction)).filter(|bone| bone.length() > 0.0)
}

/// A limb of one joint and no mesh: a leg reaches down to the floor, and an arm as far out to its side.
fn assumed_bone(tree: &Tree<'_>, kind: Kind, node: NodeIndex) -> Vec3 {
    let from_trunk = tree.parent(node).map_or(Vec3::ZERO, |parent| tree.posture.span(parent, node));
    let height = tree.posture.position(node).dot(tree.up()).max(from_trunk.length());
    height * if kind == Kind::Leg { -tree.up() } else { from_trunk.reject_from(tree.up()).normalize_or_zero() }
}
