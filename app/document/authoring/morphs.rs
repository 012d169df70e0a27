//! Sets and keys the selected character's morph weights.

use anyhow::Context;
use sinew_engine::clip::{Curve, CurveKey};
use sinew_engine::mesh::MorphWeight;
use sinew_engine::{Character, ClipIndex, Interpolation};

use super::{SAME_KEY, snap_time, timeline};
use crate::document::{Driver, Playback, Scene};

/// Each names a morph weight by its curve.
#[derive(Clone, Debug, PartialEq)]
pub enum MorphAction {
    /// Sets the weight at the playhead, or its default where no clip is shown.
    Set(String, f32),
    /// Keys the weight that is shown, or removes the key that is at the playhead with that weight.
    ToggleKey(String),
}

/// A character's morph weights, once each, though several meshes may share one.
pub fn morph_weights(character: &Character) -> Vec<MorphWeight> {
    let mut seen = std::collections::HashSet::new();
    character.meshes.iter().flat_map(|mesh| mesh.morphs()).filter(|morph| seen.insert(&morph.curve)).cloned().collect()
}

/// The value of a curve's key at a time, if it has one there.
pub fn keyed_weight(character: &Character, curve: &str, (clip, seconds): (ClipIndex, f64)) -> Option<f32> {
    let keys = character.clips.get(clip).ok()?.annotations().curve(curve)?.keys();
    let key = keys.get(keys.partition_point(|key| key.seconds < seconds - SAME_KEY))?;
    (key.seconds <= seconds + SAME_KEY).then_some(key.value)
}

impl MorphAction {
    pub(in crate::document) fn apply(self, scene: &mut Scene, auto_key: bool, fps: f64) -> anyhow::Result<()> {
        let is_controller = scene.selected().driver == Driver::Controller;
        if let Some(now) = scene.selected().controller().map(|controller| controller.clip_time()) {
            let snapped = snap_time(scene, fps, now);
            if snapped != now || scene.selected().is_playing() {
                scene.control(Playback::Scrub(snapped))?;
            }
        }
        let moment = |scene: &Scene| scene.selected().clip_time(&scene.character().clips);
        match (self, moment(scene)) {
            (Self::Set(curve, weight), None) => scene.edit("morph weight", |character| {
                let morphs = character.meshes.iter_mut().flat_map(|mesh| mesh.morphs_mut());
                morphs.filter(|morph| morph.curve == curve).for_each(|morph| morph.default = weight);
                Ok(character.validate()?)
            }),
            (Self::Set(curve, weight), Some(_)) if is_controller && !auto_key => {
                scene.selected_mut().set_unkeyed_weight(&curve, Some(weight));
                Ok(())
            }
            (Self::Set(curve, weight), Some(moment)) => set_key(scene, &curve, moment, Some(weight)),
            (Self::ToggleKey(curve), found) => {
                let character = scene.character();
                let morph = morph_weights(character).into_iter().find(|morph| morph.curve == curve);
                let morph = morph.with_context(|| format!("there is no morph target {curve:?}"))?;
                let shown = scene.selected().morph_weights(&character.clips, &[morph])[0];
                if found.is_none() && is_controller {
                    timeline::new_clip(scene, STEP)?;
                }
                let moment = moment(scene).context("a key needs a clip: select the controller")?;
                let is_keyed = keyed_weight(scene.character(), &curve, moment).is_some_and(|key| is_same(key, shown));
                set_key(scene, &curve, moment, (!is_keyed).then_some(shown))
            }
        }
    }
}

/// Whether a weight that is shown is a key's own.
pub fn is_same(key: f32, shown: f32) -> bool {
    (key - shown).abs() < 1e-3
}

const STEP: &str = "morph key";

/// With no weight, it removes the key, and with its last key, the curve.
fn set_key(
    scene: &mut Scene,
    curve: &str,
    (clip, seconds): (ClipIndex, f64),
    weight: Option<f32>,
) -> anyhow::Result<()> {
    scene.selected_mut().set_unkeyed_weight(curve, None);
    scene.edit(STEP, |character| {
        let annotations = character.clips.annotations_mut(clip)?;
        let mut keys = annotations.remove_curve(curve).map_or(Vec::new(), |curve| curve.keys().to_vec());
        let before = keys.iter().rfind(|key| key.seconds <= seconds + SAME_KEY);
        let interpolation = before.map_or(Interpolation::Linear, |key| key.interpolation);
        keys.retain(|key| (key.seconds - seconds).abs() > SAME_KEY);
        keys.extend(weight.map(|weight| CurveKey::new(seconds, weight, interpolation)));
        if !keys.is_empty() {
            annotations.set_curve(Curve::new(curve, keys)?);
        }
        Ok(())
    })
}
