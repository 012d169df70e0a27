//! Quantises one node's rotation, translation or scale through a clip.

use glam::{DVec3, Vec3};

/// The sign bit stays clear, so that a field converts to a float as it stands.
const WORD_BITS: u32 = 31;
/// A wider field would be rounded by that conversion.
const FIELD_BITS: u32 = 23;
/// Three words hold all that three floats do.
const MOST_LEVELS: usize = 3;
/// A finer step could be subnormal once it is scaled for its field's place.
const FINEST_STEP: f64 = 1e-25;
/// No packed rotation, translation or scale may reach beyond these, in that order.
const BOUNDS: [f32; 3] = [16.0, f32::MAX, f32::MAX];

/// A value is the origin plus one term from each level. A curve that never moves has none.
pub(crate) struct QuantisedCurve {
    pub origin: Vec3,
    pub levels: Vec<Level>,
}

/// One word for each pose. Each level holds what those before it rounded away.
pub(crate) struct Level {
    /// Each axis's bits of the word.
    pub masks: [i32; 3],
    /// What the masked word is multiplied by.
    pub steps: [f32; 3],
    pub words: Vec<i32>,
}

impl QuantisedCurve {
    /// The fewest levels that keep every value within `allowed`, or else the most.
    pub fn fit(values: &[Vec3], allowed: f64) -> Self {
        let mut rest: Vec<DVec3> = values.iter().map(|value| value.as_dvec3()).collect();
        let (mut origin, mut levels) = (DVec3::ZERO, Vec::new());
        loop {
            let (low, high) = rest.iter().fold((DVec3::MAX, DVec3::MIN), |(low, high), &v| (low.min(v), high.max(v)));
            if low.distance(high) / 2.0 <= allowed || levels.len() == MOST_LEVELS {
                return Self { origin: (origin + low.midpoint(high)).as_vec3(), levels };
            }
            origin += low;
            levels.push(Level::take(&mut rest, low, high - low));
        }
    }

    /// Whether a node's curves decode to usable numbers, whatever their words are.
    pub fn are_in_range(curves: &[Self; 3]) -> bool {
        curves.iter().zip(BOUNDS).all(|(curve, bound)| {
            let span =
                |level: &Level| Vec3::from(level.steps).abs() * Vec3::from(level.masks.map(|mask| mask as u32 as f32));
            let farthest = curve.levels.iter().map(span).fold(curve.origin.abs(), |sum, span| sum + span);
            curve.levels.len() <= MOST_LEVELS && farthest.cmple(Vec3::splat(bound)).all()
        })
    }
}

impl Level {
    /// Leaves in `rest` only the rounding errors.
    fn take(rest: &mut [DVec3], low: DVec3, range: DVec3) -> Self {
        let mut bits = [0; 3];
        let coarseness = |axis: usize, bits: u32| range[axis] / f64::from(1 << bits);
        for _ in 0..WORD_BITS {
            let open = (0..3).filter(|&axis| bits[axis] < FIELD_BITS && coarseness(axis, bits[axis]) > FINEST_STEP);
            if let Some(axis) = open.max_by(|&a, &b| coarseness(a, bits[a]).total_cmp(&coarseness(b, bits[b]))) {
                bits[axis] += 1;
            }
        }
        let mut level = Self { masks: [0; 3], steps: [0.0; 3], words: vec![0; rest.len()] };
        rest.iter_mut().for_each(|value| *value -= low);
        for (axis, shift) in [0, bits[0], bits[0] + bits[1]].into_iter().enumerate().filter(|&(axis, _)| bits[axis] > 0)
        {
            let top = (1 << bits[axis]) - 1;
            let step = f64::from((range[axis] / f64::from(top)) as f32);
            level.masks[axis] = top << shift;
            level.steps[axis] = (step / f64::from(1 << shift)) as f32;
            for (word, value) in level.words.iter_mut().zip(&mut *rest) {
                let field = ((value[axis] / step + 0.5) as i32).min(top);
                *word |= field << shift;
                value[axis] -= f64::from(field) * step;
            }
        }
        level
    }
}
