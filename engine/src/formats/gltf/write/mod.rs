//! Writes a character as one GLB file.

mod animations;
mod bake;
mod frame;
mod materials;
mod meshes;
mod output;

use serde_json::{Value, json};

use self::frame::Frame;
use self::output::Output;
use crate::formats::error::Fault;
use crate::{Character, Clip, ClipIndex, ClipKind, NodeIndex, Transition, Trs};

pub(in crate::formats) fn write(
    character: &Character,
    only: Option<ClipIndex>,
    losses: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let frame = Frame::new(character, losses);
    let mut out = Output::default();
    let mut nodes = Nodes::new(character, &frame)?;
    materials::write(character, &mut out, losses);
    meshes::write(character, &frame, &mut nodes, &mut out, losses)?;
    let clips = character.clips.clips().iter().filter(|clip| only.is_none_or(|only| only == clip.index()));
    animations::write(character, clips.clone(), &frame, &nodes, &mut out, losses)?;
    name_losses(character, clips, losses);

    out.push("scenes", json!({"name": character.name, "nodes": nodes.roots}));
    for node in nodes.list {
        out.push("nodes", node);
    }
    out.into_glb()
}

/// The file's nodes: the hierarchy's in their source order, and then any that glTF's rules need.
struct Nodes {
    list: Vec<Value>,
    roots: Vec<usize>,
    /// Where each of the hierarchy's nodes is in the list.
    places: Vec<usize>,
}

impl Nodes {
    fn new(character: &Character, frame: &Frame) -> Result<Self, Fault> {
        let hierarchy = character.hierarchy();
        let mut places = vec![0; hierarchy.node_count()];
        hierarchy.source_order().iter().enumerate().for_each(|(place, node)| places[node.get()] = place);
        let mut list = Vec::with_capacity(places.len());
        for &node in hierarchy.source_order() {
            let Trs { translation, rotation, scale } = frame.local(&hierarchy[node], character.pool.base().trs(node));
            output::check_fits(&translation.to_array())?;
            let mut entry = json!({"name": hierarchy[node].name()});
            let members: [(_, &[f32], &[f32]); 3] = [
                ("translation", translation.as_ref(), &[0.0; 3]),
                ("rotation", rotation.as_ref(), &[0.0, 0.0, 0.0, 1.0]),
                ("scale", scale.as_ref(), &[1.0; 3]),
            ];
            for (name, value, _) in members.into_iter().filter(|(_, value, default)| value != default) {
                entry[name] = json!(value);
            }
            for child in hierarchy.children(node) {
                output::append(&mut entry["children"], json!(places[child.get()]));
            }
            list.push(entry);
        }
        Ok(Self { list, roots: hierarchy.roots().map(|root| places[root.get()]).collect(), places })
    }

    fn place(&self, node: NodeIndex) -> usize {
        self.places[node.get()]
    }

    /// Adds a node with no transform of its own.
    fn add(&mut self, name: &str, parent: Option<usize>) -> usize {
        let place = self.list.len();
        self.list.push(json!({"name": name}));
        match parent {
            Some(parent) => _ = output::append(&mut self.list[parent]["children"], json!(place)),
            None => self.roots.push(place),
        }
        place
    }
}

fn name_losses<'a>(character: &Character, clips: impl Iterator<Item = &'a Clip> + Clone, losses: &mut Vec<String>) {
    if let Some(clip) = clips.clone().find(|clip| clip.transitions() != Transition::LOOP) {
        losses.push(format!("glTF holds no transitions: clips such as {:?} will loop", clip.name()));
    }
    if let Some(clip) = clips.clone().find(|clip| clip.kind() == ClipKind::Authored) {
        let name = clip.name();
        losses.push(format!("glTF holds no Euler angles or easing: clips such as {name:?} were baked to quaternions"));
    }
    if !character.notes.is_empty() {
        let names: Vec<&str> = character.notes.keys().map(String::as_str).collect();
        losses.push(format!("glTF holds no notes, and so not these: {}", names.join(", ")));
    }
}
