//! Edits that work frame by frame: resampling, smoothing, offsetting and mirroring.

use std::collections::HashSet;

use glam::{DVec4, Quat, Vec3, Vec4};

use super::dense::{DenseClip, check_frames};
use super::rate::nominal;
use super::timed;
use crate::model::error::{Error, check_index, check_size};
use crate::model::index::NodeIndex;
use crate::model::pose::{HierarchyPose, Trs};
use crate::runtime::root::box_filter;
use crate::tools::retarget::Mirror;

/// Gives the clip `rate` frames a second, and plays it `speed` times as fast. A loop is stretched
/// to a whole number of frames; any other clip loses what is left over at its end.
pub(crate) fn resample(dense: &mut DenseClip<'_>, rate: f64, speed: f64, is_loop: bool) -> Result<(), Error> {
    let (last, mut stride) = (dense.last() as f64, nominal(dense.step.recip()) * speed / rate);
    let steps = if is_loop { (last / stride).round().max(2.0) } else { (last / stride + 1e-6).floor() };
    if is_loop {
        stride = last / steps;
    }
    check_frames(dense.character, steps as usize)?;
    let pose = |frame: usize| {
        let at = (frame as f64 * stride).min(last);
        let (before, t) = ((at + 1e-6) as usize, (at - (at + 1e-6).floor()) as f32);
        let mut pose = dense.poses[before].clone();
        for node in dense.nodes().filter(|_| t > 1e-6) {
            pose.set_trs(node, blend(pose.view().trs(node), dense.poses[before + 1].view().trs(node), t))?;
        }
        dense.progress.advance(1).map(|()| pose)
    };
    dense.poses = (0..=steps as usize).map(pose).collect::<Result<_, _>>()?;
    dense.annotations.retime(1.0 / (rate * stride * dense.step));
    dense.step = rate.recip();
    Ok(())
}

fn blend(from: Trs, to: Trs, t: f32) -> Trs {
    let lerp = |from: Vec3, to: Vec3| from + (to - from) * t;
    let rotation = from.rotation.slerp(to.rotation, t);
    Trs { translation: lerp(from.translation, to.translation), rotation, scale: lerp(from.scale, to.scale) }
}

/// A triangular window, `seconds` wide and centred on each frame, so that nothing lags. No `joints` is all of them.
pub(super) fn smooth(dense: &mut DenseClip<'_>, seconds: f64, joints: &[NodeIndex]) -> Result<(), Error> {
    joints.iter().try_for_each(|joint| check_index("node", joint.get(), dense.character.pool.node_count()))?;
    let (times, chosen) = (dense.times(), joints.iter().copied().collect::<HashSet<_>>());
    let filter = |values: Vec<Vec4>| -> Vec<Vec4> {
        if values.iter().all(|value| *value == values[0]) {
            return values;
        }
        let wide: Vec<DVec4> = values.into_iter().map(|value| value.as_dvec4()).collect();
        let twice = box_filter(&times, &box_filter(&times, &wide, seconds / 2.0), seconds / 2.0);
        twice.into_iter().map(|value| value.as_vec4()).collect()
    };
    let node_count = dense.character.pool.node_count();
    for node in dense.nodes().filter(|node| chosen.is_empty() || chosen.contains(node)) {
        let (values, mut near) = (dense.poses.iter().map(|pose| pose.view().trs(node)), Quat::IDENTITY);
        let same_hemisphere = |value: Trs| {
            near = value.rotation * value.rotation.dot(near).signum();
            Vec4::from(near)
        };
        let rotations = filter(values.clone().map(same_hemisphere).collect());
        let translations = filter(values.clone().map(|value| value.translation.extend(0.0)).collect());
        let scales = filter(values.map(|value| value.scale.extend(0.0)).collect());
        for (frame, pose) in dense.poses.iter_mut().enumerate() {
            let rotation = rotations[frame].try_normalize().map_or(pose.view().trs(node).rotation, Quat::from_vec4);
            let (translation, scale) = (translations[frame].truncate(), scales[frame].truncate());
            pose.set_trs(node, Trs { translation, rotation, scale })?;
        }
        dense.progress.advance(dense.poses.len().div_ceil(node_count))?;
    }
    Ok(())
}

/// Concatenates `by` onto each frame from `start` to `end` seconds, easing to nothing over `falloff` outside them.
pub(super) fn offset(
    dense: &mut DenseClip<'_>,
    by: &HierarchyPose,
    [start, end]: [f64; 2],
    falloff: f64,
) -> Result<(), Error> {
    check_size("the offset's node count", dense.character.pool.node_count(), by.node_count())?;
    let moved: Vec<_> =
        dense.nodes().map(|node| (node, by.view().trs(node))).filter(|(_, by)| *by != Trs::IDENTITY).collect();
    for frame in 0..dense.poses.len() {
        let outside = (start - dense.time(frame)).max(dense.time(frame) - end);
        let t = if outside < 0.05 * dense.step { 1.0 } else { (1.0 - outside / falloff).max(0.0) as f32 };
        for &(node, by) in moved.iter().filter(|_| t > 0.0) {
            let (own, by) = (dense.poses[frame].view().trs(node), blend(Trs::IDENTITY, by, t * t * (3.0 - 2.0 * t)));
            let (translation, rotation) = (own.translation + by.translation, own.rotation * by.rotation);
            dense.poses[frame].set_trs(node, Trs { translation, rotation, scale: own.scale * by.scale })?;
        }
        dense.progress.advance(1)?;
    }
    Ok(())
}

pub(super) fn mirror(dense: &mut DenseClip<'_>) -> Result<(), Error> {
    let mirror = Mirror::new(dense.character);
    for pose in &mut dense.poses {
        *pose = mirror.apply(pose.view())?;
        dense.progress.advance(1)?;
    }
    let morphs = dense.character.meshes.iter().flat_map(|mesh| mesh.morphs());
    let morphs: HashSet<&str> = morphs.map(|morph| morph.curve.as_str()).collect();
    timed::mirror(&mut dense.annotations, |name| morphs.contains(name))
}
