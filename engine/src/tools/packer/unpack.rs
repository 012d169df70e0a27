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
    /// frames that the packed character's had.
    pub fn unpack(&self) -> Result<Character, Error> {
        let mut character = Character::new(self.name(), self.rest().clone());
        character.space = self.space();
        let mut decoded = HierarchyPose::new(self.rest().node_count());
        for (clip, packed) in self.clips().clips().iter().zip(self.packed_clips()) {
            let stored = packed.distinct_poses();
            let first = character.pool.add_poses(stored as usize)?;
            for offset in 0..stored {
                Kernels::default().interpolate(
                    self,
                    KeySample::pose(PoseIndex(packed.first.0 + offset)),
                    &mut decoded,
                )?;
                for node in (0..self.rest().node_count()).map(NodeIndex::at) {
                    character.pool.set_trs(PoseIndex(first.0 + offset), node, decoded.view().trs(node))?;
                }
            }
            let poses = (0..).map(|offset: u32| PoseIndex(first.0 + offset.min(stored - 1)));
            let keys = packed.runs.iter().flat_map(|run| run.keys()).zip(poses);
            character.clips.add(clip.name(), ClipKind::Sampled, keys.map(|(key, pose)| Key { pose, ..key }))?;
        }
        for clip in self.clips().clips() {
            character.clips.set_transitions(clip.index(), clip.transitions())?;
        }
        Ok(character)
    }
}
