//! The Object File Format, as text: counts, then a line for each vertex and for each face.

use glam::{Vec2, Vec3};

use super::{any_number, bare, color, make_linear, rigid, vector};
use crate::formats::error::Fault;
use crate::formats::lines::{self, Line};
use crate::formats::polygon::{Corner, Polygons};
use crate::formats::reading::Reading;
use crate::formats::surface::{MeshTotals, warn_of_short_faces};
use crate::model::character::Character;

/// The vertex attributes that the prefix of the `OFF` keyword declares.
#[derive(Default)]
struct Header {
    uvs: bool,
    colors: bool,
    normals: bool,
    /// MeshLab writes `NCOFF` and a colour before the normal, where the specification has `CNOFF` and the normal first.
    color_first: bool,
}

/// Detects OFF from the first line that is not blank or a comment, given in lower case.
pub(in crate::formats) fn is_off(first: &str) -> bool {
    header(first).is_some()
}

/// The header, and the rest of its line. ModelNet's files have no space before the counts.
fn header(line: &str) -> Option<(Header, &str)> {
    fn eat(rest: &mut &str, prefix: &str) -> bool {
        let split = rest.split_at_checked(prefix.len()).filter(|(start, _)| start.eq_ignore_ascii_case(prefix));
        split.map(|(_, after)| *rest = after).is_some()
    }
    let (mut header, mut rest) = (Header::default(), line);
    loop {
        if !header.uvs && eat(&mut rest, "ST") {
            header.uvs = true;
        } else if !header.colors && eat(&mut rest, "C") {
            (header.colors, header.color_first) = (true, header.normals);
        } else if !header.normals && eat(&mut rest, "N") {
            header.normals = true;
        } else {
            break;
        }
    }
    (eat(&mut rest, "OFF") && !rest.starts_with(char::is_alphabetic)).then_some((header, rest))
}

pub(in crate::formats) fn read(text: &str, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let mut lines = lines::lines(text);
    let mut next = |wanted: &dyn Fn() -> String| {
        lines.next().ok_or_else(|| Fault::at(text, text.len(), format!("the file is cut off: expected {}", wanted())))
    };
    let mut line = next(&|| "OFF".to_owned())?;
    // The keyword is optional.
    let (mut header, mut counts) = header(line.content).unwrap_or((Header::default(), line.content));
    if counts.is_empty() {
        line = next(&|| "the numbers of vertices and faces".to_owned())?;
        counts = line.content;
    }
    let mut counts = lines::words(counts);
    let vertex_count = count(&line, counts.next(), "the number of vertices of a text OFF file in three dimensions")?;
    let face_count = count(&line, counts.next(), "the number of faces")?;

    let (mut positions, mut vertices, mut colors) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..vertex_count {
        let line = next(&|| format!("{vertex_count} vertices, not {index}"))?;
        header.color_first &= index > 0 || !has_normal_first(&line);
        let (position, corner) = header.vertex(&line)?;
        colors.extend(corner.color);
        positions.push(position);
        vertices.push(Corner { position: index as u32, ..corner });
    }
    make_linear(&mut colors);
    vertices.iter_mut().filter_map(|vertex| vertex.color.as_mut()).zip(colors).for_each(|(old, new)| *old = new);

    let (mut faces, mut colors) = (Vec::new(), Vec::new());
    for index in 0..face_count {
        let line = next(&|| format!("{face_count} faces, not {index}"))?;
        let mut words = lines::words(line.content);
        let sides = count(&line, words.next(), "the number of a face's corners")?;
        // A lone number after the corners is an index into a colour map, which the file does not have.
        let rest: Vec<&str> = words.skip(sides).collect();
        faces.push((line, sides, (rest.len() >= 3).then_some(colors.len())));
        colors.extend((rest.len() >= 3).then(|| color(&line, &rest)).transpose()?);
    }
    make_linear(&mut colors);
    if let Some(extra) = lines.next() {
        reading.warn(format!("what follows the {face_count} faces was left out, from line {}", extra.number()));
    }
    if let Some((line, ..)) = faces.iter().find(|(_, sides, _)| *sides < 3) {
        warn_of_short_faces(&format!("on line {}", line.number()), reading);
    }

    let (mut polygons, mut corners) = (Polygons::default(), Vec::new());
    for (line, sides, color) in faces {
        let mut words = lines::words(line.content).skip(1);
        corners.clear();
        for _ in 0..sides {
            let index = count(&line, words.next(), "the index of a vertex")?;
            crate::model::error::check_index("vertex", index, vertices.len()).map_err(|error| line.fault(error))?;
            corners
                .push(Corner { color: color.map(|color| colors[color]).or(vertices[index].color), ..vertices[index] });
        }
        polygons.add(&corners, &positions).map_err(|error| line.fault(error))?;
        reading.progress.set(line.progress());
    }
    if polygons.is_empty() {
        return Err(Fault::new(format!("has {vertex_count} vertices and no faces")));
    }
    polygons.keep_unused(&positions);
    let (geometry, _) = polygons.finish(&positions);
    MeshTotals::default().add(&geometry)?;
    let mut character = bare(reading)?;
    character.meshes.push(rigid(&character.name, geometry)?);
    Ok(character)
}

fn count(line: &Line<'_>, word: Option<&str>, wanted: &str) -> Result<usize, Fault> {
    line.expect(word, wanted, |word| word.parse().ok())
}

/// Whether a vertex has a unit vector right after its position, and none after three or four more numbers.
fn has_normal_first(line: &Line<'_>) -> bool {
    let words: Vec<&str> = lines::words(line.content).collect();
    let is_unit = |start| vector(line, &words, start).is_ok_and(|found| (found.length() - 1.0).abs() < 0.01);
    is_unit(3) && !(6..8).any(is_unit)
}

impl Header {
    /// A position, then a normal and a colour in either order, then texture coordinates.
    fn vertex(&self, line: &Line<'_>) -> Result<(Vec3, Corner), Fault> {
        let words: Vec<&str> = lines::words(line.content).collect();
        let position = vector(line, &words, 0)?;
        let (rest, uv) = words[3..].split_at((words.len() - 3).saturating_sub(if self.uvs { 2 } else { 0 }));
        let normal_words = rest.len().min(if self.normals { 3 } else { 0 });
        let (normal, shade) = match self.color_first {
            true => (&rest[rest.len() - normal_words..], &rest[..rest.len() - normal_words]),
            false => rest.split_at(normal_words),
        };
        let any = |words: &[&str], place: usize| any_number(line, words.get(place).copied());
        let mut corner = Corner::default();
        if self.normals {
            corner.normal = Some(Vec3::new(any(normal, 0)?, any(normal, 1)?, any(normal, 2)?));
        }
        if self.uvs {
            corner.uv = Some(Vec2::new(any(uv, 0)?, 1.0 - any(uv, 1)?));
        }
        // A COFF file may colour only its faces, or give an index into a colour map that it does not have.
        if self.colors && shade.len() > 1 {
            corner.color = Some(color(line, shade)?);
        }
        Ok((position, corner))
    }
}
