//! The transform that shows a character upright, in metres and on the ground. The character's own data is not changed.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use sinew_engine::{
    Channels, Character, ClipIndex, Error, HierarchyState, Kernels, KeySample, Matrix, Mesh, NodeIndex, PoseIndex,
    Space,
};

use super::helpers::helpers;
use crate::document::Bounds;

/// A figure outside these sizes in metres has a wrong unit, and is shown as tall as a person.
const PLAUSIBLE: std::ops::Range<f32> = 0.4..4.0;
const PERSON: f32 = 1.7;
/// How many samples estimate a clip's bounds.
const SAMPLES: usize = 48;

#[derive(Clone, Debug)]
pub struct Fit {
    /// The figure's longest side, in metres.
    pub size: f32,
    /// Model space to world, for poses near the rest pose.
    pub at_rest: Affine3A,
    /// The same for a capture, which may start anywhere and have its own floor.
    pub in_motion: Affine3A,
    /// The same for a clip with its root motion taken out, which is over the origin.
    pub in_place: Affine3A,
    /// Model space to a holder's joint: upright and in the file's own unit, however small or large that makes it.
    pub as_prop: Affine3A,
    /// The longest side of a prop, in metres.
    pub own_size: f32,
    /// The node that the camera follows.
    pub body: NodeIndex,
    /// For each node, whether it is outside the body, as a root bone is. No bone is drawn from it.
    pub is_helper: Vec<bool>,
    /// The nodes that count toward the bounds.
    joints: Vec<NodeIndex>,
    /// The bounds of the vertices that each node mostly moves, in that node's frame.
    bone_bounds: Vec<(NodeIndex, Bounds)>,
    /// The inputs that this was computed from, to detect a change.
    kernels: Kernels,
    space: Space,
    meshes: Vec<Mesh>,
}

impl Fit {
    pub fn new(character: &Character, kernels: Kernels) -> Result<Self, Error> {
        let upright = Affine3A::from_quat(character.space.upright());
        let mut scale = character.space.unit.value().metres() as f32;
        let mut fit = Self {
            as_prop: Affine3A::from_scale(Vec3::splat(scale)) * upright,
            own_size: 1.0,
            size: PERSON,
            at_rest: upright,
            in_motion: upright,
            in_place: upright,
            body: body(character),
            is_helper: Vec::new(),
            joints: Vec::new(),
            bone_bounds: bone_bounds(character),
            kernels,
            space: character.space,
            meshes: character.meshes.clone(),
        };
        fit.find_joints(character);
        let mut state = HierarchyState::with_kernels(character.hierarchy(), kernels);
        state.update(&character.pool, KeySample::pose(PoseIndex::BASE))?;
        let rest = fit.bounds(state.object(), upright);
        let samples = match character.clips.default_clip() {
            Some(clip) => fit.sampled_bounds(character, clip, upright)?,
            None => vec![rest],
        };

        // A root that stays at the origin inflates some poses' boxes, so the smaller is used.
        let sizes = [rest, samples[0]].map(|bounds| bounds.size().max_element());
        let size = if sizes[0] > 0.2 * sizes[1] { sizes[0] } else { sizes[1] };
        if size.is_normal() {
            fit.own_size = size * scale;
            if !PLAUSIBLE.contains(&(size * scale)) {
                scale = PERSON / size;
            }
            fit.size = size * scale;
        }
        let stand = |start: Bounds, floor: f32| {
            let aside = start.centre().with_y(0.0);
            let aside = if aside.length() > 0.25 * size { aside } else { Vec3::ZERO };
            // The lowest joint is inside the foot, a little above a floor that is already right.
            let floor = if (0.0..0.08 * size).contains(&floor) { 0.0 } else { floor };
            Affine3A::from_scale(Vec3::splat(scale)) * Affine3A::from_translation(-aside.with_y(floor)) * upright
        };
        let mut floors: Vec<f32> = samples.iter().map(|bounds| bounds.low.y).collect();
        floors.sort_by(f32::total_cmp);
        fit.at_rest = stand(rest, rest.low.y);
        // Not the very lowest, which may be a glitch or a calibration frame.
        fit.in_motion = stand(samples[0], floors[floors.len() / 8]);
        fit.in_place = stand(Bounds::of([]), floors[floors.len() / 8]);
        Ok(fit)
    }

