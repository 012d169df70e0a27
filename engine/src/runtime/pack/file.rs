//! The .sinewpack file. docs/formats/sinewpack.md gives its layout.

use glam::Vec3;

use super::Pack;
use super::clip::PackedClip;
use super::quantised::{Level, QuantisedCurve};
use super::run::Run;
use super::skin;
use crate::model::error::Error;
use crate::model::index::PoseIndex;
use crate::model::limits;
use crate::model::pose::{PosePool, SpatialPose};
use crate::model::time::ClipPool;
use crate::model::wire::{MODES, Reader, Sections, Writer, take_version};

const VERSION: u32 = 2;
/// Step, nearest and linear: the first of [`MODES`]. Curves have been cut into linear pieces.
const STRAIGHT_MODES: usize = 3;

impl Pack {
    /// What every .sinewpack starts with.
    pub const MAGIC: &[u8; 8] = b"SINEWPAK";

    /// The contents of a .sinewpack file, in the newest version.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut writer = Writer::begin(Self::MAGIC, VERSION);
        writer.section(b"INFO", |writer| {
            writer.text(&self.name);
            writer.space(self.space);
        });
        writer.section(b"NODE", |writer| put_skeleton(writer, &self.rest));
        writer.section(b"CLIP", |writer| put_clips(writer, self));
        writer.annotations(&self.clips);
        writer.graph(self.graph.as_ref());
        if !self.skins.is_empty() {
            writer.section(b"skin", |writer| skin::put(writer, &self.skins));
        }
        if self.skins.iter().any(|skin| !skin.morphs.is_empty()) {
            writer.section(b"mrph", |writer| skin::put_morphs(writer, &self.skins));
        }
        let least = limits::least_bytes(self.rest.node_count(), self.unpacked_poses());
        if writer.0.len() < least {
            writer.section(b"fill", |writer| writer.0.resize(writer.0.len().max(least), 0));
        }
        writer.finish()
    }

    /// Reads a .sinewpack of any version so far, and checks all of it. Optional sections from a
    /// later release are skipped. It needs none of the crate's features.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Self::read(bytes).map(|(pack, _)| pack)
    }

    /// As [`from_bytes`](Self::from_bytes), with a warning if sections were skipped.
    pub(crate) fn read(bytes: &[u8]) -> Result<(Self, Option<String>), Error> {
        take_pack(bytes).map_err(|error| match error {
            Error::Unreadable { cause } => Error::unreadable(format!("not a usable pack: {cause}")),
            other => other,
        })
    }
}

fn take_pack(bytes: &[u8]) -> Result<(Pack, Option<String>), Error> {
    if !bytes.starts_with(Pack::MAGIC) {
        return Err(Error::unreadable("it does not start with SINEWPAK"));
    }
    let mut reader = Reader(bytes);
    if take_version(&mut reader, VERSION)? == 1 {
        return Ok((take_version_1(&mut reader)?, None));
    }
    let mut sections = Sections::open(reader)?;
    let (name, space) = sections.read(b"INFO", |reader| Ok((reader.text()?.to_owned(), reader.space()?)))?;
    let mut pack = Pack::without_clips(name, space, sections.read(b"NODE", take_skeleton)?);
    sections.read(b"CLIP", |reader| take_clips(reader, &mut pack))?;
    sections.annotations(&mut pack.clips)?;
    pack.graph = sections.graph()?;
    sections.read_optional(b"skin", |reader| pack.set_skins(skin::take(reader)?))?;
    sections.read_optional(b"mrph", |reader| skin::take_morphs(reader, &mut pack.skins))?;
    sections.read_optional(b"fill", |reader| reader.take(reader.0.len()))?;
    Ok((pack, sections.finish()?))
}

/// One checksum, then the bodies of `INFO`, `NODE` and `CLIP`, then padding.
fn take_version_1(reader: &mut Reader<'_>) -> Result<Pack, Error> {
    if reader.u32()? != crc32fast::hash(reader.0) {
        return Err(Error::unreadable("its checksum is wrong, so it was cut short or damaged"));
    }
    let mut pack = Pack::without_clips(reader.text()?.to_owned(), reader.space()?, take_skeleton(reader)?);
    take_clips(reader, &mut pack)?;
    if reader.0.iter().any(|&padding| padding != 0) {
        return Err(Error::unreadable("there is more after its last clip"));
    }
    Ok(pack)
}

fn put_clips(writer: &mut Writer, pack: &Pack) {
    writer.list(pack.clips.clips().iter().zip(pack.packed_clips()), |writer, (clip, packed)| {
        writer.text(clip.name());
        writer.transitions(clip.transitions());
        put_poses(writer, packed, pack.rest.node_count());
    });
}

