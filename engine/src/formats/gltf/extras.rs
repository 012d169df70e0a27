//! glTF `extras`: the file's own, which are kept as notes, and Sinew's, which let a file round-trip.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};

use super::document::Document;
use crate::model::character::Character;
use crate::model::index::NodeIndex;

/// In an animation's extras: the times of its frames, where they are not just its key times.
pub(super) const FRAMES: &str = "sinewFrames";
/// In a primitive's extras: its name, where that is not its node's.
pub(super) const NAME: &str = "sinewName";
/// In a mesh's extras, by a convention that all the usual programs follow.
pub(super) const TARGET_NAMES: &str = "targetNames";
/// What the name of each note that came from a glTF file starts with.
pub(super) const NOTE_PREFIX: &str = "gltf/";

/// Whose extras a note holds.
#[derive(Clone, Copy)]
pub(super) enum Owner<'a> {
    /// Its copyright as well as its extras.
    Asset,
    Root,
    Scene,
    /// The VRM extension, without its table of bones.
    Vrm,
    /// Only that meshes with no material had glTF's default, and must be written with none.
    DefaultMaterial,
    Node(&'a str),
    /// The mesh of the node with this name, and one of its primitives.
    Mesh(&'a str),
    Primitive(&'a str, usize),
    Animation(&'a str),
}

impl Owner<'_> {
    pub fn note(self) -> String {
        match self {
            Self::Asset => format!("{NOTE_PREFIX}asset"),
            Self::Root => format!("{NOTE_PREFIX}extras"),
            Self::Scene => format!("{NOTE_PREFIX}scene"),
            Self::Vrm => format!("{NOTE_PREFIX}vrm"),
            Self::DefaultMaterial => format!("{NOTE_PREFIX}default_material"),
            Self::Node(name) => format!("{NOTE_PREFIX}node/{name}"),
            Self::Mesh(name) => format!("{NOTE_PREFIX}mesh/{name}"),
            Self::Primitive(name, place) => format!("{NOTE_PREFIX}primitive/{place}/{name}"),
            Self::Animation(name) => format!("{NOTE_PREFIX}animation/{name}"),
        }
    }
}

/// A malformed member is treated as absent.
pub(super) fn frames(document: &Document, animation: usize) -> Option<Vec<f32>> {
    Vec::deserialize(document.untyped.animation_extras.get(animation)?.get(FRAMES)?).ok()
}

pub(super) fn name(document: &Document, mesh: usize, primitive: usize) -> Option<&str> {
    document.untyped.meshes.get(mesh)?.primitives.get(primitive)?[0][NAME].as_str()
}

/// Empty if the target has none. Some exporters list the names on the first primitive.
pub(super) fn target_name(document: &Document, mesh: usize, target: usize) -> &str {
    let Some(mesh) = document.untyped.meshes.get(mesh) else { return "" };
    let mut lists = std::iter::once(&mesh.extras).chain(mesh.primitives.first().map(|[extras, _]| extras));
    lists.find_map(|extras| extras[TARGET_NAMES][target].as_str()).unwrap_or_default()
}

/// Keeps the file's own extras in the character's notes.
pub(super) fn keep(document: &Document, nodes: &[Option<NodeIndex>], character: &mut Character) {
    let (untyped, hierarchy) = (&document.untyped, character.pool.hierarchy());
    let mut keep = |owner: Owner<'_>, extras: &Value, not_kept: &[&str]| {
        let mut extras = extras.clone();
        extras
            .as_object_mut()
            .into_iter()
            .for_each(|members| members.retain(|name, _| !not_kept.contains(&name.as_str())));
        if !(extras.is_null() || extras == json!({})) {
            character.notes.insert(owner.note(), extras.to_string());
        }
    };
    keep(Owner::Asset, &untyped.asset, &["version", "minVersion", "generator", "extensions"]);
    keep(Owner::DefaultMaterial, &json!(untyped.uses_default_material.then_some(true)), &[]);
    keep(Owner::Root, &untyped.root_extras, &[]);
    keep(Owner::Scene, &untyped.scene_extras, &[]);
    // A mesh that many nodes share is kept once, or a small file could ask for any amount of memory.
    let mut seen = HashSet::new();
    for ((source, extras), node) in document.root.nodes.iter().zip(&untyped.node_extras).zip(nodes) {
        let Some(name) = node.map(|node| hierarchy[node].name()) else { continue };
        keep(Owner::Node(name), extras, &[]);
        let mesh = source.mesh.map(|mesh| mesh.value()).filter(|&mesh| seen.insert(mesh));
        if let Some(mesh) = mesh.and_then(|mesh| untyped.meshes.get(mesh)) {
            keep(Owner::Mesh(name), &mesh.extras, &[TARGET_NAMES]);
            for (place, [extras, _]) in mesh.primitives.iter().enumerate() {
                keep(Owner::Primitive(name, place), extras, &[NAME, TARGET_NAMES]);
            }
        }
    }
    for (clip, extras) in character.clips.clips().iter().zip(&untyped.animation_extras) {
        keep(Owner::Animation(clip.name()), extras, &[FRAMES]);
    }
}
