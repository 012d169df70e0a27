//! The CLIP section: the keyframes, then the clips over them.

use crate::model::error::Error;
use crate::model::index::{ClipIndex, KeyframeIndex, PoseIndex};
use crate::model::limits;
use crate::model::time::{ClipKind, ClipPool, Key, Keyframe};
use crate::model::wire::{MODES, Reader, Writer};

const KINDS: [ClipKind; 2] = [ClipKind::Authored, ClipKind::Sampled];

pub(super) fn put(writer: &mut Writer, clips: &ClipPool) {
    writer.list(clips.keyframes().as_slice(), |writer, keyframe| {
        writer.u32(keyframe.pose().0);
        writer.code(&MODES, keyframe.interpolation());
        writer.flag(keyframe.is_helper());
        writer.u64(keyframe.ticks());
    });
    writer.list(clips.clips(), |writer, clip| {
        writer.text(clip.name());
        writer.code(&KINDS, clip.kind());
        writer.u32(clip.first_keyframe().0);
        writer.u32(clip.last_keyframe().0);
        writer.transitions(clip.transitions());
    });
}

pub(super) fn take(reader: &mut Reader<'_>) -> Result<ClipPool, Error> {
    let mut clips = ClipPool::of_ticks(reader.list(|reader| {
        let key = Key::new(PoseIndex(reader.u32()?), 0.0, reader.code(&MODES, "interpolation")?);
        Ok((Key { helper: reader.flag()?, ..key }, reader.u64()?))
    })?)?;
    let transitions = reader.list(|reader| {
        limits::check("clips", clips.clips().len() + 1, limits::CLIPS)?;
        let (name, kind) = (reader.text()?, reader.code(&KINDS, "kind of clip")?);
        let clip = clips.add_over(name, kind, KeyframeIndex(reader.u32()?), KeyframeIndex(reader.u32()?))?;
        Ok((clip, reader.transitions()?))
    })?;
    // A transition may name a clip that comes later.
    for (clip, transitions) in transitions {
        clips.set_transitions(clip, transitions)?;
    }
    Ok(clips)
}

/// A pool with just one clip of another. An end that led to another clip stops instead.
pub(super) fn only(clips: &ClipPool, clip: ClipIndex, losses: &mut Vec<String>) -> Result<ClipPool, Error> {
    let (original, mut only) = (&clips[clip], ClipPool::default());
    let kept = only.import(original, original.kind(), clips.keyframes_of(clip).iter().map(Keyframe::to_key))?;
    if only[kept].transitions() != original.transitions() {
        losses.push(format!("{:?} now stops where it led to a clip that was not written", original.name()));
    }
    Ok(only)
}