    /// Updates after an edit, without moving the figure while it is being dragged.
    pub fn refit(&mut self, character: &Character) {
        if let Some(refitted) =
            (self.space != character.space).then(|| Self::new(character, self.kernels).ok()).flatten()
        {
            *self = refitted;
        }
        self.body = body(character);
        let skins = |meshes: &[Mesh]| meshes.iter().map(|mesh| Arc::as_ptr(mesh.skin())).collect::<Vec<_>>();
        if skins(&self.meshes) != skins(&character.meshes) {
            (self.bone_bounds, self.meshes) = (bone_bounds(character), character.meshes.clone());
        }
        self.find_joints(character);
    }

    /// A root bone stays behind when the figure travels, so helpers do not count toward the bounds.
    fn find_joints(&mut self, character: &Character) {
        self.is_helper = helpers(character, self.bone_bounds.iter().map(|&(node, _)| node));
        self.joints = joints(character);
        if self.joints.iter().any(|node| !self.is_helper[node.get()]) {
            self.joints.retain(|node| !self.is_helper[node.get()]);
        }
    }

    /// The bounds of the joints and meshes of one pose.
    pub fn bounds(&self, object: &[Matrix], placement: Affine3A) -> Bounds {
        let joints =
            Bounds::of(self.joints.iter().map(|node| placement.transform_point3(object[node.get()].translation())));
        let bone_bounds =
            self.bone_bounds.iter().map(|(node, own)| own.transformed(placement * object[node.get()].to_affine()));
        bone_bounds.fold(joints, Bounds::union)
    }

    /// The bounds of evenly spaced samples of a clip. There is at least one.
    pub fn sampled_bounds(
        &self,
        character: &Character,
        clip: ClipIndex,
        placement: Affine3A,
    ) -> Result<Vec<Bounds>, Error> {
        let duration = character.clips.get(clip)?.duration();
        let mut state = HierarchyState::with_kernels(character.hierarchy(), self.kernels);
        let at = |step: usize| {
            state.update(&character.pool, character.clips.sample(clip, duration * step as f64 / SAMPLES as f64)?)?;
            Ok(self.bounds(state.object(), placement))
        };
        (0..=SAMPLES).map(at).collect()
    }
}

/// The highest node where limbs meet, or else the highest that translates. A root may stay at the origin.
fn body(character: &Character) -> NodeIndex {
    const LIMB: usize = 3;
    let hierarchy = character.hierarchy();
    let mut sizes = vec![1; hierarchy.node_count()];
    for (node, parent) in hierarchy.nodes().iter().rev().filter_map(|node| Some((node.index(), node.parent()?))) {
        sizes[parent.get()] += sizes[node.get()];
    }
    let mut nodes = hierarchy.nodes().iter().map(|node| node.index());
    let has_limbs =
        |&node: &NodeIndex| hierarchy.children(node).iter().filter(|child| sizes[child.get()] >= LIMB).count() > 1;
    let translates = |&node: &NodeIndex| character.pool.channels(node).intersects(Channels::TRANSLATION);
    nodes.clone().find(has_limbs).or_else(|| nodes.find(translates)).unwrap_or_default()
}

/// All but the small trees that neither move nor carry a mesh: a scene's cameras and lights, which may be far off.
fn joints(character: &Character) -> Vec<NodeIndex> {
    const SMALL: usize = 3;
    let nodes = character.hierarchy().nodes();
    let (mut roots, mut worth) = (Vec::with_capacity(nodes.len()), vec![0; nodes.len()]);
    for node in nodes {
        let root = node.parent().map_or(node.index().get(), |parent| roots[parent.get()]);
        worth[root] += if character.pool.channels(node.index()) == Channels::NONE { 1 } else { SMALL + 1 };
        roots.push(root);
    }
    for bone in character.meshes.iter().flat_map(|mesh| mesh.skin().bones()) {
        worth[roots[bone.node.get()]] += SMALL;
    }
    let keeps_all = worth.iter().all(|&worth| worth <= SMALL);
    (0..)
        .map(NodeIndex)
        .zip(roots)
        .filter(|&(_, root)| keeps_all || worth[root] > SMALL)
        .map(|(node, _)| node)
        .collect()
}

fn bone_bounds(character: &Character) -> Vec<(NodeIndex, Bounds)> {
    let mut boxes = vec![None::<Bounds>; character.pool.node_count()];
    for mesh in &character.meshes {
        let skin = mesh.skin();
        for (vertex, &position) in mesh.geometry().positions.iter().enumerate() {
            let bone = &skin.bones()[skin.influences(vertex)[0].bone as usize];
            let point = Bounds::of([bone.inverse_bind.to_affine().transform_point3(position)]);
            let own = &mut boxes[bone.node.get()];
            *own = Some(own.map_or(point, |own| own.union(point)));
        }
    }
    (0..).map(NodeIndex).zip(boxes).filter_map(|(node, own)| Some((node, own?))).collect()
}
