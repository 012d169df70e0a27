//! An editable copy of a skeleton, and the step that commits it to a character.

use std::collections::{BTreeMap, HashMap};

use glam::{DAffine3, DVec3};

use super::weights::remap_skin;
use crate::model::character::Character;
use crate::model::error::{Error, check_index};
use crate::model::hierarchy::Hierarchy;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::{PosePool, SpatialPose, Trs};
use crate::tools::rest::{invert, parent_frame, rest_frames};

pub(super) struct Joint {
    pub name: String,
    /// A position in [`Draft::joints`].
    pub parent: Option<usize>,
    /// Its desired model-space rest matrix. For an existing joint that keeps its parent, only the translation is used.
    pub frame: DAffine3,
    pub deleted: bool,
}

/// The character's nodes by index, then the new ones.
pub(super) struct Draft {
    pub joints: Vec<Joint>,
}

impl Draft {
    /// Fails if the character is not valid, or lacks one of `concerned`.
    pub fn of(character: &Character, concerned: impl IntoIterator<Item = NodeIndex>) -> Result<Self, Error> {
        character.validate()?;
        concerned.into_iter().try_for_each(|node| check_index("node", node.get(), character.pool.node_count()))?;
        let nodes = character.hierarchy().nodes().iter().zip(rest_frames(&character.pool));
        let joints = nodes.map(|(node, frame)| Joint {
            name: node.name().to_owned(),
            parent: node.parent().map(NodeIndex::get),
            frame,
            deleted: false,
        });
        Ok(Self { joints: joints.collect() })
    }

    pub fn add(&mut self, name: String, parent: Option<usize>, frame: DAffine3) -> usize {
        self.joints.push(Joint { name, parent, frame, deleted: false });
        self.joints.len() - 1
    }

    /// Replaces the character's skeleton, or fails and leaves it unchanged. Returns the node that
    /// `joint` became, which also takes the weights of a deleted joint.
    pub fn apply(self, character: &mut Character, joint: usize) -> Result<NodeIndex, Error> {
        let old = &character.pool;
        let (hierarchy, origins) = self.hierarchy(old.hierarchy())?;
        let mut nodes = vec![None; self.joints.len()];
        for (node, &origin) in origins.iter().enumerate() {
            nodes[origin] = Some(NodeIndex::at(node));
        }
        let concerned =
            nodes[joint].ok_or_else(|| Error::invalid("the edited joint", "kept", &self.joints[joint].name))?;

        let old_frames = rest_frames(old);
        // Keys are deltas from the rest pose, so they need no copying if the hierarchy is unchanged.
        let keeps_keys = hierarchy == **old.hierarchy();
        let mut pool = PosePool::new(hierarchy, old.default_order());
        // Setting an order rewrites every pose, so it is cheapest while there is only one.
        for (origin, node) in nodes[..old.node_count()].iter().enumerate() {
            if let Some(node) = *node {
                pool.set_order(node, old.order(NodeIndex::at(origin)))?;
                pool.add_channels(node, old.channels(NodeIndex::at(origin)))?;
            }
        }
        pool.add_poses(if keeps_keys { 0 } else { old.pose_count() - 1 })?;
        let mut frames = Vec::with_capacity(origins.len());
        for (node, &origin) in (0..).map(NodeIndex).zip(&origins) {
            let above = parent_frame(&frames, &pool.hierarchy()[node]);
            let base = self.base_pose(old, origin, above)?;
            pool.set(PoseIndex::BASE, node, base)?;
            frames.push(above * pool.base().trs(node).to_affine().as_daffine3());
            if origin < old.node_count() && !keeps_keys {
                self.copy_keys(old, NodeIndex::at(origin), &mut pool, node, (&old_frames, above))?;
            }
        }

        let heir = |was: NodeIndex| {
            let node = nodes[was.get()].unwrap_or(concerned);
            let (from, to) = (old_frames[was.get()], frames[node.get()]);
            let change = (from != to).then(|| invert(to, pool.hierarchy()[node].name()).map(|inverse| inverse * from));
            Ok((node, change.transpose()?))
        };
        character.meshes = character.meshes.iter().map(|mesh| remap_skin(mesh, heir)).collect::<Result<_, _>>()?;
        character.humanoid = renamed_table(character, |was| Some(pool.hierarchy()[nodes[was.get()]?].name()));
        if keeps_keys {
            for node in (0..pool.node_count()).map(NodeIndex::at) {
                character.pool.set(PoseIndex::BASE, node, pool.get(PoseIndex::BASE, node))?;
            }
        } else {
            character.pool = pool;
        }
        Ok(concerned)
    }

