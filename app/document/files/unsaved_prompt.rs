//! Asks before unsaved edits are discarded.

use crate::document::{Scene, Workspace};

/// An operation that closes the scene.
pub(in crate::document) enum Closing {
    /// Replaces the scene, and enters a workspace.
    Scene(Box<Scene>, Workspace),
    Window,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnsavedChoice {
    Save,
    Discard,
    Cancel,
}

/// A pending close.
pub struct UnsavedPrompt {
    /// What the scene is called.
    pub name: String,
    pub(super) closing: Closing,
    pub(in crate::document) is_discarded: bool,
}
