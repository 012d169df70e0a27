//! Writes the most portable BVH that is correct: three rotation channels on every joint, position channels
//! only on joints with no OFFSET, and no scale.

use std::io::Write;

use glam::{DVec3, Vec3};

use super::fold::PoseConverter;
use super::layout::{self, Entry, Role};
use super::losses;
use super::rows::Rows;
use crate::formats::error::Fault;
use crate::model::character::Character;
use crate::model::index::ClipIndex;
use crate::model::limits;
use crate::model::pose::{EulerOrder, PosePool};

/// Past this depth the tree stops indenting, so that a long chain takes linear space.
const MAX_INDENT: usize = 32;

pub(in crate::formats) fn write(
    character: &Character,
    chosen: Option<ClipIndex>,
    lost: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let (pool, clip) = (&character.pool, chosen.or(character.clips.default_clip()));
    lost.extend(losses::list(character, clip, chosen.is_some()));
    let rows = clip.map_or(Ok(Rows::at_rest()), |clip| Rows::of(character, clip, lost))?;
    let mut converter = PoseConverter::new(pool);
    let entries = layout::entries(character, &mut converter, &rows, lost)?;
    let mut out = Vec::new();
    write_tree(&mut out, pool, &entries)?;
    write_motion(&mut out, pool, &mut converter, &rows, &entries)?;
    Ok(out)
}

fn write_tree(out: &mut Vec<u8>, pool: &PosePool, entries: &[Entry]) -> Result<(), Fault> {
    let indent = |depth: usize| "\t".repeat(depth.min(MAX_INDENT));
    let close = |out: &mut Vec<u8>, depths: std::ops::Range<usize>| {
        depths.rev().try_for_each(|depth| writeln!(out, "{}}}", indent(depth)))
    };
    let rotations =
        |order: EulerOrder| order.axes().map(|axis| ["Xrotation", "Yrotation", "Zrotation"][axis]).join(" ");
    let six_channels = |order| format!("CHANNELS 6 Xposition Yposition Zposition {}", rotations(order));
    writeln!(out, "HIERARCHY")?;
    let mut open = 0;
    for &Entry { ref name, depth, offset, role } in entries {
        close(out, depth..open)?;
        open = depth + 1;
        let (outer, inner) = (indent(depth), indent(open));
        match role {
            Role::EndSite => writeln!(out, "{outer}End Site")?,
            _ => writeln!(out, "{outer}{} {name}", if depth == 0 { "ROOT" } else { "JOINT" })?,
        }
        write!(out, "{outer}{{\n{inner}OFFSET ")?;
        write_numbers(out, tidy_position(offset).to_array())?;
        end_line(out);
        let channels = match role {
            Role::EndSite => continue,
            Role::Rotates(node) => format!("CHANNELS 3 {}", rotations(pool.order(node))),
            Role::TranslatesAndRotates(node) | Role::Translates(node, _) => six_channels(pool.order(node)),
            Role::CommonRoot => six_channels(pool.default_order()),
        };
        writeln!(out, "{inner}{channels}")?;
    }
    Ok(close(out, 0..open)?)
}

fn write_motion(
    out: &mut Vec<u8>,
    pool: &PosePool,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    entries: &[Entry],
) -> Result<(), Fault> {
    writeln!(out, "MOTION\nFrames: {}\nFrame Time: {}", rows.samples.len(), shortest(rows.frame_time))?;
    let keeps: Vec<bool> = pool.hierarchy().nodes().iter().map(|node| converter.keeps_angles(node.index())).collect();
    let mut angles = vec![Vec3::ZERO; entries.len()];
    for (row, &sample) in rows.samples.iter().enumerate() {
        let folded = converter.fold(sample)?;
        for (entry, angles) in entries.iter().zip(&mut angles) {
            let node = match entry.role {
                Role::EndSite => continue,
                Role::CommonRoot => {
                    out.extend(b"0 0 0 0 0 0 ");
                    continue;
                }
                Role::Translates(node, offset) => {
                    write_numbers(out, tidy_position(folded[node.get()].position - offset).to_array())?;
                    out.extend(b"0 0 0 ");
                    continue;
                }
                Role::TranslatesAndRotates(node) => {
                    write_numbers(out, tidy_position(folded[node.get()].position).to_array())?;
                    node
                }
                Role::Rotates(node) => node,
            };
            // Euler filter: stay near the previous row's angles, for readers that interpolate them.
            let order = pool.order(node);
            *angles = if keeps[node.get()] && (rows.one_for_one || (row == 0 && sample.parameter() == 0.0)) {
                let stored = pool.key_angles(sample.current_pose(), node.get());
                if row == 0 { stored } else { continuing(order, stored, *angles) }
            } else {
                tidy_angles(order.to_angles_near(folded[node.get()].rotation.as_quat(), *angles))
            };
            write_numbers(out, order.axes().map(|axis| angles[axis]))?;
        }
        end_line(out);
        limits::check("bytes", out.len(), limits::FILE_BYTES)?;
    }
    Ok(())
}

/// `stored`, unless other angles for the same rotation are nearer to `previous`.
fn continuing(order: EulerOrder, stored: Vec3, previous: Vec3) -> Vec3 {
    let step = (stored - previous).abs();
    // Any other angles for the rotation differ from these by 180° or more, on the first axis or another.
    if step.max_element() <= 90.0 {
        return stored;
    }
    let nearest = tidy_angles(order.to_angles_near(order.to_quat(stored), previous));
    let is_a_jump = step.max_element() > 180.0 || nearest.distance(previous) + 1.0 < step.length();
    if is_a_jump { nearest } else { stored }
}

fn tidy_angles(degrees: Vec3) -> Vec3 {
    ((degrees.as_dvec3() * 1e5).round() / 1e5).as_vec3()
}

/// Snaps the rounding noise left by rotation to 0.
fn tidy_position(position: DVec3) -> Vec3 {
    let noise = DVec3::splat(position.abs().max_element() * 1e-7);
    DVec3::select(position.abs().cmplt(noise), DVec3::ZERO, position).as_vec3()
}

/// Writes each number in its shortest round-trip form, followed by a space.
fn write_numbers(out: &mut Vec<u8>, numbers: [f32; 3]) -> Result<(), Fault> {
    for number in numbers {
        crate::model::error::check_finite("a joint's position, once scaled,", number.into())?;
        // Adding zero turns -0 into 0.
        write!(out, "{} ", number + 0.0)?;
    }
    Ok(())
}

/// Replaces the trailing space with a newline.
fn end_line(out: &mut Vec<u8>) {
    out.pop();
    out.push(b'\n');
}

/// Rounds seconds to the fewest decimals that are within the engine's time resolution.
fn shortest(seconds: f64) -> f64 {
    let mut rounded = (0..10).map(|digits| 10_f64.powi(digits)).map(|scale| (seconds * scale).round() / scale);
    rounded.find(|rounded| (rounded - seconds).abs() < 7e-10).unwrap_or(seconds)
}