    /// The new hierarchy in the old one's source order, and the joint that each of its nodes comes from.
    fn hierarchy(&self, old: &Hierarchy) -> Result<(Hierarchy, Vec<usize>), Error> {
        let all = old.source_order().iter().map(|node| node.get()).chain(old.node_count()..self.joints.len());
        let listed: Vec<usize> = all.filter(|&joint| !self.joints[joint].deleted).collect();
        let mut places = vec![0; self.joints.len()];
        for (place, &joint) in listed.iter().enumerate() {
            places[joint] = place;
        }
        let joints = listed.iter().map(|&joint| &self.joints[joint]);
        let hierarchy = Hierarchy::new(joints.map(|joint| (&joint.name, joint.parent.map(|parent| places[parent]))))?;
        let mut origins = vec![0; listed.len()];
        for (node, joint) in hierarchy.source_order().iter().zip(listed) {
            origins[node.get()] = joint;
        }
        Ok((hierarchy, origins))
    }

    fn keeps_parent(&self, old: &PosePool, joint: usize) -> bool {
        let was = old.hierarchy().nodes().get(joint);
        was.is_some_and(|node| node.parent().map(NodeIndex::get) == self.joints[joint].parent)
    }

    /// The local rest transform that puts a joint at its `frame` under a parent whose model-space
    /// matrix is `above`. Values that need not change are kept exactly.
    fn base_pose(&self, old: &PosePool, joint: usize, above: DAffine3) -> Result<SpatialPose, Error> {
        let Joint { frame, parent, .. } = self.joints[joint];
        let local = || Ok(invert(above, parent.map_or("", |parent| &self.joints[parent].name))? * frame);
        if !self.keeps_parent(old, joint) {
            let local: Result<DAffine3, Error> = local();
            return Ok(SpatialPose::from_trs(Trs::from_affine(local?.as_affine3a()), old.default_order()));
        }
        let mut pose = old.get(PoseIndex::BASE, NodeIndex::at(joint));
        let offset: DVec3 = above.matrix3 * pose.translation.as_dvec3();
        let rounding = 2e-7 * (offset.length() + above.translation.length());
        if frame.translation.distance(above.translation + offset) > rounding {
            pose.translation = local()?.translation.as_vec3();
        }
        Ok(pose)
    }

    /// `frames` are the old rest frames, and the rest frame of the node's new parent.
    fn copy_keys(
        &self,
        old: &PosePool,
        was: NodeIndex,
        pool: &mut PosePool,
        node: NodeIndex,
        frames: (&[DAffine3], DAffine3),
    ) -> Result<(), Error> {
        let old_node = &old.hierarchy()[was];
        let deleted_parent = old_node.parent().filter(|parent| self.joints[parent.get()].deleted);
        let new_parent = !self.keeps_parent(old, was.get());
        let to_new_parent = frames.1.matrix3.inverse() * parent_frame(frames.0, old_node).matrix3;
        for pose in (1..old.pose_count()).map(PoseIndex::at) {
            let mut key = old.get(pose, was);
            if let Some(parent) = deleted_parent.filter(|&parent| old.pose(pose).trs(parent) != Trs::IDENTITY) {
                // Bake the deleted parent's motion into the child.
                let both = Trs::from_affine(local(old, pose, parent).to_affine() * local(old, pose, was).to_affine());
                let mut delta = both.delta_from(&pool.base().trs(node));
                if delta.scale.abs_diff_eq(Trs::IDENTITY.scale, 1e-5) {
                    delta.scale = Trs::IDENTITY.scale;
                }
                key = SpatialPose::from_trs(delta, key.order);
            } else if new_parent {
                key.translation = (to_new_parent * key.translation.as_dvec3()).as_vec3();
            }
            pool.set(pose, node, key)?;
        }
        Ok(())
    }
}

/// The humanoid table with each node's new name, and without the nodes that are gone.
fn renamed_table<'a>(old: &Character, new_name: impl Fn(NodeIndex) -> Option<&'a str>) -> BTreeMap<String, String> {
    let nodes: HashMap<_, _> = old.hierarchy().nodes().iter().map(|node| (node.name(), node.index())).collect();
    let entry = |(bone, name): (&String, &String)| Some((bone.clone(), new_name(*nodes.get(&**name)?)?.to_owned()));
    old.humanoid.iter().filter_map(entry).collect()
}

/// A key pose concatenated onto the rest pose.
fn local(pool: &PosePool, pose: PoseIndex, node: NodeIndex) -> Trs {
    let (base, key) = (pool.base().trs(node), pool.pose(pose).trs(node));
    Trs {
        translation: base.translation + key.translation,
        rotation: base.rotation * key.rotation,
        scale: base.scale * key.scale,
    }
}
