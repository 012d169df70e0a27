//! Guesses the axes and the unit that a file does not state, by assuming that the character is a person.

use std::ops::Range;

use glam::{Mat3, Vec3};

use super::geometry::Bounds;
use super::rest::rest_meshes;
use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::Matrix;
use crate::model::space::{Axis, Unit};
use crate::model::time::KeySample;

const PERSON_METRES: f64 = 1.7;
/// The number of poses sampled: enough that a fall or a cartwheel does not decide the up axis.
const MOMENTS: usize = 16;
/// The range of the lowest joint's height when a character is on the floor, as a fraction of its size.
const ON_FLOOR: Range<f32> = -0.04..0.1;
/// At rest, the line from a person's feet to the head leans less than this, as a sine. An animal's leans more.
const MOST_LEAN: f32 = 0.25;

impl Character {
    /// Guesses again each member of [`space`](Self::space) that is not stated: up from the feet
    /// to the head or else from the floor, forward from the left and right sides or a mesh's toes, and
    /// the usual unit that brings the figure closest to 1.7 m. Fails as [`validate`](Self::validate) does.
    pub fn guess_space(&mut self) -> Result<(), Error> {
        self.validate()?;
        let rest = self.state_at(KeySample::pose(PoseIndex::BASE))?;
        let mut moving = Vec::new();
        if let Some(clip) = self.clips.default_clip() {
            let keyframes = self.clips.keyframes_of(clip);
            for keyframe in keyframes.iter().step_by(keyframes.len().div_ceil(MOMENTS)) {
                moving.push(self.state_at(KeySample::pose(keyframe.pose()))?.object().to_vec());
            }
        }
        let (rest, first) = (rest.object(), moving.first().map_or(rest.object(), Vec::as_slice));
        let extent = self.extent(rest).max(self.extent(first));

        // A rest pose may lie down while every frame stands, so the motion takes priority.
        let body = Body::of(self.hierarchy());
        let in_motion = Axis::nearest(moving.iter().map(|object| body.upward(object)).sum());
        let at_rest = Axis::nearest(body.upward(rest));
        let by_shape = if extent.z > 2.0 * extent.y && extent.z >= extent.x { Axis::Z } else { Axis::Y };
        // Files are Y up or Z up. Any other axis means that the character is crawling or lying down.
        let up = [in_motion, at_rest].into_iter().flatten().find(|axis| matches!(axis, Axis::Y | Axis::Z));
        let up = up.unwrap_or(if at_rest.is_some() { Axis::Y } else { by_shape });
        let other = if up == Axis::Y { Axis::Z } else { Axis::Y };
        let is_in_doubt = body.upward(rest).dot(other.vector()) > MOST_LEAN;
        let is_level = is_in_doubt && body.is_level([up, other], rest, &moving, extent.max_element());
        self.space.up.guess(if is_level { other } else { up });

        let up = self.space.up.value();
        let standing = if at_rest.is_none_or(|axis| axis == up) { [rest, first] } else { [first, rest] };
        let facing = standing.into_iter().find_map(|object| Axis::nearest(body.leftward(object).cross(up.vector())));
        self.space.forward.guess(facing.unwrap_or(up.usual_forward()));
        // Side names can be missing or swapped. The toes override them only if there are no clips,
        // since an animated character's rest pose may be in mid stride.
        let sides = (self.space.upright() * self.extent(rest)).abs();
        let is_biped = !self.meshes.is_empty() && sides.y > (0.7 * sides.max_element()).max(2.0 * sides.min_element());
        if is_biped && self.space.forward.stated().is_none() && (facing.is_none() || moving.is_empty()) {
            let toes = rest_meshes(self)
                .ok()
                .and_then(|meshes| super::facing::facing(&meshes, Mat3::from_quat(self.space.upright())));
            if let Some(toes) = toes.filter(|toes| facing.is_none_or(|named| toes.vector() == -named.vector())) {
                self.space.forward.guess(toes);
            }
        }
        self.space.unit.guess(likeliest_unit(f64::from(extent.max_element())));
        Ok(())
    }

    /// The longest side of the character's bounding box, in the rest pose or the first key pose, whichever is larger.
    #[cfg(feature = "formats")]
    pub(crate) fn size(&self) -> Result<f32, Error> {
        let poses = (0..self.pool.pose_count().min(2)).map(|pose| KeySample::pose(PoseIndex::at(pose)));
        let mut sizes = poses.map(|pose| Ok(self.extent(self.state_at(pose)?.object()).max_element()));
        sizes.try_fold(0.0, |largest: f32, size: Result<f32, Error>| Ok(largest.max(size?)))
    }

