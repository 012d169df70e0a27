//! The UI mode: the workspace, its tools, the drag in progress and the clipboard. None of it is saved.

use sinew_engine::HierarchyState;
use sinew_engine::rig::WeightPainter;

use super::authoring::{CurveWatch, Grab};
use super::ring::neighbour;
use super::{BrushSettings, DisplaySettings, Place, Surface};

#[derive(Default)]
pub struct Mode {
    pub workspace: Workspace,
    pub tools: Tools,
    /// The pose that Paste gives.
    pub clipboard: Option<HierarchyState>,
    pub(super) grab: Option<Grab>,
    /// While actors are being placed, the tool of their handle.
    pub placing: Option<Tool>,
    /// The place from which an actor is being dragged.
    pub(super) grabbed_place: Option<Place>,
    /// The files that "Make a controller" offers.
    pub motion_files: Vec<std::path::PathBuf>,
    pub(super) curve_watch: CurveWatch,
    pub(super) painter: WeightPainter,
}

impl Mode {
    pub fn is_painting(&self) -> bool {
        self.workspace == Workspace::Rig && self.tools.brush.is_on && self.placing.is_none()
    }

    /// Whether the selected instance is shown in its base pose.
    pub(super) fn shows_rest_pose(&self) -> bool {
        self.workspace == Workspace::Rig && !(self.is_painting() && self.tools.brush.posed)
    }

    /// A picture's display settings, with the skeleton shown as the workspace needs it.
    pub(super) fn display(&self, picture: DisplaySettings) -> DisplaySettings {
        let editing = DisplaySettings { skeleton: self.tools.bones, joints: self.tools.joints, ..picture };
        if self.is_painting() {
            return DisplaySettings { surface: Surface::Weights, mesh: true, ..editing };
        }
        if self.workspace.edits_joints() { editing } else { picture }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Workspace {
    #[default]
    Inspect,
    Animate,
    Ik,
    Rig,
    Export,
    Graph,
}

impl Workspace {
    pub const ALL: [Self; 6] = [Self::Inspect, Self::Animate, Self::Ik, Self::Rig, Self::Export, Self::Graph];

    pub fn name(self) -> &'static str {
        match self {
            Self::Inspect => "Inspect",
            Self::Animate => "Animate",
            Self::Ik => "IK",
            Self::Rig => "Rig",
            Self::Export => "Export",
            Self::Graph => "Graph",
        }
    }

    /// Whether joints are edited in it. The switches in [`Tools`] then show or hide them.
    pub(super) fn edits_joints(self) -> bool {
        matches!(self, Self::Animate | Self::Ik | Self::Rig)
    }
}

/// What dragging the selected joint does while animating.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Rotate,
    Move,
    Scale,
    /// Moves the joint by IK on its limb.
    Pull,
}

impl Tool {
    pub const ALL: [Self; 4] = [Self::Rotate, Self::Move, Self::Scale, Self::Pull];

    pub fn name(self) -> &'static str {
        match self {
            Self::Rotate => "Rotate",
            Self::Move => "Move",
            Self::Scale => "Scale",
            Self::Pull => "Pull limb",
        }
    }

    pub(super) fn next(self, step: isize) -> Self {
        neighbour(&Self::ALL, Some(self), step).unwrap_or_default()
    }
}

/// What a click on the mesh does while rigging.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RigClick {
    #[default]
    Select,
    AddChild,
    Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tools {
    /// Whether bones and joints are drawn through the mesh while editing. Pictures have their own switches.
    pub bones: bool,
    pub joints: bool,
    pub tool: Tool,
    /// Whether handles follow the joint's axes, and not the model's.
    pub local_axes: bool,
    pub snap: bool,
    pub auto_key: bool,
    /// Whether Animate shows the steps that prepare a clip. Posing then makes no key.
    pub preparing: bool,
    /// Whether the feet stay where they are when the hips are posed.
    pub pin_feet: bool,
    pub ghosts: bool,
    pub path: bool,
    pub curves: bool,
    pub rig_click: RigClick,
    pub children_follow: bool,
    pub brush: BrushSettings,
}

impl Default for Tools {
    fn default() -> Self {
        Self {
            bones: true,
            joints: true,
            tool: Tool::default(),
            local_axes: true,
            snap: false,
            auto_key: true,
            preparing: false,
            pin_feet: false,
            ghosts: false,
            path: false,
            curves: false,
            rig_click: RigClick::default(),
            children_follow: false,
            brush: BrushSettings::default(),
        }
    }
}
