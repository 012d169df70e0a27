//! The optional `chan` section: the curves from which clips were baked.

use crate::model::character::Character;
use crate::model::error::{Error, check_index, check_size};
use crate::model::index::{ClipIndex, NodeIndex};
use crate::model::pose::PosePool;
use crate::model::time::{Channel, ChannelCurve, ChannelCurves, ChannelKey, ClipPool};
use crate::model::wire::{MODES, Reader, Writer};

pub(super) const TAG: &[u8; 4] = b"chan";

/// Writes the section, unless no clip has curves.
pub(super) fn put(writer: &mut Writer, clips: &ClipPool, pool: &PosePool) {
    let all: Vec<_> = clips.clips().iter().map(|clip| clips.channel_curves(clip.index(), pool)).collect();
    if all.iter().any(Option::is_some) {
        writer.section(TAG, |writer| writer.list(all, put_clip));
    }
}

fn put_clip(writer: &mut Writer, curves: Option<&ChannelCurves>) {
    writer.flag(curves.is_some());
    let Some(curves) = curves else { return };
    writer.u64(curves.frame_rate().to_bits());
    writer.list(curves.iter(), |writer, (node, curve)| {
        writer.u32(node.0);
        writer.code(&Channel::ALL, curve.channel());
        writer.list(curve.keys(), |writer, &ChannelKey { seconds, value, interpolation, tangents }| {
            writer.u64(seconds.to_bits());
            writer.floats(&[value]);
            writer.code(&MODES, interpolation);
            for slope in tangents {
                writer.flag(slope.is_some());
                writer.floats(slope.as_slice());
            }
        });
    });
}

pub(super) fn take(reader: &mut Reader<'_>, Character { pool, clips, .. }: &mut Character) -> Result<(), Error> {
    check_size("the number of clips", clips.clips().len(), reader.u32()? as usize)?;
    for clip in (0..clips.clips().len()).map(ClipIndex::at) {
        if !reader.flag()? {
            continue;
        }
        let mut curves = ChannelCurves::new(f64::from_bits(reader.u64()?), clips[clip].duration())?;
        reader.list(|reader| {
            let node = NodeIndex(reader.u32()?);
            check_index("node", node.get(), pool.node_count())?;
            curves.set(node, ChannelCurve::new(reader.code(&Channel::ALL, "channel")?, reader.list(take_key)?)?)
        })?;
        if curves.length() > clips[clip].duration() {
            return Err(Error::unreadable("a key is past the end of its clip"));
        }
        clips.set_channel_curves(clip, pool, curves);
    }
    Ok(())
}

fn take_key(reader: &mut Reader<'_>) -> Result<ChannelKey, Error> {
    let (seconds, [value]) = (f64::from_bits(reader.u64()?), reader.floats()?);
    let mut key = ChannelKey::new(seconds, value, reader.code(&MODES, "interpolation")?);
    for slope in &mut key.tangents {
        *slope = reader.flag()?.then(|| reader.floats()).transpose()?.map(|[slope]| slope);
    }
    Ok(key)
}
