//! The edits that a pool cannot make in place, since they renumber what is in it. Each builds a new one.

use anyhow::ensure;
use sinew_engine::{Clip, ClipIndex, ClipPool, Error, Key, Keyframe, NodeIndex, PoseIndex, PosePool, Transition};

pub(super) fn set_keys(clips: &mut ClipPool, clip: ClipIndex, keys: Vec<Key>) -> Result<(), Error> {
    let mut keys = Some(keys);
    rebuild(clips, |old, _, own| {
        keys.take_if(|_| old.index() == clip).into_iter().for_each(|keys| *own = keys);
        true
    })
}

pub fn rename_clip(clips: &mut ClipPool, clip: ClipIndex, name: &str) -> anyhow::Result<()> {
    ensure!(!name.trim().is_empty(), "a clip needs a name");
    ensure!(clips.find(name).ok().is_none_or(|owner| owner == clip), "there is a clip named {name:?} already");
    Ok(rebuild(clips, |old, own, _| {
        if old.index() == clip {
            name.clone_into(own);
        }
        true
    })?)
}

/// A transition into the clip becomes a stop.
pub(super) fn remove_clip(clips: &mut ClipPool, clip: ClipIndex) -> Result<(), Error> {
    rebuild(clips, |old, _, _| old.index() != clip)
}

/// `change` may alter each clip's name and keys, and says whether it stays. Each gets keyframes of its own.
fn rebuild(
    clips: &mut ClipPool,
    mut change: impl FnMut(&Clip, &mut String, &mut Vec<Key>) -> bool,
) -> Result<(), Error> {
    let (mut new, mut moved) = (ClipPool::default(), Vec::new());
    for old in clips.clips() {
        let (mut name, mut keys) =
            (old.name().to_owned(), clips.keyframes_of(old.index()).iter().map(Keyframe::to_key).collect());
        moved.push(if change(old, &mut name, &mut keys) { Some(new.add(&name, old.kind(), keys)?) } else { None });
    }
    let redirect = |transition: Transition| match transition.clip {
        Some(target) => moved[target.get()].map_or(Transition::STOP, |target| transition.in_clip(target)),
        None => transition,
    };
    for (old, clip) in clips.clips().iter().zip(&moved).filter_map(|(old, clip)| Some((old, (*clip)?))) {
        new.set_transitions(clip, old.transitions().map(redirect))?;
    }
    *clips = new;
    Ok(())
}

/// A pool with the same base pose, and with those key poses that `keep` picks.
pub fn filter_poses(old: &PosePool, keep: impl Fn(PoseIndex) -> bool) -> Result<PosePool, Error> {
    let mut pool = PosePool::new(old.hierarchy().clone(), old.default_order());
    let nodes = (0..old.node_count() as u32).map(NodeIndex);
    for node in nodes.clone() {
        pool.set_order(node, old.order(node))?;
        pool.add_channels(node, old.channels(node))?;
    }
    let kept: Vec<_> =
        (0..old.pose_count() as u32).map(PoseIndex).filter(|&pose| pose == PoseIndex::BASE || keep(pose)).collect();
    pool.add_poses(kept.len() - 1)?;
    for (to, from) in (0..).map(PoseIndex).zip(kept) {
        nodes.clone().try_for_each(|node| pool.set(to, node, old.get(from, node)))?;
    }
    Ok(pool)
}
