//! Timeline commands and posing, for keys that belong to one joint and channel.

use std::collections::BTreeMap;

use glam::Vec3;
use sinew_engine::edit::channels::{self, Channel, ChannelCurve, ChannelCurves, ChannelKey};
use sinew_engine::{Character, ClipIndex, Error, HierarchyPoseRef, Interpolation, NodeIndex};

use super::frames::{active_keys, all_keys, nodes_in_scope};
use super::key_list::{SAME_KEY, is_among, key_times};
use super::write_pose::retyped;
use crate::document::notices::Notices;
use crate::document::{AssetKey, KeyScope, Scene, Severity};

/// The keys that a timeline command acts on.
pub(super) struct Targets {
    /// Of them all, in order.
    pub times: Vec<f64>,
    in_scope: Vec<bool>,
    /// Those picked among the curves. If there are any, they are the only targets.
    picked: (NodeIndex, BTreeMap<Channel, Vec<f64>>),
    /// The keys of a whole-pose clip. Converting it adds others, which go with the two around them.
    whole_poses: Vec<f64>,
    /// Whether they are whole poses, so that the clip needs no curves.
    pub are_whole_poses: bool,
}

impl Targets {
    pub fn of(scene: &Scene, clip: ClipIndex) -> Self {
        let (selection, has_curves) = (&scene.selection, channels::stored(scene.character(), clip).is_some());
        Self {
            times: active_keys(scene),
            in_scope: nodes_in_scope(scene),
            picked: (scene.node(), selection.channel_keys.clone()),
            whole_poses: if has_curves { Vec::new() } else { all_keys(scene.character(), clip) },
            are_whole_poses: !has_curves && selection.scope == KeyScope::All && selection.channel_keys.is_empty(),
        }
    }

    fn on_curve(&self, node: NodeIndex, curve: &ChannelCurve) -> Vec<f64> {
        if !self.picked.1.is_empty() {
            return self.picked.1.get(&curve.channel()).filter(|_| node == self.picked.0).cloned().unwrap_or_default();
        }
        let is_between = |time: f64| {
            let next = self.whole_poses.partition_point(|&other| other < time + SAME_KEY);
            let around = self.whole_poses.get(next.wrapping_sub(1)..=next).filter(|_| next > 0);
            around.is_some_and(|around| around.iter().all(|&other| is_among(&self.times, other)))
        };
        let keys = if self.in_scope[node.get()] { curve.keys() } else { &[] };
        keys.iter().map(|key| key.seconds).filter(|&time| is_among(&self.times, time) || is_between(time)).collect()
    }

    /// Changes or removes each key. With `copies`, the keys also stay as they were.
    pub fn change(
        &self,
        curves: &mut ChannelCurves,
        copies: bool,
        change: impl Fn(ChannelKey) -> Option<ChannelKey>,
    ) -> Result<(), Error> {
        for (node, curve) in curves.clone().iter() {
            let times = self.on_curve(node, curve);
            if times.is_empty() {
                continue;
            }
            let changed = if copies {
                let new =
                    curve.keys().iter().filter(|key| is_among(&times, key.seconds)).filter_map(|&key| change(key));
                ChannelCurve::new(curve.channel(), curve.keys().iter().copied().chain(new))
            } else {
                curve.with_changed(&times, &change)
            };
            curves.set(node, changed?)?;
        }
        Ok(())
    }
}

/// The interpolation from the first of the active keys, which is at `time`.
pub fn interpolation_at(scene: &Scene, clip: ClipIndex, time: f64) -> Option<Interpolation> {
    let (character, picked) = (scene.character(), &scene.selection.channel_keys);
    let of_curve = |curve: &ChannelCurve| Some(curve.keys()[curve.key_at(time)?].interpolation);
    let Some(curves) = channels::stored(character, clip) else {
        let key = key_times(&character.clips, clip).find(|(other, _)| (other - time).abs() < SAME_KEY);
        return Some(key.map_or(Interpolation::CatmullRom, |(_, key)| key.interpolation()));
    };
    let in_scope = nodes_in_scope(scene);
    let is_active = |&(node, curve): &(NodeIndex, &ChannelCurve)| match picked.get(&curve.channel()) {
        Some(times) => node == scene.node() && is_among(times, time),
        None => picked.is_empty() && in_scope[node.get()],
    };
    curves.iter().filter(is_active).find_map(|(_, curve)| of_curve(curve))
}

/// Replaces every curve.
pub(super) fn map_curves(
    curves: &mut ChannelCurves,
    change: impl Fn(&ChannelCurve) -> Result<ChannelCurve, Error>,
) -> Result<(), Error> {
    curves.clone().iter().try_for_each(|(node, curve)| curves.set(node, change(curve)?))
}

/// A channel's first key would otherwise change the whole clip, so it first gets one at each end.
pub(super) fn with_end_keys(curve: &ChannelCurve, length: f64) -> Result<ChannelCurve, Error> {
    let held = |time| ChannelKey::new(time, curve.value_at(time), Interpolation::CatmullRom);
    if curve.keys().is_empty() {
        ChannelCurve::new(curve.channel(), [0.0, length].map(held))
    } else {
        Ok(curve.clone())
    }
}

/// Keys the rotation, translation or scale of each node where `pose` differs from the clip, and no other.
/// `angles` may give a node's angles as typed. The nodes in `also` are keyed on all the curves that they have.
pub(super) fn key_pose(
    character: &mut Character,
    (clip, time): (ClipIndex, f64),
    pose: HierarchyPoseRef<'_>,
    angles: impl Fn(NodeIndex) -> Option<Vec3>,
    also: &[bool],
) -> Result<(), Error> {
    let base = character.pool.base_only();
    channels::edit(character, clip, |curves| {
        for node in (0..base.node_count() as u32).map(NodeIndex) {
            let own = curves.of_node(node);
            let old = channels::values_at(&own, base.order(node), time);
            let mut new = retyped(old, pose.trs(node), base.base().trs(node).translation, || old.orientation);
            new.orientation = angles(node).unwrap_or(new.orientation);
            let changed =
                [new.orientation != old.orientation, new.translation != old.translation, new.scale != old.scale];
            for curve in &own {
                if changed[curve.channel().group()] {
                    let keyed = with_end_keys(curve, curves.length())?.with_value(time, curve.channel().of(&new))?;
                    curves.set(node, keyed)?;
                } else if also.get(node.get()) == Some(&true) && !curve.keys().is_empty() {
                    curves.set(node, curve.split(time)?)?;
                }
            }
        }
        Ok(())
    })
}

/// Tells the user when an edit of whole poses has discarded the curves of the clip that is shown.
#[derive(Default)]
pub struct CurveWatch(Option<(AssetKey, String)>);

impl CurveWatch {
    pub(in crate::document) fn check(&mut self, scene: &Scene, notices: &mut Notices) {
        let (before, history) = (self.0.take(), scene.assets.history());
        let Some((_, instance, controller)) = scene.controlled() else { return };
        let character = &scene.asset_of(instance).character;
        let shown = Some((instance.asset, character.clips[controller.clip()].name().to_owned()));
        if channels::stored(character, controller.clip()).is_some() {
            self.0 = shown;
        } else if before == shown && history.next_undo().is_some() && history.next_redo().is_none() {
            notices.push(Severity::Done, "This clip now has a key on every frame. Reduce makes editable keys again.");
        }
    }
}
