//! `*.asset.json`.

use std::collections::HashMap;

use glam::{DVec3, Vec3};
use serde::Deserialize;

use crate::formats::error::Fault;
use crate::formats::json;
use crate::formats::polygon::triangulate;
use crate::formats::reading::Reading;
use crate::formats::skeleton::pool_at_rest;
use crate::formats::surface::{linear_from_srgb, warn_of_short_faces};
use crate::model::character::{Character, Geometry, Material, Mesh, Skin};
use crate::model::error::{Error, check_index};
use crate::model::index::NodeIndex;
use crate::model::space::{Axis, Known};

#[derive(Deserialize)]
#[serde(expecting = "an object with a `skeleton`")]
struct Asset {
    name: Option<String>,
    units: Option<String>,
    #[serde(default)]
    display: Display,
    skeleton: Option<Skeleton>,
    #[serde(default)]
    rigid_parts: Vec<Part>,
}

#[derive(Default, Deserialize)]
struct Display {
    up_axis: Option<[f32; 3]>,
    forward_axis: Option<[f32; 3]>,
}

#[derive(Deserialize)]
struct Skeleton {
    joints: Vec<Joint>,
}

#[derive(Deserialize)]
struct Joint {
    #[serde(default)]
    name: String,
    /// A float, because some tools write integers with a decimal point.
    parent: Option<f64>,
    translation: [f64; 3],
}

#[derive(Deserialize)]
struct Part {
    name: Option<String>,
    joint: String,
    vertices: Vec<[f32; 3]>,
    faces: Vec<Vec<f64>>,
    color: Option<Vec<f32>>,
}

pub(in crate::formats) fn read_character(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let asset: Asset = json::parse(text)?;
    let unknown = "is JSON, but has no `skeleton`, no `keyframes` and no joints with a `pos`";
    let joints = asset.skeleton.ok_or_else(|| Fault::new(unknown))?.joints;
    if let Some(parent) = joints.iter().filter_map(|joint| joint.parent).find(|parent| parent.fract() != 0.0) {
        return Err(Error::invalid("a joint's `parent`", "a whole number", parent).into());
    }
    let pool = pool_at_rest(joints.iter().map(|joint| {
        let parent = joint.parent.filter(|&parent| parent >= 0.0).map(|parent| parent as usize);
        (joint.name.as_str(), parent, DVec3::from(joint.translation))
    }))?;
    let mut character = Character::new(asset.name.unwrap_or_else(|| reading.stem()), pool);

    let axis = |given: Option<[f32; 3]>| given.map(Vec3::from).and_then(Axis::nearest).map(Known::Stated);
    character.space = super::SPACE;
    character.space.up = axis(asset.display.up_axis).unwrap_or(character.space.up);
    character.space.forward = axis(asset.display.forward_axis).unwrap_or(character.space.forward);
    if let Some(units) = asset.units {
        character.space.unit = Known::Stated(units.parse()?);
    }

    // Reversed, so that a duplicate name resolves to its first joint.
    let names = joints.iter().map(|joint| joint.name.as_str());
    let nodes: HashMap<&str, NodeIndex> =
        names.clone().zip(character.hierarchy().source_order().iter().copied()).rev().collect();
    let mut materials = HashMap::new();
    for (index, part) in asset.rigid_parts.iter().enumerate() {
        let name = part.name.as_deref().unwrap_or(&part.joint);
        let wrong = |error: Error| Fault::new(format!("rigid part {index} ({name:?}): {error}"));
        let node = nodes.get(part.joint.as_str());
        let node = node.ok_or_else(|| wrong(Error::unknown_name("joint", &part.joint, names.clone())))?;
        let mut mesh = Mesh::new(name, part.geometry().map_err(wrong)?, Skin::rigid(*node)).map_err(wrong)?;
        mesh.material = part.color().map_err(wrong)?.map(|color| {
            *materials.entry(color.map(f32::to_bits)).or_insert_with(|| {
                character.materials.push(Material::new(name, color));
                character.materials.len() - 1
            })
        });
        character.meshes.push(mesh);
    }
    if let Some(index) = asset.rigid_parts.iter().position(|part| part.faces.iter().any(|face| face.len() < 3)) {
        warn_of_short_faces(&format!("in rigid part {index}"), reading);
    }
    Ok(character)
}

impl Part {
    /// It has no normals, and so is flat shaded.
    fn geometry(&self) -> Result<Geometry, Error> {
        let positions: Vec<Vec3> = self.vertices.iter().copied().map(Vec3::from).collect();
        let mut triangles = Vec::new();
        for face in &self.faces {
            if let Some(corner) = face.iter().find(|&&corner| f64::from(corner as u32) != corner) {
                return Err(Error::invalid("a face's corner", "the index of a vertex", corner));
            }
            face.iter().try_for_each(|&corner| check_index("vertex", corner as usize, positions.len()))?;
            let outline: Vec<DVec3> = face.iter().map(|&corner| positions[corner as usize].into()).collect();
            triangles.extend(triangulate(&outline)?.iter().map(|triangle| triangle.map(|corner| face[corner] as u32)));
        }
        Ok(Geometry::new(positions, triangles))
    }

    /// Linear, from the file's sRGB. Parts are opaque, so a fourth number is ignored.
    fn color(&self) -> Result<Option<[f32; 4]>, Error> {
        let Some(color) = &self.color else { return Ok(None) };
        if !(3..=4).contains(&color.len()) || !color.iter().all(|level| (0.0..=255.0).contains(level)) {
            return Err(Error::invalid("a colour", "three numbers from 0 to 255", &color[..color.len().min(5)]));
        }
        let [red, green, blue] = [0, 1, 2].map(|channel| linear_from_srgb(color[channel] / 255.0));
        Ok(Some([red, green, blue, 1.0]))
    }
}
