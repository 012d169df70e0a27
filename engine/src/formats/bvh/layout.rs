//! Chooses the joints of the file to be written: their names, OFFSETs and channels.

use glam::DVec3;

use super::fold::PoseConverter;
use super::rows::Rows;
use super::wrappers::{COMMON_ROOT, POSITION_SUFFIX};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::{Hierarchy, Node};
use crate::model::index::NodeIndex;
use crate::model::names;
use crate::model::pose::Channels;

/// A translation of less than this fraction of the longest bone is an exporter's rounding.
const STILL: f64 = 1e-5;

/// One ROOT, JOINT or End Site of the file.
pub(super) struct Entry {
    pub name: String,
    pub depth: usize,
    pub offset: DVec3,
    pub role: Role,
}

#[derive(Clone, Copy)]
pub(super) enum Role {
    EndSite,
    /// The node's rotation.
    Rotates(NodeIndex),
    /// The node's position and rotation. Its OFFSET is zero.
    TranslatesAndRotates(NodeIndex),
    /// A wrapper: the node's translation from this OFFSET, and no rotation.
    Translates(NodeIndex, DVec3),
    /// A wrapper whose six channels are zero.
    CommonRoot,
}

/// The entries in depth-first order.
pub(super) fn entries(
    character: &Character,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    losses: &mut Vec<String>,
) -> Result<Vec<Entry>, Error> {
    let (hierarchy, offsets) = (character.hierarchy(), converter.offsets()?);
    let longest = longest_bone(hierarchy, offsets.iter().copied());
    let mut moves = vec![false; offsets.len()];
    for &sample in &rows.samples {
        for ((moves, joint), offset) in moves.iter_mut().zip(converter.fold(sample)?).zip(&offsets) {
            *moves |= !joint.position.abs_diff_eq(*offset, STILL * longest);
        }
    }
    let tip = if longest > 0.0 { None } else { Some(tip_length(hierarchy, converter, rows, losses)?) };
    let (names, is_written) = (safe_names(hierarchy, losses), written_nodes(character, losses));

    let mut entries = Vec::with_capacity(offsets.len());
    let roots = hierarchy.roots().filter(|root| is_written[root.get()]).count();
    if roots > 1 {
        entries.push(Entry { name: COMMON_ROOT.to_owned(), depth: 0, offset: DVec3::ZERO, role: Role::CommonRoot });
    }
    let (mut depths, root_depth) = (vec![0; offsets.len()], entries.len());
    for node in hierarchy.depth_first().filter(|node| is_written[node.get()]) {
        let (name, offset) = (names[node.get()].clone(), offsets[node.get()]);
        let mut depth = hierarchy[node].parent().map_or(root_depth, |parent| depths[parent.get()] + 1);
        // Many readers take it for granted that the ROOT has position channels.
        let role = match moves[node.get()] || depth == 0 {
            false if is_end_site(character, node) => Role::EndSite,
            false => Role::Rotates(node),
            true if offset.abs_diff_eq(DVec3::ZERO, STILL * longest) => Role::TranslatesAndRotates(node),
            true => {
                let role = Role::Translates(node, offset);
                entries.push(Entry { name: format!("{name}{POSITION_SUFFIX}"), depth, offset: DVec3::ZERO, role });
                depth += 1;
                Role::Rotates(node)
            }
        };
        depths[node.get()] = depth;
        entries.push(Entry { name, depth, offset, role });
        if let Some(tip) = tip.filter(|_| !matches!(role, Role::EndSite) && hierarchy.children(node).is_empty()) {
            entries.push(Entry { name: String::new(), depth: depth + 1, offset: DVec3::Y * tip, role: Role::EndSite });
        }
    }
    name_wrappers(&mut entries, losses);
    Ok(entries)
}

fn is_bare_leaf(character: &Character, node: NodeIndex) -> bool {
    character.hierarchy().children(node).is_empty() && character.pool.channels(node) == Channels::NONE
}

/// An End Site is unnamed and reads back as `<parent>_end`, so only a node of that name can be one.
fn is_end_site(character: &Character, node: NodeIndex) -> bool {
    let hierarchy = character.hierarchy();
    let is_named_after =
        |parent: NodeIndex| hierarchy[node].name().strip_suffix("_end") == Some(hierarchy[parent].name());
    is_bare_leaf(character, node) && hierarchy[node].parent().is_some_and(is_named_after)
}

