//! Restores the anatomy of a flat hierarchy, whose limbs hang from the root and not from the trunk.
//! Rigify's deform bones are exported like that.

use glam::Vec3;

use super::fingers::FINGERS;
use super::label::{LEFT, Label, RIGHT, TORSO};
use super::limbs::{ARM, COLLAR, LEG, LONGEST_LIMB};
use super::posture::distance_to_bone;
use super::tree::Tree;
use crate::model::index::NodeIndex;

/// The most joints in a trunk that are linked up.
const LONGEST_TRUNK: usize = 32;
/// The ranks of a limb's joints, from the trunk outward.
const UPPER: usize = 1;
const END: usize = 3;

/// Reparents the loose parts of a flat hierarchy. Any other is left as it is.
pub(super) fn repair(tree: &mut Tree<'_>) {
    if let Some(changes) = changes(tree) {
        tree.reparent(changes);
    }
}

fn changes(tree: &Tree<'_>) -> Option<Vec<[NodeIndex; 2]>> {
    let is_skinned = tree.deforms(*tree.members().first()?);
    let is_joint = |&node: &NodeIndex| !tree.label(node).is_helper && (tree.deforms(node) || !is_skinned);
    let joints: Vec<_> = tree.members().iter().copied().filter(is_joint).collect();
    let [arms, legs] = [arm_rank, leg_rank].map(|rank| [LEFT, RIGHT].map(|side| chain(tree, &joints, side, rank)));
    let first = |limb: &[(usize, NodeIndex)]| limb.iter().find(|(rank, _)| *rank >= UPPER).map(|&(_, node)| node);
    let shoulders = [first(&arms[LEFT])?, first(&arms[RIGHT])?];
    let hips = tree.posture.midpoint([first(&legs[LEFT])?, first(&legs[RIGHT])?]);
    let back = tree.posture.midpoint(shoulders) - hips;
    // 0 at the hips, and 1 at the shoulders.
    let height = |node| (tree.posture.position(node) - hips).dot(back) / back.length_squared();

    let is_trunk = |&node: &NodeIndex| {
        let label = tree.label(node);
        label.side.is_none() && (label.is(TORSO) || label.is(&["hip", "pelvis", "neck", "head"])) && height(node) > -0.3
    };
    let mut trunk: Vec<_> = joints.iter().copied().filter(is_trunk).collect();
    trunk.sort_by(|&a, &b| height(a).total_cmp(&height(b)));
    trunk.truncate(LONGEST_TRUNK);
    if trunk.iter().any(|&node| tree.holds(node, shoulders[LEFT])) || tree.listed("hips").is_some() {
        return None;
    }
    let mut torso = trunk.iter().copied().filter(|&node| tree.label(node).is(TORSO));
    let chest = torso.clone().rfind(|&node| height(node) <= 1.0).or(torso.next())?;
    let pelvis = Some(trunk[0]).filter(|&lowest| lowest != chest && height(lowest) < 0.5);

    // Each path starts at the joint that it hangs from.
    let mut paths = vec![trunk];
    for side in [LEFT, RIGHT] {
        let nodes = |top: Option<NodeIndex>, limb: &[(usize, NodeIndex)]| {
            top.into_iter().chain(limb.iter().map(|&(_, node)| node)).collect()
        };
        paths.extend([nodes(Some(chest), &arms[side]), nodes(pelvis, &legs[side])]);
        let Some(&(_, hand)) = arms[side].iter().find(|(rank, _)| *rank == END) else { continue };
        for finger in 0..FINGERS.len() {
            let mut joints = chain(tree, &joints, side, |label| (label.finger() == Some(finger)).then_some(0));
            // Numbers in the names give the order, unless the hierarchy does.
            joints.sort_by_key(|&(_, node)| {
                let hierarchy = tree.character.hierarchy();
                (hierarchy.depth(node), hierarchy[node].name().replace(|c: char| !c.is_ascii_digit(), ""))
            });
            paths.push(nodes(Some(hand), &joints));
        }
    }
    let body: Vec<_> = paths.iter().flatten().copied().collect();
    let is_attached = |node| body.iter().any(|&other| other != node && tree.holds(other, node));
    let links = paths.iter().flat_map(|path| path.array_windows().map(|&[parent, node]| [node, parent]));
    let mut changes: Vec<_> = links.filter(|&[node, parent]| !is_attached(node) && !tree.holds(node, parent)).collect();

    // Breasts, palms and the face follow the nearest bone.
    let mut covered = None;
    for &node in joints.iter().filter(|_| is_skinned) {
        let is_free = !body.iter().any(|&other| tree.holds(other, node) || tree.holds(node, other));
        if is_free && covered.is_none_or(|top| !tree.holds(top, node)) {
            covered = Some(node);
            let nearest = nearest_bone(tree, &paths, tree.posture.position(node), 0.6 * back.length());
            changes.extend(nearest.map(|bone| [node, bone]));
        }
    }
    Some(changes)
}

/// The nodes of one side that have a rank, in order of rank and then outward.
fn chain(
    tree: &Tree<'_>,
    joints: &[NodeIndex],
    side: usize,
    rank: impl Fn(&Label) -> Option<usize>,
) -> Vec<(usize, NodeIndex)> {
    let on_side = joints.iter().copied().filter(|&node| tree.label(node).side == Some(side));
    let mut chain: Vec<_> = on_side.filter_map(|node| Some((rank(tree.label(node))?, node))).collect();
    // The segments of a bone are numbered, so the first has the shortest name.
    let name = |node| tree.character.hierarchy()[node].name();
    chain.sort_by_key(|&(rank, node)| (rank, name(node).len(), name(node)));
    chain.truncate(LONGEST_LIMB);
    chain
}

fn arm_rank(label: &Label) -> Option<usize> {
    let named = ARM.iter().rposition(|words| label.is(words)).map(|place| place + UPPER);
    let rank = named.or(label.has_word(&["arm"]).then_some(UPPER)).or(label.is(COLLAR).then_some(0));
    rank.filter(|_| label.finger().is_none())
}

fn leg_rank(label: &Label) -> Option<usize> {
    let named = LEG.iter().rposition(|words| label.is(words)).map(|place| place + UPPER);
    label.has_word(&["toe", "toes", "ball"]).then_some(END + 1).or(named).or(label.has_word(&["leg"]).then_some(2))
}

/// The joint whose bone is nearest a point, within a distance.
fn nearest_bone(tree: &Tree<'_>, paths: &[Vec<NodeIndex>], point: Vec3, within: f32) -> Option<NodeIndex> {
    let bones = paths.iter().flat_map(|path| path.iter().zip(path.iter().skip(1).chain(path.last())));
    let distance = |(&from, &to)| (distance_to_bone(point, [from, to].map(|end| tree.posture.position(end))), from);
    bones.map(distance).filter(|(distance, _)| *distance < within).min_by(|a, b| a.0.total_cmp(&b.0)).map(|near| near.1)
}
