//! The meshes that share a node, or a name and a skin, become the primitives of one glTF mesh.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use serde_json::{Value, json};

use super::frame::Frame;
use super::nodes::Nodes;
use super::notes::Notes;
use super::output::Output;
use super::primitive::{self, UvUse};
use super::skins;
use crate::formats::error::Fault;
use crate::formats::gltf::extras::{self, Owner};
use crate::formats::gltf::material_json::{self, Mapping};
use crate::model::character::{Bone, Character, Mesh, MorphWeight};
use crate::model::index::NodeIndex;

/// What a mesh is attached to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Attachment<'a> {
    Node(NodeIndex),
    Skin(usize, &'a str),
}

/// One glTF mesh. Its primitives share the first's morph weights.
struct Group<'a> {
    attachment: Attachment<'a>,
    first: &'a Mesh,
    primitives: Vec<Value>,
}

/// Returns each of the file's nodes that has morph targets, with their weights.
pub(super) fn write<'a>(
    character: &'a Character,
    (frame, materials): (&Frame, &[Value]),
    (nodes, notes): (&mut Nodes, &mut Notes<'_>),
    out: &mut Output,
    losses: &mut Vec<String>,
) -> Result<Vec<(usize, &'a [MorphWeight])>, Fault> {
    let drawn = character.meshes.iter().filter(|mesh| !mesh.geometry().triangles.is_empty());
    if let Some(empty) = character.meshes.iter().find(|mesh| mesh.geometry().triangles.is_empty()) {
        losses.push(format!("meshes with no triangles, such as {:?}, were left out", empty.name));
    }
    skins::join_roots(character.hierarchy(), drawn.clone(), nodes, losses);
    if drawn.clone().all(|mesh| mesh.skin().rigid_node().is_some()) {
        skins::add_armatures(character, nodes, out);
    }

    let (mut idle, mut written, mut morphing) = (idle_nodes(character), HashMap::new(), Vec::new());
    for Group { attachment, first, mut primitives } in groups(character, drawn, (frame, materials), nodes, out)? {
        let (name, place) = match attachment {
            // A node has one mesh, so one with other morph weights goes on a child.
            Attachment::Node(node) if nodes.list[nodes.place(node)].get("mesh").is_some() => {
                (&*first.name, nodes.add(&first.name, Some(nodes.place(node))))
            }
            Attachment::Node(node) => (character.hierarchy()[node].name(), nodes.place(node)),
            Attachment::Skin(skin, name) => {
                let place = idle.remove(name).map(|node| nodes.place(node)).unwrap_or_else(|| nodes.add(name, None));
                nodes.list[place]["skin"] = json!(skin);
                (name, place)
            }
        };
        for (index, primitive) in primitives.iter_mut().enumerate() {
            notes.add_extras(Owner::Primitive(name, index), primitive);
        }
        let mut mesh = json!({"primitives": primitives});
        if !first.morphs().is_empty() {
            mesh["weights"] = first.morphs().iter().map(|morph| morph.default).collect();
            let names = first.geometry().targets.iter().map(|target| target.name.as_str());
            if names.clone().any(|name| !name.is_empty()) {
                mesh["extras"][extras::TARGET_NAMES] = names.collect();
            }
            morphing.push((place, first.morphs()));
        }
        // Nodes that instance the same primitives share one mesh, so that a reader decodes it once.
        let write = |mesh: &Value| {
            let mut mesh = mesh.clone();
            mesh["name"] = json!(first.name);
            notes.add_extras(Owner::Mesh(name), &mut mesh);
            out.push("meshes", mesh)
        };
        nodes.list[place]["mesh"] = json!(written.entry(mesh).or_insert_with_key(write));
    }
    Ok(morphing)
}

fn groups<'a>(
    character: &'a Character,
    meshes: impl Iterator<Item = &'a Mesh>,
    (frame, materials): (&Frame, &[Value]),
    nodes: &mut Nodes,
    out: &mut Output,
) -> Result<Vec<Group<'a>>, Fault> {
    let uv_use = |material: &Value| UvUse {
        is_textured: !material_json::base_color(material).1.is_null(),
        is_mapped: material_json::mapping(material).is_ok_and(|mapping| mapping != Mapping::default()),
    };
    let uv_uses: Vec<UvUse> = materials.iter().map(uv_use).collect();
    let (mut skins, mut shapes, mut places) = (HashMap::new(), HashMap::new(), HashMap::new());
    let (mut groups, mut plain) = (Vec::new(), None);
    for mesh in meshes {
        let uvs = mesh.material.map_or_else(UvUse::default, |material| uv_uses[material]);
        let key = (Arc::as_ptr(mesh.geometry()), uvs);
        let mut primitive = memoized(&mut shapes, key, || primitive::write(mesh.geometry(), uvs, frame, out))?;
        let plain = || *plain.get_or_insert_with(|| out.push("materials", material_json::plain_material()));
        if mesh.material.is_some() || !character.notes.contains_key(&Owner::DefaultMaterial.note()) {
            primitive["material"] = json!(mesh.material.unwrap_or_else(plain));
        }
        let attachment = if let Some(node) = mesh.skin().rigid_node() {
            if mesh.name != character.hierarchy()[node].name() {
                primitive["extras"][extras::NAME] = json!(mesh.name);
            }
            Attachment::Node(node)
        } else {
            let bones = mesh.skin().bones();
            let bits = |bone: &Bone| (bone.node, bone.inverse_bind.rows.map(|row| row.map(f32::to_bits)));
            let key: Vec<_> = bones.iter().map(bits).collect();
            let index = memoized(&mut skins, key, || skins::skin(bones, character.hierarchy(), frame, nodes, out))?;
            skins::weights(mesh.skin(), mesh.geometry().positions.len(), &mut primitive["attributes"], out)?;
            Attachment::Skin(index, &mesh.name)
        };
        let morphs: Vec<_> = mesh.morphs().iter().map(|morph| (&morph.curve, morph.default.to_bits())).collect();
        let place = *places.entry((attachment, morphs)).or_insert_with(|| {
            groups.push(Group { attachment, first: mesh, primitives: Vec::new() });
            groups.len() - 1
        });
        groups[place].primitives.push(primitive);
    }
    Ok(groups)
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
