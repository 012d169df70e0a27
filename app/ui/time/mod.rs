//! The bottom panel: the active controller, and its clip as a bar or as keys.

pub mod axis;
mod contacts;
mod controllers;
mod curves;
mod events;
mod key_bar;
mod key_row;
mod ruler;
mod scrubber;
mod timeline;
mod transport;

use egui::Ui;

use super::graph::recorder;
use super::{Cx, theme};
use crate::document::Workspace;

#[derive(Default)]
pub(super) struct Time {
    key_bar: key_bar::KeyBar,
    timeline: timeline::Timeline,
}

impl Time {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        let (scene, is_animating) = (&cx.bench.scene, cx.bench.mode.workspace == Workspace::Animate);
        if let Some(runner) = scene.selected().graph() {
            ui.horizontal(|ui| recorder::transport(ui, cx, runner));
            recorder::states(ui, cx);
            return controllers::show(ui, cx);
        }
        if !is_animating && scene.controlled().is_none() {
            recorder::states(ui, cx);
        }
        let Some((_, instance, controller)) = (if is_animating { scene.animated() } else { scene.controlled() }) else {
            if is_animating {
                // The first pose makes a clip, and the viewport must not shrink during the drag.
                ui.set_min_height(2.0 * (theme::ROW + ui.spacing().item_spacing.y) + timeline::HEIGHT);
                ui.weak("Pose a joint to start a clip, or play one from the library.");
            } else {
                ui.weak("Nothing plays here yet. Under Animate you can key a clip, or play one from the library.");
            }
            return;
        };
        let clips = &scene.asset_of(instance).character.clips;
        transport::show(ui, cx, instance, controller, clips);
        if is_animating {
            self.key_bar.show(ui, cx, controller);
            self.timeline.show(ui, cx, controller);
        } else {
            scrubber::show(ui, cx, controller, clips);
            recorder::states(ui, cx);
            controllers::show(ui, cx);
        }
    }
}
