//! The actors: where they stand, what they play and their IK chains; the crowd behind them; and the clock.

mod chain_record;
mod clock;
mod crowd;
mod footing;
mod ik_chain;
mod instance;
mod layout;
mod place;
mod playback;
mod player;
mod runner;
mod terrain;

use std::collections::HashSet;

use sinew_engine::{Error, Kernels, PoseIndex};
use slotmap::SlotMap;

use super::assets::{AssetKey, Assets};
use super::ring::cycle;
pub(super) use chain_record::ChainRecord;
pub(super) use clock::Playhead;
pub use crowd::{CrowdSettings, MAX_INSTANCES, StageCrowd};
pub use footing::Footing;
pub use ik_chain::{IkChain, IkSettings};
pub use instance::{Driver, Instance, InstanceKey};
pub(super) use layout::Layout;
pub(super) use place::width;
pub use place::{Attachment, Place};
pub use playback::{EndAction, Playback};
pub use runner::{Film, RECORDED_SECONDS, Runner};
pub use terrain::{Block, Terrain, course};

/// How instances are posed. The workbench derives it from the UI mode and the display settings.
#[derive(Clone, Copy, Debug, Default)]
pub struct Preview {
    /// Shows its base pose whatever its driver, for rigging.
    pub at_rest: Option<InstanceKey>,
    /// Leaves IK chains unsolved, so that posing does not key them.
    pub without_ik: bool,
    /// Removes root motion.
    pub in_place: bool,
}

#[derive(Clone, Debug)]
pub struct Stage {
    /// Those that are not in `row` have been removed, and are kept while undo can bring them back.
    instances: SlotMap<InstanceKey, Instance>,
    /// From left to right.
    row: Vec<InstanceKey>,
    pub crowd: Option<StageCrowd>,
    pub preview: Preview,
    /// Whether the transport controls every actor, and not only the active one.
    pub one_clock: bool,
    kernels: Kernels,
    /// Seconds. It drives the IK targets that orbit.
    clock: f64,
}

impl Stage {
    pub(super) fn new(kernels: Kernels) -> Self {
        let (instances, row) = Default::default();
        Self { instances, row, crowd: None, preview: Preview::default(), one_clock: true, kernels, clock: 0.0 }
    }

    /// The SIMD level that the user chose.
    pub fn kernels(&self) -> Kernels {
        self.kernels
    }

    /// From left to right.
    pub fn instances(&self) -> impl Iterator<Item = (InstanceKey, &Instance)> + Clone {
        self.row.iter().map(|&key| (key, &self.instances[key]))
    }

    pub(super) fn row(&self) -> &[InstanceKey] {
        &self.row
    }

    pub(super) fn get(&self, key: InstanceKey) -> Option<&Instance> {
        self.instances.get(key).filter(|_| self.row.contains(&key))
    }

    /// Whether anything moves without input.
    pub(super) fn is_moving(&self) -> bool {
        let orbits = |instance: &Instance| !self.preview.without_ik && instance.has_orbiting_target();
        self.instances().any(|(_, instance)| instance.is_playing() || orbits(instance))
            || self.crowd.as_ref().is_some_and(|crowd| crowd.settings.playing)
    }

    /// Adds an instance at the end of the row. A name that is taken gets a number.
    pub(super) fn add(&mut self, name: &str, assets: &Assets, asset: AssetKey, driver: Driver) -> InstanceKey {
        let taken: HashSet<&str> = self.instances().map(|(_, other)| other.name.as_str()).collect();
        let mut names = (1..).map(|number| if number == 1 { name.to_owned() } else { format!("{name} {number}") });
        let name = names.find(|name| !taken.contains(name.as_str())).unwrap_or_default();
        let mut instance = Instance::new(name, asset, &assets[asset].character, driver, self.kernels);
        let colors: HashSet<usize> = self.instances().map(|(_, other)| other.color_index).collect();
        instance.color_index = (0..).find(|index| !colors.contains(index)).unwrap_or(0);
        let key = self.instances.insert(instance);
        self.row.push(key);
        key
    }

    /// Its props go back to the row.
    pub(super) fn remove(&mut self, key: InstanceKey) {
        self.row.retain(|&other| other != key);
        for &other in &self.row {
            let prop = &mut self.instances[other];
            if prop.attachment.take_if(|to| to.holder == key).is_some() {
                prop.place = None;
            }
        }
    }

