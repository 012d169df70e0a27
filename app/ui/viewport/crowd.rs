//! The size of the crowd, and what each stage of its update costs.

use std::time::Duration;

use egui::{Align, Area, Id, Rect, RichText, Slider, Ui, vec2};

use crate::document::{Action, MAX_INSTANCES};
use crate::ui::widgets::{self, cell};
use crate::ui::{Cx, theme};

/// The smoothing factor for timings, so that the digits can be read.
const SMOOTHING: f64 = 0.1;

/// Seconds for each line.
#[derive(Default)]
pub(super) struct Timings([f64; 5]);

impl Timings {
    pub fn show(&mut self, ui: &Ui, cx: &mut Cx<'_>, viewport: Rect) {
        let Some(crowd) = &cx.bench.scene.stage.crowd else { return };
        let stages = crowd
            .crowd
            .stage_times()
            .map_or([Duration::ZERO; 3], |times| [times.advance, times.interpolate, times.place]);
        let frame = Duration::from_secs_f32(ui.input(|input| input.unstable_dt));
        for (shown, now) in self.0.iter_mut().zip(stages.into_iter().chain([crowd.elapsed, frame])) {
            let now = now.as_secs_f64();
            // A large change is a change of load, not noise.
            *shown += (now - *shown) * if (0.5..2.0).contains(&(now / *shown)) { SMOOTHING } else { 1.0 };
        }
        Area::new(Id::unique("crowd")).pivot(egui::Align2::RIGHT_BOTTOM).fixed_pos(viewport.max - vec2(8.0, 8.0)).show(
            ui,
            |ui| {
                theme::card(theme::RULE).show(ui, |ui| {
                    let mut settings = crowd.settings;
                    widgets::title(ui, "Crowd");
                    ui.spacing_mut().slider_width = 180.0;
                    ui.add(
                        Slider::new(&mut settings.count, 1..=MAX_INSTANCES)
                            .logarithmic(true)
                            .custom_parser(widgets::finite)
                            .update_while_editing(false),
                    )
                    .accessible_name("Instances");
                    ui.horizontal(|ui| {
                        ui.checkbox(&mut settings.playing, "Playing");
                        ui.checkbox(&mut settings.parallel, "On every core")
                            .on_hover_text("The stages are then summed over the threads");
                    });
                    cx.actions.extend((settings != crowd.settings).then_some(Action::Crowd(settings)));
                    self.table(ui, crowd.crowd.matrices().len());
                });
            },
        );
    }

    fn table(&self, ui: &mut Ui, nodes: usize) {
        ui.spacing_mut().item_spacing.y = -2.0;
        let names = [
            "advance the playheads",
            "interpolate",
            "concatenate, convert, FK",
            "the whole update",
            "the frame, with drawing",
        ];
        let lines = names.into_iter().zip(self.0.map(|seconds| format!("{:.2} ms", seconds * 1e3)));
        for (name, value) in
            lines.chain([("update, for each node", format!("{:.2} ns", self.0[3] * 1e9 / nodes.max(1) as f64))])
        {
            ui.horizontal(|ui| {
                cell(ui, 160.0, Align::Min, RichText::new(name).weak());
                cell(ui, 78.0, Align::Max, RichText::new(value).monospace());
            });
        }
    }
}