fn take_clips(reader: &mut Reader<'_>, pack: &mut Pack) -> Result<(), Error> {
    let (mut clips, mut transitions) = (ClipPool::default(), Vec::new());
    for _ in 0..reader.count("clips", limits::CLIPS)? {
        // Its one key is replaced by the packed clip's runs.
        transitions.push((clips.add_sampled(reader.text()?, [PoseIndex::BASE], 0.0)?, reader.transitions()?));
        pack.packed.push(take_poses(reader, pack.next_pose(), pack.rest.node_count())?);
    }
    // A transition may name a clip that comes later.
    transitions.into_iter().try_for_each(|(clip, ends)| clips.set_transitions(clip, ends))?;
    pack.set_clips(&clips)
}

fn put_skeleton(writer: &mut Writer, rest: &PosePool) {
    writer.order(rest.default_order());
    writer.nodes(rest.hierarchy(), |writer, node| {
        let SpatialPose { orientation, order, scale, translation } = rest.get(PoseIndex::BASE, node);
        writer.order(order);
        writer.floats([orientation, scale, translation].map(|value| value.to_array()).as_flattened());
    });
}

fn take_skeleton(reader: &mut Reader<'_>) -> Result<PosePool, Error> {
    let default_order = reader.order()?;
    let (hierarchy, poses) = reader.nodes(|reader| {
        let order = reader.order()?;
        let [orientation, scale, translation] = [reader.floats()?, reader.floats()?, reader.floats()?].map(Vec3::from);
        Ok(SpatialPose { orientation, order, scale, translation })
    })?;
    let mut rest = PosePool::new(hierarchy, default_order);
    for (node, pose) in rest.hierarchy().source_order().to_vec().into_iter().zip(poses) {
        rest.set_order(node, pose.order)?;
        rest.set(PoseIndex::BASE, node, pose)?;
    }
    Ok(rest)
}

fn put_poses(writer: &mut Writer, clip: &PackedClip, node_count: usize) {
    writer.floats(&[clip.max_error]);
    writer.list(&clip.runs, |writer, run| {
        writer.u64(run.span as u64);
        writer.u32(run.keyframes);
        writer.u32(run.pieces);
        writer.code(&MODES, run.interpolation);
        writer.flag(run.helper);
    });
    for curve in (0..node_count).flat_map(|node| clip.curves(node)) {
        writer.floats(&curve.origin.to_array());
        writer.u8(curve.levels.len() as u8);
        for level in curve.levels {
            writer.floats(&level.steps);
            level.masks.iter().chain(&level.words).for_each(|&word| writer.u32(word as u32));
        }
    }
}

fn take_poses(reader: &mut Reader<'_>, first: PoseIndex, node_count: usize) -> Result<PackedClip, Error> {
    let ([max_error], mut poses) = (reader.floats()?, 0_usize);
    let runs = reader.list(|reader| {
        let (span, keyframes, pieces) = (reader.u64()? as i64, reader.u32()?, reader.u32()?);
        if span < 0 || keyframes == 0 || pieces == 0 {
            return Err(Error::unreadable("a run of keyframes is empty or lasts less than no time"));
        }
        poses = poses.saturating_add((keyframes as usize).saturating_mul(pieces as usize));
        limits::check("packed poses", poses.saturating_add(first.get()), limits::KEYFRAMES)?;
        let interpolation = reader.code(&MODES[..STRAIGHT_MODES], "packed interpolation")?;
        Ok(Run { span, keyframes, pieces, interpolation, helper: reader.flag()? })
    })?;
    let of_node = |_| {
        let curves = [take_curve(reader, poses)?, take_curve(reader, poses)?, take_curve(reader, poses)?];
        Some(curves).filter(QuantisedCurve::are_in_range).ok_or_else(|| Error::unreadable("a curve is out of range"))
    };
    let curves = (0..node_count).map(of_node).collect::<Result<Vec<_>, Error>>()?;
    Ok(PackedClip { max_error, ..PackedClip::new(first, runs, &curves) })
}

fn take_curve(reader: &mut Reader<'_>, poses: usize) -> Result<QuantisedCurve, Error> {
    let (origin, mut levels) = (Vec3::from(reader.floats()?), Vec::new());
    for _ in 0..reader.u8()? {
        let (steps, masks) = (reader.floats()?, [reader.u32()?, reader.u32()?, reader.u32()?]);
        let words = reader.take(4 * poses)?.as_chunks().0.iter().copied().map(i32::from_le_bytes).collect();
        levels.push(Level { masks: masks.map(|mask| mask as i32), steps, words });
    }
    Ok(QuantisedCurve { origin, levels })
}
