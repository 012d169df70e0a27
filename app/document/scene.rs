//! The assets, the stage and the selection, with the queries and operations that span them.

use std::path::PathBuf;

use sinew_engine::formats::printable;
use sinew_engine::{Character, ClipController, ClipIndex, Error, Kernels, NodeIndex, PoseIndex};

use super::assets::{Asset, Assets};
use super::authoring::Edit;
use super::bounds::Bounds;
use super::selection::{Select, Selection};
use super::stage::{Driver, Instance, InstanceKey, Playback, Stage};

/// It always has at least one instance, and so does each of its characters.
#[derive(Debug)]
pub struct Scene {
    pub assets: Assets,
    pub stage: Stage,
    pub selection: Selection,
    /// Where Save writes without asking.
    pub document: Option<PathBuf>,
}

impl Scene {
    /// One character as three instances: base pose, key poses and controller. Controllers each keep their own time.
    pub fn of(asset: Asset, kernels: Kernels) -> Result<Self, Error> {
        let mut scene = Self::empty(kernels);
        scene.stage.one_clock = false;
        let asset = scene.assets.insert(asset);
        let keys = [Driver::Base, Driver::Key(PoseIndex(1)), Driver::Controller].map(|driver| {
            let key = scene.stage.add(driver.name(), &scene.assets, asset, driver);
            scene.select(Select::Instance(key));
            key
        });
        scene.select(Select::Instance(keys[1]));
        scene.update(0.0)?;
        scene.start_history();
        Ok(scene)
    }

    /// One character as one instance, or the scene that it was saved with.
    pub fn solo(asset: Asset, kernels: Kernels) -> Result<Self, Error> {
        let mut scene = Self::empty(kernels);
        scene.add(asset)?;
        scene.start_history();
        Ok(scene)
    }

    fn empty(kernels: Kernels) -> Self {
        Self { assets: Assets::default(), stage: Stage::new(kernels), selection: Selection::default(), document: None }
    }

    /// A copy without the undo history, to play on independently.
    pub fn snapshot(&self) -> Self {
        let (stage, selection) = (self.stage.clone(), self.selection.clone());
        Self { assets: self.assets.snapshot(), stage, selection, document: None }
    }

    pub fn selected_key(&self) -> InstanceKey {
        self.selection.instance()
    }

    pub fn selected(&self) -> &Instance {
        &self.stage[self.selection.instance()]
    }

    pub(super) fn selected_mut(&mut self) -> &mut Instance {
        &mut self.stage[self.selection.instance()]
    }

    pub fn node(&self) -> NodeIndex {
        self.selection.node()
    }

    /// The selected instance's character.
    pub fn character(&self) -> &Character {
        &self.asset_of(self.selected()).character
    }

    pub fn asset_of(&self, instance: &Instance) -> &Asset {
        &self.assets[instance.asset]
    }

    pub fn controllers(&self) -> impl Iterator<Item = (InstanceKey, &Instance, &ClipController)> + Clone {
        self.stage.instances().filter_map(|(key, instance)| Some((key, instance, instance.controller()?)))
    }

    /// The active controller, which the transport controls.
    pub fn controlled(&self) -> Option<(InstanceKey, &Instance, &ClipController)> {
        let key = self.selection.controller(&self.stage)?;
        Some((key, &self.stage[key], self.stage[key].controller()?))
    }

    /// The active controller, if it plays the selected character.
    pub fn animated(&self) -> Option<(InstanceKey, &Instance, &ClipController)> {
        self.controlled().filter(|(_, instance, _)| instance.asset == self.selected().asset)
    }

    /// The active controller's clip length in seconds; 0 with no controller.
    pub fn duration(&self) -> f64 {
        self.controlled().map_or(0.0, |(_, instance, controller)| {
            self.asset_of(instance).character.clips[controller.clip()].duration()
        })
    }

    /// The figure's longest side in model space.
    pub fn model_size(&self, instance: &Instance) -> f32 {
        let fit = &self.asset_of(instance).fit;
        fit.size / fit.at_rest.x_axis.length()
    }

    /// The world bounds of one instance's current pose.
    pub fn bounds_of(&self, instance: &Instance) -> Bounds {
        self.asset_of(instance).fit.bounds(instance.pose.object(), instance.placement)
    }

    /// The world bounds of every instance's current pose.
    pub fn bounds(&self) -> Bounds {
        let each = self.stage.instances().map(|(_, instance)| self.bounds_of(instance));
        each.fold(self.bounds_of(self.selected()), Bounds::union)
    }

    /// The world bounds of an instance over its whole clip, or of its current pose if it plays none.
    pub fn clip_bounds(&self, instance: &Instance) -> Bounds {
        let (asset, clip) = (self.asset_of(instance), instance.controller().map(ClipController::clip));
        let samples = clip.and_then(|clip| asset.fit.sampled_bounds(&asset.character, clip, instance.placement).ok());
        samples.into_iter().flatten().fold(self.bounds_of(instance), Bounds::union)
    }

    /// Advances by `dt` seconds and poses every instance. With 0, it applies any edits to the stage.
    pub fn update(&mut self, dt: f64) -> Result<(), Error> {
        self.selection.remap_node(&self.stage, &self.assets);
        if let Some(lead) = self.selection.controller(&self.stage) {
            self.stage.keep_pace(&self.assets, lead)?;
        }
        self.stage.update(&self.assets, dt)?;
        self.selection.follow_clip(&self.stage, &self.assets);
        Ok(())
    }

