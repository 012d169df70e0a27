//! The instance, node, controller and keys that the user is working on.

use std::collections::BTreeMap;
use std::sync::Arc;

use sinew_engine::edit::channels::Channel;
use sinew_engine::{ClipIndex, NodeIndex};

use super::assets::{AssetKey, Assets};
use super::ring::neighbour;
use super::stage::{Driver, InstanceKey, Stage};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Select {
    Instance(InstanceKey),
    Node(InstanceKey, NodeIndex),
    NextInstance(isize),
    /// In depth-first order.
    NextNode(isize),
    NextController(isize),
}

/// Whose keys the key row shows and edits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum KeyScope {
    #[default]
    All,
    /// The selected joint, and all below it.
    Branch,
    Joint,
}

/// The times of some keys on each of one node's channels, in order.
pub type ChannelKeys = BTreeMap<Channel, Vec<f64>>;

#[derive(Clone, Debug, Default)]
pub struct Selection {
    instance: InstanceKey,
    node: NodeIndex,
    /// The last selected instance that had a controller.
    controller: InstanceKey,
    /// The one that was active before it, which stays so if that has no clip, as most props have none.
    earlier_controller: InstanceKey,
    /// The times of the keys selected in the timeline, in order.
    pub keys: Vec<f64>,
    /// The keys selected among the selected node's curves. If there are any, `keys` is empty.
    pub channel_keys: ChannelKeys,
    pub scope: KeyScope,
    /// The frames selected on the ruler: the first and the last, in seconds of the active controller's clip.
    pub range: Option<[f64; 2]>,
    /// The clip that these are of, and its length.
    clip: Option<((AssetKey, ClipIndex), f64)>,
}

impl Selection {
    pub(super) fn pick(&mut self, mut times: Vec<f64>) {
        times.sort_by(f64::total_cmp);
        (self.keys, self.channel_keys) = (times, ChannelKeys::new());
    }

    pub(super) fn pick_channel_keys(&mut self, mut keys: ChannelKeys) {
        keys.retain(|_, times| !times.is_empty());
        for times in keys.values_mut() {
            times.sort_by(f64::total_cmp);
            times.dedup();
        }
        (self.keys, self.channel_keys) = (Vec::new(), keys);
    }

    /// Drops the keys and the range when another clip plays, and the range when the clip's length changes.
    pub(super) fn follow_clip(&mut self, stage: &Stage, assets: &Assets) {
        let shown = self.controller(stage).and_then(|key| {
            let (asset, clip) = (stage[key].asset, stage[key].controller()?.clip());
            Some(((asset, clip), assets[asset].character.clips[clip].duration()))
        });
        if shown.map(|(clip, _)| clip) != self.clip.map(|(clip, _)| clip) {
            self.pick(Vec::new());
        }
        if std::mem::replace(&mut self.clip, shown) != shown {
            self.range = None;
        }
    }

    pub(super) fn instance(&self) -> InstanceKey {
        self.instance
    }

    pub(super) fn node(&self) -> NodeIndex {
        self.node
    }

    /// The instance that the transport controls: the last selected one that has a controller, or else the first.
    pub(super) fn controller(&self, stage: &Stage) -> Option<InstanceKey> {
        let find = |wanted| with_controllers(stage).find(|&key| key == wanted);
        find(self.controller).or_else(|| find(self.earlier_controller)).or_else(|| with_controllers(stage).next())
    }

    pub(super) fn apply(&mut self, select: Select, stage: &Stage, assets: &Assets) {
        let key = match select {
            Select::Instance(key) | Select::Node(key, _) => Some(key),
            Select::NextInstance(step) => neighbour(stage.row(), Some(self.instance), step),
            Select::NextController(step) => {
                neighbour(&with_controllers(stage).collect::<Vec<_>>(), self.controller(stage), step)
            }
            Select::NextNode(_) => Some(self.instance),
        };
        let Some((key, instance)) = key.and_then(|key| Some((key, stage.get(key)?))) else { return };
        let hierarchy = assets[instance.asset].character.hierarchy();
        let same_character = stage.get(self.instance).is_some_and(|old| old.asset == instance.asset);
        let node = match select {
            Select::Node(_, node) if node.get() < hierarchy.node_count() => node,
            Select::NextNode(step) => {
                neighbour(&hierarchy.depth_first().collect::<Vec<_>>(), Some(self.node), step).unwrap_or_default()
            }
            _ if same_character => self.node,
            _ => NodeIndex(0),
        };
        if node != self.node {
            self.channel_keys.clear();
        }
        (self.instance, self.node) = (key, node);
        if instance.driver == Driver::Controller {
            (self.earlier_controller, self.controller) = (self.controller(stage).unwrap_or_default(), key);
        }
    }

    /// Finds the selected node by name after an edit has renumbered the nodes. It must run before the stage's
    /// update, while the instance still has the old hierarchy.
    pub(super) fn remap_node(&mut self, stage: &Stage, assets: &Assets) {
        let Some(instance) = stage.get(self.instance) else { return };
        let (old, new) = (instance.pose.hierarchy(), assets[instance.asset].character.hierarchy());
        if !Arc::ptr_eq(old, new) {
            let same = old.nodes().get(self.node.get()).and_then(|node| new.find(node.name()).ok());
            self.node = same.unwrap_or(NodeIndex(self.node.0.min(new.node_count() as u32 - 1)));
        }
    }
}

fn with_controllers(stage: &Stage) -> impl Iterator<Item = InstanceKey> {
    stage.instances().filter(|(_, instance)| instance.controller().is_some()).map(|(key, _)| key)
}
