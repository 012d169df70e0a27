//! Colours, type and spacing.

use egui::{Color32, Context, CornerRadius, FontId, Frame, Margin, Stroke, TextStyle, Theme, vec2};

use crate::compose::palette;
use crate::render::Rgb;

pub const PANEL: Color32 = Color32::from_rgb(27, 30, 36);
pub const WELL: Color32 = Color32::from_rgb(19, 21, 26);
pub const RULE: Color32 = Color32::from_rgb(48, 53, 63);
pub const TEXT: Color32 = color(palette::TEXT);
pub const DIM: Color32 = Color32::from_rgb(146, 155, 170);
pub const ACCENT: Color32 = color(palette::SELECTED);
pub const GOOD: Color32 = Color32::from_rgb(122, 204, 150);
pub const BAD: Color32 = Color32::from_rgb(244, 122, 116);
pub const ROW: f32 = 19.0;

pub const fn color([r, g, b]: Rgb) -> Color32 {
    Color32::from_rgb(r, g, b)
}

pub fn panel() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(10, 8))
}

pub fn bar() -> Frame {
    Frame::new().fill(WELL).inner_margin(Margin::symmetric(8, 4))
}

/// For what floats over the picture.
pub fn card(edge: Color32) -> Frame {
    Frame::new().fill(PANEL).stroke(Stroke::new(1.0, edge)).corner_radius(5).inner_margin(7)
}

pub fn install(context: &Context) {
    context.set_theme(Theme::Dark);
    // A half-typed number is then taken before the press changes what it is a number of.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, FontId::proportional(13.0)),
            (TextStyle::Button, FontId::proportional(13.0)),
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Heading, FontId::proportional(15.0)),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]);
        style.drag_value_text_style = TextStyle::Monospace;
        style.interaction.selectable_labels = false;
        style.spacing.item_spacing = vec2(6.0, 4.0);
        style.spacing.button_padding = vec2(6.0, 2.0);
        style.spacing.interact_size.y = ROW;

        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        visuals.window_stroke = Stroke::new(1.0, RULE);
        visuals.weak_text_color = Some(DIM);
        visuals.selection.bg_fill = Color32::from_rgb(52, 78, 116);
        visuals.selection.stroke.color = Color32::WHITE;
        let widgets = &mut visuals.widgets;
        widgets.noninteractive.bg_stroke.color = RULE;
        widgets.noninteractive.fg_stroke.color = TEXT;
        let states =
            [(&mut widgets.inactive, 0), (&mut widgets.hovered, 16), (&mut widgets.active, 26), (&mut widgets.open, 8)];
        for (widget, lift) in states {
            widget.bg_fill = Color32::from_rgb(43 + lift, 48 + lift, 58 + lift);
            widget.weak_bg_fill = widget.bg_fill;
            widget.fg_stroke.color = TEXT;
            widget.corner_radius = CornerRadius::same(4);
        }
    });
}
