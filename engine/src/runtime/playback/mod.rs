//! Playheads: how time moves through clips, and which events it crosses. Nothing here reads a pose.

mod controller;
mod events;
mod playhead;

pub use controller::ClipController;
pub use events::Events;
pub(crate) use playhead::Playhead;
pub use playhead::Step;
