//! All that the user can ask for. The UI returns these, and changes nothing itself.

use sinew_engine::PoseIndex;

use super::{
    Drag, Driver, Edit, FileAction, MotionAction, PathRequest, Playback, PoseAction, ReachAction, RigAction, Select,
    StateKey, ThrongSettings, TimelineAction, Tools, ViewAction, Workspace,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Select(Select),
    Playback(Playback),
    View(ViewAction),
    File(FileAction),
    /// A change to the selected state's character.
    Edit(Edit),
    Pose(PoseAction),
    Timeline(TimelineAction),
    Motion(MotionAction),
    Reach(ReachAction),
    Rig(RigAction),
    /// The handle in the viewport is being dragged.
    Drag(Drag),
    Workspace(Workspace),
    Tools(Tools),
    NextTool(isize),
    Throng(ThrongSettings),
    /// The pointer is up, so the next edit starts a new undo step.
    EndGesture,
    Undo,
    Redo,
    /// A new state of the selected character.
    AddState(Driver),
    RemoveState(StateKey),
    ShowPose(StateKey, PoseIndex),
    /// Steps a key-pose state through its pool: the selected one, or else the first.
    FlipPose(isize),
    /// Takes a notice off the screen.
    Dismiss(usize),
    /// Stops one of the jobs in the background.
    CancelJob(usize),
}

impl Action {
    /// Has the user pick a path.
    pub fn ask(request: PathRequest) -> Self {
        Self::File(FileAction::Ask(request))
    }

    /// Whether no state needs posing again after it. These are the ones that come in every frame.
    pub(super) fn keeps_poses(&self) -> bool {
        use ViewAction::{Aspect, Orbit, Pan, Zoom};
        matches!(self, Self::EndGesture | Self::View(Orbit(_) | Pan(_) | Zoom(_) | Aspect(_)))
    }
}
