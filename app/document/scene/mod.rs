//! The open characters, and the states that show them in a row.

mod asset;
mod bounds;
mod playback;
mod reach;
mod selection;
mod stage;
mod state;
mod throng;

use std::sync::Arc;

use glam::Vec3;
use sinew_engine::formats::printable;
use sinew_engine::{ClipController, ClipIndex, Error, Kernels, NodeIndex, PoseIndex};
use slotmap::SlotMap;

use super::Workspace;
use super::ring::cycle;
pub use asset::{Asset, AssetKey};
pub(super) use asset::{Source, new_revision};
pub use bounds::Bounds;
pub use playback::{EndAction, Playback};
pub use reach::{Reach, Tuning};
pub use selection::Select;
pub use state::{Driver, State, StateKey};
pub use throng::{MAX_INSTANCES, Throng, ThrongSettings};

/// The width of a figure's place in the row, over the figure's size.
const SPACING: f32 = 1.02;

/// It always has at least one state, and every character has one.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(super) assets: SlotMap<AssetKey, Asset>,
    pub(super) states: SlotMap<StateKey, State>,
    /// From left to right.
    row: Vec<StateKey>,
    selected: StateKey,
    node: NodeIndex,
    /// The state whose controller the controls act on. It outlasts selecting a state that has none.
    controlled: StateKey,
    pub(super) kernels: Kernels,
    /// Seconds, for what moves without a clip.
    clock: f64,
    /// The job in hand. Rigging shows the selected state at rest, and animating shows keys without the IK chains over them.
    pub workspace: Workspace,
    pub throng: Option<Throng>,
}

impl Scene {
    /// One character as base pose, key poses and controller; or with no motion, by itself.
    pub fn of(asset: Asset, kernels: Kernels) -> Result<Self, Error> {
        if asset.character.clips.clips().is_empty() {
            return Self::solo(asset, kernels);
        }
        let mut scene = Self::empty(kernels);
        let asset = scene.assets.insert(asset);
        let keys =
            [Driver::Base, Driver::Key(PoseIndex(1)), Driver::Controller].map(|driver| scene.add_state(asset, driver));
        scene.select(Select::State(keys[1]));
        scene.update(0.0)?;
        Ok(scene)
    }

    /// One character in one state.
    pub fn solo(asset: Asset, kernels: Kernels) -> Result<Self, Error> {
        let mut scene = Self::empty(kernels);
        scene.add(asset)?;
        Ok(scene)
    }

    fn empty(kernels: Kernels) -> Self {
        let (selected, controlled) = Default::default();
        let (assets, states) = (SlotMap::with_key(), SlotMap::with_key());
        Self {
            assets,
            states,
            row: Vec::new(),
            selected,
            node: NodeIndex(0),
            controlled,
            kernels,
            clock: 0.0,
            workspace: Workspace::Inspect,
            throng: None,
        }
    }

    /// Puts a character at the end of the row, playing.
    pub fn add(&mut self, asset: Asset) -> Result<(), Error> {
        let name = self.free_name(&printable(&asset.character.name));
        let asset = self.assets.insert(asset);
        let key = self.add_state(asset, Driver::Controller);
        self.states[key].name = name;
        self.update(0.0)
    }

    pub(super) fn add_state(&mut self, asset: AssetKey, driver: Driver) -> StateKey {
        let name = self.free_name(match driver {
            Driver::Base => "Base pose",
            Driver::Key(_) => "Key poses",
            Driver::Controller => "Controller",
        });
        let mut state = State::new(name, asset, &self.assets[asset].character, driver, self.kernels);
        state.serial = (0..).find(|&serial| self.states.values().all(|other| other.serial != serial)).unwrap_or(0);
        let key = self.states.insert(state);
        self.row.push(key);
        self.select(Select::State(key));
        key
    }

    /// The last state of a character takes the character with it. The last of all stays.
    pub(super) fn remove_state(&mut self, key: StateKey) {
        let Some(place) = self.row.iter().position(|&other| other == key).filter(|_| self.row.len() > 1) else {
            return;
        };
        self.row.remove(place);
        if self.selected == key {
            self.select(Select::State(self.row[place.min(self.row.len() - 1)]));
        }
        self.states.remove(key);
        self.assets.retain(|asset, _| self.states.values().any(|state| state.asset == asset));
    }

