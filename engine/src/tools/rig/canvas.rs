//! Skin weights while they are being painted, and the skins that are then made from them.

use std::sync::Arc;

use super::brush::JointWeights;
use crate::model::character::{Bone, Character, Influence, Mesh, Skin};
use crate::model::error::Error;
use crate::model::index::NodeIndex;
use crate::tools::rest::{invert, rebuilt, rest_frames};

/// Vertices are numbered through all the meshes in turn.
pub(super) struct Canvas<'a> {
    character: &'a Character,
    /// Each mesh's first vertex.
    firsts: Vec<usize>,
    painted: Vec<Option<JointWeights>>,
}

impl<'a> Canvas<'a> {
    pub fn new(character: &'a Character) -> Self {
        let mut count = 0;
        let first = |mesh: &Mesh| {
            count += mesh.geometry().positions.len();
            count - mesh.geometry().positions.len()
        };
        let firsts = character.meshes.iter().map(first).collect();
        Self { character, firsts, painted: vec![None; count] }
    }

    /// Adds a vertex's weights, times `factor`, to `sum`.
    pub fn accumulate(&self, vertex: usize, factor: f32, sum: &mut JointWeights) {
        if let Some(weights) = &self.painted[vertex] {
            return weights.0.iter().for_each(|&(joint, weight)| sum.give(joint, weight * factor));
        }
        let mesh = self.firsts.partition_point(|&first| first <= vertex) - 1;
        let skin = self.character.meshes[mesh].skin();
        for share in skin.influences(vertex - self.firsts[mesh]) {
            sum.give(skin.bones()[share.bone as usize].node, share.weight * factor);
        }
    }

    pub fn get(&self, vertex: usize) -> JointWeights {
        let mut weights = JointWeights::default();
        self.accumulate(vertex, 1.0, &mut weights);
        weights
    }

    pub fn set(&mut self, vertex: usize, weights: JointWeights) {
        self.painted[vertex] = Some(weights);
    }

    pub fn painted_count(&self) -> usize {
        self.painted.iter().flatten().count()
    }

    /// Every mesh keeps its geometry, and one that was not painted keeps its skin too.
    pub fn meshes(&self) -> Result<Vec<Mesh>, Error> {
        let mesh = |(mesh, &first): (&Mesh, &usize)| {
            let painted = &self.painted[first..][..mesh.geometry().positions.len()];
            if painted.iter().all(Option::is_none) {
                return Ok(mesh.clone());
            }
            rebuilt(mesh, Arc::clone(mesh.geometry()), self.skin(mesh.skin(), painted)?)
        };
        self.character.meshes.iter().zip(&self.firsts).map(mesh).collect()
    }

    fn skin(&self, old: &Skin, painted: &[Option<JointWeights>]) -> Result<Skin, Error> {
        let (mut bones, mut slots) = (old.bones().to_vec(), vec![None; self.character.pool.node_count()]);
        for (slot, bone) in bones.iter().enumerate().rev() {
            slots[bone.node.get()] = Some(slot as u32);
        }
        for &(joint, _) in painted.iter().flatten().flat_map(|weights| &weights.0) {
            if slots[joint.get()].is_none() {
                slots[joint.get()] = Some(bones.len() as u32);
                bones.push(self.new_bone(old, joint)?);
            }
        }
        let slots = &slots;
        let vertices = painted.iter().enumerate().map(|(vertex, weights)| {
            let own = old.influences(vertex);
            let influence = move |&(joint, weight): &(NodeIndex, f32)| {
                // A joint may have several bones, with different bind matrices. A vertex stays with its own.
                let kept = own.iter().map(|share| share.bone).find(|&bone| old.bones()[bone as usize].node == joint);
                Some(Influence { bone: kept.or(slots[joint.get()])?, weight })
            };
            let (unchanged, new) = weights.as_ref().map_or((own, &[][..]), |weights| (&[], &weights.0));
            unchanged.iter().copied().chain(new.iter().filter_map(influence))
        });
        Skin::weighted(bones, vertices)
    }

    /// A bone that puts a vertex, at rest, where the bone of the joint's nearest ancestor does.
    fn new_bone(&self, skin: &Skin, joint: NodeIndex) -> Result<Bone, Error> {
        let (hierarchy, frames) = (self.character.hierarchy(), rest_frames(&self.character.pool));
        let mut ancestors = std::iter::successors(Some(joint), |&node| hierarchy[node].parent());
        let above = ancestors.find_map(|node| skin.bones().iter().find(|bone| bone.node == node));
        let like = above.unwrap_or(&skin.bones()[0]);
        let to_model = frames[like.node.get()] * like.inverse_bind.to_affine().as_daffine3();
        let inverse_bind = invert(frames[joint.get()], hierarchy[joint].name())? * to_model;
        Ok(Bone { node: joint, inverse_bind: inverse_bind.as_affine3a().into() })
    }
}
