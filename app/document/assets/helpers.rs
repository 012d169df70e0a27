//! Finds the nodes that carry a figure without being part of its body: root bones, armature objects and IK targets.

use glam::Vec3;
use sinew_engine::{Channels, Character, KeySample, NodeIndex, PoseIndex};

use crate::document::Bounds;

/// The least number of nodes in a limb.
const LIMB: usize = 3;
/// As shares of the skeleton's size: how near the floor a root bone rests, and how far above it the hips do.
const ON_FLOOR: f32 = 0.05;
const RAISED: f32 = 0.15;

/// For each node, whether it is such a helper. `moves_vertices` has the nodes that some vertex mostly follows.
pub(super) fn helpers(character: &Character, moves_vertices: impl Iterator<Item = NodeIndex>) -> Vec<bool> {
    let (hierarchy, nodes) = (character.hierarchy(), character.hierarchy().nodes());
    let mut is_helper = vec![false; nodes.len()];
    let Ok(rest) = character.state_at(KeySample::pose(PoseIndex::BASE)) else { return is_helper };
    let at: Vec<Vec3> = rest.object().iter().map(|matrix| character.space.upright() * matrix.translation()).collect();

    let (mut is_bound, mut deforms) = (is_helper.clone(), is_helper.clone());
    let skins = character.meshes.iter().map(|mesh| mesh.skin()).filter(|skin| skin.rigid_node().is_none());
    skins.flat_map(|skin| skin.bones()).for_each(|bone| is_bound[bone.node.get()] = true);
    let mut carries_mesh = is_helper.clone();
    for node in moves_vertices.map(NodeIndex::get) {
        (carries_mesh[node], deforms[node]) = (true, is_bound[node]);
    }
    let is_skinned = is_bound.contains(&true);

    // Children come after their parents, so one backward pass sums up each subtree.
    let (mut sizes, mut limbs) = (vec![1; nodes.len()], vec![0; nodes.len()]);
    let mut bounds: Vec<Bounds> = at.iter().map(|&point| Bounds { low: point, high: point }).collect();
    // The nearest node below each where limbs meet, down its largest branch.
    let (mut hips, mut trunks) = (vec![None; nodes.len()], vec![None::<usize>; nodes.len()]);
    for (node, parent) in nodes.iter().rev().filter_map(|node| Some((node.index().get(), node.parent()?.get()))) {
        sizes[parent] += sizes[node];
        limbs[parent] += usize::from(sizes[node] >= LIMB);
        carries_mesh[parent] |= carries_mesh[node];
        bounds[parent] = bounds[parent].union(bounds[node]);
        if trunks[parent].is_none_or(|trunk| sizes[node] >= sizes[trunk]) {
            (trunks[parent], hips[parent]) = (Some(node), if limbs[node] > 1 { Some(node) } else { hips[node] });
        }
    }

    for (node, parent) in nodes.iter().map(|node| (node.index().get(), node.parent())) {
        if deforms[node] || parent.is_some_and(|parent| !is_helper[parent.get()]) {
            continue;
        }
        let size = bounds[node].size().max_element();
        let above_floor = |height: f32| (height - bounds[node].low.y) / size;
        let translates = |node: usize| character.pool.channels(nodes[node].index()).intersects(Channels::TRANSLATION);
        // A robot arm also rises from the floor to a fork, but its fingers neither stand on the floor nor travel.
        let are_hips = |hips: usize| {
            at[hips].y - at[node].y > RAISED * size && (above_floor(bounds[hips].low.y) < RAISED || translates(hips))
        };
        let under_hips = above_floor(at[node].y) <= ON_FLOOR && hips[node].is_some_and(are_hips);
        let lets_go =
            |trunk: usize| hips[node].is_some() && (translates(trunk) || at[trunk].distance(at[node]) < 1e-4 * size);
        let outside_skin = is_skinned && !is_bound[node] && !hierarchy.children(nodes[node].index()).is_empty();
        let is_target = is_skinned && parent.is_some() && !carries_mesh[node];
        let above_body = limbs[node] < 2 && (outside_skin || trunks[node].is_some_and(lets_go));
        is_helper[node] = under_hips || above_body || (is_target && hips[node].is_none());
    }
    is_helper
}
