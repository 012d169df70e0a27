//! Takes a view's settings for a document, and applies them again.

use glam::Vec3;
use sinew_engine::{Error, NodeIndex};

use super::settings::{Follow, Settings};
use super::{Followed, View, travel};
use crate::document::{Instance, Scene};

impl View {
    /// The view settings that a document stores.
    pub(in crate::document) fn settings(&self, scene: &Scene) -> Result<Settings, Error> {
        let (mut start, mut view, mut framed) = (scene.snapshot(), self.clone(), self.clone());
        start.stage.restart_graphs();
        start.set_time(0.0)?;
        view.follow(&start);
        view.camera.shift(-lead(scene).slot);
        framed.frame_all(&start);
        Ok(Settings {
            export: self.export,
            display: self.display,
            camera: view.camera,
            alone: scene.stage.instances().count() == 1,
            follow: Some(view.stored_follow(scene)).filter(|&follow| follow != framed.stored_follow(scene)),
        })
    }

    /// Applies the settings of the scene's document. Returns whether it has any.
    pub fn restore(&mut self, scene: &Scene) -> bool {
        let Some(settings) = scene.assets.iter().next().and_then(|(_, asset)| asset.settings) else { return false };
        (self.export, self.display) = (settings.export, settings.display);
        // The stored camera is for the start of the clip, and the scene may have been saved later in it.
        let mut start = scene.snapshot();
        start.stage.preview.in_place = self.display.in_place;
        let start = if start.set_time(0.0).is_ok() { &start } else { scene };
        self.frame_all(start);
        if let Some(follow) = settings.follow {
            self.followed = followed(follow, start);
        }
        (self.camera, self.untouched) = (settings.camera, false);
        self.camera.shift(lead(scene).slot);
        true
    }

    fn stored_follow(&self, scene: &Scene) -> Follow {
        let joint = |Followed { instance, node, axes, .. }| {
            let actor = scene.stage.row().iter().position(|&key| key == instance)?;
            Some(Follow::Joint { actor, node: node.0, level: axes.y == 0.0 })
        };
        self.followed.and_then(joint).unwrap_or(Follow::Nothing)
    }
}

fn followed(follow: Follow, scene: &Scene) -> Option<Followed> {
    let Follow::Joint { actor, node, level } = follow else { return None };
    let ((key, instance), node) = (scene.stage.instances().nth(actor)?, NodeIndex(node));
    let axes = Vec3::new(1.0, if level { 0.0 } else { 1.0 }, 1.0);
    (node.get() < instance.pose.object().len()).then(|| Followed {
        instance: key,
        node,
        last: travel(instance, node),
        axes,
        heading: None,
    })
}

/// The instance that a saved camera is relative to.
fn lead(scene: &Scene) -> &Instance {
    scene.controlled().map_or(scene.selected(), |(_, instance, _)| instance)
}
