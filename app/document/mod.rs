//! What the workbench holds and all that can be done to it. Nothing here knows of egui or wgpu.
//!
//! A [`Workbench`] is a [`Scene`] and a [`View`] of it. It changes only through an [`Action`], which
//! `authoring`, `files` or `motions` carries out.

mod action;
mod authoring;
mod builtin;
mod files;
mod history;
mod jobs;
mod motions;
mod notices;
mod ring;
mod scene;
#[cfg(test)]
mod tests;
mod tools;
mod versioned;
mod view;
mod workbench;

pub use action::Action;
pub use authoring::{
    Drag, Edit, Handle, PoseAction, ReachAction, RigAction, SAME_KEY, TimelineAction, curves, is_among, key_angles,
    key_times, neighbours, path,
};
pub use builtin::{BuiltIn, MOTION_NAMES, embodied};
pub use files::{FileAction, Opening, PathRequest, Verdict};
pub use jobs::Waker;
pub use motions::{Entry, MotionAction};
pub use notices::Severity;
pub use scene::{
    Asset, AssetKey, Bounds, Driver, EndAction, MAX_INSTANCES, Playback, Reach, Scene, Select, State, StateKey, Throng,
    ThrongSettings, Tuning,
};
pub use tools::{RigClick, Tool, Tools, Workspace};
pub use view::{Camera, CameraMove, Film, Lens, Look, MAX_SIDE, Surface, Toggle, View, ViewAction};
pub use workbench::Workbench;