/// Every node, except that roots which only held meshes are dropped if that leaves exactly one.
fn written_nodes(character: &Character, losses: &mut Vec<String>) -> Vec<bool> {
    let hierarchy = character.hierarchy();
    let mut is_written = vec![true; hierarchy.node_count()];
    let idle = Vec::from_iter(hierarchy.roots().filter(|&root| is_bare_leaf(character, root)));
    if !character.meshes.is_empty() && !idle.is_empty() && idle.len() + 1 == hierarchy.roots().count() {
        idle.iter().for_each(|root| is_written[root.get()] = false);
        let (count, first) = (idle.len(), hierarchy[idle[0]].name());
        losses.push(format!("roots with no children and no motion were left out: {count}, the first being {first:?}"));
    }
    is_written
}

/// For a skeleton that is a point at rest: an End Site length in proportion to the first row.
fn tip_length(
    hierarchy: &Hierarchy,
    converter: &mut PoseConverter<'_>,
    rows: &Rows,
    losses: &mut Vec<String>,
) -> Result<f64, Error> {
    losses.push("no bone has a length at rest, which some readers refuse: the leaves were given End Sites".to_owned());
    let moving = longest_bone(hierarchy, converter.fold(rows.samples[0])?.iter().map(|joint| joint.position));
    Ok(if moving > 0.0 { moving / 10.0 } else { 0.1 })
}

fn longest_bone(hierarchy: &Hierarchy, positions: impl Iterator<Item = DVec3>) -> f64 {
    positions.skip(hierarchy.roots().count()).map(DVec3::length).fold(0.0, f64::max)
}

/// BVH cannot quote, so whatever would end a name early becomes `_`. JavaScript counts U+FEFF as a space.
fn safe_names(hierarchy: &Hierarchy, losses: &mut Vec<String>) -> Vec<String> {
    let ends_name = |c: char| c.is_control() || c.is_whitespace() || matches!(c, '{' | '}' | '\u{feff}');
    let old = Vec::from_iter(hierarchy.nodes().iter().map(Node::name));
    let mut names = Vec::from_iter(old.iter().map(|name| name.trim_matches(' ').replace(ends_name, "_")));
    let is_changed = Vec::from_iter(old.iter().zip(&names).map(|(old, new)| old != new));
    make_unique(names.iter_mut().zip(is_changed.iter().copied()));
    if let Some(first) = is_changed.iter().position(|&is_changed| is_changed) {
        let (count, old, new) =
            (is_changed.iter().filter(|&&is_changed| is_changed).count(), old[first], &names[first]);
        losses.push(format!("names that BVH cannot hold were changed: {count}, the first from {old:?} to {new:?}"));
    }
    names
}

/// Makes the wrappers' names unique, and says which were added.
fn name_wrappers(entries: &mut [Entry], losses: &mut Vec<String>) {
    let is_wrapper = |role| matches!(role, Role::Translates(..) | Role::CommonRoot);
    make_unique(entries.iter_mut().map(|entry| (&mut entry.name, is_wrapper(entry.role))));
    if let Role::CommonRoot = entries[0].role {
        losses.push(format!("many BVH readers take only one ROOT, so the roots were put under {:?}", entries[0].name));
    }
    let mut translating = entries.iter().filter(|entry| matches!(entry.role, Role::Translates(..)));
    if let Some(Entry { name, .. }) = translating.next() {
        losses.push(format!(
            "BVH readers disagree on a joint with both an OFFSET and position channels, so parent joints were added \
             to hold those channels: {}, the first being {name:?}",
            1 + translating.count()
        ));
    }
}

/// Each name comes with whether it was made up here. Those that were not keep their spelling.
fn make_unique<'a>(names: impl Iterator<Item = (&'a mut String, bool)>) {
    let mut places = Vec::from_iter(names);
    places.sort_by_key(|&(_, is_made_up)| is_made_up);
    let mut unique = Vec::from_iter(places.iter_mut().map(|(name, _)| std::mem::take(*name)));
    names::make_unique(&mut unique, "node", Node::MAX_NAME_BYTES);
    places.into_iter().zip(unique).for_each(|((place, _), name)| *place = name);
}
