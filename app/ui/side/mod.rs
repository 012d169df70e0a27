//! The panel at the right, which has a page for each workspace.

mod animate;
mod export;
mod inspector;
mod library;
mod reach;
mod rig;

use egui::{ScrollArea, Ui};

use super::{Cx, keys};
use crate::document::Workspace;

#[derive(Default)]
pub(super) struct Side {
    library: library::Library,
}

impl Side {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        ScrollArea::vertical()
            .id_salt(cx.bench.scene.workspace.name())
            .auto_shrink(false)
            .show(ui, |ui| self.page(ui, cx));
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Cx<'_>) {
        match cx.bench.scene.workspace {
            Workspace::Inspect => {
                inspector::show(ui, cx);
                keys::show(ui);
            }
            Workspace::Animate => {
                animate::show(ui, cx);
                self.library.show(ui, cx);
            }
            Workspace::Reach => reach::show(ui, cx),
            Workspace::Rig => rig::show(ui, cx),
            Workspace::Export => export::show(ui, cx),
        }
    }
}
