//! Turns segments into a character.

use std::collections::BTreeSet;

use glam::Vec3;

use super::header::Header;
use super::sections::{Sections, Segment, Values};
use crate::formats::error::Fault;
use crate::formats::reading::Reading;
use crate::model::character::Character;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::PoseIndex;
use crate::model::pose::{Channels, PosePool, SpatialPose};
use crate::model::space::Known;
use crate::model::time::{ClipKind, Interpolation, Key};

const ASSUMED_RATE: f64 = 30.0;

pub(in crate::formats) fn read(text: &str, unit_is_given: bool, reading: &mut Reading<'_>) -> Result<Character, Fault> {
    let file = Sections::parse(text, reading)?;
    let numbers = file.segments.iter().flat_map(|segment| segment.rows.iter().map(|&(frame, _)| frame));
    let mut frames = BTreeSet::new();
    frames.extend(numbers);
    let frames = Vec::from_iter(frames);
    check(&file, frames.len(), reading)?;
    reading.check_poses(file.segments.len(), frames.len())?;

    let parents = (0..file.segments.len()).map(|segment| file.parent(segment)).collect::<Result<Vec<_>, _>>()?;
    let hierarchy = Hierarchy::new(file.segments.iter().map(|segment| segment.name).zip(parents))?;
    let nodes = hierarchy.source_order().to_vec();
    let mut pool = PosePool::new(hierarchy, file.header.order.unwrap_or_default());
    pool.add_poses(frames.len())?;
    for (done, (segment, &node)) in file.segments.iter().zip(&nodes).enumerate() {
        pool.set(PoseIndex::BASE, node, file.header.pose(segment.base.unwrap_or_default()))?;
        if !segment.rows.is_empty() {
            pool.add_channels(node, Channels::ROTATION | Channels::TRANSLATION)?;
        }
        let (mut rows, mut held) = (segment.rows.iter().peekable(), Values::default());
        for (pose, frame) in (1..).map(PoseIndex).zip(&frames) {
            held = rows.next_if(|(number, _)| number == frame).map_or(held, |&(_, values)| values);
            pool.set(pose, node, file.header.pose(held))?;
        }
        reading.progress.set(0.5 + done as f32 / nodes.len() as f32 / 2.0);
    }

    let mut character = Character::new(reading.stem(), pool);
    if !frames.is_empty() {
        character.clips.add(&reading.stem(), ClipKind::Sampled, keys(&frames, file.header.rate, reading))?;
    }
    character.space.up = file.header.up.map_or(character.space.up, Known::Stated);
    if let Some(unit) = file.header.unit.filter(|_| !unit_is_given) {
        reading.state_unit_if_likely(&mut character, unit, "CalibrationUnits")?;
    }
    Ok(character)
}

/// Rejects a truncated file, and warns of anything missing from a complete one.
fn check(file: &Sections<'_>, frames: usize, reading: &mut Reading<'_>) -> Result<(), Fault> {
    let Sections { header, segments, .. } = file;
    if segments.is_empty() {
        return Err(Fault::new("has no segments: [SegmentNames&Hierarchy] is missing or empty"));
    }
    let first = |lacks: &dyn Fn(&Segment<'_>) -> bool| segments.iter().find(|segment| lacks(segment));
    let baseless = first(&|segment| segment.base.is_none());
    let short = first(&|segment| segment.rows.len() < frames);
    if !file.ended {
        let unfinished = first(&|segment| segment.rows.len() < header.frames.unwrap_or(1));
        if let Some(Segment { name, .. }) = baseless.or(short).or(unfinished) {
            return Err(Fault::new(format!(
                "the file is cut off: it has no [EndOfFile], and {name:?} is not complete"
            )));
        }
        reading.warn("there is no [EndOfFile], but every segment has all its rows");
    }
    if let Some(Segment { name, .. }) = baseless {
        reading.warn(format!("a segment with no base position, first {name:?}, rests at its parent"));
    }
    if let Some(Segment { name, rows, .. }) = short {
        let rows = rows.len();
        reading.warn(format!("a segment that lacks rows holds its last pose: first {name:?}, with {rows} of {frames}"));
    }
    for (what, promised, found) in [("segments", header.segments, segments.len()), ("frames", header.frames, frames)] {
        if let Some(promised) = promised.filter(|&promised| promised != found) {
            reading.warn(format!("the header says {promised} {what}, but there are {found}; those were used"));
        }
    }
    if header.order.is_none() {
        reading.warn("there is no EulerRotationOrder; ZYX was assumed");
    }
    if let Some(line) = file.first_gap {
        reading.warn(format!("a gap, first on line {}: each lost channel holds its last good value", line.number()));
    }
    Ok(())
}

/// One key per frame. A gap in the frame numbers lengthens the key before it.
fn keys(frames: &[i32], rate: Option<f64>, reading: &mut Reading<'_>) -> Vec<Key> {
    let rate = rate.filter(|&rate| rate > 0.0).unwrap_or_else(|| {
        reading.warn(format!("DataFrameRate is missing or not above 0; {ASSUMED_RATE} frames a second were assumed"));
        ASSUMED_RATE
    });
    let steps = frames.windows(2).map(|pair| f64::from(pair[0].abs_diff(pair[1]))).chain([0.0]);
    (1..).zip(steps).map(|(pose, step)| Key::new(PoseIndex(pose), step / rate, Interpolation::Linear)).collect()
}

impl Header {
    fn pose(&self, values: Values) -> SpatialPose {
        let times = |values: &[f32], factor: Option<f64>| {
            (Vec3::from_slice(values).as_dvec3() * factor.unwrap_or(1.0)).as_vec3()
        };
        SpatialPose {
            translation: times(&values[..3], self.scale),
            orientation: times(&values[3..], self.degrees_per_unit),
            order: self.order.unwrap_or_default(),
            scale: Vec3::ONE,
        }
    }
}
