//! Blends an animator's float curves and morph weights.

use super::animator::Animator;
use super::track::mixed_shares;
use crate::model::character::MorphWeight;
use crate::model::error::{Error, check_size};
use crate::model::time::{ClipPool, ticks};
use crate::runtime::pipeline::Blend;

impl Animator {
    /// The blend of the tracks' [float curves](crate::clip::Curve) with this name, weighted as their
    /// poses are. A mixed clip without the curve counts as 0, and a layer without it changes nothing.
    /// Masks do not apply to curves.
    pub fn curve_value(&self, clips: &ClipPool, name: &str) -> Result<f32, Error> {
        self.blend_curve(clips, name, 0.0)
    }

    /// Writes each morph target's weight, blended as by [`curve_value`](Self::curve_value), with its
    /// default for a clip that does not animate it. `morphs` are a [`Mesh`](crate::Mesh)'s or a
    /// [`PackedSkin`](crate::clip::PackedSkin)'s. Fails unless `weights` is as long.
    pub fn morph_weights(&self, clips: &ClipPool, morphs: &[MorphWeight], weights: &mut [f32]) -> Result<(), Error> {
        check_size("the number of morph weights", morphs.len(), weights.len())?;
        for (morph, weight) in morphs.iter().zip(weights) {
            *weight = self.blend_curve(clips, &morph.curve, morph.default)?;
        }
        Ok(())
    }

    fn blend_curve(&self, clips: &ClipPool, name: &str, default: f32) -> Result<f32, Error> {
        let value_at = |clip, seconds| -> Result<Option<f32>, Error> {
            Ok(clips.get(clip)?.annotations().curve(name).map(|curve| curve.value_at(seconds)))
        };
        let (mut value, mut added) = (default, 0.0);
        for (track, share) in mixed_shares(&self.tracks) {
            value += value_at(track.clip(), track.time())?.map_or(0.0, |own| (own - default) * share as f32);
        }
        for track in self.tracks.iter().filter(|track| !track.is_mixed()) {
            let Some(own) = value_at(track.clip(), track.time())? else { continue };
            let weight = track.faded_weight().min(1.0);
            match track.blend() {
                Blend::Over(_) => value += (own - value) * weight,
                Blend::Additive(additive) => {
                    let reference = value_at(additive.0.clip, ticks::to_seconds(additive.0.time))?;
                    added += (own - reference.unwrap_or(default)) * weight;
                }
                _ => added += (own - default) * weight,
            }
        }
        Ok(value + added)
    }
}
