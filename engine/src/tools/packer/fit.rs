//! Packs a character: subdivides curves into linear pieces, then adds bits until the measured error is within the tolerance.

use glam::{Quat, Vec3};

use super::error_metric::{ErrorMetric, size};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::PoseIndex;
use crate::model::limits;
use crate::model::pose::{Trs, same_hemisphere, stereographic};
use crate::model::time::{Clip, Interpolation, KeySample};
use crate::runtime::graph::Graph;
use crate::runtime::pack::{Pack, PackedClip, PackedSkin, QuantisedCurve, Run};
use crate::runtime::pipeline::{Kernels, Layer};

const DEFAULT_METRES: f64 = 0.001;
/// The part of the tolerance that linear pieces may use up. Quantising has the rest.
/// The second is for a rig so deep that rounding alone passes the first.
const STRAIGHTNESS: [f32; 2] = [0.25, 0.9];
const MOST_PIECES: u32 = 4096;
/// Where a piece is measured: nlerp is at its worst near the outer two, and a curve in the middle.
const PROBES: [f32; 3] = [0.21, 0.5, 0.79];

impl Pack {
    /// Packs a character's skeleton, clips and inverse bind matrices, and no geometry. No clip's
    /// [`max_error`](PackedClip::max_error) exceeds `tolerance`, which is in the character's units
    /// and by default is 1 mm. Fails if the tolerance is not positive, or is finer than 32-bit
    /// floats can keep.
    pub fn new(character: &Character, tolerance: Option<f64>) -> Result<Self, Error> {
        Self::with_kernels(character, tolerance, Kernels::default())
    }

    /// As [`new`](Self::new), measuring the error at a chosen SIMD level.
    pub fn with_kernels(character: &Character, tolerance: Option<f64>, kernels: Kernels) -> Result<Self, Error> {
        let tolerance = tolerance.unwrap_or(DEFAULT_METRES / character.space.unit.value().metres());
        if !(tolerance.is_finite() && tolerance > 0.0) {
            return Err(Error::invalid("a tolerance", "a finite number above 0", tolerance));
        }
        limits::check("clips", character.clips.clips().len(), limits::CLIPS)?;
        let mut pack = Self::without_clips(character.name.clone(), character.space, character.pool.base_only());
        pack.set_skins(PackedSkin::of_meshes(&character.meshes))?;
        if let Some(graph) = &character.graph {
            // A game should not be the first to find that it names a clip which has gone.
            pack.graph = Some(Graph::new(graph.clone(), character.animations())?.definition().clone());
        }
        let mut packer = Packer { character, tolerance, error_metric: ErrorMetric::new(character, kernels)?, pack };
        character.clips.clips().iter().try_for_each(|clip| packer.add(clip))?;
        packer.pack.set_clips(&character.clips)?;
        Ok(packer.pack)
    }
}

struct Packer<'a> {
    character: &'a Character,
    tolerance: f64,
    error_metric: ErrorMetric,
    pack: Pack,
}

/// One linear piece of a keyframe, which starts with one packed pose.
#[derive(Clone, Copy)]
struct Piece {
    keyframe: KeySample,
    index: u32,
    of: u32,
}

impl Piece {
    /// The source's sample, part of the way through the piece.
    fn at(self, t: f32) -> KeySample {
        KeySample { parameter: (self.index as f32 + t) / self.of as f32, ..self.keyframe }
    }

    fn interpolation(self) -> Interpolation {
        match self.keyframe.interpolation {
            held @ (Interpolation::Step | Interpolation::Nearest) => held,
            _ => Interpolation::Linear,
        }
    }
}

