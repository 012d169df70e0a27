//! The time axis that the ruler, the key row and the curves share.

use egui::emath::Rangef;
use egui::{Rect, Ui};

/// Points left free at each end, so that a key there is drawn whole.
pub const MARGIN: f32 = 12.0;
/// The view always spans at least this many frames.
const FEWEST_FRAMES: f64 = 4.0;

/// Between seconds and points across the screen.
#[derive(Clone, Copy)]
pub(super) struct TimeAxis {
    pub across: Rangef,
    /// The times at the two ends of `across`.
    pub seconds: [f64; 2],
    pub fps: f64,
}

impl TimeAxis {
    pub fn per_point(self) -> f64 {
        (self.seconds[1] - self.seconds[0]) / f64::from(self.across.span().max(1.0))
    }

    pub fn x(self, seconds: f64) -> f32 {
        self.across.min + ((seconds - self.seconds[0]) / self.per_point()) as f32
    }

    pub fn time(self, x: f32) -> f64 {
        self.seconds[0] + f64::from(x - self.across.min) * self.per_point()
    }

    /// The part of a row between two times.
    pub fn span(self, row: Rect, [start, end]: [f64; 2]) -> Rect {
        Rect::from_x_y_ranges(self.x(start)..=self.x(end), row.y_range())
    }

    pub fn frame(self, seconds: f64) -> f64 {
        (seconds * self.fps).round()
    }

    /// The numbered frames in view, and how many frames apart they are.
    pub fn numbered_frames(self) -> (impl Iterator<Item = f64>, f64) {
        let step = round_step(56.0 * self.per_point() * self.fps).max(1.0);
        let [first, last] = self.seconds.map(|seconds| (seconds * self.fps / step + 1e-3).floor() as i64);
        ((first..=last).map(move |index| index as f64 * step), step)
    }
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
pub fn round_step(least: f64) -> f64 {
    let decade = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].map(|digit| digit * decade).into_iter().find(|&step| step >= least).unwrap_or(10.0 * decade)
}

/// The visible seconds; `None` is the whole clip.
#[derive(Default)]
pub(super) struct Zoom(Option<[f64; 2]>);

impl Zoom {
    /// Zooms and slides as the pointer asks while it is over `rect`.
    pub fn navigate(&mut self, ui: &Ui, rect: Rect, duration: f64, fps: f64) -> TimeAxis {
        let (least, across) = (FEWEST_FRAMES / fps, rect.x_range().shrink(MARGIN));
        let whole = if duration > 0.0 { duration } else { least };
        let axis = TimeAxis { across, seconds: self.0.unwrap_or([0.0, whole]), fps };
        let [mut start, end] = axis.seconds;
        let mut span = end - start;
        if let Some(pointer) = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rect)) {
            let (factor, slide) = ui.input(|input| {
                let is_dragged = input.pointer.middle_down() || input.pointer.secondary_down();
                let (scroll, dragged) =
                    (input.smooth_scroll_delta, if is_dragged { input.pointer.delta().x } else { 0.0 });
                (input.zoom_delta() * (scroll.y / 200.0).exp(), scroll.x + dragged)
            });
            let (pivot, zoomed) = (axis.time(pointer.x), (span / f64::from(factor)).max(least));
            (start, span) = (pivot - (pivot - start) * zoomed / span - f64::from(slide) * axis.per_point(), zoomed);
        }
        self.0 = (span < whole * 0.9999).then(|| start.clamp(0.0, whole - span)).map(|start| [start, start + span]);
        TimeAxis { seconds: self.0.unwrap_or([0.0, whole]), ..axis }
    }
}
