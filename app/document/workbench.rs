//! Everything that the window shows, and the one door through which it changes.

use std::path::Path;

use sinew_engine::{Character, HierarchyState, Kernels};

use super::authoring::Grab;
use super::files::{Autosave, Files, Loss};
use super::history::History;
use super::jobs::Jobs;
use super::motions::{Borrowed, Library};
use super::notices::Notices;
use super::ring::neighbour;
use super::{
    Action, AssetKey, BuiltIn, Driver, Edit, Look, ReachAction, Scene, Select, Toggle, Tool, Tools, View, ViewAction,
    Waker, Workspace,
};

/// Seconds between redraws of a progress bar. More often would take time from the work itself.
const PROGRESS_INTERVAL: f64 = 0.3;

pub struct Workbench {
    pub scene: Scene,
    pub view: View,
    pub tools: Tools,
    pub history: History,
    pub notices: Notices,
    pub jobs: Jobs,
    pub files: Files,
    pub library: Library,
    pub autosave: Autosave,
    /// The times of the keys that are selected in the timeline, in order.
    pub picked_keys: Vec<f64>,
    /// The pose that Paste gives.
    pub copied: Option<HierarchyState>,
    pub(super) borrowed: Option<Borrowed>,
    pub(super) grab: Option<Grab>,
}

impl Workbench {
    /// Starts on the test bed. `data` is the folder for the library and the autosaves.
    pub fn new(kernels: Kernels, data: &Path, waker: Waker) -> anyhow::Result<Self> {
        let scene = BuiltIn::TestBed.scene(kernels)?;
        let mut notices = Notices::default();
        Ok(Self {
            library: Library::new(data, &mut notices),
            view: View::new(&scene, 1.5),
            scene,
            tools: Tools::default(),
            history: History::default(),
            notices,
            jobs: Jobs::new(waker.clone()),
            files: Files::new(waker),
            autosave: Autosave::new(data),
            picked_keys: Vec::new(),
            copied: None,
            borrowed: None,
            grab: None,
        })
    }

    /// Does what was asked, or says why not.
    pub fn apply(&mut self, action: Action) {
        let on_show = |scene: &Scene| scene.animated().map(|(_, state, controller)| (state.asset, controller.clip()));
        let (before, goes_back) = (on_show(&self.scene), matches!(action, Action::Undo | Action::Redo));
        let keeps_poses = action.keeps_poses();
        let result = self.try_apply(action);
        if !keeps_poses || result.is_err() {
            self.settle(result);
        }
        if goes_back || on_show(&self.scene) != before {
            self.picked_keys.clear();
        }
    }

    /// Lets `dt` seconds pass, and takes in what the background has finished.
    pub fn tick(&mut self, dt: f64) {
        self.notices.age(dt);
        if let Err(error) = self.pose_states(dt) {
            self.notices.fail(error);
        }
        self.reload_changed();
        self.tick_autosave(dt);
        while let Some(finish) = self.jobs.take_finished() {
            let result = finish(self);
            self.settle(result);
        }
    }

    /// Whether a question waits for its answer.
    pub fn is_asking(&self) -> bool {
        self.files.held.is_some() || self.files.request.is_some() || self.autosave.has_offer()
    }

    /// What the viewport shows: a picture's look, but for the skeleton that the work in hand needs.
    pub fn look(&self) -> Look {
        let working = Look { skeleton: self.tools.bones, joints: self.tools.joints, ..self.view.look };
        if self.scene.workspace.works_on_joints() { working } else { self.view.look }
    }

    /// Whether the picture changes by itself.
    pub fn is_moving(&self) -> bool {
        let circles = |state: &super::State| {
            self.scene.workspace != Workspace::Animate && state.reaches.iter().any(|reach| reach.tuning.circles)
        };
        self.scene.states().any(|(_, state)| state.is_playing() || circles(state))
            || self.scene.throng.as_ref().is_some_and(|throng| throng.settings.playing)
    }

