//! Text in the picture. It is drawn here, with egui's fonts, so that exported pictures have it too.

use egui::{Color32, FontId, Pos2, Rect, vec2};
use sinew_engine::formats::printable;

use super::placement::{anchor, arrange};
use super::target::COLOR;
use super::{DrawList, Gpu, Label, Overlay};

/// More would be unreadable, and the overlap test is quadratic.
const MAX_LABELS: usize = 1000;
/// A clip's name may be of any length.
const MAX_CHARACTERS: usize = 200;

pub(super) struct Labels {
    fonts: egui::Context,
    overlay: Overlay,
    max_texture_side: usize,
}

impl Labels {
    pub fn new(gpu: &Gpu) -> Self {
        // At the largest image sizes, the glyph atlas outgrows egui's default limit.
        let max_texture_side = gpu.device.limits().max_texture_dimension_2d.min(4096) as usize;
        Self { fonts: egui::Context::default(), overlay: Overlay::new(gpu, COLOR), max_texture_side }
    }

    pub fn draw(&mut self, list: &DrawList<'_>, onto: &wgpu::TextureView) -> anyhow::Result<()> {
        if list.labels.is_empty() {
            return Ok(());
        }
        let screen = Rect::from_min_size(Pos2::ZERO, vec2(list.size[0] as f32, list.size[1] as f32) / list.scale);
        let mut input = egui::RawInput { screen_rect: Some(screen), ..Default::default() };
        input.max_texture_side = Some(self.max_texture_side);
        input.viewports.entry(input.viewport_id).or_default().native_pixels_per_point = Some(list.scale);
        let mut output = self.fonts.run_ui(input, |ui| place(ui.painter(), list, screen));
        let shapes = self.fonts.tessellate(output.shapes, list.scale);
        self.overlay.paint(Some(onto), &shapes, &mut output.textures_delta, list.scale)
    }
}

fn place(painter: &egui::Painter, list: &DrawList<'_>, screen: Rect) {
    let labels = &list.labels[..list.labels.len().min(MAX_LABELS)];
    let lay_out = |label: &Label| {
        let (font, margin) = if label.caption { (13.0, vec2(8.0, 3.0)) } else { (11.0, vec2(3.0, 0.0)) };
        let (text, [r, g, b]) = (printable(&label.text.chars().take(MAX_CHARACTERS).collect::<String>()), label.color);
        let text = painter.layout_no_wrap(text, FontId::proportional(font), Color32::from_rgb(r, g, b));
        (text.size() + 2.0 * margin, text)
    };
    let (sizes, texts): (Vec<_>, Vec<_>) = labels.iter().map(lay_out).unzip();
    let rects = arrange(labels, &sizes, screen);
    // The lines go first, so that none strikes through a name.
    for (label, rect) in labels.iter().zip(&rects).filter(|(label, _)| !label.caption) {
        if let Some(rect) = rect {
            let (at, color) = (anchor(label), Color32::from_white_alpha(150));
            painter.line_segment([at, rect.clamp(at)], (1.0, color));
            painter.circle_filled(at, 1.5, color);
        }
    }
    for (rect, text) in rects.into_iter().zip(texts).filter_map(|(rect, text)| Some((rect?, text))) {
        painter.rect_filled(rect, 4.0, Color32::from_black_alpha(170));
        painter.galley(rect.center() - text.size() / 2.0, text, Color32::WHITE);
    }
}
