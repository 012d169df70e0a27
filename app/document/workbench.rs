//! Owns the workbench's state, and routes each action and each finished job to the code that handles it.

use std::path::{Path, PathBuf};

use sinew_engine::Kernels;
use sinew_engine::formats::ReadOptions;

use super::authoring::{self, Posing, frames, ik, rigging, timeline};
use super::files::{Autosave, Closing, Files, open, save};
use super::motions::Motions;
use super::notices::Notices;
use super::stage::Preview;
use super::{
    Action, BuiltIn, DisplaySettings, FileAction, Finished, Handle, IkAction, Jobs, Mode, Opening, PathRequest,
    Playback, RecoveryChoice, Scene, Select, Toggle, UnsavedChoice, View, ViewAction, Waker, Workspace,
};

pub struct Workbench {
    pub scene: Scene,
    pub mode: Mode,
    pub view: View,
    pub notices: Notices,
    pub jobs: Jobs,
    pub files: Files,
    pub motions: Motions,
    pub autosave: Autosave,
}

impl Workbench {
    /// Starts on the test bed. `data` is the folder for the library and the autosaves.
    pub fn new(kernels: Kernels, data: &Path, waker: Waker) -> anyhow::Result<Self> {
        let scene = BuiltIn::TestBed.scene(kernels)?;
        let mut notices = Notices::default();
        Ok(Self {
            motions: Motions::new(data, &mut notices),
            view: View::new(&scene, 1.5),
            scene,
            mode: Mode::default(),
            notices,
            jobs: Jobs::new(waker.clone()),
            files: Files::new(waker),
            autosave: Autosave::new(data),
        })
    }

    /// Carries out an action. A failure becomes a notice.
    pub fn apply(&mut self, action: Action) {
        let timeline_clip =
            |scene: &Scene| scene.animated().map(|(_, instance, controller)| (instance.asset, controller.clip()));
        let (before, is_undo) = (timeline_clip(&self.scene), matches!(action, Action::Undo | Action::Redo));
        let (keeps_poses, reframes) = (action.keeps_poses(), action.reframes());
        let result = self.route(action).and_then(|()| if reframes { self.reframe() } else { Ok(()) });
        if !keeps_poses || result.is_err() {
            self.settle(result);
        }
        if is_undo || timeline_clip(&self.scene) != before {
            self.scene.selection.pick(Vec::new());
        }
    }

    /// Advances by `dt` seconds, and collects finished background jobs.
    pub fn tick(&mut self, dt: f64) {
        self.notices.age(dt);
        if let Err(error) = self.update(dt) {
            self.notices.fail(error);
        }
        open::reload_changed(&self.files.watch, &self.scene.assets, &mut self.jobs, self.scene.stage.kernels());
        self.autosave.tick(&self.scene, &self.view, &mut self.notices, dt);
        while let Some(finished) = self.jobs.take_finished() {
            let result = finished.and_then(|finished| self.route_finished(finished));
            self.settle(result);
        }
    }

    /// Opens files in the background.
    pub fn open(&mut self, paths: Vec<PathBuf>, opening: Opening, options: &ReadOptions) {
        open::start(paths, opening, options, &mut self.scene, &mut self.jobs, &mut self.notices);
    }

    /// Call when the window has closed.
    pub fn close(mut self) -> anyhow::Result<()> {
        self.jobs.stop();
        self.autosave.close(&self.scene, &self.view, self.files.quit)
    }

    /// Whether a modal question is open.
    pub fn is_asking(&self) -> bool {
        self.files.unsaved.is_some() || self.files.request.is_some() || self.autosave.has_offer()
    }

    /// The viewport's display settings.
    pub fn display(&self) -> DisplaySettings {
        let is_picture = self.mode.workspace == Workspace::Export;
        let captions = if is_picture { self.view.export.captions } else { self.view.display.captions };
        self.mode.display(DisplaySettings { captions, ..self.view.display })
    }

    pub fn handle(&self) -> Option<Handle> {
        if let Some(tool) = self.mode.placing {
            return Some(self.scene.place_handle(tool));
        }
        Handle::of(self.scene.selected(), self.scene.node(), &self.mode, self.view.display.surface)
    }

    /// Whether the picture changes without input.
    pub fn is_moving(&self) -> bool {
        self.scene.stage.is_moving()
    }

