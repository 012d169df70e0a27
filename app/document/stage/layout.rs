//! The part of the stage that is edited and undone. Joints are named, so it outlasts an edit that renumbers them.

use super::{Attachment, ChainRecord, InstanceKey, Place, Stage};
use crate::document::assets::Assets;

/// The actors, their places, attachments and IK chains. Playheads are not in it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    actors: Vec<Actor>,
    one_clock: bool,
}

#[derive(Clone, Debug, PartialEq)]
struct Actor {
    key: InstanceKey,
    place: Option<Place>,
    attachment: Option<(InstanceKey, String)>,
    chains: Vec<ChainRecord>,
}

impl Layout {
    pub fn has(&self, key: InstanceKey) -> bool {
        self.actors.iter().any(|actor| actor.key == key)
    }

    /// What the Undo menu calls the change to `after`.
    pub fn name_of_change(&self, after: &Self) -> &'static str {
        let any =
            |differs: fn(&Actor, &Actor) -> bool| self.actors.iter().zip(&after.actors).any(|(a, b)| differs(a, b));
        match after.actors.len().cmp(&self.actors.len()) {
            std::cmp::Ordering::Greater => "new actor",
            std::cmp::Ordering::Less => "actor removal",
            _ if any(|a, b| a.attachment != b.attachment) => "attachment",
            _ if any(|a, b| a.place != b.place) => "placement",
            _ if any(|a, b| a.chains != b.chains) => "IK edit",
            _ => "clock setting",
        }
    }
}

impl Stage {
    pub(in crate::document) fn layout(&self) -> Layout {
        let actors = self.instances().map(|(key, instance)| Actor {
            key,
            place: instance.place,
            attachment: instance.attachment.map(|to| (to.holder, self.joint_name(to).to_owned())),
            chains: instance.chain_records(),
        });
        Layout { actors: actors.collect(), one_clock: self.one_clock }
    }

    /// Call once the characters are as they were when the layout was taken.
    pub(in crate::document) fn set_layout(&mut self, layout: &Layout, assets: &Assets) {
        (self.row, self.one_clock) = (layout.actors.iter().map(|actor| actor.key).collect(), layout.one_clock);
        for actor in &layout.actors {
            let attachment = actor.attachment.as_ref().map(|(holder, joint)| {
                let joint = assets[self[*holder].asset].character.hierarchy().find(joint).unwrap_or_default();
                Attachment { holder: *holder, joint }
            });
            let instance = &mut self[actor.key];
            instance.follow_skeleton(&assets[instance.asset].character);
            (instance.place, instance.attachment) = (actor.place, attachment);
            instance.set_chains(&actor.chains);
        }
    }

    pub fn joint_name(&self, attachment: Attachment) -> &str {
        self[attachment.holder].pose.hierarchy()[attachment.joint].name()
    }
}
