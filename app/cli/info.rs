//! `sinew info`.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use serde_json::{Value, json};
use sinew_engine::clip::{Annotations, Marker, RootMode};
use sinew_engine::formats::{Loaded, printable};
use sinew_engine::{Character, Clip, Known, Mesh, Node, Transition};

use super::input::Reading;
use super::output;
use crate::paths::shown_text;

/// Past this depth the tree stops indenting, so that a long chain prints in linear space.
const MAX_INDENT: usize = 40;

/// Describe a file: its tree, channels, clips and meshes
#[derive(Args)]
pub struct Info {
    /// Any file that can be read
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(self) -> anyhow::Result<()> {
        let loaded = self.reading.read(&self.file)?;
        if self.json { output::json(&to_json(&loaded)) } else { output::result(|out| write(&loaded, out)) }
    }
}

fn to_json(Loaded { character, format, .. }: &Loaded) -> Value {
    let (pool, clips, space) = (&character.pool, &character.clips, character.space);
    let node = |node: &Node| {
        json!({
            "name": node.name(),
            "parent": node.parent().map(|parent| parent.0),
            "order": pool.order(node.index()).to_string(),
            "channels": pool.channels(node.index()).names().collect::<Vec<_>>(),
        })
    };
    let clip = |clip: &Clip| {
        let [reverse, forward] = clip
            .transitions()
            .map(|transition| json!({"symbol": transition.to_string(), "clip": transition.clip.map(|clip| clip.0)}));
        let mut members = json!({
            "name": clip.name(),
            "frames": clips.frames(clip.index()).count(),
            "duration": clip.duration(),
            "transitions": {"reverse": reverse, "forward": forward},
        });
        if !clip.annotations().is_empty() {
            members["annotations"] = annotations(clip.annotations());
        }
        members
    };
    let mesh = |mesh: &Mesh| {
        let (vertices, triangles) = (mesh.geometry().positions.len(), mesh.geometry().triangles.len());
        let bones = mesh.skin().bones().len();
        let mut members = json!({"name": mesh.name, "vertices": vertices, "triangles": triangles, "bones": bones});
        if !mesh.morphs().is_empty() {
            let morphs = mesh.geometry().targets.iter().zip(mesh.morphs()).map(|(target, morph)| {
                json!({"name": target.name, "curve": morph.curve, "default": morph.default, "vertices": target.vertices.len()})
            });
            members["morph_targets"] = morphs.collect();
        }
        members
    };
    let mut members = json!({
        "name": character.name,
        "format": format.to_string(),
        "up": {"axis": space.up.value().to_string(), "stated": space.up.stated().is_some()},
        "forward": {"axis": space.forward.value().to_string(), "stated": space.forward.stated().is_some()},
        "unit": {"metres": space.unit.value().metres(), "stated": space.unit.stated().is_some()},
        "poses": pool.pose_count(),
        "nodes": character.hierarchy().nodes().iter().map(node).collect::<Value>(),
        "clips": clips.clips().iter().map(clip).collect::<Value>(),
        "meshes": character.meshes.iter().map(mesh).collect::<Value>(),
    });
    if let Some(graph) = &character.graph {
        members["graph"] = json!(graph.to_string());
    }
    if !character.humanoid.is_empty() {
        members["humanoid"] = json!(character.humanoid);
    }
    if let Some(scene) = &character.scene {
        members["scene"] = json!({"other_characters": Value::from_iter(scene.others.iter().map(|other| &*other.name))});
    }
    if let Some(licence) = licence(character) {
        members["licence"] = licence;
    }
    members
}

/// A VRM file's `meta`, which names its authors and its terms of use.
fn licence(character: &Character) -> Option<Value> {
    let extensions: Value = character.notes.get("gltf/vrm")?.parse().ok()?;
    extensions.as_object()?.values().find_map(|extension| extension.get("meta")).cloned()
}

fn annotations(notes: &Annotations) -> Value {
    let timed = |markers: &[Marker]| {
        markers.iter().map(|marker| json!({"name": marker.name(), "time": marker.seconds()})).collect::<Value>()
    };
    let curves = notes.curves().iter().map(|curve| json!({"name": curve.name(), "keys": curve.keys().len()}));
    json!({
        "root_motion": notes.root_mode.map(root_mode),
        "curves": curves.collect::<Value>(),
        "events": timed(notes.events()),
        "sync_markers": timed(notes.sync_markers()),
    })
}

fn root_mode(mode: RootMode) -> &'static str {
    match mode {
        RootMode::KeepTurn => "keep_turn",
        RootMode::BakeTurn => "bake_turn",
        _ => "in_place",
    }
}

