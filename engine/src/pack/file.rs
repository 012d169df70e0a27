//! The .sinewpack file. docs/runtime.md gives its layout.

use glam::Vec3;

use super::bytes::{Reader, Writer, damaged};
use super::curve::{Curve, Level, MOST_LEVELS};
use super::run::Run;
use crate::{
    Axis, ClipIndex, Entry, Error, EulerOrder, Hierarchy, Interpolation, Known, Pack, PackedClip, PoseIndex, PosePool,
    Space, SpatialPose, Transition, Unit, limits,
};

const VERSION: u32 = 1;
const HEADER_BYTES: usize = 16;
/// The stored codes are places in these tables.
const FLAGS: [bool; 2] = [false, true];
const MODES: [Interpolation; 3] = [Interpolation::Step, Interpolation::Nearest, Interpolation::Linear];
const ENTRIES: [Option<Entry>; 5] =
    [None, Some(Entry::Start), Some(Entry::AfterFirst), Some(Entry::End), Some(Entry::BeforeLast)];
/// A root's parent, and the target of a transition that stays in its clip.
const NONE: u32 = u32::MAX;
/// No packed rotation, translation or scale can reach beyond these, in that order.
const BOUNDS: [f32; 3] = [16.0, f32::MAX, f32::MAX];

impl Pack {
    /// What every .sinewpack starts with.
    pub const MAGIC: &[u8; 8] = b"SINEWPAK";

    /// The contents of a .sinewpack file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer::default();
        out.put(*Self::MAGIC);
        out.put(VERSION.to_le_bytes());
        out.put([0; 4]);
        out.text(&self.name);
        write_space(&mut out, self.space);
        write_skeleton(&mut out, &self.rest);
        out.count(self.packed_clips().len());
        for (clip, packed) in self.clips.clips().iter().zip(self.packed_clips()) {
            out.text(clip.name());
            for transition in clip.transitions() {
                out.choice(&ENTRIES, transition.entry);
                out.put(transition.clip.map_or(NONE, |clip| clip.0).to_le_bytes());
                out.choice(&FLAGS, transition.pause);
            }
            write_poses(&mut out, packed, self.rest.node_count());
        }
        out.0.resize(out.0.len().max(self.least_bytes()), 0);
        let checksum = crc32fast::hash(&out.0[HEADER_BYTES..]);
        out.0[HEADER_BYTES - 4..HEADER_BYTES].copy_from_slice(&checksum.to_le_bytes());
        out.0
    }

    /// Reads a .sinewpack, and checks all of it. It needs none of the crate's features.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        let mut input =
            Reader(bytes.strip_prefix(Self::MAGIC).ok_or_else(|| damaged("it does not start with SINEWPAK"))?);
        let version = input.count()?;
        if version != VERSION {
            return Err(damaged(&format!("it is of version {version}, and only version {VERSION} is known")));
        }
        if input.count()? != crc32fast::hash(input.0) {
            return Err(damaged("its checksum is wrong, so it was cut short or damaged"));
        }
        let mut pack = Self::without_clips(input.text()?, read_space(&mut input)?, read_skeleton(&mut input)?);
        let count = input.count()?;
        limits::check("clips", count as usize, limits::CLIPS)?;
        let names = input.list(count, |input| {
            let named = (input.text()?, [read_transition(input)?, read_transition(input)?]);
            pack.packed.push(read_poses(input, pack.next_pose(), pack.rest.node_count())?);
            Ok(named)
        })?;
        if !input.0.is_empty() && bytes.len() != pack.least_bytes() {
            return Err(damaged("there is more after its last clip"));
        }
        pack.name_clips(&names)?;
        Ok(pack)
    }

    fn least_bytes(&self) -> usize {
        limits::least_bytes(self.rest.node_count(), self.unpacked_poses())
    }
}

fn write_space(out: &mut Writer, space: Space) {
    for axis in [space.up, space.forward] {
        out.choice(&Axis::ALL, axis.value());
        out.choice(&FLAGS, axis.stated().is_some());
    }
    out.put(space.unit.value().metres().to_le_bytes());
    out.choice(&FLAGS, space.unit.stated().is_some());
}

fn read_space(input: &mut Reader<'_>) -> Result<Space, Error> {
    fn known<T>(value: T, stated: bool) -> Known<T> {
        if stated { Known::Stated(value) } else { Known::Guessed(value) }
    }
    Ok(Space {
        up: known(input.choice(&Axis::ALL)?, input.choice(&FLAGS)?),
        forward: known(input.choice(&Axis::ALL)?, input.choice(&FLAGS)?),
        unit: known(Unit::from_metres(f64::from_le_bytes(input.take()?))?, input.choice(&FLAGS)?),
    })
}

