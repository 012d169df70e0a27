//! One geometry's attributes, indices and morph targets.

use glam::{Vec2, Vec3};
use serde_json::{Value, json};

use super::frame::Frame;
use super::output::{Output, Target};
use crate::formats::error::Fault;
use crate::formats::surface;
use crate::model::character::{Attribute, Geometry, MorphTarget};

/// What a primitive's material asks of its texture coordinates.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct UvUse {
    pub is_textured: bool,
    /// Whether it picks another set or transforms one, so that it needs the sets as the source had them.
    pub is_mapped: bool,
}

/// A primitive with no material and no skin weights.
pub(super) fn write(geometry: &Geometry, uvs: UvUse, frame: &Frame, out: &mut Output) -> Result<Value, Fault> {
    let mut geometry = geometry.clone();
    surface::sanitize(&mut geometry);
    if uvs.is_textured {
        geometry.uvs.resize(geometry.positions.len(), Vec2::ZERO);
    }
    let target = Some(Target::Vertices);
    let positions: Vec<[f32; 3]> = geometry.positions.iter().map(|&point| frame.point(point).into()).collect();
    let mut attributes = json!({"POSITION": out.bounded(&positions, target)?});
    if !geometry.normals.is_empty() {
        attributes["NORMAL"] = json!(out.floats::<3>(bytemuck::cast_slice(&geometry.normals), target)?);
    }
    let is_wanted = |attribute: &&Attribute| match attribute.name.as_str() {
        "TEXCOORD_0" => uvs.is_mapped,
        "TANGENT" => !geometry.normals.is_empty(),
        _ => true,
    };
    for attribute in geometry.attributes().filter(is_wanted) {
        attributes[&attribute.name] = json!(kept_attribute(attribute, out)?);
    }
    if !geometry.uvs.is_empty() && attributes.get("TEXCOORD_0").is_none() {
        attributes["TEXCOORD_0"] = json!(out.floats::<2>(bytemuck::cast_slice(&geometry.uvs), target)?);
    }
    if !geometry.colors.is_empty() {
        attributes["COLOR_0"] = json!(out.floats(&geometry.colors, target)?);
    }
    let targets = targets(&geometry, &attributes, frame, out)?;
    let mut primitive = json!({"attributes": attributes, "indices": out.indices(geometry.triangles.as_flattened())});
    if !targets.is_empty() {
        primitive["targets"] = json!(targets);
    }
    Ok(primitive)
}

fn kept_attribute(Attribute { name, width, values }: &Attribute, out: &mut Output) -> Result<usize, Fault> {
    let target = Some(Target::Vertices);
    // A quantised tangent is not quite of unit length, and glTF requires a float one to be.
    let unit = |&[x, y, z, w]: &[f32; 4]| Vec3::new(x, y, z).normalize_or(Vec3::X).extend(w.signum()).to_array();
    match width {
        4 if name == "TANGENT" => out.floats(&Vec::from_iter(values.as_chunks().0.iter().map(unit)), target),
        4 => out.floats::<4>(values.as_chunks().0, target),
        3 => out.floats::<3>(values.as_chunks().0, target),
        2 => out.floats::<2>(values.as_chunks().0, target),
        _ => out.floats::<1>(values.as_chunks().0, target),
    }
}

/// Every target gets each attribute that any has, because three.js takes a missing one for the base values.
fn targets(geometry: &Geometry, attributes: &Value, frame: &Frame, out: &mut Output) -> Result<Vec<Value>, Fault> {
    type Part = fn(&MorphTarget) -> &[Vec3];
    let parts: [(&str, Part); 3] = [
        ("POSITION", |target| &target.positions),
        ("NORMAL", |target| &target.normals),
        ("TANGENT", |target| &target.tangents),
    ];
    let mut written = vec![json!({}); geometry.targets.len()];
    for (name, part) in parts.into_iter().filter(|(name, _)| attributes.get(name).is_some()) {
        if name != "POSITION" && geometry.targets.iter().all(|target| part(target).is_empty()) {
            continue;
        }
        for (target, entry) in geometry.targets.iter().zip(&mut written) {
            let scaled = |&offset: &Vec3| if name == "POSITION" { frame.point(offset) } else { offset }.to_array();
            let offsets: Vec<[f32; 3]> = part(target).iter().map(scaled).collect();
            entry[name] = json!(out.offsets(geometry.positions.len(), &target.vertices[..offsets.len()], &offsets)?);
        }
    }
    Ok(written)
}
