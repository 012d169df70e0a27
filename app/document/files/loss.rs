//! Asks before unsaved edits are thrown away.

use crate::document::{AssetKey, Scene, StateKey, Workbench, Workspace};

/// Something that closes characters.
pub(in crate::document) enum Loss {
    /// Another scene takes this one's place.
    Scene(Box<Scene>, Workspace),
    State(StateKey),
    Everything,
}

/// A loss that waits for the user's word on one character.
pub struct Held {
    pub name: String,
    asset: AssetKey,
    loss: Loss,
    /// Those that they have already let go.
    waived: Vec<AssetKey>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Save,
    Discard,
    Cancel,
}

impl Workbench {
    pub(in crate::document) fn risk(&mut self, loss: Loss) -> anyhow::Result<()> {
        self.proceed(loss, Vec::new())
    }

    pub(super) fn decide(&mut self, verdict: Verdict) -> anyhow::Result<()> {
        let Some(held) = &mut self.files.held else { return Ok(()) };
        let asset = held.asset;
        match verdict {
            Verdict::Save => return self.save(asset),
            Verdict::Discard => held.waived.push(asset),
            Verdict::Cancel => self.files.held = None,
        }
        self.resume()
    }

    /// Goes on with the held loss, if nothing stands in its way now.
    pub(super) fn resume(&mut self) -> anyhow::Result<()> {
        self.files.held.take().map_or(Ok(()), |held| self.proceed(held.loss, held.waived))
    }

    fn proceed(&mut self, loss: Loss, waived: Vec<AssetKey>) -> anyhow::Result<()> {
        let closes = |asset: AssetKey| match loss {
            Loss::State(removed) => self.scene.states().all(|(key, state)| key == removed || state.asset != asset),
            _ => true,
        };
        let at_risk =
            self.scene.assets().find(|(key, asset)| asset.has_unsaved_edits() && closes(*key) && !waived.contains(key));
        if let Some((key, asset)) = at_risk {
            self.files.held = Some(Held { name: asset.character.name.clone(), asset: key, loss, waived });
            return Ok(());
        }
        match loss {
            Loss::Everything => self.files.quit = true,
            Loss::State(key) => self.scene.remove_state(key),
            Loss::Scene(scene, workspace) => {
                self.history.retain(|_| false);
                // All these name things in the old scene, and the new one reuses its keys.
                (self.scene, self.borrowed, self.files.request) = (*scene, None, None);
                self.picked_keys.clear();
                // These were chosen for its clip and for its mesh.
                (self.view.film.range, self.tools.rig_click) = Default::default();
                self.enter(workspace);
                self.watch_sources();
                self.reframe()?;
                self.view.restore(&self.scene);
                return Ok(());
            }
        }
        self.history.retain(|asset| self.scene.assets.contains_key(asset));
        self.watch_sources();
        self.reframe()
    }
}