    /// How long until something happens that needs no one to ask for it.
    pub fn seconds_until_due(&self) -> Option<f64> {
        let progress = (!self.jobs.running().is_empty()).then_some(PROGRESS_INTERVAL);
        self.notices
            .all()
            .iter()
            .filter_map(|notice| notice.seconds_left)
            .chain(self.autosave.due_in)
            .chain(progress)
            .min_by(f64::total_cmp)
    }

    fn pose_states(&mut self, dt: f64) -> anyhow::Result<()> {
        self.scene.update(dt)?;
        self.view.update(&mut self.scene);
        Ok(())
    }

    /// Shows what came of some work, whether or not it went well.
    fn settle(&mut self, result: anyhow::Result<()>) {
        if let Err(error) = result.and(self.pose_states(0.0)) {
            self.notices.fail(error);
        }
    }

    fn try_apply(&mut self, action: Action) -> anyhow::Result<()> {
        if !matches!(action, Action::Drag(_) | Action::View(_)) {
            // A key pressed during a drag may change the state, the node or the skeleton under it.
            self.grab = None;
        }
        let is_working = self.scene.workspace.works_on_joints();
        match action {
            Action::Select(select) => self.select(select)?,
            Action::Playback(playback) => {
                if let (Some(edit), Some((_, state, _))) = (playback.apply(&mut self.scene)?, self.scene.controlled()) {
                    self.edit(state.asset, edit)?;
                }
            }
            Action::View(ViewAction::Toggle(Toggle::Skeleton)) if is_working => self.tools.bones ^= true,
            Action::View(ViewAction::Toggle(Toggle::Joints)) if is_working => self.tools.joints ^= true,
            Action::View(action) => self.view.apply(action, &self.scene),
            Action::File(action) => self.file_action(action)?,
            Action::Edit(edit) => self.edit(self.scene.selected().asset, edit)?,
            Action::Pose(action) => self.pose(action)?,
            Action::Timeline(action) => self.timeline(action)?,
            Action::Motion(action) => self.motion(action)?,
            Action::Reach(action) => self.reach(action)?,
            Action::Rig(action) => self.rig(action)?,
            Action::Drag(drag) => self.drag(drag)?,
            Action::Workspace(workspace) => self.enter(workspace),
            Action::Throng(settings) => self.scene.throng.iter_mut().try_for_each(|throng| throng.set(settings))?,
            Action::Tools(tools) => self.tools = tools,
            Action::NextTool(step) => {
                self.tools.tool = neighbour(&Tool::ALL, Some(self.tools.tool), step).unwrap_or_default()
            }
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
            Action::CancelJob(index) => self.jobs.cancel(index),
        }
        Ok(())
    }

    pub(super) fn edit(&mut self, asset: AssetKey, edit: Edit) -> anyhow::Result<()> {
        self.history.edit(&mut self.scene, asset, edit.name(), |character| edit.apply(character))
    }

    pub(super) fn edit_selected<T>(
        &mut self,
        name: &'static str,
        change: impl FnOnce(&mut Character) -> anyhow::Result<T>,
    ) -> anyhow::Result<T> {
        let asset = self.scene.selected().asset;
        self.history.edit(&mut self.scene, asset, name, change)
    }

    fn select(&mut self, select: Select) -> anyhow::Result<()> {
        self.scene.select(select);
        let node = self.scene.node();
        match (self.scene.workspace, select) {
            // A joint cannot be posed while it moves.
            (Workspace::Animate, Select::Node(..)) => {
                self.scene.selected_mut().controller.iter_mut().for_each(|c| c.paused = true)
            }
            (Workspace::Reach, Select::Node(..) | Select::NextNode(_))
                if self.scene.character().hierarchy().children(node).is_empty() =>
            {
                self.reach(ReachAction::Limb(node))?;
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn enter(&mut self, workspace: Workspace) {
        self.scene.workspace = workspace;
        if workspace == Workspace::Animate {
            // The timeline is the chosen controller's, so that is the state to pose.
            if let Some((key, ..)) = self.scene.animated() {
                self.scene.select(Select::State(key));
            }
            self.library.scan();
        }
    }

    pub(super) fn reframe(&mut self) -> anyhow::Result<()> {
        self.pose_states(0.0)?;
        self.view.frame_all(&self.scene);
        Ok(())
    }
}