impl Packer<'_> {
    fn add(&mut self, clip: &Clip) -> Result<(), Error> {
        let (clips, first) = (&self.character.clips, self.pack.next_pose());
        let keyframes = clips.keyframes_of(clip.index());
        let (mut singles, mut pieces) = (Vec::new(), Vec::new());
        for keyframe in keyframes {
            let mut whole = Piece { keyframe: KeySample::within(clip, keyframes, keyframe, 0), index: 0, of: 1 };
            if keyframe.span == 0 {
                whole.keyframe = KeySample::pose(keyframe.pose());
            }
            let of = self.pieces_needed(clip, whole)?;
            pieces.extend((0..of).map(|index| Piece { index, of, ..whole }));
            let interpolation = if keyframe.span == 0 { Interpolation::Linear } else { whole.interpolation() };
            singles.push(Run {
                span: keyframe.span,
                keyframes: 1,
                pieces: of,
                interpolation,
                helper: keyframe.is_helper(),
            });
            limits::check("packed poses", first.get() + pieces.len(), limits::KEYFRAMES)?;
            let stored = pieces.len().saturating_mul(self.error_metric.radii.len());
            limits::check("node poses (nodes times frames)", stored, limits::SPATIAL_POSES)?;
        }
        let (runs, (values, levers)) = (Run::join(&singles), self.survey(&pieces)?);

        // Each curve may cause this much error alone. How the errors add up is measured, not guessed.
        let (mut budget, mut tried) = (1.5 * self.tolerance, None);
        loop {
            let fit = |node: usize| {
                [0, 1, 2].map(|q| QuantisedCurve::fit(&values[node][q], budget / f64::from(levers[node][q]).max(1e-30)))
            };
            let curves: Vec<_> = (0..values.len()).map(fit).collect();
            if let Some(node) = curves.iter().position(|curves| !QuantisedCurve::are_in_range(curves)) {
                let name = self.character.hierarchy().nodes()[node].name();
                return Err(Error::invalid("a packed node", "one whose translation and scale stay below 1e37", name));
            }
            let packed = PackedClip::new(first, runs.clone(), &curves);
            let last_try = budget < 1e-4 * self.tolerance;
            if tried.replace(packed.stride) != Some(packed.stride) || last_try {
                self.pack.packed.push(packed);
                let error = self.measure(&pieces, first, if last_try { f64::INFINITY } else { self.tolerance })?;
                if f64::from(error) <= self.tolerance {
                    self.pack.packed[clip.index().get() + 1].max_error = error;
                    return Ok(());
                }
                if last_try {
                    return Err(self.unmet(clip, error));
                }
                self.pack.packed.pop();
            }
            budget *= if budget > 0.05 * self.tolerance { 0.8 } else { 0.4 };
        }
    }

    fn pieces_needed(&mut self, clip: &Clip, whole: Piece) -> Result<u32, Error> {
        if whole.interpolation() != Interpolation::Linear {
            return Ok(1);
        }
        let mut reached = 0.0;
        for share in STRAIGHTNESS {
            for of in
                std::iter::successors(Some(1_u32), |of| Some(of + of.div_ceil(2))).take_while(|&of| of <= MOST_PIECES)
            {
                match self.linearisation_error(Piece { of, ..whole }, share * self.tolerance as f32)? {
                    Some(error) => reached = error,
                    None => return Ok(of),
                }
            }
        }
        Err(self.unmet(clip, reached))
    }

    fn unmet(&self, clip: &Clip, reached: f32) -> Error {
        Error::Tolerance { clip: clip.name().to_owned(), asked: self.tolerance, reached }
    }

    /// The first error over `allowed`, where nlerp stands for each piece of a keyframe.
    fn linearisation_error(&mut self, cut: Piece, allowed: f32) -> Result<Option<f32>, Error> {
        let (pool, error_metric) = (&self.character.pool, &mut self.error_metric);
        for piece in (0..cut.of).map(|index| Piece { index, ..cut }) {
            for t in PROBES {
                error_metric.exact.update(pool, piece.at(t))?;
                error_metric
                    .approximate
                    .blend(pool, &[Layer::new(piece.at(0.0), 1.0 - t), Layer::new(piece.at(1.0), t)])?;
                let error = error_metric.error();
                // More pieces cannot help with rounding, nor with a pose that overflows.
                if error > allowed && error > error_metric.noise() && error.is_finite() {
                    return Ok(Some(error));
                }
            }
        }
        Ok(None)
    }

    /// For each node's rotation, translation and scale: its value in every pose, and about how far
    /// the skin moves for each unit of error in it.
    #[expect(clippy::type_complexity, reason = "the two are named just above")]
    fn survey(&mut self, pieces: &[Piece]) -> Result<(Vec<[Vec<Vec3>; 3]>, Vec<[f32; 3]>), Error> {
        let (pool, state) = (&self.character.pool, &mut self.error_metric.exact);
        let nodes = pool.hierarchy().nodes();
        let mut values: Vec<_> = nodes.iter().map(|_| [(); 3].map(|()| Vec::with_capacity(pieces.len()))).collect();
        let (mut levers, mut previous) = (vec![[0.0_f32; 3]; nodes.len()], vec![Quat::IDENTITY; nodes.len()]);
        let mut reach = vec![0.0_f32; nodes.len()];
        for piece in pieces {
            state.update(pool, piece.at(0.0))?;
            reach.fill(0.0);
            for (index, node) in nodes.iter().enumerate().rev() {
                let Trs { translation, rotation, scale } = state.sample().trs(node.index());
                // Staying in one hemisphere keeps the range small.
                previous[index] = same_hemisphere(rotation, previous[index]);
                values[index]
                    .iter_mut()
                    .zip([stereographic(previous[index]), translation, scale])
                    .for_each(|(all, v)| all.push(v));

                let object = &state.object()[index];
                let own = reach[index].max(self.error_metric.radii[index] * size(object));
                let parent = node.parent().map(|parent| (parent.get(), &state.object()[parent.get()]));
                if let Some((parent, above)) = parent {
                    reach[parent] = reach[parent].max(own + object.translation().distance(above.translation()));
                }
                let now = [4.0 * own, parent.map_or(1.0, |(_, above)| size(above)), own / scale.abs().max_element()];
                levers[index] = [0, 1, 2].map(|quantity| levers[index][quantity].max(now[quantity]));
            }
        }
        Ok((values, levers))
    }

    /// The worst error of the pack's last clip, or the first that is over `limit`.
    fn measure(&mut self, pieces: &[Piece], first: PoseIndex, limit: f64) -> Result<f32, Error> {
        let mut worst = 0.0_f32;
        for (offset, piece) in pieces.iter().enumerate() {
            // Only the last keyframe of a looping clip blends toward the first pose.
            let holds = offset + 1 == pieces.len() && piece.keyframe.next_pose() == piece.keyframe.current_pose();
            let next = if holds { offset } else { (offset + 1) % pieces.len() };
            let [from, to] = [offset, next].map(|offset| PoseIndex::at(first.get() + offset));
            for t in [0.0].into_iter().chain(PROBES) {
                self.error_metric.exact.update(&self.character.pool, piece.at(t))?;
                self.error_metric
                    .approximate
                    .update(&self.pack, KeySample::between(from, to, t, piece.interpolation()))?;
                worst = worst.max(self.error_metric.error());
            }
            if f64::from(worst) > limit {
                break;
            }
        }
        Ok(worst)
    }
}
