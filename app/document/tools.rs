//! Which job the user is at, and how its tools are set.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Workspace {
    #[default]
    Inspect,
    Animate,
    Reach,
    Rig,
    Export,
}

impl Workspace {
    pub const ALL: [Self; 5] = [Self::Inspect, Self::Animate, Self::Reach, Self::Rig, Self::Export];

    pub fn name(self) -> &'static str {
        match self {
            Self::Inspect => "Inspect",
            Self::Animate => "Animate",
            Self::Reach => "IK",
            Self::Rig => "Rig",
            Self::Export => "Export",
        }
    }

    /// Whether its work is done on the joints, so that they are shown by the switches in [`Tools`].
    pub(super) fn works_on_joints(self) -> bool {
        matches!(self, Self::Animate | Self::Reach | Self::Rig)
    }
}

/// What dragging the selected joint does while animating.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tool {
    #[default]
    Rotate,
    Move,
    Scale,
    /// Pulls its limb after it.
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
    /// Whether bones and joints are seen through the mesh while working. Pictures have their own switches.
    pub bones: bool,
    pub joints: bool,
    pub tool: Tool,
    /// Whether handles follow the joint's axes, and not the figure's.
    pub local_axes: bool,
    pub snap: bool,
    pub auto_key: bool,
    pub ghosts: bool,
    pub path: bool,
    pub curves: bool,
    pub rig_click: RigClick,
    pub children_follow: bool,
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
            ghosts: false,
            path: false,
            curves: false,
            rig_click: RigClick::default(),
            children_follow: false,
        }
    }
}
