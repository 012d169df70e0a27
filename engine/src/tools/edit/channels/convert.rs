//! Converts whole-pose keys to curves that play the same motion.

use glam::Vec3;

use super::fit::{Point, fit};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, NodeIndex, PoseIndex};
use crate::model::pose::{EulerOrder, LANES, SoaTransform, SpatialPose};
use crate::model::time::{Channel, ChannelCurve, ChannelCurves, ChannelKey, ClipKind, Interpolation, SAME_TIME};
use crate::runtime::pipeline::{Kernels, Source};
use crate::tools::edit::rate::{even_rate, frame_rate};
use crate::tools::rest::{parent_frame, rest_frames};

pub(super) struct Converter<'a> {
    character: &'a Character,
    clip: ClipIndex,
    /// With the clip's rate and length, and no keys.
    blank: ChannelCurves,
    /// Each keyframe, and then the pose that the last one blends to.
    keys: Vec<(f64, PoseIndex, Interpolation)>,
    /// For each node: in degrees, in its parent's units, and as a scale.
    tolerances: Vec<[f64; 3]>,
}

impl<'a> Converter<'a> {
    /// `fidelity` is in degrees, in metres, and as a scale.
    pub fn new(character: &'a Character, clip: ClipIndex, [turn, shift, scale]: [f64; 3]) -> Result<Self, Error> {
        let (clips, length) = (&character.clips, character.clips.get(clip)?.duration());
        character.validate()?;
        let mut keys: Vec<_> =
            clips.timed_keyframes(clip).map(|(time, key)| (time, key.pose(), key.interpolation())).collect();
        if let (Some(&(end, ..)), true) = (keys.last(), clips[clip].loops()) {
            keys.extend((length - end >= SAME_TIME).then_some((length, keys[0].1, keys[0].2)));
        }
        // A capture's own spacing is kept exactly, however its rate was rounded.
        let rate = even_rate(clips, clip).unwrap_or_else(|| frame_rate(clips, clip));
        let tolerances = metres_per_unit(character).into_iter().map(|metres| [turn, shift / metres, scale]).collect();
        Ok(Self { character, clip, blank: ChannelCurves::new(rate, length)?, keys, tolerances })
    }

    pub fn all(&self) -> Result<ChannelCurves, Error> {
        let mut curves = self.blank.clone();
        for node in (0..self.character.pool.node_count()).map(NodeIndex::at) {
            self.node(node)?.into_iter().try_for_each(|curve| curves.set(node, curve))?;
        }
        Ok(curves)
    }

    pub fn node(&self, node: NodeIndex) -> Result<[ChannelCurve; 9], Error> {
        let values = self.key_values(node);
        let mut moves = [false; 3];
        for channel in Channel::ALL {
            moves[channel.group()] |= values.iter().any(|value| channel.of(value) != channel.of(&values[0]));
        }
        let mut keys: [Vec<ChannelKey>; 9] = Default::default();
        for (index, &(seconds, _, interpolation)) in self.keys.iter().enumerate().filter(|_| moves != [false; 3]) {
            let blend = self.blend(node, index, &values)?;
            for channel in Channel::ALL.into_iter().filter(|channel| moves[channel.group()]) {
                let keys = &mut keys[channel as usize];
                push(keys, ChannelKey::new(seconds, channel.of(&values[index]), interpolation));
                let points: Vec<Point> = blend.iter().map(|(time, value)| (*time, channel.of(value))).collect();
                follow(keys, &points, self.tolerances[node.get()][channel.group()]);
            }
        }
        let mut curves = Channel::ALL.map(ChannelCurve::empty);
        for (channel, mut keys) in Channel::ALL.into_iter().zip(keys) {
            let value = channel.of(&values[0]);
            if keys.is_empty() && value != channel.of(&SpatialPose::IDENTITY) {
                keys.extend(
                    [0.0, self.blank.length()].map(|time| ChannelKey::new(time, value, Interpolation::CatmullRom)),
                );
            }
            curves[channel as usize] = ChannelCurve::new(channel, keys)?;
        }
        Ok(curves)
    }

    /// The node at each key. Angles that are played by the shortest arc are unwrapped, so that they are continuous.
    fn key_values(&self, node: NodeIndex) -> Vec<SpatialPose> {
        let (pool, kind) = (&self.character.pool, self.character.clips[self.clip].kind());
        let identity = SpatialPose { order: pool.order(node), ..SpatialPose::IDENTITY };
        let mut values: Vec<SpatialPose> = Vec::with_capacity(self.keys.len());
        for &(_, pose, _) in &self.keys {
            let mut value = if pose == PoseIndex::BASE { identity } else { pool.get(pose, node) };
            if let (Some(before), ClipKind::Sampled) = (values.last(), kind) {
                value.orientation = unwrapped(value.order, value.orientation, before.orientation);
            }
            values.push(value);
        }
        values
    }

