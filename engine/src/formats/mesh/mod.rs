//! Meshes with no skeleton: Wavefront OBJ and the Object File Format.

mod mtl;
mod obj;
mod off;

pub(super) use obj::{is_obj, read as read_obj};
pub(super) use off::{is_off, read as read_off};

use glam::Vec3;

use super::error::Fault;
use super::lines::Line;
use super::reading::Reading;
use super::text;
use crate::model::character::{Character, Geometry, Mesh, Skin};
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::NodeIndex;
use crate::model::pose::{EulerOrder, PosePool};

/// A character of one node, named after the file.
fn bare(reading: &Reading<'_>) -> Result<Character, Error> {
    let pool = PosePool::new(Hierarchy::new([(reading.stem(), None)])?, EulerOrder::default());
    Ok(Character::new(reading.stem(), pool))
}

fn rigid(name: &str, geometry: Geometry) -> Result<Mesh, Error> {
    Mesh::new(name, geometry, Skin::rigid(NodeIndex(0)))
}

fn finite(line: &Line<'_>, word: Option<&str>) -> Result<f32, Fault> {
    line.expect(word, "a finite number", |word| text::number(word).map(|value| value as f32).filter(|v| v.is_finite()))
}

/// For a normal or a texture coordinate, which is replaced later if it is not finite.
fn any_number(line: &Line<'_>, word: Option<&str>) -> Result<f32, Fault> {
    line.expect(word, "a number", text::number).map(|value| value as f32)
}

/// Parses three words from `start` as a vector.
fn vector(line: &Line<'_>, words: &[&str], start: usize) -> Result<Vec3, Fault> {
    let part = |axis: usize| finite(line, words.get(start + axis).copied());
    Ok(Vec3::new(part(0)?, part(1)?, part(2)?))
}

/// Red, green, blue and perhaps alpha, as written.
fn color(line: &Line<'_>, words: &[&str]) -> Result<[f32; 4], Fault> {
    let alpha = words.get(3).map_or(Ok(f32::NAN), |word| finite(line, Some(word)))?;
    Ok(vector(line, words, 0)?.extend(alpha).to_array())
}

/// Converts sRGB colours from [`color`] to linear. All are taken to run to 255 if any component exceeds
/// 1.5, because a single dark colour does not reveal the range.
fn make_linear(colors: &mut [[f32; 4]]) {
    let full = if colors.iter().any(|color| color[..3].iter().any(|&part| part > 1.5)) { 255.0 } else { 1.0 };
    for color in colors {
        let [red, green, blue, alpha] = color.map(|part| part / full);
        let [red, green, blue] = [red, green, blue].map(super::surface::linear_from_srgb);
        *color = [red, green, blue, if alpha.is_nan() { 1.0 } else { alpha.clamp(0.0, 1.0) }];
    }
}
