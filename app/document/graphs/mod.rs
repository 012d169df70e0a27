//! Editing the selected character's graph, and controlling the actor that runs it.

mod controller;
pub mod names;
pub mod parts;

use std::sync::Arc;

use anyhow::{Context, ensure};
use sinew_engine::graph::{Definition, Graph};
use sinew_engine::{ClipIndex, Direction};

use super::stage::{Film, Runner};
use super::{Driver, Jobs, Playback, Scene, Terrain, Workspace};
use crate::script::Script;
pub(super) use controller::demo;
pub use controller::{MotionSource, Plan};

/// Seconds.
const LONGEST_FILM: f64 = 3600.0;

#[derive(Clone, Debug, PartialEq)]
pub enum GraphAction {
    /// Replaces the graph, or removes it. It need not be valid.
    Set(Option<Arc<Definition>>),
    /// Makes a controller in the background.
    Make(Plan),
    /// Replaces a clip's events.
    Events(ClipIndex, Vec<(f64, String)>),
    /// Has the selected actor run its graph.
    Run,
    /// Sets a parameter on the selected actor, or fires a trigger.
    Input(String, f32),
    Drive(bool),
    Terrain(Terrain),
    Restart,
    ShowNode(Option<String>),
}

impl GraphAction {
    pub(super) fn apply(self, scene: &mut Scene, jobs: &mut Jobs) -> anyhow::Result<()> {
        let runner = &mut scene.selected_mut().runner;
        match self {
            Self::Set(definition) => scene.edit("graph edit", |character| {
                character.graph = definition;
                Ok(())
            })?,
            Self::Make(plan) => plan.start(scene, jobs),
            Self::Events(clip, events) => scene.edit("event edit", |character| {
                let notes = character.clips.annotations_mut(clip)?;
                notes.retain_events(|_| false);
                Ok(events.into_iter().try_for_each(|(seconds, name)| notes.add_event(seconds, name))?)
            })?,
            Self::Run => scene.selected_mut().driver = Driver::Graph,
            Self::Input(name, value) => _ = runner.inputs.insert(name, value),
            Self::Drive(true) => (runner.is_driven, runner.paused) = (true, false),
            Self::Drive(false) => runner.let_go(),
            Self::Terrain(terrain) => {
                runner.terrain = terrain;
                runner.restart();
            }
            Self::Restart => runner.restart(),
            Self::ShowNode(node) => runner.shown_node = node,
        }
        Ok(())
    }
}

impl Runner {
    /// Stops driving, so that no key stays held.
    fn let_go(&mut self) {
        if std::mem::take(&mut self.is_driven) {
            self.inputs.extend(["speed", "turn"].map(|name| (name.to_owned(), 0.0)));
        }
    }

    /// The transport's commands, on the recording.
    pub(super) fn control(&mut self, playback: Playback) {
        match playback {
            Playback::PlayPause => self.paused ^= true,
            Playback::FirstFrame => self.scrub(0.0),
            Playback::LastFrame => self.scrub(f64::MAX),
            Playback::Scrub(seconds) => self.scrub(seconds),
            Playback::Step(way) => self.step_frames(if way == Direction::Forward { 1 } else { -1 }),
            _ => {}
        }
    }
}

impl Scene {
    /// The seconds that a video can cover: those of the selected actor's graph, or else of the active clip.
    pub fn film_duration(&self) -> f64 {
        self.selected().graph().map_or_else(|| self.duration(), Runner::duration)
    }

    /// Has the selected actor play a script, for a video of `fps` frames a second. Other graphs get no input.
    pub fn film(&mut self, script: &Script, seconds: f64, fps: f64) -> anyhow::Result<()> {
        ensure!((0.0..=LONGEST_FILM).contains(&seconds), "the seconds must be from 0 to {LONGEST_FILM}, not {seconds}");
        let character = self.character();
        let missing = "it has no graph: `sinew locomotion` makes one, and --graph reads one";
        script.check(&Graph::new(character.graph.clone().context(missing)?, character.animations())?)?;
        // A whole number of steps for each frame, and at least the 60 a second that `simulate` takes.
        let rate = if (0.1..=1e3).contains(&fps) { fps * (60.0 / fps).ceil() } else { 60.0 };
        for key in self.stage.row().to_vec() {
            self.stage[key].runner.film = Some(Film { script: Script::default(), seconds, rate });
        }
        let actor = self.selected_mut();
        actor.driver = Driver::Graph;
        actor.runner.film = Some(Film { script: script.clone(), seconds, rate });
        actor.runner.terrain = script.slope.map_or(actor.runner.terrain, |degrees| Terrain::Slope(degrees as f32));
        Ok(self.update(0.0)?)
    }

    /// The selected actor runs its graph under Graph, and plays a clip under Animate. Returns whether that changed it.
    pub(super) fn suit_driver(&mut self, workspace: Workspace) -> bool {
        for key in self.stage.row().to_vec() {
            if workspace != Workspace::Graph || key != self.selected_key() {
                self.stage[key].runner.let_go();
                self.stage[key].runner.shown_node = None;
            }
        }
        let (has_graph, actor) = (self.character().graph.is_some(), self.selected_mut());
        let driver = match (workspace, actor.driver) {
            (Workspace::Graph, Driver::Controller) if has_graph => Driver::Graph,
            (Workspace::Animate, Driver::Graph) => Driver::Controller,
            _ => return false,
        };
        actor.driver = driver;
        self.select(super::Select::Instance(self.selected_key()));
        true
    }
}