    /// Seconds until a tick is needed even without input.
    pub fn seconds_until_due(&self) -> Option<f64> {
        let due = [self.notices.due_in(), self.autosave.due_in(), self.jobs.due_in()];
        due.into_iter().flatten().min_by(f64::total_cmp)
    }

    fn route(&mut self, action: Action) -> anyhow::Result<()> {
        let Self { scene, mode, view, notices, jobs, .. } = self;
        if !matches!(action, Action::Drag(_) | Action::View(_)) {
            // A key press during a drag may change the instance, the node or the skeleton being dragged.
            (mode.grab, mode.grabbed_place) = (None, None);
        }
        let (edits_joints, fps) = (mode.workspace.edits_joints(), frames::frame_rate(scene));
        match action {
            Action::Select(select) => self.select(select)?,
            Action::Playback(playback) if scene.selected().graph().is_some() => {
                scene.selected_mut().runner.control(playback)
            }
            Action::Playback(Playback::Step(way)) if mode.workspace == Workspace::Animate => {
                frames::step_frame(scene, way)?
            }
            Action::Playback(playback) => scene.control(playback)?,
            Action::View(ViewAction::Toggle(Toggle::Skeleton)) if edits_joints => mode.tools.bones ^= true,
            Action::View(ViewAction::Toggle(Toggle::Joints)) if edits_joints => mode.tools.joints ^= true,
            Action::View(ViewAction::Toggle(Toggle::Captions)) if mode.workspace == Workspace::Export => {
                view.export.captions ^= true;
            }
            Action::View(action) => self.change_view(action),
            Action::File(action) => self.route_file(action)?,
            Action::Edit(edit) => edit.apply(&mut scene.assets, scene.stage[scene.selection.instance()].asset)?,
            Action::Pose(action) => Posing { scene, tools: mode.tools, fps }.apply(action, &mut mode.clipboard)?,
            Action::Morph(action) => action.apply(scene, mode.tools.auto_key, fps)?,
            Action::Timeline(action) => timeline::apply(action, scene)?,
            Action::Curve(action) => action.apply(scene, jobs)?,
            Action::Prepare(action) => action.apply(scene, jobs)?,
            Action::Motion(action) => self.motions.apply(action, scene, jobs, notices)?,
            Action::Ik(action) => ik::apply(action, &mut scene.stage[scene.selection.instance()], &scene.assets)?,
            Action::Graph(action) => action.apply(scene, jobs)?,
            Action::KeyIk => Posing { scene, tools: mode.tools, fps }.key_ik()?,
            Action::Rig(action) => rigging::apply(action, scene, mode.tools.rig_click, jobs, notices)?,
            Action::Stage(action) => scene.arrange(action)?,
            Action::Placing(tool) => mode.placing = tool,
            Action::Drag(drag) if mode.placing.is_some() => {
                view.hold_still();
                scene.drag_place(*mode.grabbed_place.get_or_insert(scene.selected().current_place()), drag)?;
            }
            Action::Paint(touches) => {
                view.hold_still();
                let brush = (&mut mode.painter, mode.tools.brush);
                authoring::painting::paint(&touches, scene, brush, view.display.skinning())?;
            }
            Action::ResizeBrush(steps) => mode.tools.brush.resize(steps),
            Action::Drag(drag) => {
                if let Some(handle) = self.handle() {
                    self.view.hold_still();
                    authoring::drag(drag, handle, &mut self.scene, &mut self.mode, fps)?;
                }
            }
            Action::Workspace(workspace) => self.enter(workspace),
            Action::Crowd(settings) => scene.stage.crowd.iter_mut().try_for_each(|crowd| crowd.set(settings))?,
            Action::Tools(tools) => mode.tools = tools,
            Action::NextTool(step) => mode.tools.tool = mode.tools.tool.next(step),
            Action::EndGesture => scene.assets.end_gesture(),
            Action::Undo | Action::Redo => {
                let count = scene.stage.row().len();
                scene.step_history(action == Action::Undo).into_iter().for_each(|look| view.swap_look(look));
                if scene.stage.row().len() != count {
                    self.files.watch_sources(&scene.assets);
                    self.reframe()?;
                }
            }
            Action::AddInstance(driver) => scene.add_instance(driver)?,
            Action::RemoveInstance(key) => {
                scene.remove_instance(key);
                self.files.watch_sources(&scene.assets);
            }
            Action::ShowPose(key, pose) => scene.stage.show_pose(key, pose),
            Action::FlipPose(step) => scene.stage.flip_pose(&scene.assets, scene.selection.instance(), step),
            Action::Dismiss(index) => notices.dismiss(index),
            Action::CancelJob(index) => jobs.cancel(index),
        }
        Ok(())
    }

