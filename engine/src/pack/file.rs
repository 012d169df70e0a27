//! The .sinewpack file. docs/formats/sinewpack.md gives its layout.

use glam::Vec3;

use super::curve::{Curve, Level};
use super::run::Run;
use crate::wire::{MODES, Sink, Source, check_version};
use crate::{Error, Pack, PackedClip, PoseIndex, PosePool, SpatialPose, limits};

const VERSION: u32 = 1;
const HEADER_BYTES: usize = 16;
/// Step, nearest and linear: the first of [`MODES`]. Curves have been cut into straight pieces.
const STRAIGHT_MODES: usize = 3;

impl Pack {
    /// What every .sinewpack starts with.
    pub const MAGIC: &[u8; 8] = b"SINEWPAK";

    /// The contents of a .sinewpack file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut sink = Sink([Self::MAGIC.as_slice(), &VERSION.to_le_bytes(), &[0; 4]].concat());
        sink.text(&self.name);
        sink.space(self.space);
        put_skeleton(&mut sink, &self.rest);
        sink.list(self.clips.clips().iter().zip(self.packed_clips()), |sink, (clip, packed)| {
            sink.text(clip.name());
            sink.transitions(clip.transitions());
            put_poses(sink, packed, self.rest.node_count());
        });
        let Sink(mut bytes) = sink;
        bytes.resize(bytes.len().max(limits::least_bytes(self.rest.node_count(), self.unpacked_poses())), 0);
        let checksum = crc32fast::hash(&bytes[HEADER_BYTES..]);
        bytes[HEADER_BYTES - 4..HEADER_BYTES].copy_from_slice(&checksum.to_le_bytes());
        bytes
    }

    /// Reads a .sinewpack, and checks all of it. It needs none of the crate's features.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        take_pack(bytes).map_err(|error| match error {
            Error::Unreadable { cause } => Error::unreadable(format!("not a usable pack: {cause}")),
            other => other,
        })
    }
}

fn take_pack(bytes: &[u8]) -> Result<Pack, Error> {
    let body = bytes.strip_prefix(Pack::MAGIC).ok_or_else(|| Error::unreadable("it does not start with SINEWPAK"))?;
    let source = &mut Source(body);
    check_version(source.u32()?, VERSION)?;
    if source.u32()? != crc32fast::hash(source.0) {
        return Err(Error::unreadable("its checksum is wrong, so it was cut short or damaged"));
    }
    let mut pack = Pack::without_clips(source.text()?.to_owned(), source.space()?, take_skeleton(source)?);
    let mut names = Vec::new();
    for _ in 0..source.count("clips", limits::CLIPS)? {
        names.push((source.text()?.to_owned(), source.transitions()?));
        pack.packed.push(take_poses(source, pack.next_pose(), pack.rest.node_count())?);
    }
    if source.0.iter().any(|&padding| padding != 0) {
        return Err(Error::unreadable("there is more after its last clip"));
    }
    pack.name_clips(&names)?;
    Ok(pack)
}

fn put_skeleton(sink: &mut Sink, rest: &PosePool) {
    sink.order(rest.default_order());
    sink.nodes(rest.hierarchy(), |sink, node| {
        let SpatialPose { orientation, order, scale, translation } = rest.get(PoseIndex::BASE, node);
        sink.order(order);
        sink.floats([orientation, scale, translation].map(|value| value.to_array()).as_flattened());
    });
}

fn take_skeleton(source: &mut Source<'_>) -> Result<PosePool, Error> {
    let default_order = source.order()?;
    let (hierarchy, poses) = source.nodes(|source| {
        let order = source.order()?;
        let [orientation, scale, translation] = [source.floats()?, source.floats()?, source.floats()?].map(Vec3::from);
        Ok(SpatialPose { orientation, order, scale, translation })
    })?;
    let mut rest = PosePool::new(hierarchy, default_order);
    for (node, pose) in rest.hierarchy().source_order().to_vec().into_iter().zip(poses) {
        rest.set_order(node, pose.order)?;
        rest.set(PoseIndex::BASE, node, pose)?;
    }
    Ok(rest)
}

fn put_poses(sink: &mut Sink, clip: &PackedClip, node_count: usize) {
    sink.floats(&[clip.max_error]);
    sink.list(&clip.runs, |sink, run| {
        sink.u64(run.span as u64);
        sink.u32(run.keyframes);
        sink.u32(run.pieces);
        sink.code(&MODES, run.interpolation);
        sink.flag(run.helper);
    });
    for curve in (0..node_count).flat_map(|node| clip.curves(node)) {
        sink.floats(&curve.origin.to_array());
        sink.u8(curve.levels.len() as u8);
        for level in curve.levels {
            sink.floats(&level.steps);
            level.masks.iter().chain(&level.words).for_each(|&word| sink.u32(word as u32));
        }
    }
}

fn take_poses(source: &mut Source<'_>, first: PoseIndex, node_count: usize) -> Result<PackedClip, Error> {
    let ([max_error], mut poses) = (source.floats()?, 0_usize);
    let runs = source.list(|source| {
        let (span, keyframes, pieces) = (source.u64()? as i64, source.u32()?, source.u32()?);
        if span < 0 || keyframes == 0 || pieces == 0 {
            return Err(Error::unreadable("a run of keyframes is empty or lasts less than no time"));
        }
        poses = poses.saturating_add((keyframes as usize).saturating_mul(pieces as usize));
        limits::check("packed poses", poses.saturating_add(first.get()), limits::KEYFRAMES)?;
        let interpolation = source.code(&MODES[..STRAIGHT_MODES], "packed interpolation")?;
        Ok(Run { span, keyframes, pieces, interpolation, helper: source.flag()? })
    })?;
    let of_node = |_| {
        let curves = [take_curve(source, poses)?, take_curve(source, poses)?, take_curve(source, poses)?];
        Some(curves).filter(Curve::are_in_range).ok_or_else(|| Error::unreadable("a curve is out of range"))
    };
    let curves = (0..node_count).map(of_node).collect::<Result<Vec<_>, Error>>()?;
    Ok(PackedClip { max_error, ..PackedClip::new(first, runs, &curves) })
}

fn take_curve(source: &mut Source<'_>, poses: usize) -> Result<Curve, Error> {
    let (origin, mut levels) = (Vec3::from(source.floats()?), Vec::new());
    for _ in 0..source.u8()? {
        let (steps, masks) = (source.floats()?, [source.u32()?, source.u32()?, source.u32()?]);
        let words = source.take(4 * poses)?.as_chunks().0.iter().copied().map(i32::from_le_bytes).collect();
        levels.push(Level { masks: masks.map(|mask| mask as i32), steps, words });
    }
    Ok(Curve { origin, levels })
}
