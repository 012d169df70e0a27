//! Mirrors joints from one side of a skeleton to the other.

use std::collections::{HashMap, HashSet};

use glam::{DAffine3, DMat3, DVec3, Vec3};

use super::draft::Draft;
use super::edit::subtree;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::tools::geometry::Bounds;
use crate::tools::rest::rest_meshes;

/// Mirrors a joint and its descendants across the character's left/right symmetry plane, and returns the joint's twin.
///
/// A twin that exists is moved, and keeps its parent and its keys. A missing one is added, named with
/// `right` for `left` or `R` for `L`, or the reverse. A joint whose name has no side gains `_L` or `_R`.
/// Fails if the joint is on the plane or has both sides below it.
pub fn mirror(character: &mut Character, node: NodeIndex) -> Result<NodeIndex, Error> {
    let mut draft = Draft::of(character, [node])?;
    let hierarchy = character.hierarchy();
    let left = (character.space.upright().inverse() * Vec3::X).round().as_dvec3();
    let (middle, size) = middle_and_size(character, &draft, node, left)?;
    let leftward = |draft: &Draft, node: NodeIndex| draft.joints[node.get()].frame.translation.dot(left) - middle;
    let flip = DMat3::from_diagonal(DVec3::ONE - 2.0 * left.abs());
    let reflect = DAffine3::from_mat3_translation(flip, 2.0 * middle * left);

    let pairs = hierarchy.mirror_pairs().into_iter().map(|pair| pair.map(NodeIndex::get));
    let mut twins: HashMap<usize, usize> = pairs.flat_map(|[left, right]| [(left, right), (right, left)]).collect();
    let nodes = subtree(hierarchy, node);
    let members: HashSet<usize> = nodes.iter().map(|node| node.get()).collect();
    let (name, offset) = (hierarchy[node].name(), leftward(&draft, node));
    let central = offset.abs() <= 0.005 * size && other_side(name).is_none();
    if central || members.iter().any(|member| twins.get(member).is_some_and(|twin| members.contains(twin))) {
        return Err(Error::invalid("a joint to mirror", "on one side of the figure, with all below it", name));
    }

    let mut taken: HashSet<String> = draft.joints.iter().map(|joint| joint.name.to_ascii_lowercase()).collect();
    let [own, other] = if offset > 0.0 { ['L', 'R'] } else { ['R', 'L'] };
    for source in nodes.into_iter().map(NodeIndex::get) {
        let joint = &mut draft.joints[source];
        // Reflecting the joint's own axes too keeps its frame right-handed.
        let frame = reflect * joint.frame * DAffine3::from_mat3(flip);
        if let Some(&twin) = twins.get(&source) {
            draft.joints[twin].frame = frame;
            continue;
        }
        let name = other_side(&joint.name).unwrap_or_else(|| {
            let stems = std::iter::once(joint.name.clone()).chain((2..).map(|count| format!("{}_{count}", joint.name)));
            let mut names = stems.map(|stem| [own, other].map(|side| format!("{stem}_{side}")));
            let free = names.find(|names| names.iter().all(|name| taken.insert(name.to_ascii_lowercase())));
            let [renamed, twin] = free.unwrap_or_default();
            joint.name = renamed;
            twin
        });
        let parent = joint.parent.map(|parent| twins.get(&parent).copied().unwrap_or(parent));
        twins.insert(source, draft.add(name, parent, frame));
    }
    draft.apply(character, twins[&node.get()])
}

/// The symmetry plane's offset along `left`, and the character's size.
fn middle_and_size(character: &Character, draft: &Draft, node: NodeIndex, left: DVec3) -> Result<(f64, f64), Error> {
    let ancestors = std::iter::successors(Some(node.get()), |&joint| draft.joints[joint].parent);
    let root = draft.joints[ancestors.last().unwrap_or(0)].frame.translation.dot(left);
    let meshes = rest_meshes(character)?;
    let vertices = || meshes.iter().flat_map(|mesh| mesh.geometry().positions.iter().copied());
    let mut across: Vec<f64> = vertices().map(|vertex| vertex.as_dvec3().dot(left)).collect();
    if across.is_empty() {
        let bounds = Bounds::of(draft.joints.iter().map(|joint| joint.frame.translation.as_vec3()));
        return Ok((root, f64::from(bounds.size().length())));
    }
    // Take the median of three estimates, since two are seldom wrong the same way: a held prop skews
    // the bounding box, uneven detail skews the median vertex, and the root may be misplaced.
    let (bounds, half) = (Bounds::of(vertices()), across.len() / 2);
    let median = *across.select_nth_unstable_by(half, f64::total_cmp).1;
    let mut votes = [bounds.centre().as_dvec3().dot(left), median, root];
    votes.sort_by(f64::total_cmp);
    Ok((votes[1], f64::from(bounds.size().length())))
}

/// The name with its side swapped, if it has one: a word, or an initial that stands apart as in
/// `arm.L`, `l_arm`, `lArm`, `LArm` and `armL`.
fn other_side(name: &str) -> Option<String> {
    let (bytes, lower) = (name.as_bytes(), name.to_ascii_lowercase());
    let is = |at: usize, kind: fn(&u8) -> bool| bytes.get(at).is_some_and(kind);
    let (small, capital) = (|at| is(at, u8::is_ascii_lowercase), |at| is(at, u8::is_ascii_uppercase));
    let starts_word = |at: usize| !is(at.wrapping_sub(1), u8::is_ascii_alphabetic) || (capital(at) && small(at - 1));
    let ends_word = |at: usize| !small(at + 1) && (small(at) || !capital(at + 1) || small(at + 2));
    [("left", "right"), ("right", "left"), ("l", "r"), ("r", "l")].into_iter().find_map(|(from, to)| {
        let mut places = lower.match_indices(from).map(|(at, _)| at);
        let at = places.find(|&at| starts_word(at) && (from.len() > 1 || ends_word(at)))?;
        let (initial, rest) = to.split_at(1);
        let cased = |text: &str, at| if capital(at) { text.to_ascii_uppercase() } else { text.to_owned() };
        Some(format!("{}{}{}{}", &name[..at], cased(initial, at), cased(rest, at + 1), &name[at + from.len()..]))
    })
}
