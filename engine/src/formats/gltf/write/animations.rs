//! Each clip becomes an animation of every channel that the pool uses.

use std::collections::HashSet;

use glam::Vec4;
use serde_json::json;

use super::bake::{Baked, bake, local_poses};
use super::frame::Frame;
use super::nodes::Nodes;
use super::notes::Notes;
use super::output::{Output, append};
use super::weights;
use crate::formats::error::Fault;
use crate::formats::gltf::extras::{self, Owner};
use crate::formats::tolerance::Tolerance;
use crate::formats::track::Property;
use crate::model::character::{Character, MorphWeight};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::model::limits;
use crate::model::time::{Clip, Curve};

pub(super) fn write<'a>(
    character: &Character,
    clips: impl Iterator<Item = &'a Clip>,
    (frame, morphing): (&Frame, &[(usize, &[MorphWeight])]),
    (nodes, notes): (&Nodes, &mut Notes<'_>),
    out: &mut Output,
    losses: &mut Vec<String>,
) -> Result<(), Fault> {
    let (tolerance, targets) = (Tolerance::new(&character.pool)?, targets(character));
    // As with the nodes' channels, every clip sets the weights that any clip animates.
    let curves = character.clips.clips().iter().flat_map(|clip| clip.annotations().curves());
    let animated: HashSet<&str> = curves.map(Curve::name).collect();
    let morphing = morphing.iter().filter(|(_, morphs)| morphs.iter().any(|morph| animated.contains(&*morph.curve)));
    let mut poses = 0;
    for clip in clips {
        let baked = bake(character, clip, &tolerance)?;
        poses += baked.samples.len();
        if baked.hidden > 0 {
            losses.push(format!(
                "{} poses of {:?} that last no time at its start were left out",
                baked.hidden,
                clip.name()
            ));
        }
        let mut tracks = values(character, &baked, &targets, frame)?;
        // A constant channel needs only one key, but at least one channel must keep all of the clip's key times.
        let is_still = |track: &Vec<Vec4>| track.iter().all(|&value| value == track[0]);
        let skipped = usize::from(tracks.iter().all(is_still));
        tracks.iter_mut().skip(skipped).filter(|track| is_still(track)).for_each(|track| track.truncate(1));

        let every_time = out.bounded::<1>(baked.times.as_chunks().0, None)?;
        let has_still = tracks.iter().any(|track| track.len() < baked.times.len());
        let first_time = if has_still { out.bounded(&[[0.0]], None)? } else { every_time };
        let interpolation = if baked.only_steps && baked.times.len() > 1 { "STEP" } else { "LINEAR" };
        let mut animation = json!({"name": clip.name()});
        let frames: Vec<f32> = character.clips.frames(clip.index()).map(|(time, _)| time as f32).collect();
        if frames != baked.times {
            animation["extras"][extras::FRAMES] = json!(frames);
        }
        for (&(node, property), track) in targets.iter().zip(tracks) {
            let vectors = || track.iter().map(|value| value.truncate().to_array()).collect::<Vec<_>>();
            let (path, output) = match property {
                Property::Translation => ("translation", out.floats(&vectors(), None)?),
                Property::Rotation => ("rotation", out.floats::<4>(bytemuck::cast_slice(&track), None)?),
                Property::Scale => ("scale", out.floats(&vectors(), None)?),
            };
            let input = if track.len() == 1 { first_time } else { every_time };
            let sampler = json!({"input": input, "output": output, "interpolation": interpolation});
            let sampler = append(&mut animation["samplers"], sampler);
            let target = json!({"node": nodes.place(node), "path": path});
            append(&mut animation["channels"], json!({"sampler": sampler, "target": target}));
        }
        morphing.clone().try_for_each(|&node| weights::add_channel(clip, node, &mut animation, out))?;
        notes.add_extras(Owner::Animation(clip.name()), &mut animation);
        out.push("animations", animation);
    }
    out.pad(limits::least_bytes(nodes.list.len(), poses));
    Ok(())
}

/// The channels to write, the same for every clip: players leave a missing channel at the previous clip's value.
fn targets(character: &Character) -> Vec<(NodeIndex, Property)> {
    let all =
        character.hierarchy().source_order().iter().flat_map(|&node| Property::ALL.map(|property| (node, property)));
    let mut used: Vec<_> =
        all.filter(|&(node, property)| character.pool.channels(node).intersects(property.channels())).collect();
    if used.is_empty() {
        // An animation must have a channel.
        used.push((NodeIndex(0), Property::Translation));
    }
    used
}

/// Each target's value at each key.
fn values(
    character: &Character,
    baked: &Baked,
    targets: &[(NodeIndex, Property)],
    frame: &Frame,
) -> Result<Vec<Vec<Vec4>>, Error> {
    limits::check(
        "bytes",
        (targets.len() * size_of::<Vec4>()).saturating_mul(baked.samples.len()),
        limits::FILE_BYTES,
    )?;
    let mut tracks = vec![Vec::<Vec4>::new(); targets.len()];
    for &sample in &baked.samples {
        let poses = local_poses(character, sample)?;
        for (&(node, property), track) in targets.iter().zip(&mut tracks) {
            let pose = frame.local(&character.hierarchy()[node], poses[node.get()]);
            let rotation = Vec4::from(pose.rotation);
            track.push(match property {
                Property::Translation => pose.translation.extend(0.0),
                // Keep neighbouring keys in the same hemisphere, because some players do not take the shortest arc.
                Property::Rotation if track.last().is_some_and(|last| last.dot(rotation) < 0.0) => -rotation,
                Property::Rotation => rotation,
                Property::Scale => pose.scale.extend(0.0),
            });
        }
    }
    Ok(tracks)
}
