//! Measures whether a retargeted clip stays on the ground that its source stands on.

use glam::Vec3;

use super::feet;
use super::legs::legs;
use super::posture::{Posture, vertices};
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{ClipIndex, NodeIndex};
use crate::tools::geometry::Bounds;

/// How many moments of the clip are measured.
const MOMENTS: u32 = 16;
/// The source stands while it is this near its floor, as a fraction of its size.
const STANDING: f32 = 0.03;

/// The target's median height above its floor, as a fraction of its size, over the moments at which
/// the source stands. `None` if it never does.
pub(super) fn gap([source, target]: [(&Character, ClipIndex); 2]) -> Result<Option<f32>, Error> {
    let [from, to] = [Heights::of(source)?, Heights::of(target)?];
    // A biped is taken to stand wherever it was captured. Anything else may be flying.
    let floor = if from.is_biped { feet::floor(from.moving.clone(), from.size / 2.0) } else { from.rest };
    let standing = from.moving.iter().zip(&to.moving).filter(|(from_height, _)| {
        (**from_height - floor).abs() < STANDING * from.size || from_height.abs() < STANDING * from.size
    });
    // The target's floor is where it rests, or height 0.
    let nearer = |height: f32| if (height - to.rest).abs() < height.abs() { height - to.rest } else { height };
    let mut gaps: Vec<_> = standing.map(|(_, &height)| nearer(height) / to.size).collect();
    gaps.sort_by(f32::total_cmp);
    Ok(gaps.get(gaps.len() / 2).copied().filter(|gap| gap.is_finite()))
}

/// The heights of a character's lowest point.
struct Heights {
    rest: f32,
    moving: Vec<f32>,
    size: f32,
    is_biped: bool,
}

impl Heights {
    fn of((character, clip): (&Character, ClipIndex)) -> Result<Self, Error> {
        let (hierarchy, up) = (character.hierarchy(), character.space.up.value().vector());
        let legs = legs(character);
        // A biped is measured by its legs, since a sword or a tail may pass through the floor. A root
        // bone would always be on it.
        let mut counts = vec![legs.is_none(); hierarchy.node_count()];
        let tops = legs.iter().flatten().flat_map(|leg| [Some(leg.hip), leg.knee, leg.ankle, leg.toe]).flatten();
        tops.flat_map(|top| hierarchy.subtree(top)).for_each(|node| counts[node.get()] = true);
        let points = |posture: &Posture<'_>, counts: &dyn Fn(NodeIndex) -> bool| -> Vec<Vec3> {
            let skin = vertices(character, posture, counts).map(|(node, offset)| posture.position(node) + offset);
            let joints = posture.nodes().filter(|&node| counts(node) && hierarchy[node].parent().is_some());
            let skin: Vec<_> = skin.collect();
            if skin.is_empty() { joints.map(|node| posture.position(node)).collect() } else { skin }
        };
        let lowest = |posture: &Posture<'_>| {
            points(posture, &|node| counts[node.get()]).iter().map(|point| point.dot(up)).fold(f32::INFINITY, f32::min)
        };

        let (rest, duration) = (Posture::new(hierarchy, character.pool.base()), character.clips.get(clip)?.duration());
        let mut size = Bounds::of(points(&rest, &|_| true)).size().max_element();
        let mut moving = Vec::new();
        for moment in 0..=MOMENTS {
            let sample = character.clips.sample(clip, duration * f64::from(moment) / f64::from(MOMENTS))?;
            let posture = Posture::new(hierarchy, character.state_at(sample)?.local());
            moving.push(lowest(&posture));
            // The bones of some rest poses have no length.
            if !size.is_normal() {
                size = Bounds::of(points(&posture, &|_| true)).size().max_element();
            }
        }
        Ok(Self { rest: lowest(&rest), moving, size, is_biped: legs.is_some() })
    }
}
