//! Writes a character as one GLB file.

mod animations;
mod bake;
mod frame;
mod materials;
mod meshes;
mod nodes;
mod output;

use serde_json::json;

use self::frame::Frame;
use self::nodes::Nodes;
use self::output::Output;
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

fn name_losses<'a>(character: &Character, clips: impl Iterator<Item = &'a Clip> + Clone, losses: &mut Vec<String>) {
    if let Some(clip) = clips.clone().find(|clip| clip.transitions() != Transition::LOOP) {
        losses.push(format!("glTF holds no transitions: clips such as {:?} will loop", clip.name()));
    }
    if let Some(clip) = clips.clone().find(|clip| clip.kind() == ClipKind::Authored) {
        let name = clip.name();
        losses.push(format!("glTF holds no Euler angles or easing: clips such as {name:?} were baked to quaternions"));
    }
    if let Some(clip) = clips.clone().find(|clip| !clip.annotations().is_empty()) {
        let name = clip.name();
        losses.push(format!("curves, events, sync markers and root-motion modes were left out, as of {name:?}"));
    }
    if !character.notes.is_empty() {
        let names: Vec<&str> = character.notes.keys().map(String::as_str).collect();
        losses.push(format!("glTF holds no notes, and so not these: {}", names.join(", ")));
    }
}
