//! The panel at the right, which has a page for each workspace.

mod animate;
mod brush;
mod export;
mod ik;
mod inspector;
mod joint_match;
mod library;
mod match_figures;
mod matrices;
mod morphs;
mod prepare;
mod rig;

use egui::{ScrollArea, Ui};

use super::graph::Editor;
use super::{Cx, keys};
use crate::document::Workspace;

#[derive(Default)]
pub(super) struct Side {
    inspector: inspector::Inspector,
    library: library::Library,
    morphs: morphs::Morphs,
    prepare: prepare::Prepare,
}

impl Side {
    pub fn show(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, graph: &mut Editor) {
        ScrollArea::vertical()
            .id_salt(cx.bench.mode.workspace.name())
            .auto_shrink(false)
            .show(ui, |ui| self.page(ui, cx, graph));
    }

    fn page(&mut self, ui: &mut Ui, cx: &mut Cx<'_>, graph: &mut Editor) {
        match cx.bench.mode.workspace {
            Workspace::Inspect => {
                self.inspector.show(ui, cx);
                keys::show(ui);
            }
            Workspace::Animate => {
                prepare::switch(ui, cx);
                if cx.bench.mode.tools.preparing {
                    self.prepare.show(ui, cx);
                } else {
                    animate::show(ui, cx);
                    self.morphs.show(ui, cx);
                }
                self.library.show(ui, cx);
            }
            Workspace::Ik => ik::show(ui, cx),
            Workspace::Rig => rig::show(ui, cx),
            Workspace::Export => export::show(ui, cx),
            Workspace::Graph => graph.side(ui, cx),
        }
    }
}
