//! What the workbench holds and all that can be done to it. Nothing here knows of egui or wgpu.

mod action;
mod asset;
mod authoring;
mod autosave;
mod bounds;
mod builtin;
mod camera;
mod edit;
mod files;
mod film;
mod handle;
mod history;
mod jobs;
mod library;
mod look;
mod loss;
mod motions;
mod notices;
mod open;
mod playback;
mod reach;
mod rigging;
mod scene;
mod stage;
mod state;
#[cfg(test)]
mod tests;
mod throng;
mod tools;
mod view;
mod watch;
mod workbench;

pub use action::{Action, Select};
pub use asset::{Asset, AssetKey};
pub use authoring::{PoseAction, SAME_KEY, TimelineAction, curves, is_among, key_times, neighbours, path};
pub use bounds::Bounds;
pub use builtin::{BuiltIn, MOTION_NAMES, embodied};
pub use camera::{Camera, Lens};
pub use edit::Edit;
pub use files::{FileAction, PathRequest};
pub use film::{CameraMove, Film, MAX_SIDE};
pub use handle::{Drag, Handle};
pub use jobs::Waker;
pub use library::Entry;
pub use look::{Look, Surface, Toggle};
pub use loss::Verdict;
pub use motions::{MotionAction, read_joint_map};
pub use notices::Severity;
pub use open::Opening;
pub use playback::{EndAction, Playback};
pub use reach::{Reach, ReachAction, Tuning};
pub use rigging::RigAction;
pub use scene::Scene;
pub use state::{Driver, State, StateKey};
pub use throng::{MAX_INSTANCES, Throng, ThrongSettings};
pub use tools::{RigClick, Tool, Tools, Workspace};
pub use view::{View, ViewAction};
pub use workbench::Workbench;

/// `step` places on from `current` in a ring of `count`.
fn cycle(current: usize, step: isize, count: usize) -> usize {
    (current as isize + step).rem_euclid(count.max(1) as isize) as usize
}

/// The item `step` places on from `current` in a ring. If `current` is not in it, the first.
pub fn neighbour<T: Copy + PartialEq>(ring: &[T], current: Option<T>, step: isize) -> Option<T> {
    let place = ring.iter().position(|&item| Some(item) == current);
    ring.get(place.map_or(0, |place| cycle(place, step, ring.len()))).copied()
}
