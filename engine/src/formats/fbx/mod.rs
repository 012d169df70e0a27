//! Autodesk FBX, binary or text, through ufbx. Numbers stay in the file's units and axes.

mod convert;
mod deformers;
mod materials;
mod meshes;
mod moved;
mod shapes;
mod shown;
mod skeleton;
mod skins;
mod takes;

use std::borrow::Cow;
use std::collections::BTreeSet;

use glam::Vec3;
use ufbx::{CoordinateAxis, ErrorType, IndexErrorHandling};

use self::convert::{allocator, fault};
use super::error::Fault;
use super::reading::Reading;
use super::{resample, text};
use crate::model::character::Character;
use crate::model::space::{Axis, Known, Unit};

const MAGIC: &[u8] = b"Kaydara FBX Binary";

/// The memory limit of each ufbx allocator: a fixed amount, plus an amount per byte of the file. Arrays
/// are compressed, so a valid file can need many times its size.
const FREE_BYTES: usize = 64 << 20;
const BYTES_PER_BYTE: usize = 100;

/// Detects FBX from the magic bytes, or from `head`, the start of the decoded text.
pub(super) fn is_fbx(bytes: &[u8], head: &str) -> bool {
    bytes.starts_with(MAGIC) || head.starts_with("; FBX") || head.contains("FBXHeaderExtension:")
}

pub(super) fn read(bytes: &[u8], reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let memory = bytes.len().saturating_mul(BYTES_PER_BYTE).saturating_add(FREE_BYTES);
    let scene = load(bytes, memory)?;
    let flaws: BTreeSet<&str> = scene.metadata.warnings.iter().map(|warning| &*warning.description).collect();
    flaws.into_iter().for_each(|flaw| reading.warn(format!("a flaw was passed over: {flaw}")));
    reading.progress.set(0.3);

    let shown = shown::meshes(&scene, reading);
    let (pool, nodes) = skeleton::read(&scene, &moved::models(&scene, &shown, reading))?;
    let mut character = Character::new(reading.stem(), pool);
    character.space.up = axis(scene.settings.axes.up).map_or(character.space.up, Known::Stated);
    character.space.unit = Unit::from_metres(scene.settings.unit_meters).map_or(character.space.unit, Known::Stated);
    if is_left_handed(&scene.settings.axes) {
        reading.warn("its axes are left-handed and its numbers were kept, so it shows as its mirror image");
    }
    materials::read(&scene, &mut character, reading);
    let mut weights = shapes::Weights::default();
    let meshes = meshes::read(&scene, &shown, (&nodes, &mut weights), character.hierarchy(), reading)?;
    reading.progress.set(0.5);
    let mut takes = takes::read(&scene, (&nodes, &mut weights), memory, reading)?;
    let morphs = super::morphs::into_curves(&weights.all, &mut takes)?;
    for (mut mesh, own) in meshes {
        mesh.morphs_mut().clone_from_slice(&morphs[own]);
        character.meshes.push(mesh);
    }
    resample::add_clips(&mut character, takes, reading)?;
    Ok(character)
}

fn load<'a>(bytes: &'a [u8], memory: usize) -> Result<ufbx::SceneRoot, Fault> {
    // To ufbx, only a line feed ends a comment.
    let with_feeds = |text: Cow<'a, str>| if text.contains('\n') { text } else { text.replace('\r', "\n").into() };
    let decoded = (!bytes.starts_with(MAGIC)).then(|| with_feeds(text::decode(bytes)));
    if let Some(text) = decoded.as_deref().filter(|text| is_cut_off(text)) {
        return Err(Fault::at(text, text.len(), "the file is cut off"));
    }
    let attempt = |ignore_geometry| {
        let options = ufbx::LoadOpts {
            temp_allocator: allocator(memory),
            result_allocator: allocator(memory),
            file_format: ufbx::FileFormat::Fbx,
            ignore_geometry,
            // Valid files omit the texture coordinates of some corners.
            index_error_handling: IndexErrorHandling::NoIndex,
            inherit_mode_handling: ufbx::InheritModeHandling::Compensate,
            clean_skin_weights: true,
            use_blender_pbr_material: true,
            ..Default::default()
        };
        ufbx::load_memory(decoded.as_deref().map_or(bytes, str::as_bytes), options).map_err(Box::new)
    };
    attempt(false).map_err(|error| {
        // ufbx gives no reason for most failures, but a retry without geometry tells whether a mesh is to blame.
        if error.type_ == ErrorType::Unknown && attempt(true).is_ok() {
            return Fault::new("a mesh is damaged: an index is out of range, or an array cannot be read");
        }
        fault(*error)
    })
}

/// Detects truncated ASCII FBX. ufbx closes every open block at the end of the text, and would return a partial scene.
fn is_cut_off(text: &str) -> bool {
    let mut depth = 0_isize;
    for line in text.split(['\n', '\r']).filter(|line| !line.trim_start().starts_with(';')) {
        for unquoted in line.split('"').step_by(2) {
            depth += unquoted.matches('{').count() as isize - unquoted.matches('}').count() as isize;
        }
    }
    depth > 0 || text.split_once("Objects:").is_some_and(|(_, rest)| !has_connections(rest))
}

fn has_connections(text: &str) -> bool {
    text.split_once("Connections:").is_some_and(|(_, rest)| rest.contains('}'))
}

fn is_left_handed(axes: &ufbx::CoordinateAxes) -> bool {
    let [right, up, front] = [axes.right, axes.up, axes.front].map(|each| axis(each).map_or(Vec3::ZERO, Axis::vector));
    right.cross(up).dot(front) < 0.0
}

fn axis(axis: CoordinateAxis) -> Option<Axis> {
    match axis {
        CoordinateAxis::PositiveX => Some(Axis::X),
        CoordinateAxis::NegativeX => Some(Axis::NegX),
        CoordinateAxis::PositiveY => Some(Axis::Y),
        CoordinateAxis::NegativeY => Some(Axis::NegY),
        CoordinateAxis::PositiveZ => Some(Axis::Z),
        CoordinateAxis::NegativeZ => Some(Axis::NegZ),
        CoordinateAxis::Unknown => None,
    }
}
