//! The weight brush's settings.

use egui::{Label, RichText, Slider, TextStyle, Ui};
use sinew_engine::rig::{self, BrushMode};

use crate::compose::short_names;
use crate::document::BrushSettings;
use crate::ui::widgets::{self, row};
use crate::ui::{Cx, names, theme};

const NAME_WIDTH: f32 = 56.0;

pub(super) fn show(ui: &mut Ui, cx: &mut Cx<'_>) {
    let (character, node, mut tools) = (cx.bench.scene.character(), cx.bench.scene.node(), cx.bench.mode.tools);
    let (name, brush) = (short_names(character.hierarchy()), &mut tools.brush);
    row(ui, NAME_WIDTH, "joint", |ui| {
        let text = names::fitted(ui, &name(node), TextStyle::Body, ui.available_width());
        ui.add(Label::new(RichText::new(text).color(theme::ACCENT)).truncate());
    });
    widgets::hint(ui, "Choose it in the tree, or Ctrl-click it. Its weights run from blue for none to orange for all.");
    ui.separator();
    row(ui, NAME_WIDTH, "brush", |ui| {
        for (mode, text, tip) in [
            (BrushMode::Add, "Add weight", "The other joints give way in proportion"),
            (BrushMode::Subtract, "Subtract", "The vertex's other joints take the weight, or else the parent"),
            (BrushMode::Smooth, "Smooth", "Evens out the weights of neighbouring vertices"),
        ] {
            widgets::option(ui, &mut brush.mode, mode, text).on_hover_text(tip);
        }
    });
    ui.spacing_mut().slider_width = 180.0;
    for (label, value, range, unit) in
        [("radius", &mut brush.radius, BrushSettings::RADII, " px"), ("strength", &mut brush.strength, 1..=100, "%")]
    {
        let slider = Slider::new(value, range).suffix(unit).custom_parser(widgets::finite);
        row(ui, NAME_WIDTH, label, |ui| ui.add(slider).accessible_name(format!("Brush {label}")));
    }
    ui.checkbox(&mut brush.mirror, "Mirror left and right");
    if brush.mirror {
        let twin = rig::twin(character, node).map(|twin| format!("The other side is painted for {}.", name(twin)));
        widgets::hint(ui, twin.as_deref().unwrap_or("This joint has no twin by name, so it is painted on both sides."));
    }
    ui.checkbox(&mut brush.posed, "Keep the pose").on_hover_text("Otherwise the figure is painted at rest");
    ui.separator();
    widgets::hint(ui, "Drag on the mesh to paint; [ and ] resize the brush. Each stroke is one undo step.");
    widgets::hint(ui, "Middle-drag or Alt-drag to orbit. Scrub the clip to see the weights at work.");
    cx.set_tools(tools);
}
