//! What the workbench holds and all that can be done to it. Nothing here knows of egui or wgpu.

mod action;
mod asset;
mod bounds;
mod builtin;
mod camera;
mod edit;
mod files;
mod history;
mod jobs;
mod look;
mod loss;
mod notices;
mod open;
mod playback;
mod scene;
mod stage;
mod state;
mod view;
mod watch;
mod workbench;

pub use action::{Action, Select};
pub use asset::{Asset, AssetKey};
pub use bounds::Bounds;
pub use builtin::{BuiltIn, embodied};
pub use camera::{Camera, Lens};
pub use edit::Edit;
pub use files::{FileAction, PathRequest};
pub use jobs::Waker;
pub use look::{Look, Toggle};
pub use loss::Verdict;
pub use notices::Severity;
pub use open::Opening;
pub use playback::{EndAction, Playback};
pub use scene::Scene;
pub use state::{Driver, State, StateKey};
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
