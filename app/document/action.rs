//! All that the user can ask for. The UI returns these, and changes nothing itself.

use sinew_engine::{NodeIndex, PoseIndex};

use super::{
    Drag, Driver, Edit, FileAction, MotionAction, Playback, PoseAction, ReachAction, RigAction, StateKey,
    ThrongSettings, TimelineAction, Tools, ViewAction, Workspace,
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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Select {
    State(StateKey),
    Node(StateKey, NodeIndex),
    NextState(isize),
    /// In the order of the tree.
    NextNode(isize),
    NextController(isize),
}
