//! The meshes that share a node, or a name and a skin, become the primitives of one glTF mesh.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use glam::Vec2;
use serde_json::{Value, json};

use super::frame::Frame;
use super::nodes::Nodes;
use super::output::{Output, Target};
use crate::formats::error::Fault;
use crate::formats::gltf::extras;
use crate::formats::surface;
use crate::model::character::{Bone, Character, Geometry, Mesh, Skin};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::limits;

/// What a mesh is attached to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Attachment<'a> {
    Node(NodeIndex),
    Skin(usize, &'a str),
}

pub(super) fn write(
    character: &Character,
    frame: &Frame,
    nodes: &mut Nodes,
    out: &mut Output,
    losses: &mut Vec<String>,
) -> Result<(), Fault> {
    let drawn = character.meshes.iter().filter(|mesh| !mesh.geometry().triangles.is_empty());
    if let Some(empty) = character.meshes.iter().find(|mesh| mesh.geometry().triangles.is_empty()) {
        losses.push(format!("meshes with no triangles, such as {:?}, were left out", empty.name));
    }
    join_roots(character.hierarchy(), drawn.clone(), nodes, losses);

    let (mut skins, mut shapes, mut places) = (HashMap::new(), HashMap::new(), HashMap::new());
    let mut groups: Vec<(Attachment<'_>, &str, Vec<Value>)> = Vec::new();
    let mut plain = None;
    for mesh in drawn {
        let is_textured = mesh.material.is_some_and(|material| character.materials[material].texture.is_some());
        let key = (Arc::as_ptr(mesh.geometry()), is_textured);
        let mut primitive = memoized(&mut shapes, key, || shape(mesh.geometry(), is_textured, frame, out))?;
        let plain = || *plain.get_or_insert_with(|| out.push("materials", extras::plain_material()));
        primitive["material"] = json!(mesh.material.unwrap_or_else(plain));
        let attachment = if let Some(node) = mesh.skin().rigid_node() {
            if mesh.name != character.hierarchy()[node].name() {
                primitive["extras"][extras::NAME] = json!(mesh.name);
            }
            Attachment::Node(node)
        } else {
            let bones = mesh.skin().bones();
            let bits = |bone: &Bone| (bone.node, bone.inverse_bind.rows.map(|row| row.map(f32::to_bits)));
            let key: Vec<_> = bones.iter().map(bits).collect();
            let index = memoized(&mut skins, key, || skin(bones, character.hierarchy(), frame, nodes, out))?;
            weights(mesh.skin(), mesh.geometry().positions.len(), &mut primitive["attributes"], out)?;
            Attachment::Skin(index, &mesh.name)
        };
        let place = *places.entry(attachment).or_insert_with(|| {
            groups.push((attachment, &mesh.name, Vec::new()));
            groups.len() - 1
        });
        groups[place].2.push(primitive);
    }

    let (mut idle, mut written) = (idle_nodes(character), HashMap::new());
    for (attachment, name, primitives) in groups {
        let place = match attachment {
            Attachment::Node(node) => nodes.place(node),
            Attachment::Skin(skin, _) => {
                let place = idle.remove(name).map(|node| nodes.place(node)).unwrap_or_else(|| nodes.add(name, None));
                nodes.list[place]["skin"] = json!(skin);
                place
            }
        };
        // Nodes that instance the same primitives share one mesh, so that a reader decodes it once.
        let write = |primitives: &Vec<Value>| out.push("meshes", json!({"name": name, "primitives": primitives}));
        nodes.list[place]["mesh"] = json!(written.entry(primitives).or_insert_with_key(write));
    }
    Ok(())
}

fn memoized<K: std::hash::Hash + Eq, V: Clone>(
    known: &mut HashMap<K, V>,
    key: K,
    make: impl FnOnce() -> Result<V, Fault>,
) -> Result<V, Fault> {
    if let Some(value) = known.get(&key) {
        return Ok(value.clone());
    }
    Ok(known.entry(key).or_insert(make()?).clone())
}

/// Leaf nodes that no mesh is bound to, by name. A skinned mesh needs a node, and reusing the one that
/// it was imported from keeps the file from gaining a node on every round trip.
fn idle_nodes(character: &Character) -> HashMap<&str, NodeIndex> {
    let hierarchy = character.hierarchy();
    let bones = character.meshes.iter().flat_map(|mesh| mesh.skin().bones());
    let busy: HashSet<NodeIndex> = bones.map(|bone| bone.node).collect();
    let is_idle = |node: NodeIndex| hierarchy.children(node).is_empty() && !busy.contains(&node);
    hierarchy.nodes().iter().filter(|node| is_idle(node.index())).map(|node| (node.name(), node.index())).collect()
}

/// The joints of a skin must have a common root.
fn join_roots<'a>(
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

/// A primitive with no material and no weights.
fn shape(geometry: &Geometry, is_textured: bool, frame: &Frame, out: &mut Output) -> Result<Value, Fault> {
    let mut geometry = geometry.clone();
    surface::sanitize(&mut geometry);
    if is_textured {
        geometry.uvs.resize(geometry.positions.len(), Vec2::ZERO);
    }
    let target = Some(Target::Vertices);
    let positions: Vec<[f32; 3]> = geometry.positions.iter().map(|&point| frame.point(point).into()).collect();
    let mut attributes = json!({"POSITION": out.bounded(&positions, target)?});
    if !geometry.normals.is_empty() {
        attributes["NORMAL"] = json!(out.floats::<3>(bytemuck::cast_slice(&geometry.normals), target)?);
    }
    if !geometry.uvs.is_empty() {
        attributes["TEXCOORD_0"] = json!(out.floats::<2>(bytemuck::cast_slice(&geometry.uvs), target)?);
    }
    if !geometry.colors.is_empty() {
        attributes["COLOR_0"] = json!(out.floats(&geometry.colors, target)?);
    }
    Ok(json!({"attributes": attributes, "indices": out.indices(geometry.triangles.as_flattened())}))
}

fn skin(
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
fn weights(skin: &Skin, vertices: usize, attributes: &mut Value, out: &mut Output) -> Result<(), Fault> {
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
