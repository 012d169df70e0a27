//! Writes the most portable BVH that is correct: three rotation channels on every joint, three position
//! channels on joints that translate, and no scale.

use std::io::Write;

use glam::{DVec3, Vec3};

use super::fold::PoseConverter;
use super::rows::Rows;
use super::{NAME_SPACE, losses};
use crate::formats::error::Fault;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::{Hierarchy, Node};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::{Channels, PosePool};
use crate::model::{limits, names};

/// Past this depth the tree stops indenting, so that a long chain takes linear space.
const MAX_INDENT: usize = 32;
/// A joint gets position channels if it translates by more than this fraction of the longest bone.
const STILL: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    LeftOut,
    EndSite,
    Turns,
    TurnsAndMoves,
}

pub(in crate::formats) fn write(
    character: &Character,
    chosen: Option<ClipIndex>,
    lost: &mut Vec<String>,
) -> Result<Vec<u8>, Fault> {
    let (pool, clip) = (&character.pool, chosen.or(character.clips.default_clip()));
    lost.extend(losses::list(character, clip, chosen.is_some()));
    let rows = clip.map_or(Ok(Rows::at_rest()), |clip| Rows::of(character, clip, lost))?;
    let mut converter = PoseConverter::new(pool);
    let offsets = converter.offsets()?;
    let mut roles = roles(pool, &mut converter, &rows, &offsets)?;
    settle_roots(character, &mut roles, lost);
    let mut out = Vec::new();
    let tip = tip_length(pool, &mut converter, &rows, &offsets)?;
    if tip.is_some() {
        lost.push(
            "no bone has a length at rest, which some readers refuse: the leaves were given End Sites".to_owned(),
        );
    }
    write_tree(&mut out, pool, &safe_names(pool.hierarchy(), lost), &offsets, &roles, tip)?;
    write_motion(&mut out, pool, &mut converter, &rows, &roles)?;
    Ok(out)
}

fn roles(
    pool: &PosePool,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    offsets: &[DVec3],
) -> Result<Vec<Role>, Error> {
    let hierarchy = pool.hierarchy();
    let longest = longest_bone(hierarchy, offsets.iter().copied());
    let mut moves = vec![false; offsets.len()];
    for &sample in &rows.samples {
        for ((moves, joint), offset) in moves.iter_mut().zip(converter.fold(sample)?).zip(offsets) {
            *moves |= !joint.position.abs_diff_eq(*offset, STILL * longest);
        }
    }
    let role = |node: &Node| {
        let Some(parent) = node.parent().filter(|_| !moves[node.index().get()]) else { return Role::TurnsAndMoves };
        let is_bare_leaf = hierarchy.children(node.index()).is_empty() && pool.channels(node.index()) == Channels::NONE;
        // An End Site is unnamed and reads back as `<parent>_end`, so only a node of that name can be one.
        let is_end = is_bare_leaf && node.name().strip_suffix("_end") == Some(hierarchy[parent].name());
        if is_end { Role::EndSite } else { Role::Turns }
    };
    Ok(hierarchy.nodes().iter().map(role).collect())
}

/// Most readers accept only one ROOT. Extra roots that only held meshes are dropped, if that leaves exactly one.
fn settle_roots(character: &Character, roles: &mut [Role], losses: &mut Vec<String>) {
    let hierarchy = character.hierarchy();
    let is_idle =
        |&root: &NodeIndex| hierarchy.children(root).is_empty() && character.pool.channels(root) == Channels::NONE;
    let (idle, roots) = (Vec::from_iter(hierarchy.roots().filter(is_idle)), hierarchy.roots().count());
    if roots == 1 {
        return;
    }
    if character.meshes.is_empty() || idle.len() + 1 != roots {
        return losses.push(format!("there are {roots} ROOTs, and many BVH readers take only one"));
    }
    idle.iter().for_each(|root| roles[root.get()] = Role::LeftOut);
    let (count, first) = (idle.len(), hierarchy[idle[0]].name());
    losses.push(format!("roots with no children and no motion were left out: {count}, the first being {first:?}"));
}

/// If every bone has zero length in the rest pose, an End Site length in proportion to the first row.
fn tip_length(
    pool: &PosePool,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    offsets: &[DVec3],
) -> Result<Option<f32>, Error> {
    if longest_bone(pool.hierarchy(), offsets.iter().copied()) > 0.0 {
        return Ok(None);
    }
    let moving = longest_bone(pool.hierarchy(), converter.fold(rows.samples[0])?.iter().map(|joint| joint.position));
    Ok(Some(if moving > 0.0 { (moving / 10.0) as f32 } else { 0.1 }))
}

fn longest_bone(hierarchy: &Hierarchy, positions: impl Iterator<Item = DVec3>) -> f64 {
    positions.skip(hierarchy.roots().count()).map(DVec3::length).fold(0.0, f64::max)
}