    fn free_name(&self, stem: &str) -> String {
        let mut names = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem} {number}") });
        names.find(|name| self.states.values().all(|state| state.name != *name)).unwrap_or_default()
    }

    /// From left to right.
    pub fn states(&self) -> impl Iterator<Item = (StateKey, &State)> + Clone {
        self.row.iter().map(|&key| (key, &self.states[key]))
    }

    pub fn assets(&self) -> impl ExactSizeIterator<Item = (AssetKey, &Asset)> {
        self.assets.iter()
    }

    pub fn has_meshes(&self) -> bool {
        self.assets.values().any(|asset| !asset.character.meshes.is_empty())
    }

    pub fn asset_of(&self, state: &State) -> &Asset {
        &self.assets[state.asset]
    }

    /// A figure's longest side in its own unit.
    pub fn object_size(&self, state: &State) -> f32 {
        self.asset_of(state).stage.size / state.placement.x_axis.length()
    }

    pub(super) fn flip_pose(&mut self, step: isize) {
        for key in std::iter::once(self.selected).chain(self.row.clone()) {
            let state = &mut self.states[key];
            if let Driver::Key(pose) = &mut state.driver {
                pose.0 = cycle(pose.get(), step, self.assets[state.asset].character.pool.pose_count()) as u32;
                return;
            }
        }
    }

    /// Puts the chosen controller at the start of a clip. With no clip, its state shows the base pose.
    pub fn cue(&mut self, clip: Option<ClipIndex>) -> Result<(), Error> {
        let Some((key, ..)) = self.controlled() else { return Ok(()) };
        if let Some(clip) = clip {
            Playback::Clip(clip).apply(self)?;
        } else {
            (self.states[key].driver, self.states[key].controller) = (Driver::Base, None);
        }
        self.update(0.0)
    }

    /// Shows the scene `seconds` after every clip began, with the chosen controller kept within its own.
    pub fn set_time(&mut self, seconds: f64) -> Result<(), Error> {
        let chosen = self.controlled().map(|(key, ..)| key);
        for (key, state) in &mut self.states {
            let (clips, Some(controller)) = (&self.assets[state.asset].character.clips, &mut state.controller) else {
                continue;
            };
            if Some(key) == chosen {
                controller.paused = true;
                controller.seek(clips, seconds)?;
            } else if !controller.paused {
                controller.set_clip(clips, controller.clip())?;
                controller.update(clips, seconds.max(0.0))?;
            }
        }
        self.throng.iter_mut().try_for_each(|throng| throng.update(seconds))?;
        self.clock = seconds;
        self.update(0.0)
    }

    /// Advances every controller by `dt` seconds, and poses every state.
    pub fn update(&mut self, dt: f64) -> Result<(), Error> {
        // An edit may have renumbered the nodes, and the state still has the old hierarchy.
        let (old, new) = (self.selected().pose.hierarchy(), self.character().hierarchy());
        if !Arc::ptr_eq(old, new) {
            let same = old.nodes().get(self.node.get()).and_then(|node| new.find(node.name()).ok());
            self.node = same.unwrap_or(NodeIndex(self.node.0.min(new.node_count() as u32 - 1)));
        }
        self.clock += dt;
        let width = |state: &State| SPACING * self.assets[state.asset].stage.size;
        let mut left = -self.states.values().map(width).sum::<f32>() / 2.0;
        for &key in &self.row {
            let state = &mut self.states[key];
            state.slot = Vec3::X * (left + width(state) / 2.0);
            left += width(state);
            let (asset, at_rest) =
                (&self.assets[state.asset], self.workspace == Workspace::Rig && key == self.selected);
            state.update(asset, dt, at_rest)?;
            if !at_rest && self.workspace != Workspace::Animate {
                state.solve(asset, self.clock);
            }
        }
        self.throng.iter_mut().try_for_each(|throng| throng.update(dt))
    }

    /// Takes each figure's travel out until the next update, so that it stays at its place in the row.
    pub(super) fn hold_in_place(&mut self) {
        self.states.values_mut().for_each(State::hold_in_place);
    }

    /// Round one state as it is posed now, in the world.
    pub fn bounds_of(&self, state: &State) -> Bounds {
        self.asset_of(state).stage.bounds(state.pose.object(), state.placement)
    }

    /// Round every state as it is posed now.
    pub fn bounds(&self) -> Bounds {
        self.states.values().map(|state| self.bounds_of(state)).fold(self.bounds_of(self.selected()), Bounds::union)
    }

    /// Round all that a state's clip does; without one, round the state.
    pub fn reach_of(&self, state: &State) -> Bounds {
        let asset = self.asset_of(state);
        let clip = state.controller.as_ref().map(ClipController::clip);
        let moments = clip.and_then(|clip| asset.stage.moments(&asset.character, clip, state.placement).ok());
        moments.into_iter().flatten().fold(self.bounds_of(state), Bounds::union)
    }
}