/// In source order, so that the same hierarchy is built again.
fn write_skeleton(out: &mut Writer, rest: &PosePool) {
    let hierarchy = rest.hierarchy();
    let mut places = vec![0; rest.node_count()];
    (0..).zip(hierarchy.source_order()).for_each(|(place, node)| places[node.get()] = place);
    out.choice(&EulerOrder::ALL, rest.default_order());
    out.count(rest.node_count());
    for &node in hierarchy.source_order() {
        out.text(hierarchy[node].name());
        out.put(hierarchy[node].parent().map_or(NONE, |parent| places[parent.get()]).to_le_bytes());
        let SpatialPose { orientation, order, scale, translation } = rest.get(PoseIndex::BASE, node);
        out.choice(&EulerOrder::ALL, order);
        [orientation, scale, translation].into_iter().for_each(|value| out.floats(value.into()));
    }
}

fn read_skeleton(input: &mut Reader<'_>) -> Result<PosePool, Error> {
    let (default_order, count) = (input.choice(&EulerOrder::ALL)?, input.count()?);
    limits::check("nodes", count as usize, limits::NODES)?;
    let joints = input.list(count, |input| {
        let (name, parent, order) = (input.text()?, input.count()?, input.choice(&EulerOrder::ALL)?);
        let [orientation, scale, translation] = [input.floats()?, input.floats()?, input.floats()?].map(Vec3::from);
        Ok((
            (name, (parent != NONE).then_some(parent as usize)),
            SpatialPose { orientation, order, scale, translation },
        ))
    })?;
    let (links, poses): (Vec<_>, Vec<_>) = joints.into_iter().unzip();
    let mut rest = PosePool::new(Hierarchy::new(links)?, default_order);
    for (node, pose) in rest.hierarchy().source_order().to_vec().into_iter().zip(poses) {
        rest.set_order(node, pose.order)?;
        rest.set(PoseIndex::BASE, node, pose)?;
    }
    Ok(rest)
}

fn read_transition(input: &mut Reader<'_>) -> Result<Transition, Error> {
    let (entry, clip, pause) = (input.choice(&ENTRIES)?, input.count()?, input.choice(&FLAGS)?);
    Ok(Transition { entry, clip: (clip != NONE).then_some(ClipIndex(clip)), pause })
}

fn write_poses(out: &mut Writer, clip: &PackedClip, node_count: usize) {
    out.put(clip.max_error.to_le_bytes());
    out.count(clip.runs.len());
    for run in &clip.runs {
        out.put(run.span.to_le_bytes());
        out.put(run.keyframes.to_le_bytes());
        out.put(run.pieces.to_le_bytes());
        out.choice(&MODES, run.interpolation);
        out.choice(&FLAGS, run.helper);
    }
    for curve in (0..node_count).flat_map(|node| clip.curves(node)) {
        out.floats(curve.origin.into());
        out.put([curve.levels.len() as u8]);
        for level in curve.levels {
            out.floats(level.steps);
            level.masks.iter().chain(&level.words).for_each(|word| out.put(word.to_le_bytes()));
        }
    }
}

fn read_poses(input: &mut Reader<'_>, first: PoseIndex, node_count: usize) -> Result<PackedClip, Error> {
    let (max_error, count, mut poses) = (input.float()?, input.count()?, 0_usize);
    let runs = input.list(count, |input| {
        let (span, keyframes, pieces) = (i64::from_le_bytes(input.take()?), input.count()?, input.count()?);
        if span < 0 || keyframes == 0 || pieces == 0 {
            return Err(damaged("a run of keyframes is empty or lasts less than no time"));
        }
        poses = poses.saturating_add((keyframes as usize).saturating_mul(pieces as usize));
        limits::check("packed poses", poses.saturating_add(first.get()), limits::KEYFRAMES)?;
        Ok(Run { span, keyframes, pieces, interpolation: input.choice(&MODES)?, helper: input.choice(&FLAGS)? })
    })?;
    let curves = input.list(node_count as u32, |input| {
        let [rotation, translation, scale] = BOUNDS.map(|bound| read_curve(input, poses, bound));
        Ok([rotation?, translation?, scale?])
    })?;
    Ok(PackedClip { max_error, ..PackedClip::new(first, runs, &curves) })
}

fn read_curve(input: &mut Reader<'_>, poses: usize, bound: f32) -> Result<Curve, Error> {
    let (origin, [count]) = (Vec3::from(input.floats()?), input.take()?);
    let mut farthest = origin.abs();
    let levels = input.list(count.into(), |input| {
        let (steps, masks) = (input.floats()?, [input.take()?, input.take()?, input.take()?].map(i32::from_le_bytes));
        let words = input.slice(4 * poses)?.as_chunks().0.iter().copied().map(i32::from_le_bytes).collect();
        farthest += Vec3::from(steps).abs() * Vec3::from(masks.map(|mask| mask as u32 as f32));
        Ok(Level { masks, steps, words })
    })?;
    if levels.len() > MOST_LEVELS || farthest.max_element() > bound {
        return Err(damaged("a curve is out of range"));
    }
    Ok(Curve { origin, levels })
}