    /// On one clock, brings every actor to the active controller's time.
    pub(super) fn keep_time(&mut self) -> Result<(), Error> {
        self.selection.controller(&self.stage).map_or(Ok(()), |lead| self.stage.keep_time(&self.assets, lead))
    }

    /// Shows the scene `seconds` after every clip began. The active controller is clamped to its clip.
    pub fn set_time(&mut self, seconds: f64) -> Result<(), Error> {
        self.stage.set_time(&self.assets, self.selection.controller(&self.stage), seconds)
    }

    /// Rewinds the active controller to the start of a clip. With `None`, its instance shows the base pose.
    pub fn cue(&mut self, clip: Option<ClipIndex>) -> Result<(), Error> {
        if self.suit_driver(super::Workspace::Animate) {
            self.update(0.0)?;
        }
        let Some((key, ..)) = self.animated() else { return Ok(()) };
        let instance = &mut self.stage[key];
        match clip {
            Some(clip) => _ = Playback::Clip(clip).apply(instance, &self.assets[instance.asset].character.clips)?,
            None => instance.driver = Driver::Base,
        }
        self.update(0.0)
    }

    /// Selects the first actor that plays the character that was opened first, or else the first that shows it.
    pub fn select_main(&mut self) {
        let main = self.assets.iter().next().map(|(key, _)| key);
        let showing = self.stage.instances().filter(|(_, instance)| Some(instance.asset) == main);
        if let Some((key, _)) = showing.min_by_key(|(_, instance)| instance.controller().is_none()) {
            self.select(Select::Instance(key));
        }
    }

    /// Opens a character at the end of the row, in time with the others, or the scene that it was saved with.
    pub fn add(&mut self, mut asset: Asset) -> Result<(), Error> {
        if let Some(stored) = asset.scene.take() {
            return self.add_stored(asset, stored);
        }
        let name = printable(&asset.character.name);
        let asset = self.assets.insert(asset);
        let key = self.stage.add(&name, &self.assets, asset, Driver::Controller);
        self.join(key)
    }

    /// Brings a new instance to the scene's time, and selects it.
    fn join(&mut self, key: InstanceKey) -> Result<(), Error> {
        self.stage.update(&self.assets, 0.0)?;
        self.keep_time()?;
        self.select(Select::Instance(key));
        self.update(0.0)
    }

    /// Adds an instance of the selected character, and selects it.
    pub(super) fn add_instance(&mut self, driver: Driver) -> Result<(), Error> {
        let key = self.stage.add(driver.name(), &self.assets, self.selected().asset, driver);
        self.selection.remap_node(&self.stage, &self.assets);
        self.join(key)
    }

    /// Removing a character's last instance closes the character. The scene's last instance cannot be removed.
    pub(super) fn remove_instance(&mut self, key: InstanceKey) {
        let row = self.stage.row();
        let Some(place) = row.iter().position(|&other| other == key).filter(|_| row.len() > 1) else { return };
        if self.selected_key() == key {
            self.select(Select::Instance(*row.get(place + 1).unwrap_or_else(|| &row[place - 1])));
        }
        self.stage.remove(key);
        self.close_unused();
    }

    pub(super) fn select(&mut self, select: Select) {
        self.selection.apply(select, &self.stage, &self.assets);
    }

    /// Edits the selected character.
    pub(super) fn edit<T>(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        self.assets.edit(self.selected().asset, name, change)
    }

    /// Applies a transport command to the active controller, or to its clip.
    pub(super) fn control(&mut self, playback: Playback) -> anyhow::Result<()> {
        let Some(key) = self.selection.controller(&self.stage) else { return Ok(()) };
        let instance = &mut self.stage[key];
        let edit = playback.apply(instance, &self.assets[instance.asset].character.clips)?;
        edit.map_or(Ok(()), |edit: Edit| edit.apply(&mut self.assets, instance.asset))?;
        use Playback::{Clip, FirstFrame, FlipDirection, LastFrame, NextClip, Scrub, Step};
        match playback {
            FirstFrame | LastFrame | Step(_) | Scrub(_) | Clip(_) | NextClip(_) => self.keep_time()?,
            FlipDirection => self.stage.flip_others(&self.assets, key)?,
            _ => {}
        }
        Ok(())
    }

    /// Starts a clip on the selected character, adding an instance with a controller if it has none.
    pub(super) fn show_clip(&mut self, clip: ClipIndex, paused: bool) -> anyhow::Result<()> {
        let asset = self.selected().asset;
        let mut candidates = std::iter::once(self.selected_key()).chain(self.stage.row().iter().copied());
        match candidates.find(|&key| self.stage[key].asset == asset && self.stage[key].driver == Driver::Controller) {
            Some(key) => self.select(Select::Instance(key)),
            None => self.add_instance(Driver::Controller)?,
        }
        self.update(0.0)?;
        self.control(Playback::Clip(clip))?;
        self.control(Playback::FirstFrame)?;
        self.selected_mut().set_paused(paused);
        Ok(())
    }
}
