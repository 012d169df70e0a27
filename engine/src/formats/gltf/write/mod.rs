//! Writes a character as one GLB file.

mod animations;
mod bake;
mod frame;
mod materials;
mod meshes;
mod nodes;
mod notes;
mod output;
mod primitive;
mod skins;
mod weights;

use std::collections::HashSet;

use serde_json::{Value, json};

use self::frame::Frame;
use self::nodes::Nodes;
use self::notes::Notes;
use self::output::Output;
use super::extras::Owner;
use super::vrm;
use crate::formats::error::Fault;
use crate::model::character::Character;
use crate::model::index::ClipIndex;
use crate::model::time::{Clip, ClipKind, Transition};

pub(in crate::formats) fn write(
    character: &Character,
    only: Option<ClipIndex>,
    losses: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let frame = Frame::new(character, losses);
    let mut out = Output::default();
    let mut nodes = Nodes::new(character, &frame)?;
    let mut notes = Notes::new(&character.notes);
    let materials = materials::write(character, &mut out, losses);
    let morphing = meshes::write(character, (&frame, &materials), (&mut nodes, &mut notes), &mut out, losses)?;
    let clips = character.clips.clips().iter().filter(|clip| only.is_none_or(|only| only == clip.index()));
    animations::write(character, clips.clone(), (&frame, &morphing), (&nodes, &mut notes), &mut out, losses)?;
    name_losses(character, clips, losses);

    if let Some((name, extension)) = vrm::write(character, |node| nodes.place(node)) {
        notes.take(Owner::Vrm);
        out.use_extensions_in(&json!({"extensions": {name: {}}}));
        out.root()["extensions"] = json!({name: extension});
    }
    if let (Some(Value::Object(kept)), Value::Object(asset)) = (notes.take(Owner::Asset), &mut out.root()["asset"]) {
        asset.extend(kept.into_iter().filter(|(name, _)| ["copyright", "extras"].contains(&name.as_str())));
    }
    notes.add_extras(Owner::Root, out.root());
    let mut scene = json!({"name": character.name, "nodes": nodes.roots});
    notes.add_extras(Owner::Scene, &mut scene);
    out.push("scenes", scene);
    for node in character.hierarchy().nodes() {
        let place = nodes.place(node.index());
        notes.add_extras(Owner::Node(node.name()), &mut nodes.list[place]);
    }
    for node in nodes.list {
        out.push("nodes", node);
    }
    notes.take(Owner::DefaultMaterial);
    notes.list_losses(losses);
    out.into_glb()
}

fn name_losses<'a>(character: &Character, clips: impl Iterator<Item = &'a Clip> + Clone, losses: &mut Vec<String>) {
    if let Some(clip) = clips.clone().find(|clip| clip.transitions() != Transition::LOOP) {
        losses.push(format!("glTF holds no transitions: clips such as {:?} will loop", clip.name()));
    }
    if let Some(clip) = clips.clone().find(|clip| clip.kind() == ClipKind::Authored) {
        let name = clip.name();
        losses.push(format!("glTF holds no Euler angles or easing: clips such as {name:?} were baked to quaternions"));
    }
    let morphs: HashSet<&str> =
        character.meshes.iter().flat_map(|mesh| mesh.morphs()).map(|morph| &*morph.curve).collect();
    let mut curves = clips.clone().flat_map(|clip| clip.annotations().curves());
    if let Some(curve) = curves.find(|curve| !morphs.contains(curve.name())) {
        losses.push(format!("curves that drive no morph target, such as {:?}, were left out", curve.name()));
    }
    let has_more = |clip: &&Clip| {
        let notes = clip.annotations();
        notes.root_mode.is_some() || !notes.events().is_empty() || !notes.sync_markers().is_empty()
    };
    if let Some(clip) = clips.clone().find(has_more) {
        losses.push(format!("events, sync markers and root-motion modes were left out, as of {:?}", clip.name()));
    }
}