    /// The light is part of the scene. So is the camera in the Export tab, where the viewport is the picture.
    fn change_view(&mut self, action: ViewAction) {
        let [light, camera] = self.view.looks();
        let is_shot = self.mode.workspace == Workspace::Export && !matches!(action, ViewAction::Aspect(_));
        self.view.apply(action, &self.scene);
        let [new_light, new_camera] = self.view.looks();
        if light != new_light {
            self.scene.assets.record_look(light);
        } else if is_shot && camera != new_camera {
            self.scene.assets.record_look(camera);
        }
    }

    fn route_file(&mut self, action: FileAction) -> anyhow::Result<()> {
        match action {
            FileAction::Ask(request) => self.files.ask(request),
            FileAction::Picked(paths) => {
                if let Some(request) = self.files.request.take().filter(|_| !paths.is_empty()) {
                    self.route_paths(request, paths)?;
                }
            }
            FileAction::Open(paths, opening) => self.open(paths, opening, &ReadOptions::default()),
            FileAction::BuiltIn(built_in) => {
                self.notices.clear();
                let scene = built_in.scene(self.scene.stage.kernels())?;
                self.request_close(Closing::Scene(Box::new(scene), built_in.workspace()))?;
            }
            FileAction::Save => self.save()?,
            FileAction::Quit => self.request_close(Closing::Window)?,
            FileAction::Decide(choice) => {
                let Some(prompt) = &mut self.files.unsaved else { return Ok(()) };
                match choice {
                    UnsavedChoice::Save => return self.save(),
                    UnsavedChoice::Discard => prompt.is_discarded = true,
                    UnsavedChoice::Cancel => self.files.unsaved = None,
                }
                self.resume_close()?;
            }
            FileAction::Recover(RecoveryChoice::Recover) => {
                let recovery = self.autosave.recover(self.scene.stage.kernels(), &mut self.notices);
                self.show_assets(recovery.assets.clone(), Opening::for_recovery(&self.scene.assets))?;
                self.autosave.finish_recovery(recovery, &self.scene, &self.view)?;
            }
            FileAction::Recover(RecoveryChoice::Delete) => self.autosave.delete_offer(),
            FileAction::Recover(RecoveryChoice::Later) => self.autosave.postpone_offer(),
        }
        Ok(())
    }

    /// `paths` is not empty.
    fn route_paths(&mut self, request: PathRequest, paths: Vec<PathBuf>) -> anyhow::Result<()> {
        let Self { scene, notices, jobs, motions, .. } = self;
        let path = request.complete(paths[0].clone())?;
        match request {
            PathRequest::Open(opening) => self.open(paths, opening, &ReadOptions::default()),
            PathRequest::SaveAs => self.save_as(path)?,
            PathRequest::Export(_) => save::export(scene, &path, notices)?,
            PathRequest::Render(_) => self.files.render = Some(path),
            PathRequest::WindowPicture => self.files.window_picture = Some(path),
            PathRequest::Motion => Motions::read(path, None, scene, jobs),
            PathRequest::ControllerMotions => self.mode.motion_files.extend(paths),
            PathRequest::Skeleton => rigging::bind_to_file(path, scene, jobs),
            PathRequest::SaveMatch => motions.save_match(&path, scene, notices)?,
            PathRequest::LoadMatch => {
                motions.load_match(&path, scene, notices)?;
                self.reframe()?;
            }
            PathRequest::LibraryFolder => motions.library.move_to(path)?,
        }
        Ok(())
    }

    fn route_finished(&mut self, finished: Finished) -> anyhow::Result<()> {
        let Self { scene, notices, .. } = self;
        match finished {
            Finished::Opened(files, opening) => {
                let assets = open::report_all(files, opening, notices);
                self.show_assets(assets, opening)?;
            }
            Finished::Reloaded(key, files) => {
                if let Some(scene) = open::finish_reload(key, files, scene, notices)? {
                    self.request_close(Closing::Scene(Box::new(scene), self.mode.workspace))?;
                }
            }
            Finished::MotionRead(motion) => {
                if self.motions.finish_read(motion, scene, notices)? {
                    self.reframe()?;
                }
            }
            Finished::Rigged(edit) => edit.commit(&mut scene.assets, notices)?,
            Finished::Exported(path, warnings) => notices.exported(&path, &warnings),
        }
        Ok(())
    }

