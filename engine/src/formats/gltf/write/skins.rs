//! Skins and their weights, and the skin that makes a bare skeleton an armature.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::frame::Frame;
use super::nodes::Nodes;
use super::output::{Output, Target};
use crate::formats::error::Fault;
use crate::model::character::{Bone, Character, Mesh, Skin};
use crate::model::hierarchy::Hierarchy;
use crate::model::limits;

/// Readers take a node for a bone only if a skin lists it. So with no skinned mesh, each tree gets
/// a skin that no mesh uses, unless it is only a few props side by side.
pub(super) fn add_armatures(character: &Character, nodes: &Nodes, out: &mut Output) {
    let hierarchy = character.hierarchy();
    let least_depth = if character.meshes.is_empty() { 1 } else { 2 };
    for root in hierarchy.roots() {
        if hierarchy.subtree(root).any(|node| hierarchy.depth(node) >= least_depth) {
            let joints: Vec<usize> = hierarchy.subtree(root).map(|node| nodes.place(node)).collect();
            out.push("skins", json!({"name": character.name, "joints": joints}));
        }
    }
}

/// The joints of a skin must have a common root.
pub(super) fn join_roots<'a>(
    hierarchy: &Hierarchy,
    mut meshes: impl Iterator<Item = &'a Mesh>,
    nodes: &mut Nodes,
    losses: &mut Vec<String>,
) {
    let tree_roots = crate::formats::gltf::nodes::tree_roots(hierarchy);
    let spans_trees =
        |bones: &[Bone]| bones.iter().any(|bone| tree_roots[bone.node.get()] != tree_roots[bones[0].node.get()]);
    if meshes.any(|mesh| spans_trees(mesh.skin().bones())) {
        let roots = std::mem::take(&mut nodes.roots);
        let top = nodes.add("common_root", None);
        nodes.list[top]["children"] = json!(roots);
        losses.push("a glTF skin has one root, so a node named \"common_root\" was added above the others".to_owned());
    }
}

pub(super) fn skin(
    bones: &[Bone],
    hierarchy: &Hierarchy,
    frame: &Frame,
    nodes: &mut Nodes,
    out: &mut Output,
) -> Result<usize, Fault> {
    limits::check("bones in one glTF skin", bones.len(), usize::from(u16::MAX) + 1)?;
    let mut seen = HashSet::new();
    let joint = |bone: &Bone| {
        let place = nodes.place(bone.node);
        // A skin may list a node only once, so a second bone on the same node gets a proxy child.
        if seen.insert(place) {
            place
        } else {
            nodes.add(&format!("{}_bone", hierarchy[bone.node].name()), Some(place))
        }
    };
    let joints: Vec<usize> = bones.iter().map(joint).collect();
    let binds: Vec<[f32; 16]> = bones.iter().map(|bone| frame.inverse_bind(&bone.inverse_bind)).collect();
    let binds = out.floats(&binds, None)?;
    Ok(out.push("skins", json!({"joints": joints, "inverseBindMatrices": binds})))
}

/// Writes as many `JOINTS_n` and `WEIGHTS_n` sets as the vertex with the most influences needs.
pub(super) fn weights(skin: &Skin, vertices: usize, attributes: &mut Value, out: &mut Output) -> Result<(), Fault> {
    let sets = (0..vertices).map(|vertex| skin.influences(vertex).len().div_ceil(4)).max().unwrap_or(0);
    limits::check("bytes", (sets * 24).saturating_mul(vertices), limits::FILE_BYTES)?;
    for set in 0..sets {
        let (mut joints, mut weights) = (vec![[0; 4]; vertices], vec![[0.0; 4]; vertices]);
        for vertex in 0..vertices {
            let shares = skin.influences(vertex);
            for (slot, share) in shares.iter().skip(4 * set).take(4).enumerate() {
                (joints[vertex][slot], weights[vertex][slot]) = (share.bone as u16, share.weight);
            }
            if set == 0 {
                // Renormalize: the glTF validator's tolerance on the weight sum is tighter than `Skin`'s.
                let missing = 1.0 - shares.iter().map(|share| f64::from(share.weight)).sum::<f64>();
                weights[vertex][0] += missing as f32;
            }
        }
        attributes[format!("JOINTS_{set}")] = json!(out.joints(&joints));
        attributes[format!("WEIGHTS_{set}")] = json!(out.floats(&weights, Some(Target::Vertices))?);
    }
    Ok(())
}