    pub(super) fn move_before(&mut self, key: InstanceKey, next: InstanceKey) {
        self.row.retain(|&other| other != key);
        self.row.insert(self.row.iter().position(|&other| other == next).unwrap_or(0), key);
    }

    /// Drops the removed instances that are no longer wanted.
    pub(super) fn forget_removed(&mut self, is_wanted: impl Fn(InstanceKey) -> bool) {
        self.instances.retain(|key, _| self.row.contains(&key) || is_wanted(key));
    }

    /// Whether an instance has this character, counting the removed ones.
    pub(super) fn ever_shows(&self, asset: AssetKey) -> bool {
        self.instances.values().any(|instance| instance.asset == asset)
    }

    /// Does nothing unless the instance shows key poses.
    pub(super) fn show_pose(&mut self, key: InstanceKey, pose: PoseIndex) {
        if let Some(Instance { driver: Driver::Key(shown), .. }) = self.instances.get_mut(key) {
            *shown = pose;
        }
    }

    /// Steps a key-pose instance through its pool: `preferred` if it is one, or else the first.
    pub(super) fn flip_pose(&mut self, assets: &Assets, preferred: InstanceKey, step: isize) {
        for &key in std::iter::once(&preferred).chain(&self.row) {
            let instance = &mut self.instances[key];
            if let Driver::Key(pose) = &mut instance.driver {
                pose.0 = cycle(pose.get(), step, assets[instance.asset].character.pool.pose_count()) as u32;
                return;
            }
        }
    }

    /// Keeps key-pose instances on their poses after an earlier one is deleted.
    pub(super) fn renumber_poses(&mut self, asset: AssetKey, deleted: PoseIndex) {
        for instance in self.instances.values_mut().filter(|instance| instance.asset == asset) {
            if let Driver::Key(pose) = &mut instance.driver {
                pose.0 -= u32::from(*pose > deleted);
            }
        }
    }

    /// Plays every clip from its start for `seconds`, except that `paused` seeks there and pauses.
    pub(super) fn set_time(&mut self, assets: &Assets, paused: Option<InstanceKey>, seconds: f64) -> Result<(), Error> {
        for &key in &self.row {
            let instance = &mut self.instances[key];
            let clips = &assets[instance.asset].character.clips;
            if Some(key) == paused {
                Playback::Scrub(seconds).apply(instance, clips)?;
            } else {
                instance.replay(clips, seconds.max(0.0), self.one_clock)?;
            }
        }
        self.set_graph_time(assets, seconds);
        self.crowd.iter_mut().try_for_each(|crowd| crowd.update(seconds))?;
        self.clock = seconds;
        self.update(assets, 0.0)
    }

    pub(super) fn restart_graphs(&mut self) {
        self.instances.values_mut().for_each(|instance| instance.runner.restart());
    }

    /// Brings each graph to a time of its script, or of its recording.
    pub fn set_graph_time(&mut self, assets: &Assets, seconds: f64) {
        for instance in self.instances.values_mut().filter(|instance| instance.driver == Driver::Graph) {
            instance.runner.set_time(&assets[instance.asset], seconds);
        }
    }

    /// Advances everything by `dt` seconds, and poses every instance.
    pub(super) fn update(&mut self, assets: &Assets, dt: f64) -> Result<(), Error> {
        self.clock += dt;
        self.remap_joints(assets);
        self.lay_out_row(assets);
        // A prop is posed after its holder.
        let mut order = self.row.clone();
        order.sort_by_cached_key(|&key| self.holders(key).count());
        for key in order {
            let frame = self.parent_frame(key) * self[key].current_place().rigid();
            let instance = &mut self.instances[key];
            let (asset, at_rest) = (&assets[instance.asset], self.preview.at_rest == Some(key));
            instance.update(asset, frame, dt, at_rest, self.preview.in_place)?;
            if !at_rest && !self.preview.without_ik {
                instance.solve_ik(asset, self.clock);
            }
        }
        self.crowd.iter_mut().try_for_each(|crowd| crowd.update(dt))
    }
}

impl std::ops::Index<InstanceKey> for Stage {
    type Output = Instance;

    fn index(&self, key: InstanceKey) -> &Instance {
        &self.instances[key]
    }
}

impl std::ops::IndexMut<InstanceKey> for Stage {
    fn index_mut(&mut self, key: InstanceKey) -> &mut Instance {
        &mut self.instances[key]
    }
}