fn write(Loaded { character, format, .. }: &Loaded, out: &mut dyn Write) -> io::Result<()> {
    let (pool, clips, space) = (&character.pool, &character.clips, character.space);
    writeln!(out, "{} ({format})", shown_text(&character.name))?;
    writeln!(out, "up {}, forward {}, unit {}", known(space.up), known(space.forward), known(space.unit))?;
    if !character.humanoid.is_empty() {
        writeln!(out, "humanoid bones: {}", character.humanoid.len())?;
    }
    for other in character.scene.iter().flat_map(|scene| &scene.others) {
        writeln!(out, "also in its scene: {}", shown_text(&other.name))?;
    }
    if let Some(Value::Object(terms)) = licence(character) {
        writeln!(out, "\nlicence:")?;
        for (name, value) in terms {
            writeln!(out, "  {}", printable(&format!("{name}: {value}")))?;
        }
    }
    writeln!(out, "\nnodes: {}, poses: {}", pool.node_count(), pool.pose_count())?;
    write_tree(character, out)?;

    writeln!(out, "\nclips: {}", clips.clips().len())?;
    for clip in clips.clips() {
        let (index, name, frames) = (clip.index(), printable(clip.name()), clips.frames(clip.index()).count());
        let [reverse, forward] = clip.transitions().map(|transition| printable(&describe(character, transition)));
        let seconds = clip.duration();
        writeln!(out, "  {index} {name}: {frames} frames, {seconds:.3} s, reverse {reverse}, forward {forward}")?;
        let notes = clip.annotations();
        if !notes.is_empty() {
            let mode = notes.root_mode.map_or("chosen from the motion", root_mode).replace('_', " ");
            let [curves, events, markers] = [notes.curves().len(), notes.events().len(), notes.sync_markers().len()];
            writeln!(out, "    curves: {curves}, events: {events}, sync markers: {markers}, root motion: {mode}")?;
        }
    }
    if let Some(graph) = &character.graph {
        writeln!(out, "\ngraph:")?;
        graph
            .to_string()
            .lines()
            .filter(|line| !line.is_empty())
            .try_for_each(|line| writeln!(out, "  {}", printable(line)))?;
    }
    writeln!(out, "\nmeshes: {}", character.meshes.len())?;
    for mesh in &character.meshes {
        let (vertices, triangles) = (mesh.geometry().positions.len(), mesh.geometry().triangles.len());
        let moved_by = match mesh.skin().rigid_node() {
            Some(node) => format!("rides on {}", character.hierarchy()[node].name()),
            None => format!("{} bones", mesh.skin().bones().len()),
        };
        writeln!(
            out,
            "  {}",
            shown_text(&format!("{}: {vertices} vertices, {triangles} triangles, {moved_by}", mesh.name))
        )?;
        for morph in mesh.morphs() {
            writeln!(out, "    morph target {}, default {}", printable(&morph.curve), morph.default)?;
        }
    }
    Ok(())
}

fn write_tree(character: &Character, out: &mut dyn Write) -> io::Result<()> {
    let hierarchy = character.hierarchy();
    // For each ancestor below the root, whether siblings of it are still to come.
    let mut more = Vec::new();
    let mut rows = Vec::new();
    for node in hierarchy.depth_first() {
        let mut label = String::new();
        if let Some(parent) = hierarchy[node].parent() {
            more.truncate(hierarchy.depth(parent));
            label.extend(more.iter().take(MAX_INDENT).map(|&more| if more { "│ " } else { "  " }));
            let is_last = hierarchy.children(parent).last() == Some(&node);
            label.push_str(if is_last { "└ " } else { "├ " });
            more.push(!is_last);
        }
        rows.push((node, label + &printable(hierarchy[node].name())));
    }
    let width = rows.iter().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
    for (node, label) in rows {
        match character.pool.channels(node).names().collect::<Vec<_>>().join(" ").as_str() {
            "" => writeln!(out, "  {label}")?,
            channels => writeln!(out, "  {label:width$}  {}  {channels}", character.pool.order(node))?,
        }
    }
    Ok(())
}

fn known<T: Copy + Display>(known: Known<T>) -> String {
    format!("{} ({})", known.value(), if known.stated().is_some() { "stated" } else { "guessed" })
}

/// A transition as a clip set writes it.
fn describe(character: &Character, transition: Transition) -> String {
    match transition.clip {
        Some(clip) => format!("{transition} {}", character.clips[clip].name()),
        None => transition.to_string(),
    }
}