    /// The size of the vertices' bounding box, or of the joints' if there are no vertices.
    fn extent(&self, object: &[Matrix]) -> Vec3 {
        let mut points: Vec<Vec3> = Vec::new();
        for mesh in &self.meshes {
            let (skin, positions) = (mesh.skin(), &mesh.geometry().positions);
            points.extend(positions.iter().enumerate().map(|(vertex, &position)| {
                let bone = skin.bones()[skin.influences(vertex)[0].bone as usize];
                (object[bone.node.get()].to_affine() * bone.inverse_bind.to_affine()).transform_point3(position)
            }));
        }
        if points.is_empty() {
            // A root may be a marker on the floor, far from the body that hangs from it.
            let roots = self.hierarchy().roots().count();
            points.extend(object[if object.len() > 4 * roots { roots } else { 0 }..].iter().map(Matrix::translation));
        }
        Bounds::of(points).size()
    }
}

fn likeliest_unit(size: f64) -> Unit {
    if !size.is_normal() {
        return Unit::METRE;
    }
    // Rarer units carry a penalty, so they must fit better to be chosen.
    let usual = [Unit::METRE, Unit::CENTIMETRE, Unit::MILLIMETRE].map(|unit| (unit, 0.0));
    let decimetre = Unit::from_metres(0.1).map(|unit| (unit, 0.4));
    let units = usual.into_iter().chain([(Unit::CMU, 0.1), (Unit::INCH, 0.2)]).chain(decimetre);
    let misfit = |&(unit, doubt): &(Unit, f64)| (size * unit.metres() / PERSON_METRES).ln().abs() + doubt;
    units.min_by(|a, b| misfit(a).total_cmp(&misfit(b))).map_or(Unit::METRE, |(unit, _)| unit)
}

/// The head, feet and left/right pairs, found by name.
struct Body {
    head: Vec<NodeIndex>,
    feet: Vec<NodeIndex>,
    sides: Vec<[NodeIndex; 2]>,
}

impl Body {
    fn of(hierarchy: &Hierarchy) -> Self {
        let named = |words: &[&str]| {
            let has_word = |name: String| words.iter().any(|word| name.contains(word));
            hierarchy.nodes().iter().filter(|node| has_word(node.name().to_lowercase())).map(|n| n.index()).collect()
        };
        // Prefer pairs that have a parent: parentless ones may be a scene's left and right cameras.
        let (joined, loose): (Vec<_>, _) =
            hierarchy.mirror_pairs().into_iter().partition(|&[left, _]| hierarchy[left].parent().is_some());
        let sides = if joined.is_empty() { loose } else { joined };
        Self { head: named(&["head", "neck"]), feet: named(&["foot", "toe", "ankle"]), sides }
    }

    /// The direction from the feet to the head. Zero if either is missing.
    fn upward(&self, object: &[Matrix]) -> Vec3 {
        let middle = |nodes: &[NodeIndex]| {
            nodes.iter().map(|node| object[node.get()].translation()).sum::<Vec3>() / nodes.len() as f32
        };
        (middle(&self.head) - middle(&self.feet)).normalize_or_zero()
    }

    /// Whether a character that seems to stand along `seeming` is really lying down or on all fours,
    /// with `other` as the up axis. It needs a head and feet.
    fn is_level(&self, [seeming, other]: [Axis; 2], rest: &[Matrix], moving: &[Vec<Matrix>], size: f32) -> bool {
        let lowest = |object: &[Matrix], axis: Axis| {
            let nodes = self.head.iter().chain(&self.feet).chain(self.sides.as_flattened());
            nodes.map(|node| object[node.get()].translation().dot(axis.vector()) / size).fold(f32::MAX, f32::min)
        };
        let moments = if moving.is_empty() { vec![rest] } else { moving.iter().map(Vec::as_slice).collect() };
        let [along, across] = [seeming, other].map(|axis| {
            let mut heights: Vec<_> = moments.iter().map(|object| lowest(object, axis)).collect();
            heights.sort_by(f32::total_cmp);
            (ON_FLOOR.contains(&heights[heights.len() / 2]), heights[heights.len() - 1] - heights[0])
        });
        match (along, across) {
            ((on_floor, _), (on_other_floor, _)) if on_floor != on_other_floor => on_other_floor,
            // Root motion runs along the floor, not along the up axis.
            ((_, travel), (_, other_travel)) if (travel - other_travel).abs() > 0.5 => travel > other_travel,
            // Off the floor on both axes, like a swimmer. Y up is more common, so a rest pose on the
            // floor is enough for it.
            ((on_floor, _), _) => !on_floor && other == Axis::Y && ON_FLOOR.contains(&lowest(rest, other)),
        }
    }

    fn leftward(&self, object: &[Matrix]) -> Vec3 {
        self.sides
            .iter()
            .map(|[left, right]| object[left.get()].translation() - object[right.get()].translation())
            .sum()
    }
}
