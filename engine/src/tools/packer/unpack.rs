//! Turns a pack back into a character.

use crate::model::character::Character;
use crate::model::error::Error;
use crate::model::index::{NodeIndex, PoseIndex};
use crate::model::pose::HierarchyPose;
use crate::model::time::{ClipKind, Key, KeySample};
use crate::runtime::pack::Pack;
use crate::runtime::pipeline::Kernels;

impl Pack {
    /// Decodes every pose into a character that can be inspected and edited. Its clips have the
    /// frames that the packed character's had. It has no meshes, and so none of the [skins](Self::skins).
    pub fn unpack(&self) -> Result<Character, Error> {
        let (mut pool, mut decoded) = (self.rest().clone(), HierarchyPose::new(self.rest().node_count()));
        let clips = self.clips().rekeyed(|clip| {
            let packed = &self.packed_clips()[clip.index().get()];
            let stored = packed.distinct_poses();
            let first = pool.add_poses(stored as usize)?;
            for offset in 0..stored {
                let sample = KeySample::pose(PoseIndex(packed.first.0 + offset));
                Kernels::baseline().interpolate(self, sample, &mut decoded)?;
                for node in (0..self.rest().node_count()).map(NodeIndex::at) {
                    pool.set_trs(PoseIndex(first.0 + offset), node, decoded.view().trs(node))?;
                }
            }
            let poses = (0..).map(move |offset: u32| PoseIndex(first.0 + offset.min(stored - 1)));
            let keys = packed.runs.iter().flat_map(|run| run.keys()).zip(poses);
            Ok((ClipKind::Sampled, keys.map(|(key, pose)| (Key { pose, ..key }, 1))))
        })?;
        Ok(Character { clips, space: self.space(), graph: self.graph.clone(), ..Character::new(self.name(), pool) })
    }
}