    fn show_assets(&mut self, assets: Vec<super::Asset>, opening: Opening) -> anyhow::Result<()> {
        if opening == Opening::Instead {
            let closing = open::new_scene(assets, self.scene.stage.kernels())?;
            return closing.map_or(Ok(()), |closing| self.request_close(closing));
        }
        assets.into_iter().try_for_each(|asset| self.scene.add(asset))?;
        self.files.watch_sources(&self.scene.assets);
        self.reframe()
    }

    fn save(&mut self) -> anyhow::Result<()> {
        match self.scene.document.clone() {
            Some(path) => self.save_as(path),
            None => self.route_file(FileAction::Ask(PathRequest::SaveAs)),
        }
    }

    fn save_as(&mut self, path: PathBuf) -> anyhow::Result<()> {
        save::document(&mut self.scene, &self.view, path, &self.files.watch, &mut self.notices)?;
        self.files.watch_sources(&self.scene.assets);
        self.resume_close()
    }

    fn request_close(&mut self, closing: Closing) -> anyhow::Result<()> {
        self.files.begin_close(closing, &self.scene);
        self.resume_close()
    }

    /// Carries out the pending close, unless there are still unsaved edits to ask about.
    fn resume_close(&mut self) -> anyhow::Result<()> {
        let Some(closing) = self.files.take_confirmed_close(&self.scene) else { return Ok(()) };
        match closing {
            Closing::Window => {
                self.files.quit = true;
                return Ok(());
            }
            Closing::Scene(scene, workspace) => {
                self.scene = *scene;
                self.scene.start_history();
                // These hold keys of the old scene, or settings chosen for its clip and its mesh.
                self.motions.forget_match();
                (self.files.request, self.view.export.range, self.mode.tools.rig_click) = Default::default();
                self.mode.tools.brush.is_on = false;
                self.enter(workspace);
            }
        }
        self.files.watch_sources(&self.scene.assets);
        self.reframe()?;
        self.view.restore(&self.scene);
        Ok(())
    }

    fn select(&mut self, select: Select) -> anyhow::Result<()> {
        self.scene.select(select);
        let node = self.scene.node();
        let is_leaf = self.scene.character().hierarchy().children(node).is_empty();
        match (self.mode.workspace, select) {
            // A joint cannot be posed while it moves.
            (Workspace::Animate, Select::Node(..)) => self.scene.selected_mut().set_paused(true),
            (Workspace::Ik, Select::Node(..) | Select::NextNode(_)) if is_leaf => {
                self.route(Action::Ik(IkAction::Limb(node)))?;
            }
            _ => {}
        }
        Ok(())
    }

    fn enter(&mut self, workspace: Workspace) {
        (self.mode.workspace, self.mode.placing) = (workspace, None);
        if workspace == Workspace::Graph
            && self.scene.selected().graph().is_none()
            && let Some((key, ..)) = self.scene.animated()
        {
            // An actor that shows a fixed pose keeps it.
            self.scene.select(Select::Instance(key));
        }
        if workspace == Workspace::Animate {
            // The timeline shows the active controller's clip, so that is the instance to pose.
            if let Some((key, ..)) = self.scene.animated() {
                self.scene.select(Select::Instance(key));
            }
            self.motions.library.scan();
        }
    }

    fn update(&mut self, dt: f64) -> anyhow::Result<()> {
        let has_new_driver = self.scene.suit_driver(self.mode.workspace);
        self.scene.stage.preview = Preview {
            at_rest: self.mode.shows_rest_pose().then(|| self.scene.selected_key()),
            without_ik: self.mode.workspace == Workspace::Animate,
            in_place: self.view.display.in_place,
        };
        self.scene.update(dt)?;
        self.mode.curve_watch.check(&self.scene, &mut self.notices);
        self.view.follow(&self.scene);
        if has_new_driver {
            self.view.frame_all(&self.scene);
        }
        Ok(())
    }

    /// Poses the stage again after a change, whether or not it succeeded, reports any error, and ends the undo step.
    fn settle(&mut self, result: anyhow::Result<()>) {
        if let Err(error) = result.and(self.update(0.0)) {
            self.notices.fail(error);
        }
        self.scene.record();
    }

    fn reframe(&mut self) -> anyhow::Result<()> {
        self.update(0.0)?;
        self.view.frame_all(&self.scene);
        Ok(())
    }
}
