//! Everything that the window shows, and the one door through which it changes.

use sinew_engine::Kernels;

use super::files::Files;
use super::history::History;
use super::jobs::Jobs;
use super::loss::Loss;
use super::notices::Notices;
use super::view::View;
use super::{Action, AssetKey, BuiltIn, Driver, Edit, Scene, Severity, Waker};

pub struct Workbench {
    pub scene: Scene,
    pub view: View,
    pub history: History,
    pub notices: Notices,
    pub jobs: Jobs,
    pub files: Files,
}

impl Workbench {
    /// Starts on the test bed.
    pub fn new(kernels: Kernels, waker: Waker) -> anyhow::Result<Self> {
        let scene = BuiltIn::TestBed.scene(kernels)?;
        Ok(Self {
            view: View::new(&scene, 1.5),
            scene,
            history: History::default(),
            notices: Notices::default(),
            jobs: Jobs::new(waker.clone()),
            files: Files::new(waker),
        })
    }

    /// Does what was asked, or says why not.
    pub fn apply(&mut self, action: Action) {
        let result = self.try_apply(action);
        self.settle(result);
    }

    /// Lets `dt` seconds pass, and takes in what the background has finished.
    pub fn tick(&mut self, dt: f64) {
        self.notices.age(dt);
        let result = self.scene.update(dt);
        self.settle(result.map_err(Into::into));
        self.reload_changed();
        while let Some(finish) = self.jobs.take_finished() {
            let result = finish(self);
            self.settle(result);
        }
    }

    /// Whether the picture changes by itself.
    pub fn is_moving(&self) -> bool {
        self.scene.states().any(|(_, state)| state.is_playing()) || !self.jobs.running().is_empty()
    }

    /// How long until something happens that needs no one to ask for it.
    pub fn seconds_until_due(&self) -> Option<f64> {
        self.notices.all().iter().filter_map(|notice| notice.seconds_left).min_by(f64::total_cmp)
    }

    fn settle(&mut self, result: anyhow::Result<()>) {
        if let Err(error) = result.and(self.scene.update(0.0).map_err(Into::into)) {
            self.notices.push(Severity::Error, format!("{error:#}"));
        }
        self.view.update(&self.scene);
    }

    fn try_apply(&mut self, action: Action) -> anyhow::Result<()> {
        match action {
            Action::Select(select) => self.scene.select(select),
            Action::Playback(playback) => {
                if let (Some(edit), Some((_, state, _))) = (playback.apply(&mut self.scene)?, self.scene.controlled()) {
                    self.edit(state.asset, edit)?;
                }
            }
            Action::View(action) => self.view.apply(action, &self.scene),
            Action::File(action) => self.file_action(action)?,
            Action::Edit(edit) => self.edit(self.scene.selected().asset, edit)?,
            Action::EndGesture => self.history.end_gesture(),
            Action::Undo => self.history.undo(&mut self.scene),
            Action::Redo => self.history.redo(&mut self.scene),
            Action::AddState(driver) => {
                self.scene.add_state(self.scene.selected().asset, driver);
                self.reframe()?;
            }
            Action::RemoveState(key) => self.risk(Loss::State(key))?,
            Action::ShowPose(key, pose) => {
                if let Some(state) =
                    self.scene.states.get_mut(key).filter(|state| matches!(state.driver, Driver::Key(_)))
                {
                    state.driver = Driver::Key(pose);
                }
            }
            Action::FlipPose(step) => self.scene.flip_pose(step),
            Action::Dismiss(index) => self.notices.dismiss(index),
            Action::CancelJobs => self.jobs.cancel(),
        }
        Ok(())
    }

    pub(super) fn edit(&mut self, asset: AssetKey, edit: Edit) -> anyhow::Result<()> {
        self.history.edit(&mut self.scene, asset, edit.name(), |character| edit.apply(character))
    }

    pub(super) fn reframe(&mut self) -> anyhow::Result<()> {
        self.scene.update(0.0)?;
        self.view.frame_all(&self.scene);
        Ok(())
    }
}
