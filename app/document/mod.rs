//! The workbench's state and every operation on it. Nothing here depends on egui or wgpu.
//!
//! | Part | Holds |
//! |---|---|
//! | `Assets` | The open characters, their revisions and the scene's undo history |
//! | `Stage` | The actors (instances) with their places, animators and IK chains; the crowd and the clock |
//! | `Selection` | The selected instance, node, controller and keys |
//! | [`Mode`] | The workspace, the tools, the drag in progress and the clipboard |
//! | [`View`] | The camera, and the display and export settings |
//!
//! The first three share keys, so a [`Scene`] keeps them together. [`Workbench`] owns all five. It routes each
//! [`Action`] to `authoring`, `files`, `graphs` or `motions`, and lends that job only the parts it needs.

mod action;
mod assets;
mod authoring;
mod bounds;
mod builtin;
mod files;
mod graphs;
mod jobs;
mod mode;
mod motions;
mod notices;
mod ring;
mod scene;
mod selection;
mod stage;
mod staging;
#[cfg(test)]
mod tests;
mod versioned;
mod view;
mod workbench;

pub use action::Action;
pub use assets::{Asset, AssetKey};
#[cfg(test)]
pub use authoring::key_times;
pub use authoring::{BrushSettings, Touch};
pub use authoring::{
    CurveAction, KeyChange, active_keys, curves_version, first_key, frame_rate, interpolation_at, outline, row_keys,
};
pub use authoring::{
    Drag, Edit, Handle, IkAction, MorphAction, PoseAction, RigAction, SAME_KEY, TimelineAction, ghosts, is_among,
    key_angles, morphs, path, snap_time,
};
pub use authoring::{PrepareAction, describe};
pub use bounds::Bounds;
pub use builtin::{BuiltIn, MOTION_NAMES, with_default_body};
pub use files::{FileAction, Opening, PathRequest, RecoveryChoice, UnsavedChoice, keeping_original};
pub use graphs::{GraphAction, MotionSource, Plan, names as graph_names, parts as graph_parts};
pub use jobs::{Finished, Jobs, Waker};
pub use mode::{Mode, RigClick, Tool, Tools, Workspace};
pub use motions::{Entry, MotionAction, Retargeting, mark_contacts};
pub use notices::Severity;
pub use scene::Scene;
pub use selection::{ChannelKeys, KeyScope, Select};
pub use stage::{
    Attachment, CrowdSettings, Driver, EndAction, IkChain, IkSettings, Instance, InstanceKey, MAX_INSTANCES, Place,
    Playback, StageCrowd,
};
pub use stage::{Block, RECORDED_SECONDS, Runner, Terrain, course};
pub use staging::StageAction;
pub use view::{
    Camera, CameraMove, DisplaySettings, ExportSettings, Lens, MAX_SIDE, Surface, Toggle, View, ViewAction,
};
pub use view::{Ray, Viewpoint};
pub use workbench::Workbench;
