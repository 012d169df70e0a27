//! Warnings for what BVH cannot store.

use glam::Vec3;

use crate::model::character::Character;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::SpatialPose;
use crate::model::space::Known;
use crate::model::time::Transition;

/// Exporters leave this much noise on a scale of 1.
const SCALE_NOISE: f32 = 1e-4;

/// `clip` is the one being written, and `was_chosen` says whether the caller asked for it.
pub(super) fn list(character: &Character, clip: Option<ClipIndex>, was_chosen: bool) -> Vec<String> {
    let (pool, clips, space) = (&character.pool, &character.clips, character.space);
    let mut losses = Vec::new();
    let gltf_notes = character.notes.keys().filter(|name| name.starts_with("gltf/")).count();
    let parts = [
        ("meshes", character.meshes.len()),
        ("morph targets", character.meshes.iter().map(|mesh| mesh.morphs().len()).sum()),
        ("materials", character.materials.len()),
        ("textures", character.textures.len()),
        ("humanoid table's bones", character.humanoid.len()),
        ("key poses that are in no clip", unused_poses(character)),
        ("glTF extras, licence and extensions", gltf_notes),
        ("notes", character.notes.len() - gltf_notes),
    ];
    let parts =
        Vec::from_iter(parts.iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{what} ({count})")));
    if !parts.is_empty() {
        losses.push(format!("BVH holds only a skeleton and a motion, and so not the {}", parts.join(", ")));
    }
    if let Some(clip) = clip.map(|clip| &clips[clip]) {
        if clips.clips().len() > 1 && !was_chosen {
            losses.push(format!("BVH holds one clip: of {}, only {:?} was written", clips.clips().len(), clip.name()));
        }
        if clip.transitions() != Transition::LOOP {
            losses.push(format!("BVH holds no transitions: {:?} will loop", clip.name()));
        }
        if !clip.annotations().is_empty() {
            let name = clip.name();
            losses.push(format!("BVH holds no curves, events, sync markers or root-motion mode: {name:?} has some"));
        }
    }

    let in_pose = |pose: PoseIndex| (0..pool.node_count()).map(move |node| pool.get(pose, NodeIndex::at(node)));
    if in_pose(PoseIndex::BASE).any(|rest| rest.orientation != Vec3::ZERO) {
        losses.push("BVH has no rotation at rest: the joints keep their places, but not their own axes".to_owned());
    }
    let is_scaled = |pose: SpatialPose| !pose.scale.abs_diff_eq(Vec3::ONE, SCALE_NOISE);
    let keys = clip.into_iter().flat_map(|clip| clips.keyframes_of(clip)).map(|keyframe| keyframe.pose());
    if keys.chain([PoseIndex::BASE]).flat_map(in_pose).any(is_scaled) {
        losses.push("few BVH readers know scale: it was folded into the joints' positions".to_owned());
    }
    if matches!(space.unit, Known::Stated(_)) || matches!(space.up, Known::Stated(_)) {
        let (unit, up) = (space.unit.value(), space.up.value());
        losses.push(format!("BVH states no unit or up axis: the numbers are unchanged (unit {unit}, up {up})"));
    }
    losses
}

fn unused_poses(character: &Character) -> usize {
    let mut is_used = vec![false; character.pool.pose_count()];
    let keyframes = character.clips.keyframes().as_slice().iter();
    keyframes.map(|keyframe| keyframe.pose()).chain([PoseIndex::BASE]).for_each(|pose| is_used[pose.get()] = true);
    is_used.iter().filter(|&&is_used| !is_used).count()
}