/// BVH cannot quote, so whatever would end a name early is replaced.
fn safe_names(hierarchy: &Hierarchy, losses: &mut Vec<String>) -> Vec<String> {
    let is_safe = |c: char| c == ' ' || !(c.is_control() || c.is_whitespace() || c == '{' || c == '}');
    let safe = |node: &Node| node.name().trim_matches(' ').replace(|c| !is_safe(c), "_");
    let mut names: Vec<String> = hierarchy.nodes().iter().map(safe).collect();
    names::make_unique(&mut names, "node", Node::MAX_NAME_BYTES);
    let mut changed = hierarchy.nodes().iter().map(Node::name).zip(&names).filter(|(old, new)| old != new);
    if let Some((old, new)) = changed.next() {
        let count = 1 + changed.count();
        losses.push(format!("names that BVH cannot hold were changed: {count}, the first from {old:?} to {new:?}"));
    }
    if names.iter().any(|name| name.contains(' ')) {
        losses.push("spaces in names were written as no-break spaces, which more BVH readers accept".to_owned());
    }
    names.iter().map(|name| name.replace(' ', NAME_SPACE)).collect()
}

fn write_tree(
    out: &mut Vec<u8>,
    pool: &PosePool,
    names: &[String],
    offsets: &[DVec3],
    roles: &[Role],
    tip: Option<f32>,
) -> Result<(), Fault> {
    let indent = |depth: usize| "\t".repeat(depth.min(MAX_INDENT));
    let close = |out: &mut Vec<u8>, depths: std::ops::Range<usize>| {
        depths.rev().try_for_each(|depth| writeln!(out, "{}}}", indent(depth)))
    };
    writeln!(out, "HIERARCHY")?;
    let mut open = 0;
    for node in pool.hierarchy().depth_first().filter(|node| roles[node.get()] != Role::LeftOut) {
        let (depth, role, name) = (pool.hierarchy().depth(node), roles[node.get()], &names[node.get()]);
        close(out, depth..open)?;
        open = depth + 1;
        let (outer, inner) = (indent(depth), indent(open));
        match role {
            Role::EndSite => writeln!(out, "{outer}End Site")?,
            _ => writeln!(out, "{outer}{} {name}", if depth == 0 { "ROOT" } else { "JOINT" })?,
        }
        write!(out, "{outer}{{\n{inner}OFFSET ")?;
        write_numbers(out, tidy_position(offsets[node.get()]).to_array())?;
        end_line(out);
        let turns = pool.order(node).axes().map(|axis| ["Xrotation", "Yrotation", "Zrotation"][axis]).join(" ");
        match role {
            Role::EndSite | Role::LeftOut => {}
            Role::Turns => writeln!(out, "{inner}CHANNELS 3 {turns}")?,
            Role::TurnsAndMoves => writeln!(out, "{inner}CHANNELS 6 Xposition Yposition Zposition {turns}")?,
        }
        if let Some(tip) = tip.filter(|_| role != Role::EndSite && pool.hierarchy().children(node).is_empty()) {
            writeln!(out, "{inner}End Site\n{inner}{{\n{inner}\tOFFSET 0 {tip} 0\n{inner}}}")?;
        }
    }
    Ok(close(out, 0..open)?)
}

fn write_motion(
    out: &mut Vec<u8>,
    pool: &PosePool,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    roles: &[Role],
) -> Result<(), Fault> {
    writeln!(out, "MOTION\nFrames: {}\nFrame Time: {}", rows.samples.len(), shortest(rows.frame_time))?;
    let joints: Vec<NodeIndex> = pool
        .hierarchy()
        .depth_first()
        .filter(|node| matches!(roles[node.get()], Role::Turns | Role::TurnsAndMoves))
        .collect();
    let keeps: Vec<bool> = joints.iter().map(|&node| converter.keeps_angles(node)).collect();
    let mut angles = vec![Vec3::ZERO; joints.len()];
    for (row, &sample) in rows.samples.iter().enumerate() {
        let folded = converter.fold(sample)?;
        for ((&node, &keeps), angles) in joints.iter().zip(&keeps).zip(&mut angles) {
            let (joint, order) = (folded[node.get()], pool.order(node));
            if roles[node.get()] == Role::TurnsAndMoves {
                write_numbers(out, tidy_position(joint.position).to_array())?;
            }
            *angles = if keeps && (rows.one_for_one || (row == 0 && sample.parameter() == 0.0)) {
                pool.key_angles(sample.current_pose(), node.get())
            } else {
                // Euler filter: stay near the previous row's angles, for readers that interpolate them.
                let near = order.to_angles_near(joint.rotation.as_quat(), *angles);
                ((near.as_dvec3() * 1e5).round() / 1e5).as_vec3()
            };
            write_numbers(out, order.axes().map(|axis| angles[axis]))?;
        }
        end_line(out);
        limits::check("bytes", out.len(), limits::FILE_BYTES)?;
    }
    Ok(())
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
