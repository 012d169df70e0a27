//! Wavefront OBJ. The faces of each material become one mesh.

use std::collections::HashMap;

use glam::{Vec2, Vec3};

use super::{any_number, bare, color, finite, make_linear, mtl, rigid, vector};
use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::polygon::{Corner, Polygons};
use crate::formats::reading::Reading;
use crate::formats::surface::{MeshTotals, warn_of_short_faces};
use crate::model::character::Character;

/// Detects OBJ from the first line that is not blank or a comment, given in lower case.
pub(in crate::formats) fn is_obj(first: &str) -> bool {
    lines::words(first).next().is_some_and(|word| ["v", "vt", "vn", "o", "g", "mtllib", "usemtl"].contains(&word))
}

#[derive(Default)]
struct Lists {
    positions: Vec<Vec3>,
    /// The positions that have a colour, and then those colours.
    colored: Vec<u32>,
    colors: Vec<[f32; 4]>,
    uvs: Vec<Vec2>,
    normals: Vec<Vec3>,
}

pub(in crate::formats) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    // The lists are read first, because a face may come before its vertices.
    let mut lists = Lists::default();
    statements(text, |line, keyword, words| lists.add(line, keyword, words))?;
    make_linear(&mut lists.colors);

    let (mut parts, mut places, mut libraries) = (Vec::new(), HashMap::new(), Vec::new());
    let (mut material, mut is_smooth, mut left_out, mut short) = ("", false, None, None);
    let (mut seen, mut corners) = ([0; 3], Vec::new());
    statements(text, |line, keyword, words| {
        match keyword {
            "v" => seen[0] += 1,
            "vt" => seen[1] += 1,
            "vn" => seen[2] += 1,
            "f" | "fo" if words.len() < 3 => short = short.or(Some(*line)),
            "f" | "fo" => {
                corners.clear();
                for word in words {
                    corners.push(lists.corner(line, word, seen)?);
                }
                let place = *places.entry(material).or_insert_with(|| {
                    parts.push((material, Polygons::default()));
                    parts.len() - 1
                });
                parts[place].1.add(&corners, &lists.positions).map_err(|error| line.fault(error))?;
                reading.progress.set(line.progress());
            }
            "usemtl" => material = mtl::argument(line),
            "mtllib" => libraries.push(mtl::file_argument(line)),
            "s" => is_smooth |= words.first().is_some_and(|group| *group != "0" && !group.eq_ignore_ascii_case("off")),
            "o" | "g" | "mg" | "vp" => {}
            _ => left_out = left_out.or(Some(*line)),
        }
        Ok(())
    })?;
    parts.retain(|(_, polygons)| !polygons.is_empty());
    match parts.as_mut_slice() {
        [] => return Err(Fault::new(format!("has {} vertices and no faces", lists.positions.len()))),
        [(_, only)] => only.keep_unused(&lists.positions),
        _ => {}
    }
    if let Some(line) = short {
        warn_of_short_faces(&format!("on line {}", line.number()), reading);
    }
    if let Some(line) = left_out {
        reading.warn(format!("statements that are not about faces were left out, first on line {}", line.number()));
    }

    let mut character = bare(reading)?;
    let mut library = mtl::Library::open(&libraries, reading);
    let mut totals = MeshTotals::default();
    for (material, polygons) in parts {
        let (mut geometry, _) = polygons.finish(&lists.positions);
        if is_smooth && geometry.normals.is_empty() {
            geometry.smooth_normals();
        }
        totals.add(&geometry)?;
        let mut mesh = rigid(&character.name, geometry)?;
        mesh.material = library.add_material(material, &mut character, reading);
        character.meshes.push(mesh);
    }
    library.warn_of_maps(&character, reading);
    Ok(character)
}

/// Visits each statement: its line, its keyword in lower case, and its other words.
fn statements<'a>(
    text: &'a str,
    mut visit: impl FnMut(&Line<'a>, &str, &[&'a str]) -> Result<(), Fault>,
) -> Result<(), Fault> {
    let (mut lines, mut words) = (lines::lines(text), Vec::new());
    while let Some(first) = lines.next() {
        words.clear();
        let mut next = Some(first);
        while let Some(line) = next {
            let continued = line.content.strip_suffix('\\');
            words.extend(lines::words(continued.unwrap_or(line.content)));
            next = continued.and_then(|_| lines.next());
        }
        if let Some((keyword, rest)) = words.split_first() {
            visit(&first, &keyword.to_ascii_lowercase(), rest)?;
        }
    }
    Ok(())
}

impl Lists {
    fn add(&mut self, line: &Line<'_>, keyword: &str, words: &[&str]) -> Result<(), Fault> {
        let any = |place: usize| any_number(line, words.get(place).copied());
        match keyword {
            "v" => {
                if words.len() >= 6 {
                    self.colored.push(self.positions.len() as u32);
                    self.colors.push(color(line, &words[3..])?);
                } else if let Some(weight) = words.get(3) {
                    finite(line, Some(weight))?;
                }
                self.positions.push(vector(line, words, 0)?);
            }
            // OBJ's v origin is at the bottom of the image.
            "vt" => self.uvs.push(Vec2::new(any(0)?, 1.0 - if words.len() > 1 { any(1)? } else { 0.0 })),
            "vn" => self.normals.push(Vec3::new(any(0)?, any(1)?, any(2)?)),
            _ => {}
        }
        Ok(())
    }

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`. A negative index counts back from what was `seen`.
    fn corner(&self, line: &Line<'_>, word: &str, seen: [usize; 3]) -> Result<Corner, Fault> {
        let index = |part: &str, what: &str, seen: usize, count: usize| {
            let number: isize = line.expect(Some(part), "an index", |part| part.parse().ok())?;
            let found = if number < 0 { seen.checked_add_signed(number) } else { number.unsigned_abs().checked_sub(1) };
            let missing = || line.fault(format!("there is no {what} {number}: there are {count}, counted from 1"));
            found.filter(|&found| found < count).ok_or_else(missing)
        };
        let mut parts = word.splitn(3, '/');
        let position = index(parts.next().unwrap_or_default(), "vertex", seen[0], self.positions.len())? as u32;
        // Some exporters write indices into a list that they leave out.
        let mut optional = |what, seen, count| {
            parts.next().filter(|part| !part.is_empty() && count > 0).map(|part| index(part, what, seen, count))
        };
        let uv = optional("texture coordinate", seen[1], self.uvs.len()).transpose()?;
        let normal = optional("normal", seen[2], self.normals.len()).transpose()?;
        Ok(Corner {
            position,
            normal: normal.map(|normal| self.normals[normal]),
            uv: uv.map(|uv| self.uvs[uv]),
            color: self.colored.binary_search(&position).ok().map(|place| self.colors[place]),
        })
    }
}
