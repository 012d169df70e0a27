//! Asks before unsaved edits are discarded.

use crate::document::{AssetKey, InstanceKey, Scene, Workspace};

/// An operation that may close characters.
pub(in crate::document) enum Closing {
    /// Replaces the scene, and enters a workspace.
    Scene(Box<Scene>, Workspace),
    Instance(InstanceKey),
    Window,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnsavedChoice {
    Save,
    Discard,
    Cancel,
}

/// A pending close. It asks about one unsaved character at a time.
pub struct UnsavedPrompt {
    /// The name of the character being asked about.
    pub name: String,
    asset: AssetKey,
    pub(super) closing: Closing,
    discarded: Vec<AssetKey>,
}

impl UnsavedPrompt {
    pub(super) fn new(closing: Closing) -> Self {
        Self { name: String::new(), asset: AssetKey::default(), closing, discarded: Vec::new() }
    }

    /// The character being asked about.
    pub(in crate::document) fn asset(&self) -> AssetKey {
        self.asset
    }

    pub(in crate::document) fn discard(&mut self) {
        self.discarded.push(self.asset);
    }

    /// Moves on to the next character to ask about. Returns whether there is one.
    pub(super) fn find_unsaved(&mut self, scene: &Scene) -> bool {
        let closes = |asset: AssetKey| match self.closing {
            Closing::Instance(removed) => {
                scene.stage.instances().all(|(key, instance)| key == removed || instance.asset != asset)
            }
            Closing::Scene(..) | Closing::Window => true,
        };
        let mut unsaved = scene.assets.iter().filter(|(_, asset)| asset.has_unsaved_edits());
        let Some((key, asset)) = unsaved.find(|(key, _)| closes(*key) && !self.discarded.contains(key)) else {
            return false;
        };
        (self.asset, self.name) = (key, asset.character.name.clone());
        true
    }
}
