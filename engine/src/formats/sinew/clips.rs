//! The CLIP section: the keyframes, then the clips over them.

use crate::wire::{MODES, Sink, Source};
use crate::{ClipIndex, ClipKind, ClipPool, Error, Key, Keyframe, KeyframeIndex, PoseIndex, Transition, limits};

const KINDS: [ClipKind; 2] = [ClipKind::Authored, ClipKind::Sampled];

pub(super) fn put(sink: &mut Sink, clips: &ClipPool) {
    sink.list(clips.keyframes().as_slice(), |sink, keyframe| {
        sink.u32(keyframe.pose().0);
        sink.code(&MODES, keyframe.interpolation());
        sink.flag(keyframe.is_helper());
        sink.u64(keyframe.ticks());
    });
    sink.list(clips.clips(), |sink, clip| {
        sink.text(clip.name());
        sink.code(&KINDS, clip.kind());
        sink.u32(clip.first_keyframe().0);
        sink.u32(clip.last_keyframe().0);
        sink.transitions(clip.transitions());
    });
}

pub(super) fn take(source: &mut Source<'_>) -> Result<ClipPool, Error> {
    let mut clips = ClipPool::of_ticks(source.list(|source| {
        let key = Key::new(PoseIndex(source.u32()?), 0.0, source.code(&MODES, "interpolation")?);
        Ok((Key { helper: source.flag()?, ..key }, source.u64()?))
    })?)?;
    let transitions = source.list(|source| {
        limits::check("clips", clips.clips().len() + 1, limits::CLIPS)?;
        let (name, kind) = (source.text()?, source.code(&KINDS, "kind of clip")?);
        let clip = clips.add_over(name, kind, KeyframeIndex(source.u32()?), KeyframeIndex(source.u32()?))?;
        Ok((clip, source.transitions()?))
    })?;
    // A transition may name a clip that comes later.
    for (clip, transitions) in transitions {
        clips.set_transitions(clip, transitions)?;
    }
    Ok(clips)
}

/// A pool with just one clip of another. An end that led to another clip stops instead.
pub(super) fn only(clips: &ClipPool, clip: ClipIndex, losses: &mut Vec<String>) -> Result<ClipPool, Error> {
    let (source, mut only) = (&clips[clip], ClipPool::default());
    let kept = only.add(source.name(), source.kind(), clips.keyframes_of(clip).iter().map(Keyframe::to_key))?;
    let transitions = source.transitions().map(|end| if end.clip.is_some() { Transition::STOP } else { end });
    if transitions != source.transitions() {
        losses.push(format!("{:?} now stops where it led to a clip that was not written", source.name()));
    }
    only.set_transitions(kept, transitions)?;
    Ok(only)
}
