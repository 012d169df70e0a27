//! Stands a character on the stage: upright, in metres, on the ground. Its own numbers never change.

use std::sync::Arc;

use glam::{Affine3A, Vec3};
use sinew_engine::{Channels, Character, ClipIndex, Error, KeySample, Matrix, Mesh, NodeIndex, PoseIndex, Space};

use super::Bounds;

/// A figure outside these sizes in metres has a wrong unit, and is shown as tall as a person.
const BELIEVABLE: std::ops::Range<f32> = 0.4..4.0;
const PERSON: f32 = 1.7;
/// Moments of a clip that are enough to find the room it needs.
const MOMENTS: usize = 48;

#[derive(Clone, Debug)]
pub struct Stage {
    /// The figure's longest side, in metres.
    pub size: f32,
    /// Object space to stage, for poses near the rest pose.
    pub at_rest: Affine3A,
    /// The same for a capture, which may start anywhere and have its own floor.
    pub in_motion: Affine3A,
    /// The node whose travel is the figure's.
    pub body: NodeIndex,
    /// The nodes that framing makes room for.
    joints: Vec<NodeIndex>,
    /// Round the vertices that each node mostly moves, in its frame.
    flesh: Vec<(NodeIndex, Bounds)>,
    /// What all this was worked out from, to tell when it must be again.
    space: Space,
    meshes: Vec<Mesh>,
}

impl Stage {
    pub fn new(character: &Character) -> Result<Self, Error> {
        let upright = Affine3A::from_quat(character.space.upright());
        let mut stage = Self {
            size: PERSON,
            at_rest: upright,
            in_motion: upright,
            body: body(character),
            joints: joints(character),
            flesh: flesh(character),
            space: character.space,
            meshes: character.meshes.clone(),
        };
        let rest = stage.bounds(character.state_at(KeySample::pose(PoseIndex::BASE))?.object(), upright);
        let moments = match character.clips.default_clip() {
            Some(clip) => stage.moments(character, clip, upright)?,
            None => vec![rest],
        };

        // A root that stays at the origin inflates some poses' boxes, so the smaller is believed.
        let sizes = [rest, moments[0]].map(|bounds| bounds.size().max_element());
        let size = if sizes[0] > 0.2 * sizes[1] { sizes[0] } else { sizes[1] };
        let mut scale = character.space.unit.value().metres() as f32;
        if size.is_normal() {
            if !BELIEVABLE.contains(&(size * scale)) {
                scale = PERSON / size;
            }
            stage.size = size * scale;
        }
        let stand = |start: Bounds, floor: f32| {
            let aside = start.centre().with_y(0.0);
            let aside = if aside.length() > 0.25 * size { aside } else { Vec3::ZERO };
            // The lowest joint is inside the foot, a little above a floor that is already right.
            let floor = if (0.0..0.08 * size).contains(&floor) { 0.0 } else { floor };
            Affine3A::from_scale(Vec3::splat(scale)) * Affine3A::from_translation(-aside.with_y(floor)) * upright
        };
        let mut floors: Vec<f32> = moments.iter().map(|bounds| bounds.low.y).collect();
        floors.sort_by(f32::total_cmp);
        stage.at_rest = stand(rest, rest.low.y);
        // Not the very lowest, which may be a glitch or a calibration frame.
        stage.in_motion = stand(moments[0], floors[floors.len() / 8]);
        Ok(stage)
    }

    /// Follows an edit, without moving the figure under the user's hand.
    pub fn refit(&mut self, character: &Character) {
        if let Some(restaged) = (self.space != character.space).then(|| Self::new(character).ok()).flatten() {
            *self = restaged;
        }
        (self.body, self.joints) = (body(character), joints(character));
        let skins = |meshes: &[Mesh]| meshes.iter().map(|mesh| Arc::as_ptr(mesh.skin())).collect::<Vec<_>>();
        if skins(&self.meshes) != skins(&character.meshes) {
            (self.flesh, self.meshes) = (flesh(character), character.meshes.clone());
        }
    }

    /// Round the joints and meshes of one pose.
    pub fn bounds(&self, object: &[Matrix], placement: Affine3A) -> Bounds {
        let joints =
            Bounds::of(self.joints.iter().map(|node| placement.transform_point3(object[node.get()].translation())));
        let flesh = self.flesh.iter().map(|(node, own)| own.transformed(placement * object[node.get()].to_affine()));
        flesh.fold(joints, Bounds::union)
    }

    /// The bounds of evenly spaced moments of a clip. There is at least one.
    pub fn moments(&self, character: &Character, clip: ClipIndex, placement: Affine3A) -> Result<Vec<Bounds>, Error> {
        let duration = character.clips.get(clip)?.duration();
        let at = |moment: usize| {
            let sample = character.clips.sample(clip, duration * moment as f64 / MOMENTS as f64)?;
            Ok(self.bounds(character.state_at(sample)?.object(), placement))
        };
        (0..=MOMENTS).map(at).collect()
    }
}

/// The highest node where limbs meet, or else the highest that slides. A root may be a marker that stays behind.
/// `RootMotion` samples every clip to choose its node, which is too slow to do after each edit.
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
    let slides = |&node: &NodeIndex| character.pool.channels(node).intersects(Channels::TRANSLATION);
    nodes.clone().find(has_limbs).or_else(|| nodes.find(slides)).unwrap_or_default()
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

fn flesh(character: &Character) -> Vec<(NodeIndex, Bounds)> {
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
