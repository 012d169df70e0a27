//! Every user action. The UI returns these, and changes nothing itself.

use sinew_engine::PoseIndex;

use super::{
    CrowdSettings, CurveAction, Drag, Driver, Edit, FileAction, IkAction, InstanceKey, MorphAction, MotionAction,
    PathRequest, Playback, PoseAction, RigAction, Select, StageAction, TimelineAction, Tool, Tools, ViewAction,
    Workspace,
};

#[derive(Clone, Debug, PartialEq)]
pub enum Action {
    Select(Select),
    Playback(Playback),
    View(ViewAction),
    File(FileAction),
    /// A change to the selected instance's character.
    Edit(Edit),
    Pose(PoseAction),
    Morph(MorphAction),
    Timeline(TimelineAction),
    Curve(CurveAction),
    Prepare(super::PrepareAction),
    Motion(MotionAction),
    Graph(super::GraphAction),
    Ik(IkAction),
    /// Keys the solved pose, and removes the IK chains.
    KeyIk,
    Rig(RigAction),
    /// A part of a stroke of the weight brush.
    Paint(Vec<super::Touch>),
    ResizeBrush(i32),
    /// The handle in the viewport is being dragged.
    Drag(Drag),
    Workspace(Workspace),
    Tools(Tools),
    NextTool(isize),
    Crowd(CrowdSettings),
    /// The pointer is up, so the next edit starts a new undo step.
    EndGesture,
    Undo,
    Redo,
    /// A new instance of the selected character.
    AddInstance(Driver),
    RemoveInstance(InstanceKey),
    Stage(StageAction),
    /// Gives the handle to the selected actor as a whole, with this tool; `None` gives it back to the workspace.
    Placing(Option<Tool>),
    ShowPose(InstanceKey, PoseIndex),
    /// Steps a key-pose instance through its pool: the selected one, or else the first.
    FlipPose(isize),
    /// Closes a notice.
    Dismiss(usize),
    /// Cancels a background job.
    CancelJob(usize),
}

impl Action {
    /// Asks the user for a path.
    pub fn ask(request: PathRequest) -> Self {
        Self::File(FileAction::Ask(request))
    }

    /// Whether it leaves every pose as it is. These actions can arrive in every frame.
    pub(super) fn keeps_poses(&self) -> bool {
        use ViewAction::{Aspect, Orbit, Pan, Zoom};
        matches!(self, Self::EndGesture | Self::View(Orbit(_) | Pan(_) | Zoom(_) | Aspect(_)))
    }

    /// Whether the camera frames the scene again after it.
    pub(super) fn reframes(&self) -> bool {
        use super::GraphAction::{Drive, Restart, Run, Terrain};
        use MotionAction::{Pair, PlayBuiltIn};
        use StageAction::{Holder, LabStates, LineUp};
        matches!(self, Self::AddInstance(_) | Self::Rig(RigAction::Space(_)) | Self::Motion(Pair(..) | PlayBuiltIn(_)))
            || matches!(self, Self::Graph(Run | Drive(true) | Restart | Terrain(_)))
            || matches!(self, Self::RemoveInstance(_) | Self::Stage(Holder(_) | LineUp | LabStates))
    }
}