    /// The node as it is played from one key to the next: at both, and at the frames between.
    /// Empty if there are no such frames, or if it does not blend.
    fn blend(&self, node: NodeIndex, index: usize, values: &[SpatialPose]) -> Result<Vec<(f64, SpatialPose)>, Error> {
        let ((start, _, mode), rate) = (self.keys[index], self.blank.frame_rate());
        let end = self.keys.get(index + 1).map_or(start, |key| key.0);
        let frames = ((start + 3.0 * SAME_TIME) * rate) as usize + 1..((end - 3.0 * SAME_TIME) * rate).ceil() as usize;
        if frames.is_empty() || matches!(mode, Interpolation::Step | Interpolation::Nearest) {
            return Ok(Vec::new());
        }
        let (Character { pool, clips, .. }, kernels) = (self.character, Kernels::default());
        let (mut blend, mut block) = (vec![(start, values[index])], [SoaTransform::IDENTITY]);
        let (order, mut orientation) = (pool.order(node), values[index].orientation);
        for seconds in frames.map(|frame| frame as f64 / rate) {
            let sample = clips.sample(self.clip, seconds)?;
            kernels.interpolate_blocks(Source::Pool(pool), &sample, node.get() / LANES, &mut block)?;
            let trs = block[0].get(node.get() % LANES);
            orientation = order.to_angles_near(trs.rotation, orientation);
            blend.push((seconds, SpatialPose { orientation, order, scale: trs.scale, translation: trs.translation }));
        }
        blend.push((end, values[index + 1]));
        Ok(blend)
    }
}

/// For each node, the metres in one unit of its translation.
pub(super) fn metres_per_unit(character: &Character) -> Vec<f64> {
    let (frames, unit) = (rest_frames(&character.pool), character.space.unit.value().metres());
    let of_node = |node| {
        let axes = parent_frame(&frames, node).matrix3;
        unit * axes.x_axis.length().max(axes.y_axis.length()).max(axes.z_axis.length())
    };
    character.hierarchy().nodes().iter().map(of_node).collect()
}

/// The same rotation, by the angles closest to `near`. Angles that are already the closest stay exactly as they are.
fn unwrapped(order: EulerOrder, angles: Vec3, near: Vec3) -> Vec3 {
    let (middle, mut flipped) = (order.axes()[1], angles + 180.0);
    flipped[middle] = 180.0 - angles[middle];
    let [a, b] = [angles, flipped].map(|angles| angles + ((near - angles) / 360.0).round() * 360.0);
    [a, b].into_iter().find(|&one| one.distance(near) <= b.distance(near) && one.is_finite()).unwrap_or(angles)
}

/// Adds a whole-pose key. One at the time of the last makes a step with it, or else joins it.
fn push(keys: &mut Vec<ChannelKey>, mut key: ChannelKey) {
    if let Some(last) = keys.pop_if(|last| key.seconds - last.seconds < SAME_TIME) {
        match keys.last_mut() {
            Some(_) if last.value == key.value => key.tangents[0] = last.tangents[0],
            Some(before) if before.value == last.value => before.interpolation = Interpolation::Step,
            Some(before) if last.seconds - before.seconds > 4.0 * SAME_TIME => {
                let seconds = last.seconds - 2.0 * SAME_TIME;
                keys.push(ChannelKey { seconds, interpolation: Interpolation::Step, ..last });
            }
            _ => {}
        }
    }
    keys.push(key);
}

/// Makes the span from the last key follow `points`. If its own mode does not, it becomes a spline.
fn follow(keys: &mut Vec<ChannelKey>, points: &[Point], tolerance: f64) {
    let (&[(start, from), .., (end, to)], Some(key)) = (points, keys.last_mut()) else { return };
    let is_near = |&(seconds, value): &Point| {
        let share = key.interpolation.ease(((seconds - start) / (end - start)) as f32);
        f64::from((from + (to - from) * share - value).abs()) <= tolerance
    };
    // Catmull-Rom keys always get explicit tangents, since a curve's automatic ones differ.
    if key.interpolation == Interpolation::CatmullRom || !points.iter().all(is_near) {
        let fitted = fit(points, tolerance);
        (key.interpolation, key.tangents[1]) = (fitted[0].interpolation, fitted[0].tangents[1]);
        keys.extend(&fitted[1..]);
    }
}
